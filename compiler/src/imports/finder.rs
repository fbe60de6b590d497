//! Maps dotted names to files, by CPython's rules: in the script's folder, the standard library and other libraries.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::installed::{self, Distribution, Root};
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
    /// Whether it is the user's code. So is whichever module runs as the program.
    pub fn is_own(&self) -> bool {
        self.folder == Folder::Program || self.name == "__main__"
    }

    /// A namespace package has none, and nor has a standard module.
    pub fn file(&self) -> Option<PathBuf> {
        self.root.as_ref().filter(|_| self.kind != ModuleKind::NamespacePackage).map(|root| root.join(&self.path))
    }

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
pub struct Finder {
    own: PathBuf,
    pub libraries: Vec<Root>,
}

impl Finder {
    pub fn new(own: &Path, libraries: &[PathBuf]) -> Self {
        Self { own: own.to_owned(), libraries: installed::roots(libraries) }
    }

    /// In the order of the search. A package's modules lie beside it, but a namespace package's may be anywhere.
    fn roots(&self, name: &str, package: Option<&Found>) -> Vec<(Folder, Option<&Path>)> {
        let mut roots = vec![(Folder::Program, Some(self.own.as_path())), (Folder::Standard, None)];
        let libraries = self.libraries.iter().filter(|root| root.offers(name));
        roots.extend(libraries.map(|root| (Folder::Packages, Some(root.path.as_path()))));
        let package = package.filter(|package| package.kind == ModuleKind::Package);
        roots.retain(|(_, root)| package.is_none_or(|it| it.root.as_deref() == *root));
        roots
    }

    /// Every candidate, the best first.
    pub fn candidates(&self, name: &str, package: Option<&Found>) -> Vec<Found> {
        let mut found: Vec<_> = (self.roots(name, package).into_iter())
            .filter_map(|(folder, root)| {
                let (path, kind) = root.map_or_else(|| file(name, ophid_library::contains), |it| find_in(it, name))?;
                Some(Found { name: name.to_owned(), folder, root: root.map(Into::into), path, kind })
            })
            .collect();
        found.sort_by_key(|found| found.kind == ModuleKind::NamespacePackage);
        found
    }

    /// The C extension that CPython would load for `name`.
    pub fn extension(&self, name: &str, package: Option<&Found>) -> Option<PathBuf> {
        let (folder, stem) = name.rsplit_once('.').unwrap_or(("", name));
        self.roots(name, package).into_iter().find_map(|(_, root)| {
            let folder = Path::new(".").join(root?).join(folder.replace('.', "/"));
            let (_, names) = enter(&folder, &[])?;
            names.iter().find(|it| it.split('.').next() == Some(stem) && is_extension(it)).map(|it| folder.join(it))
        })
    }

    /// A package in the script's folder may be installed too, as editable.
    pub fn is_part_of(&self, module: &Found, distribution: &Distribution) -> bool {
        let Some(folder) = &module.root else { return false };
        let real = |path: &Path| fs::canonicalize(Path::new(".").join(path)).ok();
        self.libraries.iter().any(|root| {
            distribution.owns(root, &module.path)
                && root.offers(&module.name)
                && (root.path == *folder || module.folder == Folder::Program && real(&root.path) == real(folder))
        })
    }
}

pub fn is_extension(file: &str) -> bool {
    file.ends_with(".so") || file.ends_with(".pyd")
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
