//! Compiles the functions that Rust cannot define.

fn main() {
    println!("cargo::rerun-if-changed=src/variadic.c");
    // Only extensions call them, so the linker would find no reason to keep any.
    cc::Build::new().file("src/variadic.c").link_lib_modifier("+whole-archive").compile("ophid_variadic");
}
