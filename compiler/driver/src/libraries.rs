//! The folders that a program's packages come from, after those that the user names.

use std::env;
use std::path::PathBuf;

use ophid_bundle::imports;

use crate::cache::{Cache, Shelf};
use crate::console::Console;
use crate::job::Job;
use crate::metadata::workspace::Workspace;
use crate::project::write_file;
use crate::{Result, dependencies};

pub fn find(job: &Job, cache: &Result<Cache>, console: &Console) -> Result<Vec<PathBuf>> {
    if let Some(inline) = job.inline.as_ref().filter(|it| !it.fields.dependencies.is_empty())
        && let Some(folder) = dependencies::install(
            inline,
            job.choices.options.target()?,
            cache.as_ref().map_err(Clone::clone)?,
            console,
        )?
    {
        return Ok(vec![folder]);
    }
    let mut folders = Vec::from_iter(environment(job));
    folders.iter().for_each(|found| console.detail(format_args!("Using the environment {}", found.display())));
    if let (Some(workspace), Ok(cache)) = (&job.workspace, cache) {
        folders.extend(own_metadata(workspace, cache)?);
    }
    Ok(folders)
}

/// Conda's comes last, because many a shell has its base environment active at all times. One for the other
/// Python is passed over.
fn environment(job: &Job) -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let root = job.workspace.as_ref().map(|it| &it.root);
    let candidates = [
        variable("VIRTUAL_ENV"),
        root.zip(variable("UV_PROJECT_ENVIRONMENT")).map(|(root, path)| root.join(path)),
        imports::adjacent_environment(&job.script.folder),
        root.and_then(|root| imports::adjacent_environment(root)),
        variable("CONDA_PREFIX"),
    ];
    let is_suitable = |folder: &PathBuf| imports::is_python2_environment(folder) == job.choices.contents.is_python2();
    candidates.into_iter().flatten().find(|folder| folder.is_dir() && is_suitable(folder))
}

/// Stands in for the metadata of each member that is not installed.
fn own_metadata(workspace: &Workspace, cache: &Cache) -> Result<Option<PathBuf>> {
    let files: Vec<_> = workspace.members.iter().filter_map(|it| it.metadata_files()).flatten().collect();
    if files.is_empty() {
        return Ok(None);
    }
    let entry = cache.entry(Shelf::METADATA, &files);
    if !entry.is_intact() {
        let built = cache.scratch()?;
        files.iter().try_for_each(|(path, text)| write_file(&built.path().join(path), text.as_bytes()))?;
        entry.fill(built)?;
    }
    Ok(Some(entry.path))
}
