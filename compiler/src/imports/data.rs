//! The files that are not modules: those in packages, distributions' metadata, and those that the user names.

use std::fs;
use std::path::{self, Component, Path, PathBuf};

use super::finder::{self, Found};
use super::installed::Distribution;
use crate::diagnostic::Diagnostic;
use crate::program::Folder;

#[derive(Debug)]
pub struct DataFile {
    pub folder: Folder,
    /// Within the folder, with `/`.
    pub path: String,
    /// The real file.
    pub file: PathBuf,
}

impl DataFile {
    pub fn read(&self) -> Result<Vec<u8>, Diagnostic> {
        fs::read(&self.file).map_err(|error| Diagnostic::io("read", &self.file, &error))
    }
}

/// Without its modules and C extensions.
pub fn of_package(package: &Found) -> Vec<DataFile> {
    let Some(root) = &package.root else { return Vec::new() };
    let is_module = |path: &str| path.strip_suffix(".py").is_some_and(|stem| !stem.contains('.'));
    let mut files = beneath(package.folder, root, &package.name.replace('.', "/"));
    files.retain(|file| !is_module(&file.path) && !finder::is_extension(&file.path));
    files
}

/// Without the one file that says where on this machine it came from.
pub fn of_distribution(distribution: &Distribution) -> Vec<DataFile> {
    let mut files = beneath(Folder::Packages, &distribution.site, &distribution.info);
    files.retain(|file| !file.path.ends_with("/direct_url.json"));
    files
}

/// `given` is a file or folder inside the script's, spelled from there or from the current folder.
pub fn included(given: &Path, own: &Path) -> Result<Vec<DataFile>, Diagnostic> {
    let real = if !given.exists() && own.join(given).exists() { own.join(given) } else { given.to_owned() };
    fs::metadata(&real).map_err(|error| Diagnostic::io("include", given, &error))?;
    let place = |resolve: fn(&Path) -> Option<PathBuf>| {
        let place = resolve(&real)?.strip_prefix(resolve(&Path::new(".").join(own))?).ok()?.to_owned();
        place.components().all(|part| matches!(part, Component::Normal(_))).then_some(place)
    };
    // As it is spelled first, so that a link keeps its own name.
    let Some(place) = place(|it| path::absolute(it).ok()).or_else(|| place(|it| fs::canonicalize(it).ok())) else {
        return Err(Diagnostic::error(format!(
            "cannot include `{}`: it is outside the script's folder",
            given.display()
        ))
        .hint("move it into that folder, or make a symbolic link to it there and include the link"));
    };
    let refusal = || Diagnostic::error(format!("cannot include `{}`: its name is not UTF-8", given.display()));
    let path = place.to_str().ok_or_else(refusal)?.trim_end_matches('/');
    if real.is_dir() {
        return Ok(beneath(Folder::Program, &Path::new(".").join(own), path));
    }
    if !real.is_file() {
        return Err(Diagnostic::error(format!("cannot include `{}`: it is not a regular file", given.display())));
    }
    Ok(vec![DataFile { folder: Folder::Program, path: path.to_owned(), file: real }])
}

/// At any depth, but for hidden files, CPython's caches and virtual environments.
fn beneath(folder: Folder, root: &Path, inner: &str) -> Vec<DataFile> {
    let mut paths = Vec::new();
    collect(root, inner, &mut Vec::new(), &mut paths);
    paths.into_iter().map(|path| DataFile { folder, file: root.join(&path), path }).collect()
}

fn collect(root: &Path, folder: &str, ancestors: &mut Vec<PathBuf>, paths: &mut Vec<String>) {
    let Some((real, names)) = finder::enter(&root.join(folder), ancestors) else { return };
    ancestors.push(real);
    for name in names.iter().filter(|name| !name.starts_with('.') && *name != "__pycache__") {
        let path = if folder.is_empty() { name.clone() } else { format!("{folder}/{name}") };
        if root.join(&path).is_dir() {
            collect(root, &path, ancestors, paths);
        } else if root.join(&path).is_file() {
            paths.push(path);
        }
    }
    ancestors.pop();
}
