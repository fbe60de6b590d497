//! Finds the test programs in a folder: each is `NAME.py`, `NAME/main.py` or `NAME/__main__.py`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::target;

/// What a program's own modules become.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Backend {
    Native,
    Bytecode,
}

#[derive(Clone)]
pub struct TestProgram {
    pub backend: Backend,
    /// Its path within the folder, without the extension.
    pub name: String,
    pub script: PathBuf,
    /// `NAME.py` or `NAME`, which `NAME.out` and `NAME.err` lie beside.
    path: PathBuf,
}

impl TestProgram {
    pub fn on_bytecode(&self) -> Self {
        let name = format!("{}@bytecode", self.name.trim_end_matches("@bytecode"));
        Self { backend: Backend::Bytecode, name, ..self.clone() }
    }

    /// `NAME.windows.out` takes the place of `NAME.out` on Windows, and so on.
    pub fn expectation(&self, extension: &str) -> PathBuf {
        let own = self.path.with_extension(format!("windows.{extension}"));
        if target::is_windows() && own.exists() { own } else { self.path.with_extension(extension) }
    }
}

pub fn programs(folder: &Path, prefix: &str) -> Vec<TestProgram> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.expect("a readable folder").path()).collect();
    paths.sort();
    let mut found = Vec::new();
    for path in paths {
        let name = format!("{prefix}{}", path.file_stem().unwrap_or_default().display());
        if let Some(script) = [path.join("main.py"), path.join("__main__.py")].into_iter().find(|file| file.is_file()) {
            found.push(TestProgram { backend: Backend::Native, name, script, path });
        } else if path.is_dir() {
            found.extend(programs(&path, &format!("{name}/")));
        } else if path.extension().is_some_and(|extension| extension == "py") {
            found.push(TestProgram { backend: Backend::Native, name, script: path.clone(), path });
        }
    }
    found
}
