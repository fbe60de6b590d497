//! A Cargo project that holds a program and the runtime's source: what `ophid emit -o` writes, and what the cached
//! runtime is built from.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Component, Path};

use ophid_bundle::diagnostic::Diagnostic;
use ophid_codegen::emit::{CORE_CRATE, Emitted, RUNTIME_CRATES, RustFile};

use crate::profile::{EXPORT_C_API, Profile, STATIC_UNWINDER};
use crate::{Context, Result};

include!(concat!(env!("OUT_DIR"), "/carried.rs"));

/// Lists what ophid wrote in a folder, so that the next project there replaces those files and no others.
const INVENTORY: &str = ".ophid-files";

/// The folder that holds the runtime. It is a workspace of its own.
const RUNTIME: &str = "ophid";

/// How often each branch of the runtime was taken in a training run.
pub const TRAINED_COUNTS: &str = "ophid/runtime/trained/counts.profdata";

const CARGO_CONFIGURATION: &str = include_str!("../../../.cargo/config.toml");

#[derive(Hash)]
pub struct Project<'a> {
    files: BTreeMap<String, Cow<'a, [u8]>>,
}

impl<'a> Project<'a> {
    pub fn new(name: &OsStr, rust: &'a Emitted) -> Self {
        let mut project = Self::with_runtime();
        let mut dependencies: String = rust.runtime_crates.iter().map(|name| runtime_dependency(name, "")).collect();
        for library in &rust.libraries {
            let (name, core) = (&library.name, runtime_dependency(CORE_CRATE, "../../"));
            dependencies += &format!("{name} = {{ path = \"libraries/{name}\" }}\n");
            project.add_text(&format!("libraries/{name}/Cargo.toml"), package(name, &core));
            project.add_sources(&format!("libraries/{name}/src"), &library.files);
        }
        project.add_sources("src", &rust.files);
        project.add_text("Cargo.toml", manifest(&package_name(name), &dependencies));
        project.add_text("build.rs", build_script());
        project
    }

    /// Depends on every crate of the runtime. Only those are ever built, but cargo wants a source file.
    pub fn for_runtime() -> Self {
        let mut project = Self::with_runtime();
        let dependencies: String = RUNTIME_CRATES.iter().map(|(name, _)| runtime_dependency(name, "")).collect();
        project.add_text("Cargo.toml", manifest("program", &dependencies));
        project.add_text("src/main.rs", "fn main() {}\n".to_owned());
        project
    }

    fn with_runtime() -> Self {
        let place = |path: &str| if path == "Cargo.lock" { path.to_owned() } else { format!("{RUNTIME}/{path}") };
        let mut project = Self { files: CARRIED.iter().map(|&(path, bytes)| (place(path), bytes.into())).collect() };
        project.add_text(&place("LICENSE-PYTHON"), ophid_bundle::LIBRARY_LICENCE.to_owned());
        project.add_text(&place("Cargo.toml"), format!("[workspace]\n\n{}\n", WORKSPACE_TABLES.trim_end()));
        project.add_text(".cargo/config.toml", CARGO_CONFIGURATION.to_owned());
        project
    }

    fn add_text(&mut self, path: &str, text: String) {
        self.files.insert(path.to_owned(), text.into_bytes().into());
    }

    fn add_sources(&mut self, folder: &str, files: &'a [RustFile]) {
        self.files.extend(files.iter().map(|file| (format!("{folder}/{}", file.path), file.content.as_slice().into())));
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
    let is_taken = ["build", "deps", "examples", "incremental"].contains(&name.as_str())
        || name.starts_with("ophid")
        || name.starts_with("py_");
    if is_taken || !name.starts_with(|c: char| c.is_ascii_alphabetic()) { format!("program-{name}") } else { name }
}

/// `root` leads from the manifest to the project's folder.
fn runtime_dependency(name: &str, root: &str) -> String {
    let folders = RUNTIME_CRATES.iter().filter(|(listed, _)| *listed == name);
    folders.map(|(_, folder)| format!("{name} = {{ path = \"{root}{RUNTIME}/{folder}\" }}\n")).collect()
}

fn package(name: &str, dependencies: &str) -> String {
    format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n\n[dependencies]\n{dependencies}")
}

fn manifest(name: &str, dependencies: &str) -> String {
    let mut text = package(name, dependencies);
    for profile in [Profile::Debug, Profile::Release] {
        // Cargo warns of a setting for a package that is not there, and all but one come with the parser.
        let applies = |setting: &&str| match setting.strip_prefix("package.") {
            Some(rest) if rest.starts_with("ophid-extensions.") => dependencies.contains("ophid-extensions "),
            Some(_) => dependencies.contains("ophid-compile "),
            None => true,
        };
        let settings: Vec<_> = profile.cargo_settings().iter().copied().filter(applies).collect();
        text += &format!("\n[profile.{}]\n{}\n", profile.name(), settings.join("\n"));
    }
    format!("{text}\n[workspace]\nexclude = [\"{RUNTIME}\"]\n")
}

fn build_script() -> String {
    format!(
        r#"//! Links the unwinder statically, so that the executable needs no libgcc_s, and lets C extensions call it.

fn main() {{
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("TARGET").is_ok_and(|target| target.contains("-linux-gnu")) {{
        println!("cargo::rustc-link-lib={STATIC_UNWINDER}");
        println!("cargo::rustc-link-arg={EXPORT_C_API}");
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
            let files = vec![RustFile { path: path.to_owned(), content: Vec::new() }];
            let rust = Emitted { files, ..Emitted::default() };
            Project::new("app".as_ref(), &rust).write(folder.path()).unwrap();
        };
        write("old.rs");
        fs::write(folder.path().join("src/mine.rs"), "").unwrap();
        write("new.rs");
        let present = ["old.rs", "mine.rs", "new.rs"].map(|name| folder.path().join("src").join(name).exists());
        assert_eq!(present, [false, true, true]);
    }
}
