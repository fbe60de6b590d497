//! The files that are not modules: those in packages, distributions' metadata, and those that the user names.

use std::fs;
use std::path::{self, Component, Path, PathBuf};

use super::finder::{self, Found};
use super::installed::Distribution;
use crate::diagnostic::Diagnostic;
use crate::program::Folder;

/// A larger file in a folder that was not written to be a package is input or output.
const LARGEST_UNASKED: u64 = 32_000_000;
const SECRET_ENDINGS: [&str; 5] = [".env", ".key", ".p12", ".pem", ".pfx"];
const SECRET_BEGINNINGS: [&str; 5] = ["credential", "id_ecdsa", "id_ed25519", "id_rsa", "secret"];

#[derive(Clone, Debug)]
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

    /// Whether it had better stay out, unless the user has put it in a package and imported that.
    pub(super) fn looks_stray(&self) -> bool {
        let name = self.path.rsplit('/').next().unwrap_or_default().to_ascii_lowercase();
        let size = fs::File::open(&self.file).and_then(|file| file.metadata()).map_or(u64::MAX, |it| it.len());
        size > LARGEST_UNASKED
            || SECRET_ENDINGS.iter().any(|ending| name.ends_with(ending))
            || SECRET_BEGINNINGS.iter().any(|beginning| name.starts_with(beginning))
    }
}

/// Without its Python modules.
pub fn of_package(package: &Found) -> Vec<DataFile> {
    let Some(root) = &package.root else { return Vec::new() };
    let is_module = |path: &str| path.strip_suffix(".py").is_some_and(|stem| !stem.contains('.'));
    let mut files = beneath(package.folder, root, package.path.trim_end_matches("/__init__.py"));
    files.retain(|file| !is_module(&file.path));
    files
}

/// What it installed beside its packages, and in folders that it shares with others.
pub fn of_distribution(distribution: &Distribution) -> impl Iterator<Item = DataFile> {
    let at =
        |path: &String| DataFile { folder: Folder::Packages, path: path.clone(), file: distribution.site.join(path) };
    distribution.data_files().map(at).filter(|data| data.file.is_file())
}

/// Without the one file that says where on this machine it came from.
pub fn metadata(distribution: &Distribution) -> Vec<DataFile> {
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
