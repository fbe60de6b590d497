//! Runs the compiler on a program, with the libraries that are found for it.

use std::panic;

use ophid_bundle::diagnostic::Diagnostic;
use ophid_bundle::imports::{self, InMemory, Inventory, Memo, Options, Platform, Script};
use ophid_bundle::program::Program;
use ophid_bundle::stack;

use crate::cache::Cache;
use crate::console::Console;
use crate::job::{Job, Origin};
use crate::toolchain::tools;
use crate::{Outcome, Result, libraries};

pub struct Translation<T> {
    pub script: Script,
    pub inventory: Inventory,
    /// Only building and installing must have one.
    pub cache: Result<Cache>,
    pub result: T,
}

/// Loads the program, reports its warnings, and hands it to `back_end`. `is_for_speed` if it is to be optimised.
pub fn translate<T: Send>(
    job: &Job,
    is_for_speed: bool,
    back_end: fn(&Program) -> T,
    console: &Console,
) -> Outcome<Translation<T>> {
    let cache = Cache::open(console);
    let mut options = Options { compiles_hot_modules: is_for_speed, ..job.choices.contents.clone().into() };
    options.platform = job.choices.options.target.as_deref().map_or_else(Platform::default, Platform::of);
    let is_musl = job.choices.options.target.as_ref().is_some_and(|target| target.contains("-musl"));
    options.is_static = job.choices.options.is_static || is_musl;
    options.lacks_make = tools::search("make").is_none();
    options.paths.extend(libraries::find(job, &cache, console)?);
    options.source_trees.extend(job.workspace.iter().flat_map(|it| &it.members).filter_map(|it| it.source_tree()));
    let mut script = job.script.clone();
    if job.origin == Origin::Project {
        script.move_beside_its_package(&options);
    }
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
        script.check_entry(&loaded.inventory)?;
        loaded.warnings.iter().for_each(|warning| console.report(warning));
        loaded.inventory.remarks.iter().for_each(|remark| console.detail(remark));
        Ok((loaded.inventory, back_end(&loaded.program)))
    });
    panic::set_hook(hook);
    let (inventory, result) = translated.map_err(|panic| Diagnostic::bug(&script.file, &panic))??;
    Ok(Translation { script, inventory, cache, result })
}
