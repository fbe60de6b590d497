//! Maps dotted names to files, by CPython's rules: in the script's folder, the standard library and other libraries.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::program::{Folder, ModuleKind};

#[derive(Clone, Debug)]
pub struct Found {
    pub name: String,
    pub folder: Folder,
    /// The real folder that stands for that. The standard library has none.
    pub root: Option<PathBuf>,
    /// Within the folder.
    pub path: String,
    pub kind: ModuleKind,
}

impl Found {
    /// The names of the modules beneath a package, at any depth. A folder with no Python in it is not among them.
    pub fn descendants(&self) -> Vec<String> {
        let mut names = Vec::new();
        match &self.root {
            _ if self.kind == ModuleKind::Module => {}
            Some(root) => drop(collect(root, &self.name, &mut Vec::new(), &mut names)),
            None => {
                let prefix = self.path.trim_end_matches("__init__.py");
                let inside = ophid_library::paths().filter(|path| path.starts_with(prefix) && *path != self.path);
                let stems = inside.map(|path| path.trim_end_matches(".py").trim_end_matches("/__init__"));
                names.extend(stems.map(|stem| stem.replace('/', ".")));
            }
        }
        names
    }
}

#[derive(Debug)]
pub struct Finder<'a> {
    /// In the order of the search.
    roots: Vec<(Folder, Option<&'a Path>)>,
}

impl<'a> Finder<'a> {
    pub fn new(own: &'a Path, libraries: &'a [PathBuf]) -> Self {
        let mut roots = vec![(Folder::Program, Some(own)), (Folder::Standard, None)];
        roots.extend(libraries.iter().map(|library| (Folder::Packages, Some(library.as_path()))));
        Self { roots }
    }

    /// Every candidate, in order. A package's modules lie beside it, but a namespace package's may be anywhere.
    pub fn candidates(&self, name: &str, package: Option<&Found>) -> Vec<Found> {
        let package = package.filter(|package| package.kind == ModuleKind::Package);
        let roots = self.roots.iter().filter(|(_, root)| package.is_none_or(|it| it.root.as_deref() == *root));
        let mut found: Vec<_> = roots
            .filter_map(|&(folder, root)| {
                let (path, kind) = root.map_or_else(|| file(name, ophid_library::contains), |it| find_in(it, name))?;
                Some(Found { name: name.to_owned(), folder, root: root.map(Into::into), path, kind })
            })
            .collect();
        found.sort_by_key(|found| found.kind == ModuleKind::NamespacePackage);
        found
    }
}

/// A package comes before a module of the same name.
fn file(name: &str, exists: impl Fn(&str) -> bool) -> Option<(String, ModuleKind)> {
    let stem = name.replace('.', "/");
    [(format!("{stem}/__init__.py"), ModuleKind::Package), (format!("{stem}.py"), ModuleKind::Module)]
        .into_iter()
        .find(|(path, _)| exists(path))
}

fn find_in(root: &Path, name: &str) -> Option<(String, ModuleKind)> {
    let folder = name.replace('.', "/");
    file(name, |path| root.join(path).is_file())
        .or_else(|| root.join(&folder).is_dir().then_some((folder, ModuleKind::NamespacePackage)))
}

/// The real path of a folder within a package, and the names in it.
pub fn enter(folder: &Path, ancestors: &[PathBuf]) -> Option<(PathBuf, BTreeSet<String>)> {
    let (real, entries) = (fs::canonicalize(folder).ok()?, fs::read_dir(folder).ok()?);
    // A link may lead back to a folder above, and a virtual environment is no part of the package that it lies in.
    if ancestors.iter().any(|ancestor| ancestor.starts_with(&real)) || folder.join("pyvenv.cfg").exists() {
        return None;
    }
    Some((real, entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect()))
}

/// Whether the folder of `package` belongs to the package above it.
fn collect(root: &Path, package: &str, ancestors: &mut Vec<PathBuf>, names: &mut Vec<String>) -> bool {
    let Some((real, entries)) = enter(&root.join(package.replace('.', "/")), ancestors) else { return false };
    let stems: BTreeSet<&str> = (entries.iter().map(|name| name.strip_suffix(".py").unwrap_or(name)))
        .filter(|stem| !stem.is_empty() && !stem.contains('.') && *stem != "__init__")
        .collect();
    ancestors.push(real);
    for (name, kind) in stems
        .iter()
        .map(|stem| format!("{package}.{stem}"))
        .filter_map(|name| Some((name.clone(), find_in(root, &name)?.1)))
    {
        let belongs = kind == ModuleKind::Module || collect(root, &name, ancestors, names);
        if belongs && kind != ModuleKind::NamespacePackage {
            names.push(name);
        }
    }
    ancestors.pop();
    true
}
