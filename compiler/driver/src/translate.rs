//! Runs the compiler on a program, with the libraries that are found for it.

use std::panic;

use ophid_bundle::diagnostic::{Diagnostic, Severity};
use ophid_bundle::imports::{self, InMemory, Inventory, Memo, Options, Script};
use ophid_bundle::profiles::ProfileFile;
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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// An optimised executable, with the standard library's hot functions.
    Speed,
    /// One that records a profile.
    Recording,
    Other,
}

impl Purpose {
    pub fn of_building(job: &Job) -> Purpose {
        if job.choices.options.debug { Purpose::Other } else { Purpose::Speed }
    }
}

/// Loads the program, reports its warnings, and hands it to `back_end`.
pub fn translate<T: Send>(
    job: &Job,
    purpose: Purpose,
    back_end: fn(&Program) -> T,
    console: &Console,
) -> Outcome<Translation<T>> {
    let cache = Cache::open(console);
    let mut options = Options::from(job.choices.contents.clone());
    (options.uses_standard_profile, options.records) = (purpose == Purpose::Speed, purpose == Purpose::Recording);
    if !options.records && (job.choices.contents.profile.is_some() || job.profile().exists()) {
        options.profile = Some(ProfileFile::read(&job.profile())?);
        if options.compiles_nothing() {
            let message = format!("`{}` is not used, because of `--native none`", job.profile().display());
            console.report(&Diagnostic::new(Severity::Warning, message));
        }
    }
    options.platform = job.choices.options.platform();
    let is_musl = job.choices.options.target()?.is_some_and(|target| target.has_musl());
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
