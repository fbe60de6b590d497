//! Compiles the programs in `tests/programs` and `samples`, runs them, and compares the results with CPython's.
//!
//! They are built into one executable, so the runtime is compiled and linked once. `docs/testing.md` is the manual.

mod build;
mod check;
mod child;
mod discover;
#[expect(dead_code, reason = "only the settings for cargo matter here")]
#[path = "../../compiler/driver/src/profile.rs"]
mod profile;
mod target;

use std::env;
use std::path::Path;
use std::process::ExitCode;
use std::sync::{Arc, OnceLock};

use libtest_mimic::{Arguments, Trial};

use crate::discover::Backend;

fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).expect("the crate lies in the checkout")
}

fn uses_valgrind() -> bool {
    env::var_os("OPHID_TEST_VALGRIND").is_some()
}

fn is_optimised() -> bool {
    env::var_os("OPHID_TEST_OPTIMISED").is_some()
}

fn main() -> ExitCode {
    let arguments = Arguments::from_args();
    let mut programs = match env::var_os("OPHID_TEST_PROGRAMS") {
        Some(folder) => discover::programs(&checkout().join(folder), ""),
        None => [("tests/programs", ""), ("samples", "samples/")]
            .iter()
            .flat_map(|(folder, prefix)| discover::programs(&checkout().join(folder), prefix))
            .collect(),
    };
    if let Ok(filter) = env::var("OPHID_TEST_FILTER") {
        programs.retain(|program| filter.split(',').any(|part| program.name.contains(part)));
    }
    let mut programs: Vec<_> = programs.into_iter().flat_map(|program| [program.on_bytecode(), program]).collect();
    match env::var("OPHID_TEST_BACKEND").as_deref() {
        Ok("native") => programs.retain(|program| program.backend == Backend::Native),
        Ok("bytecode") => programs.retain(|program| program.backend == Backend::Bytecode),
        Ok(_) => programs.clear(),
        Err(_) => {}
    }
    if programs.is_empty() {
        eprintln!("error: no program to test: check OPHID_TEST_FILTER, OPHID_TEST_BACKEND and OPHID_TEST_PROGRAMS");
        return ExitCode::FAILURE;
    }

    // Only the programs that will run are built, and none for `--list`.
    let built = Arc::new(OnceLock::<build::Suite>::new());
    let trial = |program: &discover::TestProgram| {
        let (program, built) = (program.clone(), Arc::clone(&built));
        let is_left_out = target::leaves_out(&program.name);
        let trial = Trial::test(program.name.clone(), move || {
            let suite = built.get().expect("built before any test runs");
            if target::is_only_built() {
                return Ok(suite.command(&program).map(drop)?);
            }
            let is_compared = env::var_os("OPHID_TEST_UNRECORDED").is_some();
            let oracle = is_compared.then(|| suite.command(&program.on_bytecode())).transpose()?;
            Ok(check::run(suite.command(&program)?, &program, oracle)?)
        });
        trial.with_ignored_flag(is_left_out)
    };
    let trials: Vec<Trial> = programs.iter().map(trial).collect();
    let selected: Vec<_> = (programs.iter().zip(&trials))
        .filter(|(_, trial)| !arguments.list && !arguments.is_filtered_out(trial) && !arguments.is_ignored(trial))
        .map(|(program, _)| program)
        .collect();
    if !selected.is_empty() {
        match build::Suite::build(&selected) {
            Ok(suite) => built.get_or_init(|| suite),
            Err(error) => {
                eprintln!("{error}");
                return ExitCode::FAILURE;
            }
        };
    }
    libtest_mimic::run(&arguments, trials).exit_code()
}
