//! Runs the compiler on a program, with the libraries that are found for it.

use std::path::PathBuf;
use std::{env, panic};

use ophid_compiler::diagnostic::Diagnostic;
use ophid_compiler::imports::{self, InMemory, Inventory, Memo, Options, Script};
use ophid_compiler::program::Program;
use ophid_compiler::stack;

use crate::arguments::{Contents, Start};
use crate::cache::Cache;
use crate::console::Console;
use crate::metadata::inline::Inline;
use crate::{Outcome, Result, dependencies};

pub struct Translation<T> {
    pub script: Script,
    pub inventory: Inventory,
    /// Only building and installing must have one.
    pub cache: Result<Cache>,
    pub result: T,
}

/// Loads the program, reports its warnings, and hands it to `back_end`.
pub fn translate<T: Send>(
    start: &Start,
    contents: Contents,
    back_end: fn(&Program) -> T,
    console: &Console,
) -> Outcome<Translation<T>> {
    let script = start.locate()?;
    let cache = Cache::open(console);
    let mut options = Options::from(contents);
    options.paths.extend(libraries(&script, &cache, console)?);
    let stored = cache.as_ref().ok().and_then(Cache::memo);
    let memo: &dyn Memo = match &stored {
        Some(stored) => stored,
        None => &InMemory::default(),
    };

    let hook = panic::take_hook();
    if !console.is_verbose() {
        panic::set_hook(Box::new(|_| {}));
    }
    let translated = stack::run(|| -> Outcome<_> {
        let loaded = imports::load(&script, &options, memo)?;
        loaded.warnings.iter().for_each(|warning| console.report(warning));
        loaded.inventory.remarks.iter().for_each(|remark| console.detail(remark));
        Ok((loaded.inventory, back_end(&loaded.program)))
    });
    panic::set_hook(hook);
    let (inventory, result) = translated.map_err(|panic| Diagnostic::bug(&script.file, &panic))??;
    Ok(Translation { script, inventory, cache, result })
}

/// The script's inline dependencies; else the active virtual environment; else an adjacent one.
fn libraries(script: &Script, cache: &Result<Cache>, console: &Console) -> Result<Option<PathBuf>> {
    let inline = if script.is_file() { Inline::read(&script.file)? } else { None };
    if let Some(inline) = inline.filter(|it| !it.fields.dependencies.is_empty())
        && let Some(folder) = dependencies::install(&inline, cache.as_ref().map_err(Clone::clone)?, console)?
    {
        return Ok(Some(folder));
    }
    let active = env::var_os("VIRTUAL_ENV").map(PathBuf::from).filter(|folder| folder.is_dir());
    let environment = active.or_else(|| imports::adjacent_environment(&script.folder));
    environment.iter().for_each(|found| console.detail(format_args!("Using the environment {}", found.display())));
    Ok(environment)
}
