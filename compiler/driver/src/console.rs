//! All that ophid says. It goes to stderr, so that stdout holds only what was asked for.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::OnceLock;
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use ophid_bundle::diagnostic::{Diagnostic, Severity};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verbosity {
    Quiet,
    Normal,
    Verbose,
}

impl Verbosity {
    /// `None` if neither is asked for.
    pub fn of(quiet: bool, verbose: bool) -> Option<Self> {
        verbose.then_some(Self::Verbose).or(quiet.then_some(Self::Quiet))
    }
}

pub struct Console {
    verbosity: OnceLock<Verbosity>,
    colored: bool,
}

impl Console {
    pub fn new(verbosity: Option<Verbosity>) -> Self {
        let verbosity = verbosity.map_or_else(OnceLock::new, OnceLock::from);
        Self { verbosity, colored: AutoStream::choice(&io::stderr()) != ColorChoice::Never }
    }

    /// Takes effect unless the command line has chosen.
    pub fn prefer(&self, verbosity: Option<Verbosity>) {
        if let Some(verbosity) = verbosity {
            self.verbosity.get_or_init(|| verbosity);
        }
    }

    fn verbosity(&self) -> Verbosity {
        self.verbosity.get().copied().unwrap_or(Verbosity::Normal)
    }

    pub fn is_verbose(&self) -> bool {
        self.verbosity() == Verbosity::Verbose
    }

    pub fn report(&self, diagnostic: &Diagnostic) {
        if self.verbosity() != Verbosity::Quiet || diagnostic.severity != Severity::Warning {
            say(diagnostic.render(self.colored));
        }
    }

    pub fn status(&self, message: impl Display) {
        if self.verbosity() != Verbosity::Quiet {
            say(message);
        }
    }

    pub fn detail(&self, message: impl Display) {
        if self.is_verbose() {
            say(message);
        }
    }

    /// Counts steps on a terminal until it is dropped.
    pub fn progress_bar(&self) -> ProgressBar {
        self.animation("{spinner} [{bar:30}] {pos}/{len} {elapsed} {wide_msg}")
    }

    /// Shows `message` on a terminal until it is dropped.
    pub fn spinner(&self, message: &'static str) -> ProgressBar {
        self.animation("{spinner} {msg} {elapsed}").with_message(message)
    }

    fn animation(&self, template: &str) -> ProgressBar {
        if self.verbosity() != Verbosity::Normal {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar =
            ProgressBar::no_length().with_style(style.progress_chars("=> ")).with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(120));
        bar
    }
}

fn say(message: impl Display) {
    // A closed stderr is no reason to stop, and there is nowhere to report it.
    writeln!(io::stderr(), "{message}").ok();
}
