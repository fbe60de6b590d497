//! Maps dotted names to files, by CPython's rules: in the script's folder, the standard library and other libraries.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::Options;
use super::installed::{self, Distribution, Root};
use super::survey::is_identifier;
use super::{extension, python2, standard};
use crate::program::{Folder, ModuleKind, listed_name};

#[derive(Clone, Debug)]
pub struct Found {
    pub name: String,
    pub folder: Folder,
    /// The real folder that stands for that. The standard library has none.
    pub root: Option<PathBuf>,
    /// Within the folder.
    pub path: String,
    pub kind: ModuleKind,
    pub is_python2: bool,
}

impl Found {
    pub(super) fn listed_name(&self) -> String {
        listed_name(&self.name, self.is_python2)
    }

    /// Whether it is the user's code. So is whichever module runs as the program.
    pub fn is_own(&self) -> bool {
        self.folder == Folder::Program || self.name == "__main__"
    }

    pub(super) fn is_standard(&self) -> bool {
        self.folder == Folder::Standard && !self.is_own()
    }

    /// False for a folder with no module or package directly in it.
    pub(super) fn has_modules(&self) -> bool {
        let Some(root) = self.root.as_ref().filter(|_| self.kind == ModuleKind::NamespacePackage) else { return true };
        let folder = root.join(&self.path);
        listing(&folder).iter().any(|name| name.ends_with(".py") || folder.join(name).join("__init__.py").is_file())
    }

    /// A namespace package has none, and nor has a standard module.
    pub fn file(&self) -> Option<PathBuf> {
        self.root.as_ref().filter(|_| self.kind != ModuleKind::NamespacePackage).map(|root| root.join(&self.path))
    }

    /// The names of the modules beneath a package, at any depth. A folder of data is one, if it lies in a package.
    pub fn descendants(&self) -> Vec<String> {
        let mut names = Vec::new();
        match &self.root {
            _ if !self.kind.is_package() => {}
            Some(root) => drop(collect(root, &self.name, &mut Vec::new(), &mut names)),
            None => {
                let prefix = self.path.trim_end_matches("__init__.py");
                let inside = ophid_library::paths().filter(|path| path.starts_with(prefix) && *path != self.path);
                names.extend(inside.map(|path| standard::module_at(path).name));
            }
        }
        names
    }
}

#[derive(Debug)]
pub struct Finder {
    pub own: PathBuf,
    /// The other folders of the program's own modules, as paths from `own`.
    pub added: Vec<String>,
    pub libraries: Vec<Root>,
    is_python2: bool,
    /// The names of the C extensions in each folder that has been searched.
    extensions: RefCell<HashMap<PathBuf, Vec<String>>>,
}

impl Finder {
    pub fn new(own: &Path, options: &Options) -> Self {
        Self {
            own: own.to_owned(),
            added: Vec::new(),
            is_python2: options.is_python2,
            extensions: RefCell::default(),
            libraries: installed::roots(&options.paths, &options.source_trees),
        }
    }

    /// In the order of the search. A package's modules lie beside it, but a namespace package's may be anywhere.
    fn roots(&self, name: &str, package: Option<&Found>) -> Vec<(Folder, Option<PathBuf>)> {
        let mut roots = vec![(Folder::Program, Some(self.own.clone())), (Folder::Standard, None)];
        roots.extend(self.added.iter().map(|place| (Folder::Program, Some(self.own.join(place)))));
        let libraries = self.libraries.iter().filter(|root| root.offers(name));
        roots.extend(libraries.map(|root| (root.folder(), Some(root.path.clone()))));
        let package = package.filter(|package| package.kind == ModuleKind::Package);
        roots.retain(|(_, root)| package.is_none_or(|it| it.root == *root));
        roots
    }

    /// Every candidate, the best first. In a Python 2 program, none is of the standard library.
    pub fn candidates(&self, name: &str, package: Option<&Found>) -> Vec<Found> {
        let mut found: Vec<_> = (self.roots(name, package).into_iter())
            .filter_map(|(folder, root)| {
                let Some(real) = &root else { return self.in_library(name).filter(|_| !self.is_python2) };
                let is_bare = |kind| self.is_python2 && kind == ModuleKind::NamespacePackage;
                let (path, kind) = find_in(real, name).filter(|(_, kind)| !is_bare(*kind))?;
                Some(Found { name: name.to_owned(), folder, root, path, kind, is_python2: self.is_python2 })
            })
            .collect();
        found.sort_by_key(|found| found.kind == ModuleKind::NamespacePackage);
        found
    }

    pub fn in_library(&self, name: &str) -> Option<Found> {
        let (path, _) = file(name, ophid_library::contains)?;
        (self.is_python2 || !python2::is_part_of_dialect(name)).then(|| standard::module_at(&path))
    }

    fn folders(&self) -> impl Iterator<Item = PathBuf> {
        let added = self.added.iter().map(|place| self.own.join(place));
        [self.own.clone()].into_iter().chain(added).chain(self.libraries.iter().map(|root| root.path.clone()))
    }

    pub fn searches(&self, folder: &Path) -> bool {
        self.folders().any(|searched| real(&searched) == real(folder))
    }

    /// The names that a module outside the standard library may start with, and more.
    pub fn top_levels(&self) -> HashSet<String> {
        self.folders().flat_map(|folder| listing(&folder)).map(|name| stem_of(&name).into()).collect()
    }

    /// The path from the script's folder to the one in which an own module was found.
    pub fn place_of_root(&self, module: &Found) -> &str {
        let is_root = |place: &&String| module.folder == Folder::Program && module.root == Some(self.own.join(place));
        self.added.iter().find(is_root).map_or("", String::as_str)
    }

    /// Gives a module of a subfolder the path that it has in the executable.
    pub fn relocate(&self, module: &mut Found) {
        let place = self.place_of_root(module);
        if !place.is_empty() && !is_outside(place) {
            (module.root, module.path) = (Some(self.own.clone()), format!("{place}/{}", module.path));
        }
    }

    /// The file that is named like a C extension for `name`: the one that CPython would load, or else any.
    pub fn extension(&self, name: &str, package: Option<&Found>, options: &Options) -> Option<Found> {
        let path = name.replace('.', "/");
        let (inner, stem) = path.rsplit_once('/').unwrap_or(("", name));
        self.roots(name, package).into_iter().find_map(|(folder, root)| {
            let place = root.as_ref()?.join(inner);
            let mut known = self.extensions.borrow_mut();
            let files = known.entry(place).or_insert_with_key(|place| {
                listing(place).into_iter().filter(|file| extension::stem(file).is_some()).collect()
            });
            let files = files.iter().filter(|file| extension::stem(file) == Some(stem));
            let file = files.min_by_key(|file| extension::rank(file, options).unwrap_or(usize::MAX))?;
            let path = format!("{path}{}", &file[stem.len()..]);
            Some(Found { name: name.to_owned(), folder, root, path, kind: ModuleKind::Extension, is_python2: false })
        })
    }

    /// A package in the script's folder may be installed too, as editable.
    pub fn is_part_of(&self, module: &Found, distribution: &Distribution) -> bool {
        let Some(folder) = &module.root else { return false };
        self.libraries.iter().any(|root| {
            (distribution.owns(root, &module.path) || root.project.as_ref().is_some_and(|it| distribution.is_named(it)))
                && root.offers(&module.name)
                && (root.path == *folder || module.folder == Folder::Program && real(&root.path) == real(folder))
        })
    }
}

fn real(path: &Path) -> Option<PathBuf> {
    fs::canonicalize(Path::new(".").join(path)).ok()
}

/// Whether a path from the script's folder leaves it.
pub fn is_outside(place: &str) -> bool {
    place.split('/').next() == Some("..")
}

/// Empty for a virtual environment.
pub fn listing(folder: &Path) -> BTreeSet<String> {
    enter(&Path::new(".").join(folder), &[]).map(|(_, names)| names).unwrap_or_default()
}

/// Without the ending of a module's file, if it has one.
fn stem_of(file: &str) -> &str {
    file.strip_suffix(".py").or(extension::stem(file)).unwrap_or(file)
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
        .filter(|stem| !stem.is_empty() && !stem.contains('.') && !matches!(*stem, "__init__" | "__pycache__"))
        .collect();
    let is_package = ancestors.is_empty() || entries.contains("__init__.py");
    ancestors.push(real);
    for (name, kind) in stems
        .iter()
        .map(|stem| format!("{package}.{stem}"))
        .filter_map(|name| Some((name.clone(), find_in(root, &name)?.1)))
    {
        let belongs = kind == ModuleKind::Module || collect(root, &name, ancestors, names);
        if belongs && (kind != ModuleKind::NamespacePackage || is_package && name.split('.').all(is_identifier)) {
            names.push(name);
        }
    }
    names
        .extend(entries.iter().filter_map(|file| extension::module_stem(file)).map(|stem| format!("{package}.{stem}")));
    ancestors.pop();
    true
}
