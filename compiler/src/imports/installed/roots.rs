//! The folders that are searched for libraries: those named, and those that their `.pth` files lead to.

use std::fs;
use std::path::{Path, PathBuf};

use super::{listing, text_of};
use crate::imports::options::is_within;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Root {
    pub path: PathBuf,
    /// An editable install may offer one module of a folder and no other.
    pub only: Option<String>,
    /// The `.pth` file that leads here.
    pub through: Option<PathBuf>,
}

impl Root {
    pub fn offers(&self, module: &str) -> bool {
        self.only.as_deref().is_none_or(|only| is_within(only, module) || is_within(module, only))
    }
}

fn is_environment(folder: &Path) -> bool {
    folder.join("pyvenv.cfg").is_file()
}

/// `.venv` or `venv` in the script's folder, or above it within the same project.
pub fn adjacent_environment(folder: &Path) -> Option<PathBuf> {
    let folder = fs::canonicalize(Path::new(".").join(folder)).ok()?;
    let is_project = |folder: &Path| ["pyproject.toml", "setup.py", ".git"].iter().any(|it| folder.join(it).exists());
    let height = folder.ancestors().position(is_project).unwrap_or(0);
    let places = folder.ancestors().take(height + 1);
    places.flat_map(|place| [place.join(".venv"), place.join("venv")]).find(|it| is_environment(it))
}

/// Each path is a folder of libraries or a virtual environment.
pub fn roots(paths: &[PathBuf]) -> Vec<Root> {
    let mut roots = Vec::new();
    for site in paths.iter().flat_map(|path| site_folders(path)) {
        roots.push(Root { path: site.clone(), only: None, through: None });
        for file in listing(&site).iter().filter(|name| name.ends_with(".pth") && !name.starts_with('.')) {
            let through = Some(site.join(file));
            let added = text_of(&site.join(file)).lines().flat_map(|line| added_by(&site, line)).collect::<Vec<_>>();
            roots.extend(added.into_iter().map(|(path, only)| Root { path, only, through: through.clone() }));
        }
    }
    roots
}

fn site_folders(path: &Path) -> Vec<PathBuf> {
    if !is_environment(path) {
        return vec![path.to_owned()];
    }
    let versions = listing(&path.join("lib")).into_iter().rev();
    versions.map(|version| path.join("lib").join(version).join("site-packages")).filter(|it| it.is_dir()).collect()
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
