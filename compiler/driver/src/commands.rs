//! What each subcommand does.

use std::io::{self, ErrorKind, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process;
use std::time::Instant;

use clap::CommandFactory;
use ophid_compiler::diagnostic::Diagnostic;
use ophid_compiler::emit::{self, RustFile};
use ophid_compiler::program::Program;
use ophid_compiler::{explain, page};

use crate::arguments::{Arguments, BuildOptions, CacheCommand, Command, CommandLine, Contents, Start};
use crate::cache;
use crate::console::Console;
use crate::output::Output;
use crate::project::{self, Project};
use crate::toolchain::Build;
use crate::translate::{Translation, translate};
use crate::{Context, Outcome, Result, licences, summary};

pub fn perform(command: Command, console: &Console) -> Outcome {
    match command {
        Command::Build { start, contents, output, options } => build(&start, contents, output, &options, console),
        Command::Run { line, contents, options } => run(line, contents, &options, console),
        Command::Check { start, contents } => {
            let Translation { inventory, result, .. } =
                translate(&start, contents.for_speed(true), summary::native_modules, console)?;
            inventory.importers.iter().for_each(|(name, by)| console.detail(format_args!("{by} brings in {name}")));
            Ok(print(summary::full(&inventory, result))?)
        }
        Command::Explain { start, contents } => {
            let reports = translate(&start, contents, explain::program, console)?.result;
            Ok(print(reports.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))?)
        }
        Command::Emit { start, contents, output, html: true, .. } => emit_page(&start, contents, output, console),
        Command::Emit { start, contents, output: None, hir, .. } => {
            Ok(print(translate(&start, contents, if hir { dump_hir } else { dump_rust }, console)?.result)?)
        }
        Command::Emit { start, contents, output: Some(folder), .. } => emit_project(&start, contents, &folder, console),
        Command::Licenses { start, contents, options } => print_licences(&start, contents, &options, console),
        Command::Cache(CacheCommand::Dir) => {
            Ok(print([cache::location()?.as_os_str().as_encoded_bytes(), b"\n"].concat())?)
        }
        Command::Cache(CacheCommand::Clean) => Ok(cache::clean(console)?),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "ophid", &mut script);
            Ok(print(script)?)
        }
    }
}

fn build(
    start: &Start,
    contents: Contents,
    output: Option<PathBuf>,
    options: &BuildOptions,
    console: &Console,
) -> Outcome {
    let started = Instant::now();
    let Translation { script, inventory, cache, result: rust } =
        translate(start, contents.for_speed(!options.debug), emit::program, console)?;
    let output = Output::check(output.unwrap_or_else(|| Path::new(".").join(&script.name)), &inventory.files())?;
    let cache = cache?;
    let size = output.install(&Build::new(options, &cache, console)?.executable(&script.file, &rust)?)?;
    console.status(format_args!(
        "Built {} ({}{:.1} MB) in {:.1} s",
        output.path().display(),
        summary::brief(&inventory),
        size as f64 / 1e6,
        started.elapsed().as_secs_f64()
    ));
    Ok(())
}

/// Becomes the program, so this returns only if it cannot be started.
fn run(line: CommandLine, contents: Contents, options: &BuildOptions, console: &Console) -> Outcome {
    let (start, argv) = line.split();
    let (name, arguments) = argv.split_first().ok_or_else(|| Diagnostic::error("there is no script to run"))?;
    let Translation { script, cache, result: rust, .. } =
        translate(&start, contents.for_speed(!options.debug), emit::program, console)?;
    let cache = cache?;
    let executable = Build::new(options, &cache, console)?.executable(&script.file, &rust)?;
    let error = process::Command::new(&executable).arg0(name).args(arguments).exec();
    Err(Diagnostic::io("run", &executable, &error).hint(cache::ELSEWHERE).into())
}

fn emit_project(start: &Start, contents: Contents, folder: &Path, console: &Console) -> Outcome {
    let Translation { script, result: rust, .. } = translate(start, contents.for_speed(true), emit::program, console)?;
    project::check_vacant(folder)?;
    Project::new(&script.name, &rust).write(folder)?;
    console.status(format_args!("Wrote {}: build it there with `cargo build --release`", folder.display()));
    Ok(())
}

fn emit_page(start: &Start, contents: Contents, output: Option<PathBuf>, console: &Console) -> Outcome {
    let Translation { inventory, result: html, .. } = translate(start, contents, page::program, console)?;
    let Some(path) = output else { return Ok(print(html)?) };
    let output = Output::check(path, &inventory.files())?;
    output.write(html.as_bytes(), 0o666)?;
    console.status(format_args!("Wrote {}", output.path().display()));
    Ok(())
}

fn print_licences(start: &Start, contents: Contents, options: &BuildOptions, console: &Console) -> Outcome {
    let Translation { inventory, cache, result: crates, .. } =
        translate(start, contents, emit::runtime_crates, console)?;
    let cache = cache?;
    let build = Build::new(options, &cache, console)?;
    Ok(print(licences::notices(&inventory, &crates, &build.runtime_metadata()?, build.links_glibc()))?)
}

fn dump_rust(program: &Program) -> String {
    let rust = emit::program(program);
    let crates = rust.libraries.iter().map(|library| (format!("{}/", library.name), &library.files));
    let mut texts = Vec::new();
    for (folder, files) in [(String::new(), &rust.files)].into_iter().chain(crates) {
        for RustFile { path, content } in files.iter().filter(|file| file.path.ends_with(".rs")) {
            texts.push((format!("{folder}{path}"), String::from_utf8_lossy(content).into_owned()));
        }
    }
    listing("//", texts)
}

fn dump_hir(program: &Program) -> String {
    listing("#", program.modules.iter().map(|module| (module.path.clone(), module.hir.to_string())).collect())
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
