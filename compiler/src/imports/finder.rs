//! Maps dotted names to the files in the script's folder, by CPython's rules.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::program::ModuleKind;

/// A module on disk.
#[derive(Debug)]
pub struct Found {
    pub name: String,
    /// Relative to the script's folder.
    pub path: String,
    pub kind: ModuleKind,
}

/// A package comes before a module of the same name, and a module before a bare folder.
pub fn find(root: &Path, name: &str) -> Option<Found> {
    let stem = name.replace('.', "/");
    let (path, kind) =
        [(format!("{stem}/__init__.py"), ModuleKind::Package), (format!("{stem}.py"), ModuleKind::Module)]
            .into_iter()
            .find(|(path, _)| root.join(path).is_file())
            .or_else(|| root.join(&stem).is_dir().then_some((stem, ModuleKind::NamespacePackage)))?;
    Some(Found { name: name.to_owned(), path, kind })
}

/// The names of the modules beneath `package`, at any depth. A folder with no Python in it is not among them.
pub fn descendants(root: &Path, package: &str) -> Vec<String> {
    let mut names = Vec::new();
    collect(root, package, &mut Vec::new(), &mut names);
    names
}

/// Whether the folder of `package` belongs to the package above it.
fn collect(root: &Path, package: &str, ancestors: &mut Vec<PathBuf>, names: &mut Vec<String>) -> bool {
    let folder = root.join(package.replace('.', "/"));
    let (Ok(real), Ok(entries)) = (fs::canonicalize(&folder), fs::read_dir(&folder)) else { return false };
    // A link may lead back to a folder above, and a virtual environment is no part of the package that it lies in.
    if ancestors.iter().any(|ancestor| ancestor.starts_with(&real)) || folder.join("pyvenv.cfg").exists() {
        return false;
    }
    let stems: BTreeSet<String> = entries
        .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
        .map(|name| name.strip_suffix(".py").unwrap_or(&name).to_owned())
        .filter(|stem| !stem.is_empty() && !stem.contains('.') && stem != "__init__")
        .collect();
    ancestors.push(real);
    for found in stems.iter().filter_map(|stem| find(root, &format!("{package}.{stem}"))) {
        let belongs = found.kind == ModuleKind::Module || collect(root, &found.name, ancestors, names);
        if belongs && found.kind != ModuleKind::NamespacePackage {
            names.push(found.name);
        }
    }
    ancestors.pop();
    true
}
