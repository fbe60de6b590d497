//! HIR in, readable Rust out.

/// One file of the generated crate.
#[derive(Debug)]
pub struct RustFile {
    /// Relative to the crate's `src`.
    pub path: String,
    pub text: String,
}

/// The generated crate's files.
pub fn program(_program: &crate::program::Program) -> Vec<RustFile> {
    let text = "pub fn main() {\n    eprintln!(\"ophid cannot emit Rust yet\");\n    std::process::exit(1);\n}\n";
    vec![RustFile { path: "main.rs".to_owned(), text: text.to_owned() }]
}
