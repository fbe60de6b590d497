//! Calls of the operating system stay in the `os` modules, as `docs/architecture.md` says.

use std::fs;
use std::path::{Path, PathBuf};

/// These crates exist only on Unix.
const UNIX_CRATES: [&str; 4] =
    ["runtime/extensions", "runtime/stdlib/curses", "runtime/stdlib/dbm", "runtime/stdlib/readline"];

/// The parts of them that stand in for an `os` module, since they do nothing but work with C.
const BINDINGS: [&str; 3] =
    ["runtime/extensions/src", "runtime/stdlib/curses/src/raw", "runtime/stdlib/readline/src/terminal.rs"];

fn checkout() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn files(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(checkout().join(path)) else { return vec![path.to_owned()] };
    entries.flat_map(|entry| files(&path.join(entry.unwrap().file_name()))).collect()
}

/// Each Rust file of the product outside the `os` modules, and its code without comments and tests.
fn portable_sources() -> impl Iterator<Item = (PathBuf, String)> {
    let is_portable = |file: &PathBuf| {
        let is_apart = file.iter().any(|part| part == "os" || part == "tests" || part == "tests.rs");
        file.extension().is_some_and(|extension| extension == "rs") && !is_apart && !file.ends_with("src/os.rs")
    };
    ["compiler", "runtime"].into_iter().flat_map(|root| files(root.as_ref())).filter(is_portable).map(|file| {
        let text = fs::read_to_string(checkout().join(&file)).unwrap();
        let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        (file, lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n"))
    })
}

/// Whether a module is named after a family of systems, or declared only for some.
fn is_conditional(module: &Path) -> bool {
    let Some((folder, name)) = module.parent().zip(module.file_name()) else { return false };
    let parents = ["mod.rs", "lib.rs", "main.rs"].map(|parent| checkout().join(folder).join(parent));
    let text: String = parents.iter().flat_map(fs::read_to_string).collect();
    let (mut pairs, declaration) = (text.lines().zip(text.lines().skip(1)), format!("mod {};", name.display()));
    name == "unix"
        || name == "windows"
        || pairs.any(|(above, line)| above.starts_with("#[cfg(") && line.ends_with(&declaration))
}

/// Every function of these crates is `unsafe`, so a file without that word uses only their constants and types.
#[test]
fn only_os_modules_call_the_c_library_or_windows() {
    let calls = |code: &str| code.contains("unsafe ") && ["libc::", "windows_sys::"].iter().any(|it| code.contains(it));
    let strays =
        portable_sources().filter(|(file, code)| calls(code) && !BINDINGS.iter().any(|it| file.starts_with(it)));
    assert_eq!(strays.map(|(file, _)| file).collect::<Vec<_>>(), Vec::<PathBuf>::new());
}

#[test]
fn code_for_every_system_uses_no_interface_of_one() {
    let is_shared = |file: &Path| {
        !UNIX_CRATES.iter().any(|it| file.starts_with(it)) && !file.with_extension("").ancestors().any(is_conditional)
    };
    let is_specific = |code: &str| {
        let mut for_all = code.split("\n\n").filter(|paragraph| !paragraph.starts_with("#[cfg("));
        for_all.any(|paragraph| paragraph.contains("std::os::") || paragraph.contains("windows_sys::"))
    };
    let strays = portable_sources().filter(|(file, code)| is_specific(code) && is_shared(file));
    assert_eq!(strays.map(|(file, _)| file).collect::<Vec<_>>(), Vec::<PathBuf>::new());
}
