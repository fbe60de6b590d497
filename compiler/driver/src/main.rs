//! The `ophid` command: the only part of the compiler that writes files and runs other programs.
//!
//! Cargo builds the runtime once, into the cache. Each program is then one call of rustc against those libraries,
//! so builds need not wait for each other, and an edit costs no more than the program's own code.

mod arguments;
mod cache;
mod commands;
mod console;
mod dependencies;
mod job;
mod libraries;
mod licences;
mod metadata;
mod os;
mod output;
mod profile;
mod project;
mod recording;
mod summary;
mod target;
mod toolchain;
mod translate;

use std::io;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use ophid_bundle::diagnostic::Diagnostic;

use crate::arguments::Arguments;
use crate::console::Console;

type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// A program can have several errors at once.
type Outcome<T = ()> = Result<T, Vec<Diagnostic>>;

/// Names what was being done to which file when the system refused.
trait Context<T> {
    fn cannot(self, action: &str, path: &Path) -> Result<T>;
}

impl<T> Context<T> for io::Result<T> {
    fn cannot(self, action: &str, path: &Path) -> Result<T> {
        self.map_err(|error| Diagnostic::io(action, path, &error))
    }
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let console = Console::new(arguments.verbosity());
    match commands::perform(arguments.command, &console) {
        Ok(()) => ExitCode::SUCCESS,
        Err(errors) => {
            errors.iter().for_each(|error| console.report(error));
            ExitCode::FAILURE
        }
    }
}
