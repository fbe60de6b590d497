//! What each subcommand does.

use std::ffi::OsString;
use std::io::{self, ErrorKind, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::time::Instant;
use std::{panic, process};

use ophid_compiler::diagnostic::Diagnostic;
use ophid_compiler::emit::{self, RustFile};
use ophid_compiler::imports::{self, Options, Script};
use ophid_compiler::program::Program;
use ophid_compiler::stack;

use crate::arguments::{BuildOptions, CacheCommand, Command};
use crate::cache::{self, Cache};
use crate::console::Console;
use crate::output::Output;
use crate::project::{self, Project};
use crate::{Context, Result, toolchain};

/// A program can have several errors at once.
type Outcome<T = ()> = Result<T, Vec<Diagnostic>>;

pub fn perform(command: Command, console: &Console) -> Outcome {
    match command {
        Command::Build { script, modules, output, options } => {
            build(&script, &modules.into(), output, options, console)
        }
        Command::Run { argv, modules, options } => run(&argv, &modules.into(), options, console),
        Command::Emit { script, modules, hir: true, .. } => {
            Ok(print(translate(&script, &modules.into(), dump_hir, console)?.result)?)
        }
        Command::Emit { script, modules, output: None, .. } => {
            Ok(print(translate(&script, &modules.into(), dump_rust, console)?.result)?)
        }
        Command::Emit { script, modules, output: Some(folder), .. } => {
            emit_project(&script, &modules.into(), &folder, console)
        }
        Command::Cache(CacheCommand::Dir) => {
            Ok(print([cache::location()?.as_os_str().as_encoded_bytes(), b"\n"].concat())?)
        }
        Command::Cache(CacheCommand::Clean) => Ok(cache::clean(console)?),
    }
}

fn build(path: &Path, modules: &Options, output: Option<PathBuf>, options: BuildOptions, console: &Console) -> Outcome {
    let started = Instant::now();
    let Translation { script, sources, module_count, result: rust } = translate(path, modules, emit::program, console)?;
    let output = Output::check(output.unwrap_or_else(|| Path::new(".").join(&script.name)), &sources)?;
    let cache = Cache::open(console)?;
    let size = output.install(&toolchain::build(&script.file, &rust, options, &cache, console)?)?;
    console.status(format_args!(
        "Built {} ({} module{}, {:.1} MB) in {:.1} s",
        output.path().display(),
        module_count,
        if module_count == 1 { "" } else { "s" },
        size as f64 / 1e6,
        started.elapsed().as_secs_f64()
    ));
    Ok(())
}

/// Becomes the program, so this returns only if it cannot be started.
fn run(argv: &[OsString], modules: &Options, options: BuildOptions, console: &Console) -> Outcome {
    let (path, arguments) = argv.split_first().ok_or_else(|| Diagnostic::error("there is no script to run"))?;
    let Translation { script, result: rust, .. } = translate(Path::new(path), modules, emit::program, console)?;
    let cache = Cache::open(console)?;
    let executable = toolchain::build(&script.file, &rust, options, &cache, console)?;
    let error = process::Command::new(&executable).arg0(path).args(arguments).exec();
    Err(Diagnostic::io("run", &executable, &error).hint(cache::ELSEWHERE).into())
}

fn emit_project(path: &Path, modules: &Options, folder: &Path, console: &Console) -> Outcome {
    let Translation { script, result: rust, .. } = translate(path, modules, emit::program, console)?;
    project::check_vacant(folder)?;
    Project::new(&script.name, &rust).write(folder)?;
    console.status(format_args!("Wrote {}: build it there with `cargo build --release`", folder.display()));
    Ok(())
}

struct Translation<T> {
    script: Script,
    /// Every Python file that was read.
    sources: Vec<PathBuf>,
    module_count: usize,
    result: T,
}

/// Loads the program at `path`, reports its warnings, and hands it to `back_end`.
fn translate<T: Send>(
    path: &Path,
    modules: &Options,
    back_end: fn(&Program) -> T,
    console: &Console,
) -> Outcome<Translation<T>> {
    let script = Script::locate(path)?;
    let hook = panic::take_hook();
    if !console.is_verbose() {
        panic::set_hook(Box::new(|_| {}));
    }
    let translated = stack::run(|| -> Outcome<_> {
        let loaded = imports::load(&script, modules)?;
        loaded.warnings.iter().for_each(|warning| console.report(warning));
        Ok((loaded.files, loaded.module_count, back_end(&loaded.program)))
    });
    panic::set_hook(hook);
    let (sources, module_count, result) = translated.map_err(|panic| Diagnostic::bug(&script.file, &panic))??;
    Ok(Translation { script, sources, module_count, result })
}

fn dump_rust(program: &Program) -> String {
    let files = emit::program(program).into_iter().filter(|file| file.path.ends_with(".rs"));
    listing(
        "//",
        files.map(|RustFile { path, content }| (path, String::from_utf8_lossy(&content).into_owned())).collect(),
    )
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
