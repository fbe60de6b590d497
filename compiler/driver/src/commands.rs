//! What each subcommand does.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process;
use std::time::Instant;

use clap::CommandFactory;
use ophid_bundle::diagnostic::Diagnostic;
use ophid_bundle::program::Program;
use ophid_codegen::emit::{self, RustFile};
use ophid_codegen::page;
use ophid_optimiser::{Form, explain};

use crate::arguments::{Arguments, BuildOptions, CacheCommand, Command, CommandLine, Contents};
use crate::cache;
use crate::console::Console;
use crate::job::Job;
use crate::licences::Notices;
use crate::metadata::settings::Choices;
use crate::output::Output;
use crate::project::{self, Project};
use crate::target::Target;
use crate::toolchain::Build;
use crate::translate::{Purpose, Translation, translate};
use crate::{Context, Outcome, Result, os, recording, summary};

pub fn perform(command: Command, console: &Console) -> Outcome {
    let only_contents = |contents| Choices { contents, ..Choices::default() };
    match command {
        Command::Build { start, contents, output, options } => {
            let jobs = Job::all(&start, &Choices { contents, options, output }, console)?;
            jobs.iter().try_for_each(|job| build(job, console))
        }
        Command::Run { line, contents, options } => run(line, &Choices { contents, options, output: None }, console),
        Command::Profile { line, contents, output, options } => {
            let contents = Contents { profile: output.or(contents.profile), ..contents };
            recording::record(line, &Choices { contents, options, output: None }, console)
        }
        Command::Check { start, contents } => {
            print_each(&Job::all(&start, &only_contents(contents), console)?, check, console)
        }
        Command::Explain { start, contents } => {
            print_each(&Job::all(&start, &only_contents(contents), console)?, explain, console)
        }
        Command::Emit { start, contents, output, hir, mir, html } => {
            let job = Job::only(&start, &only_contents(contents), console)?;
            match output {
                _ if html => emit_page(&job, output, console),
                Some(folder) => emit_project(&job, &folder, console),
                None if mir => Ok(print(translate(&job, Purpose::Other, dump_mir, console)?.result)?),
                None => {
                    Ok(print(translate(&job, Purpose::Other, if hir { dump_hir } else { dump_rust }, console)?.result)?)
                }
            }
        }
        Command::Licenses { start, contents, options } => {
            print_licences(&Job::all(&start, &Choices { contents, options, output: None }, console)?, console)
        }
        Command::Cache(CacheCommand::Dir) => {
            Ok(print([cache::location()?.as_os_str().as_encoded_bytes(), b"\n"].concat())?)
        }
        Command::Cache(CacheCommand::Export { prefix }) => {
            let (options, cache) = (BuildOptions::default(), cache::Cache::open(console)?);
            let folder = Build::new(&options, &cache, console)?.export_runtime(&prefix)?;
            console.status(format_args!("Wrote {}", folder.display()));
            Ok(())
        }
        Command::Cache(CacheCommand::Clean) => Ok(cache::clean(console)?),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "ophid", &mut script);
            Ok(print(script)?)
        }
    }
}

fn print_each(jobs: &[Job], describe: fn(&Job, &Console) -> Outcome<String>, console: &Console) -> Outcome {
    let titled = |job: &Job| Ok((job.script.name.display().to_string(), describe(job, console)?));
    Ok(print(listing("#", jobs.iter().map(titled).collect::<Outcome<_>>()?))?)
}

fn check(job: &Job, console: &Console) -> Outcome<String> {
    let Translation { inventory, result, .. } =
        translate(job, Purpose::of_building(job), summary::native_modules, console)?;
    inventory.importers.iter().for_each(|(name, by)| console.detail(format_args!("{by} brings in {name}")));
    Ok(summary::full(&inventory, result))
}

fn explain(job: &Job, console: &Console) -> Outcome<String> {
    let reports = translate(job, Purpose::Other, explain::program, console)?.result;
    Ok(reports.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))
}

fn build(job: &Job, console: &Console) -> Outcome {
    let options = &job.choices.options;
    let started = Instant::now();
    let Translation { script, inventory, cache, result: rust } =
        translate(job, Purpose::of_building(job), emit::program_by_module, console)?;
    let output = Output::check(job.output(), &inventory.files())?;
    let cache = cache?;
    let size = output.install(&Build::new(options, &cache, console)?.executable(&script.file, &rust)?)?;
    console.status(format_args!(
        "Built {} ({}{:.1} MB) in {:.1} s",
        output.path().display(),
        summary::brief(&inventory),
        size as f64 / 1e6,
        started.elapsed().as_secs_f64()
    ));
    if inventory.is_mostly_bytecode && !options.debug {
        console.status(
            "Most of it is libraries, which are bytecode. After `ophid profile`, their hot functions become Rust.",
        );
    }
    Ok(())
}

/// Becomes the program, so this returns only if it cannot be started.
fn run(line: CommandLine, given: &Choices, console: &Console) -> Outcome {
    let (start, argv) = line.split();
    let job = Job::only(&start, given, console)?;
    let options = &job.choices.options;
    options.target()?.iter().try_for_each(Target::check_runs_here)?;
    let (name, arguments) = argv.split_first().unwrap_or((&job.script.name, &[]));
    let Translation { script, cache, result: rust, .. } =
        translate(&job, Purpose::of_building(&job), emit::program_by_module, console)?;
    let cache = cache?;
    let executable = Build::new(options, &cache, console)?.executable(&script.file, &rust)?;
    let mut command = process::Command::new(&executable);
    os::name_program(&mut command, name);
    let error = os::become_program(command.args(arguments));
    Err(Diagnostic::io("run", &executable, &error).hint(cache::ELSEWHERE).into())
}

fn emit_project(job: &Job, folder: &Path, console: &Console) -> Outcome {
    let Translation { script, result: rust, .. } = translate(job, Purpose::Speed, emit::program, console)?;
    project::check_vacant(folder)?;
    Project::new(&script.name, &rust).write(folder)?;
    console.status(format_args!("Wrote {}: build it there with `cargo build --release`", folder.display()));
    Ok(())
}

fn emit_page(job: &Job, output: Option<PathBuf>, console: &Console) -> Outcome {
    let Translation { inventory, result: html, .. } = translate(job, Purpose::Other, page::program, console)?;
    let Some(path) = output else { return Ok(print(html)?) };
    let output = Output::check(path, &inventory.files())?;
    output.write(html.as_bytes(), 0o666)?;
    console.status(format_args!("Wrote {}", output.path().display()));
    Ok(())
}

fn print_licences(jobs: &[Job], console: &Console) -> Outcome {
    let mut notices = Notices::default();
    for job in jobs {
        let Translation { inventory, cache, result: crates, .. } =
            translate(job, Purpose::Other, |program| emit::program(program).runtime_crates, console)?;
        let cache = cache?;
        let build = Build::new(&job.choices.options, &cache, console)?;
        notices.add(&inventory, &crates, &build.runtime_metadata()?, build.c_library());
    }
    Ok(print(notices.into_text())?)
}

fn dump_rust(program: &Program) -> String {
    let rust = emit::program(program);
    let crates = rust.libraries.iter().map(|library| (format!("{}/", library.name), &library.files));
    let mut texts = Vec::new();
    for (folder, files) in [(String::new(), &rust.files)].into_iter().chain(crates) {
        for RustFile { path, content } in files.iter().filter(|file| file.is_module()) {
            texts.push((format!("{folder}{path}"), String::from_utf8_lossy(content).into_owned()));
        }
    }
    listing("//", texts)
}

fn dump_hir(program: &Program) -> String {
    listing("#", program.modules.iter().map(|module| (module.path.clone(), module.hir.to_string())).collect())
}

fn dump_mir(program: &Program) -> String {
    let mut texts = Vec::new();
    for modules in program.packages().values() {
        for module in ophid_optimiser::compile(modules) {
            let functions: Vec<_> = module
                .scopes
                .iter()
                .filter(|it| it.form != Form::Bytecode)
                .map(|scope| scope.function.to_string())
                .collect();
            texts.push((module.source.path.clone(), functions.join("\n")));
        }
    }
    listing("#", texts)
}

/// One file as it is; several, each under a comment with its name.
fn listing(comment: &str, files: Vec<(String, String)>) -> String {
    if let [(_, text)] = &files[..] {
        return text.clone();
    }
    let titled = |(path, text): &(String, String)| format!("{comment} ===== {} =====\n{text}", path.escape_debug());
    files.iter().map(titled).collect::<Vec<_>>().join("\n")
}

fn print(text: impl AsRef<[u8]>) -> Result<()> {
    match io::stdout().write_all(text.as_ref()).and_then(|()| io::stdout().flush()) {
        // The reader has all that it wants, as in `ophid emit app.py | head`.
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.cannot("write to", Path::new("stdout")),
    }
}
