//! The folders that are searched for libraries: those named, and those that their `.pth` files lead to.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::{listing, text_of};
use crate::imports::options::is_within;
use crate::os;
use crate::program::Folder;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Root {
    pub path: PathBuf,
    /// An editable install may offer one module of a folder and no other.
    pub only: Option<String>,
    /// The file that leads here: a `.pth` file, or a `pyproject.toml`.
    pub through: Option<PathBuf>,
    /// If it holds the user's own code, the name of that project.
    pub project: Option<String>,
}

/// A project of the user's. Its packages are part of the program, however they are installed.
#[derive(Clone, Debug, Default)]
pub struct SourceTree {
    pub name: String,
    /// Has its `pyproject.toml`. It is absolute, and behind any link.
    pub folder: PathBuf,
    /// These two say where its packages are if no editable install does: in such folders as `src`, and, of all that
    /// lies in its own folder, under these names.
    pub source_folders: Vec<PathBuf>,
    pub top_levels: BTreeSet<String>,
}

impl SourceTree {
    /// Whether it is the nearest project around `path`, and no environment lies between them.
    fn holds(&self, path: &Path) -> bool {
        let is_boundary =
            |it: &&Path| is_environment(it) || ["pyproject.toml", "setup.py"].iter().any(|file| it.join(file).exists());
        fs::canonicalize(path).is_ok_and(|real| real.ancestors().find(is_boundary) == Some(&self.folder))
    }

    fn roots(&self) -> impl Iterator<Item = Root> {
        let root = |path: &PathBuf, only| {
            let (through, project) = (Some(self.folder.join("pyproject.toml")), Some(self.name.clone()));
            Root { path: path.clone(), only, through, project }
        };
        let named = self.top_levels.iter().map(move |name| root(&self.folder, Some(name.clone())));
        self.source_folders.iter().map(move |folder| root(folder, None)).chain(named)
    }
}

impl Root {
    /// Where its modules appear in the executable.
    pub fn folder(&self) -> Folder {
        if self.project.is_some() { Folder::Program } else { Folder::Packages }
    }

    pub fn offers(&self, module: &str) -> bool {
        self.only.as_deref().is_none_or(|only| is_within(only, module) || is_within(module, only))
    }
}

fn is_environment(folder: &Path) -> bool {
    folder.join("pyvenv.cfg").is_file() || folder.join("conda-meta").is_dir() || is_python2_environment(folder)
}

/// The `virtualenv` of its time left no other mark.
pub fn is_python2_environment(folder: &Path) -> bool {
    folder.join("lib/python2.7/site-packages").is_dir()
}

/// `.venv` or `venv` in the script's folder, or above it within the same project.
pub fn adjacent_environment(folder: &Path) -> Option<PathBuf> {
    let folder = fs::canonicalize(Path::new(".").join(folder)).ok()?;
    let is_project = |folder: &Path| ["pyproject.toml", "setup.py", ".git"].iter().any(|it| folder.join(it).exists());
    let height = folder.ancestors().position(is_project).unwrap_or(0);
    let places = folder.ancestors().take(height + 1);
    places.flat_map(|place| [place.join(".venv"), place.join("venv")]).find(|it| is_environment(it))
}

/// Each path is a folder of libraries or an environment.
pub fn roots(paths: &[PathBuf], trees: &[SourceTree]) -> Vec<Root> {
    let mut roots = Vec::new();
    paths.iter().flat_map(|path| site_folders(path)).for_each(|site| add_site(&mut roots, site));
    for root in roots.iter_mut().filter(|root| root.through.is_some()) {
        root.project = trees.iter().find(|tree| tree.holds(&root.path)).map(|tree| tree.name.clone());
    }
    // These come first, and so hide a copy that was installed earlier.
    let is_editable = |tree: &&SourceTree| roots.iter().any(|root| root.project.as_ref() == Some(&tree.name));
    let unlinked: Vec<_> = trees.iter().filter(|tree| !is_editable(tree)).flat_map(SourceTree::roots).collect();
    [unlinked, roots].concat()
}

fn add_site(roots: &mut Vec<Root>, site: PathBuf) {
    if roots.iter().any(|root| root.path == site && root.through.is_none()) {
        return;
    }
    roots.push(Root { path: site.clone(), only: None, through: None, project: None });
    for file in listing(&site).iter().filter(|name| name.ends_with(".pth") && !name.starts_with('.')) {
        for line in text_of(&site.join(file)).lines() {
            let root = |(path, only)| Root { path, only, through: Some(site.join(file)), project: None };
            roots.extend(added_by(&site, line).into_iter().map(root));
            further_sites(line).for_each(|further| add_site(roots, further));
        }
    }
}

fn site_folders(path: &Path) -> Vec<PathBuf> {
    if !is_environment(path) {
        return vec![path.to_owned()];
    }
    // Conda links `python3.1` to the real version.
    let versions = listing(&path.join("lib")).into_iter().rev().map(|version| path.join("lib").join(version));
    let mut seen = BTreeSet::new();
    let is_new = |site: &PathBuf| fs::canonicalize(site).is_ok_and(|real| real.is_dir() && seen.insert(real));
    // On Windows, the path has no version in it.
    versions.chain([path.join("Lib")]).map(|version| version.join("site-packages")).filter(is_new).collect()
}

/// The folders that a line gives to `site.addsitedir`. That is how `uv run --with` lays one environment over another.
fn further_sites(line: &str) -> impl Iterator<Item = PathBuf> {
    let calls = line.strip_prefix("import ").unwrap_or_default().split("addsitedir(").skip(1);
    let folders = calls.filter_map(|call| first_literal(call.split_once("fsdecode(").map_or(call, |(_, rest)| rest)));
    folders.filter_map(|folder| fs::canonicalize(folder).ok())
}

/// The string or bytes literal that `code` starts with.
fn first_literal(code: &str) -> Option<PathBuf> {
    let mut bytes = code.trim_start_matches('b').bytes();
    let (quote, mut path) = (bytes.next().filter(|it| b"'\"".contains(it))?, Vec::new());
    loop {
        path.push(match bytes.next()? {
            b'\\' => match bytes.next()? {
                b'x' => u8::from_str_radix(str::from_utf8(&[bytes.next()?, bytes.next()?]).ok()?, 16).ok()?,
                escaped => escaped,
            },
            byte if byte == quote => return Some(os::path_from_bytes(path)),
            byte => byte,
        });
    }
}

/// A line names a folder, or imports a finder. That is never run: its table of modules is read from its text.
fn added_by(site: &Path, line: &str) -> Vec<(PathBuf, Option<String>)> {
    let line = line.trim_end();
    let Some(statement) = line.strip_prefix("import ") else {
        let is_folder = !line.is_empty() && !line.starts_with('#') && site.join(line).is_dir();
        return is_folder.then(|| (site.join(line), None)).into_iter().collect();
    };
    let finder = text_of(&site.join(format!("{}.py", statement.split(';').next().unwrap_or_default().trim())));
    let tables = finder.lines().filter(|line| line.starts_with("MAPPING") || line.contains(".map_module("));
    let texts: Vec<&str> = tables.flat_map(|line| line.split('\'').skip(1).step_by(2)).collect();
    let root_of = |module: &str, place: &str| {
        let place = place.trim_end_matches(".py").trim_end_matches("/__init__");
        Some((place.strip_suffix(&format!("/{}", module.replace('.', "/")))?.into(), Some(module.to_owned())))
    };
    texts.chunks_exact(2).filter_map(|pair| root_of(pair[0], pair[1])).collect()
}
