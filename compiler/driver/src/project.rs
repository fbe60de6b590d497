//! A Cargo project that holds a program and the runtime's source: what `ophid emit -o` writes, and what the cached
//! runtime is built from.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Component, Path};

use ophid_compiler::diagnostic::Diagnostic;
use ophid_compiler::emit::{RUNTIME_CRATES, RustFile};

use crate::toolchain::{Profile, STATIC_UNWINDER};
use crate::{Context, Result};

include!(concat!(env!("OUT_DIR"), "/carried.rs"));

/// Lists what ophid wrote in a folder, so that the next project there replaces those files and no others.
const INVENTORY: &str = ".ophid-files";

#[derive(Hash)]
pub struct Project<'a> {
    files: BTreeMap<String, Cow<'a, [u8]>>,
}

impl<'a> Project<'a> {
    pub fn new(name: &OsStr, rust: &'a [RustFile]) -> Self {
        // The licences are the runtime's, and say nothing about the program.
        let place = |path: &str| if path.starts_with("LICENSE") { format!("runtime/{path}") } else { path.to_owned() };
        let mut files: BTreeMap<_, _> = CARRIED.iter().map(|&(path, bytes)| (place(path), bytes.into())).collect();
        files.extend(rust.iter().map(|file| (format!("src/{}", file.path), file.content.as_slice().into())));
        files.insert(place("LICENSE-PYTHON"), ophid_compiler::LIBRARY_LICENCE.as_bytes().into());
        files.insert("Cargo.toml".to_owned(), manifest(&package_name(name)).into_bytes().into());
        files.insert("build.rs".to_owned(), build_script().into_bytes().into());
        Self { files }
    }

    /// Leaves alone each file that is right already, so that cargo compiles only what has changed.
    pub fn write(&self, folder: &Path) -> Result<()> {
        let inventory = fs::read_to_string(folder.join(INVENTORY)).unwrap_or_default();
        let is_inside = |path: &str| Path::new(path).components().all(|part| matches!(part, Component::Normal(_)));
        for stale in inventory.lines().filter(|path| is_inside(path) && !self.files.contains_key(*path)) {
            // One that is gone already, or cannot go, does no harm.
            fs::remove_file(folder.join(stale)).ok();
        }
        let inventory: String = self.files.keys().map(|path| format!("{path}\n")).collect();
        write_file(&folder.join(INVENTORY), inventory.as_bytes())?;
        self.files.iter().try_for_each(|(path, bytes)| write_file(&folder.join(path), bytes))
    }
}

/// Refuses a folder that holds anything but an earlier project.
pub fn check_vacant(folder: &Path) -> Result<()> {
    if !folder.exists() || folder.join(INVENTORY).is_file() {
        return Ok(());
    }
    if fs::read_dir(folder).cannot("write a project in", folder)?.next().is_none() {
        return Ok(());
    }
    Err(Diagnostic::error(format!("the folder `{}` holds files that ophid did not write", folder.display()))
        .hint("name a new or empty folder with `-o DIR`"))
}

pub fn write_file(file: &Path, bytes: &[u8]) -> Result<()> {
    if fs::read(file).is_ok_and(|old| old == bytes) {
        return Ok(());
    }
    fs::create_dir_all(file.with_file_name("")).and_then(|()| fs::write(file, bytes)).cannot("write", file)
}

/// The nearest to `name` that cargo accepts for a package with an executable.
fn package_name(name: &OsStr) -> String {
    let keep = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
    let name: String = name.to_string_lossy().chars().map(keep).collect();
    let is_taken = ["build", "deps", "examples", "incremental"].contains(&name.as_str()) || name.starts_with("ophid");
    if is_taken || !name.starts_with(|c: char| c.is_ascii_alphabetic()) { format!("program-{name}") } else { name }
}

fn manifest(name: &str) -> String {
    let mut text = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n\n[dependencies]\n");
    for (name, folder) in RUNTIME_CRATES {
        text += &format!("{name} = {{ path = \"{folder}\" }}\n");
    }
    for profile in [Profile::Debug, Profile::Release] {
        text += &format!("\n[profile.{}]\n{}\n", profile.name(), profile.cargo_settings().join("\n"));
    }
    format!("{text}\n[workspace]\n\n{}\n", WORKSPACE_TABLES.trim_end())
}

fn build_script() -> String {
    format!(
        r#"//! Links the unwinder statically, so that the executable needs no libgcc_s.

fn main() {{
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("TARGET").is_ok_and(|target| target.contains("-linux-gnu")) {{
        println!("cargo::rustc-link-lib={STATIC_UNWINDER}");
    }}
}}
"#
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_stem_gives_a_package_name() {
        let names = ["app", "my tool", "2048", "build", "a\"\n[b]", "é"].map(|name| package_name(name.as_ref()));
        assert_eq!(names, ["app", "my_tool", "program-2048", "program-build", "a___b_", "program-_"]);
    }

    #[test]
    fn a_second_project_replaces_only_the_files_of_the_first() {
        let folder = tempfile::tempdir().unwrap();
        let write = |path: &str| {
            let rust = [RustFile { path: path.to_owned(), content: Vec::new() }];
            Project::new("app".as_ref(), &rust).write(folder.path()).unwrap();
        };
        write("old.rs");
        fs::write(folder.path().join("src/mine.rs"), "").unwrap();
        write("new.rs");
        let present = ["old.rs", "mine.rs", "new.rs"].map(|name| folder.path().join("src").join(name).exists());
        assert_eq!(present, [false, true, true]);
    }
}
