//! The files of a package that are not modules.

use std::fs;
use std::path::{Path, PathBuf};

use super::finder::{self, Found};
use crate::diagnostic::Diagnostic;
use crate::program::Folder;

#[derive(Debug)]
pub struct DataFile {
    pub folder: Folder,
    /// Within the folder, with `/`.
    pub path: String,
    pub content: Vec<u8>,
}

/// At any depth, but for hidden files, C extensions and CPython's caches.
pub fn of_package(package: &Found) -> Result<Vec<DataFile>, Diagnostic> {
    let Some(root) = &package.root else { return Ok(Vec::new()) };
    let mut paths = Vec::new();
    collect(root, &package.name.replace('.', "/"), &mut Vec::new(), &mut paths);
    let read = |path: String| {
        let file = root.join(&path);
        let content = fs::read(&file).map_err(|error| Diagnostic::io("read", &file, &error))?;
        Ok(DataFile { folder: package.folder, path, content })
    };
    paths.into_iter().map(read).collect()
}

fn collect(root: &Path, folder: &str, ancestors: &mut Vec<PathBuf>, paths: &mut Vec<String>) {
    let Some((real, names)) = finder::enter(&root.join(folder), ancestors) else { return };
    ancestors.push(real);
    let has_modules = !folder.contains('.');
    for name in names.iter().filter(|name| !name.starts_with('.') && *name != "__pycache__") {
        let is_module = has_modules && name.strip_suffix(".py").is_some_and(|stem| !stem.contains('.'));
        let path = format!("{folder}/{name}");
        if root.join(&path).is_dir() {
            collect(root, &path, ancestors, paths);
        } else if root.join(&path).is_file() && !is_module && !name.ends_with(".so") {
            paths.push(path);
        }
    }
    ancestors.pop();
}
