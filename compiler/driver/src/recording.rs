//! `ophid profile`: builds a program that records what it does, runs that, and keeps the result.

use std::fs;
use std::path::Path;
use std::process::{self, ExitStatus};

use ophid_bundle::diagnostic::Diagnostic;
use ophid_bundle::profiles::{self, Profile, ProfileFile, recorded};
use ophid_codegen::emit;

use crate::arguments::CommandLine;
use crate::console::Console;
use crate::job::Job;
use crate::metadata::settings::Choices;
use crate::output::Output;
use crate::target::Target;
use crate::toolchain::Build;
use crate::translate::{Purpose, Translation, translate};
use crate::{Context, Outcome, Result, cache, os, summary};

/// Exits as the program has, if that has failed.
pub fn record(line: CommandLine, given: &Choices, console: &Console) -> Outcome {
    let (start, argv) = line.split();
    let job = Job::only(&start, given, console)?;
    job.choices.options.target()?.iter().try_for_each(Target::check_runs_here)?;
    let (name, arguments) = argv.split_first().unwrap_or((&job.script.name, &[]));
    let Translation { script, inventory, cache, result: rust } =
        translate(&job, Purpose::Recording, emit::program, console)?;
    let output = Output::check(job.profile(), &inventory.files())?;
    earlier(output.path())?;
    let cache = cache?;
    let (executable, folder) =
        (Build::new(&job.choices.options, &cache, console)?.executable(&script.file, &rust)?, cache.scratch()?);

    // Ctrl-C is how a server ends, and it reaches the program too.
    os::outlive_interrupts().cannot("wait for", &executable)?;
    let mut command = process::Command::new(&executable);
    os::name_program(&mut command, name);
    let status = command.args(arguments).env(profiles::FOLDER_VARIABLE, folder.path()).status();
    let status = status.map_err(|error| Diagnostic::io("run", &executable, &error).hint(cache::ELSEWHERE))?;

    let run = recorded::interpret(&gather(folder.path(), status)?, &earlier(output.path())?, &inventory.texts);
    output.write(run.profile.to_string().as_bytes(), 0o666)?;
    let functions = summary::count(run.profile.functions.len(), "function");
    console.status(format_args!("\n{}\nWrote {} ({functions})", run.listing, output.path().display()));
    if !status.success() {
        drop((folder, cache));
        process::exit(os::exit_code(status));
    }
    Ok(())
}

/// What the file has already. One that cannot be read is refused, and so is not lost.
fn earlier(path: &Path) -> Result<Profile> {
    let is_empty = fs::metadata(path).map_or(true, |status| status.len() == 0);
    if is_empty { Ok(Profile::default()) } else { ProfileFile::read(path).map(|file| file.profile) }
}

/// What all the program's processes have recorded. One that is still writing is left out.
fn gather(folder: &Path, status: ExitStatus) -> Result<Profile> {
    let files =
        fs::read_dir(folder).cannot("read", folder)?.filter_map(|entry| ProfileFile::read(&entry.ok()?.path()).ok());
    let all = files.map(|file| file.profile).reduce(|mut all, next| (all.merge(next), all).1);
    all.ok_or_else(|| {
        Diagnostic::error(format!("the program recorded nothing, and ended with {status}"))
            .hint("it must end by itself or by Ctrl-C, rather than by another signal or `os.exec`")
    })
}
