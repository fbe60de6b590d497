//! Applies the unified diffs in `patches/`, in the order of their paths. Each starts with its reason.

use std::collections::BTreeMap;
use std::error::Error;
use std::fs;
use std::path::Path;

use diffy::patch_set::{FileOperation, ParseOptions, PatchSet};

/// The text of each module, by its path in the library.
pub type Modules = BTreeMap<String, String>;

pub fn apply_all(modules: &mut Modules) -> Result<(), Box<dyn Error>> {
    let mut files = Vec::new();
    for kind in fs::read_dir("patches")? {
        for file in fs::read_dir(kind?.path())? {
            files.push(file?.path());
        }
    }
    files.sort();
    for file in files {
        apply(&file, modules).map_err(|error| format!("{}: {error}", file.display()))?;
    }
    Ok(())
}

fn apply(file: &Path, modules: &mut Modules) -> Result<(), Box<dyn Error>> {
    let text = fs::read_to_string(file)?;
    if text.starts_with("--- ") {
        return Err("it does not start with its reason".into());
    }
    for change in PatchSet::parse(text.as_str(), ParseOptions::unidiff()) {
        let change = change?;
        let (FileOperation::Modify { modified: path, .. }, Some(patch)) =
            (change.operation().strip_prefix(1), change.patch().as_text())
        else {
            return Err("a patch can only change the text of a module".into());
        };
        let module = modules.get_mut(&*path).ok_or_else(|| format!("the library has no {path}"))?;
        *module = diffy::apply(module, patch).map_err(|error| format!("{path}: {error}"))?;
    }
    Ok(())
}
