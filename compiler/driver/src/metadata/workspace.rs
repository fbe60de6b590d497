//! The project that a folder belongs to, and the other members of its uv workspace.

use std::fs;
use std::path::{Path, PathBuf};

use glob::{MatchOptions, Pattern};
use ophid_bundle::diagnostic::Diagnostic;

use super::pyproject::{FILE, Pyproject};
use crate::Result;

/// A project that is in no workspace is the only member of its own.
pub struct Workspace {
    pub root: PathBuf,
    /// The nearest project comes first.
    pub members: Vec<Pyproject>,
}

impl Workspace {
    pub fn around(folder: &Path) -> Result<Option<Self>> {
        let Some(nearest) = fs::canonicalize(Path::new(".").join(folder)).ok().and_then(|it| project_above(&it)) else {
            return Ok(None);
        };
        let project = Pyproject::read(&nearest)?;
        let (mut root, mut folders) = (nearest.clone(), member_folders(&project)?);
        // A project further up that cannot be read is not known to be ours.
        let outer = nearest.parent().and_then(project_above).and_then(|it| Pyproject::read(&it).ok());
        if let Some(outer) = outer.filter(|_| folders.len() == 1) {
            let listed = member_folders(&outer)?;
            if listed.contains(&nearest) {
                (root, folders) = (outer.folder, listed);
            }
        }
        let others = folders.iter().filter(|it| **it != nearest).map(|it| Pyproject::read(it));
        Ok(Some(Self { root, members: [Ok(project)].into_iter().chain(others).collect::<Result<_>>()? }))
    }

    pub fn project(&self) -> &Pyproject {
        &self.members[0]
    }
}

/// The search does not leave a repository.
fn project_above(folder: &Path) -> Option<PathBuf> {
    let end = folder.ancestors().find(|it| it.join(FILE).is_file() || it.join(".git").exists())?;
    end.join(FILE).is_file().then(|| end.to_owned())
}

/// Its own comes first.
fn member_folders(root: &Pyproject) -> Result<Vec<PathBuf>> {
    let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
    let matching = |key: &str| -> Result<Vec<PathBuf>> {
        let mut folders = Vec::new();
        for pattern in root.tool_texts(&format!("uv/workspace/{key}/*")) {
            let whole = format!("{}/{pattern}", Pattern::escape(&root.folder.to_string_lossy()));
            let found = glob::glob_with(&whole, options).map_err(|error| {
                let file = root.document.file.display();
                Diagnostic::error(format!("the workspace's pattern `{pattern}` in `{file}` is malformed"))
                    .note(error.msg)
            })?;
            folders.extend(found.flatten().filter_map(|it| fs::canonicalize(it).ok()));
        }
        Ok(folders)
    };
    let (mut members, excluded) = (vec![root.folder.clone()], matching("exclude")?);
    for folder in matching("members")? {
        if folder.join(FILE).is_file() && !excluded.contains(&folder) && !members.contains(&folder) {
            members.push(folder);
        }
    }
    Ok(members)
}
