//! Compiles a program's Rust, and links it against the cached runtime.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use ophid_compiler::diagnostic::Diagnostic;
use ophid_compiler::emit::{RUNTIME_CRATES, RustFile};
use ophid_compiler::stack;

use super::runtime::Runtime;
use super::{Build, Profile, STATIC_UNWINDER, tools};
use crate::cache::Shelf;
use crate::project;
use crate::{Context, Result};

const EXECUTABLE: &str = "program";

pub fn executable(build: &Build, runtime: &Runtime, script: &Path, rust: &[RustFile]) -> Result<PathBuf> {
    let arguments = arguments(build, runtime.folder());
    let files: Vec<_> = rust.iter().map(|file| (&file.path, &file.content)).collect();
    let entry = build.cache.entry(Shelf::PROGRAMS, (&arguments, &files));
    if entry.is_intact() {
        build.console.detail(format_args!("Reusing {}", entry.path.display()));
        return Ok(entry.path.join(EXECUTABLE));
    }
    runtime.prepare(build)?;

    let built = build.cache.scratch()?;
    for (path, content) in files {
        project::write_file(&built.path().join("src").join(path), content)?;
    }
    let mut command = tools::command(&build.tools.rustc, built.path());
    command.args(arguments).env("RUST_MIN_STACK", stack::SIZE.to_string());
    if build.profile == Profile::Debug {
        // A debugger finds the source where it is about to be moved.
        command.arg(joined([
            "--remap-path-prefix=".as_ref(),
            built.path().as_ref(),
            "=".as_ref(),
            entry.path.as_ref(),
        ]));
    }
    build.console.detail(format_args!("Running {command:?}"));
    let spinner = build.console.spinner("Compiling");
    let output = command.output().cannot("run", &build.tools.rustc)?;
    drop(spinner);

    let log = String::from_utf8_lossy(&output.stderr);
    log.lines().for_each(|line| build.console.detail(line));
    if !output.status.success() {
        return Err(tools::machine_fault(&format!("{log}{}", output.status)).unwrap_or_else(|| {
            Diagnostic::bug(script, "rustc failed on the Rust that ophid generated; `--verbose` shows what it said")
        }));
    }
    entry.fill(built)?;
    Ok(entry.path.join(EXECUTABLE))
}

fn arguments(build: &Build, libraries: &Path) -> Vec<OsString> {
    let mut words = vec!["src/main.rs", "--crate-name", EXECUTABLE, "--edition=2024", "--target", &build.tools.target];
    // A lint on generated code is of no use to the person who wrote the Python.
    words.extend(["--cap-lints=allow", "--color=never", "-Cembed-bitcode=no"]);
    words.extend(build.profile.rustc_flags());
    if build.profile == Profile::Release && !build.keep_symbols {
        words.push("-Cstrip=symbols");
    }
    if build.tools.target.contains("-linux-gnu") {
        words.extend(["-l", STATIC_UNWINDER]);
    }
    words.extend(build.tools.flags.iter().map(String::as_str));

    let mut arguments: Vec<OsString> = words.into_iter().map(Into::into).collect();
    arguments.push(joined(["-Ldependency=".as_ref(), libraries.as_ref()]));
    for name in RUNTIME_CRATES.map(|(name, _)| name.replace('-', "_")) {
        let library = libraries.join(format!("lib{name}.rlib"));
        arguments.push(joined([format!("--extern={name}=").as_ref(), library.as_ref()]));
    }
    arguments
}

fn joined<const N: usize>(parts: [&OsStr; N]) -> OsString {
    parts.into_iter().collect()
}
