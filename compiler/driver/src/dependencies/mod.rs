//! The dependencies that a script declares in its inline metadata, installed into the cache by uv or pip.
//! They come from wheels only, so that installing runs none of a package's code.

mod inputs;
mod pip;
mod request;
mod uv;
mod wheels;

use std::path::{Path, PathBuf};
use std::process::Command;

use ophid_bundle::PYTHON_VERSION;
use ophid_bundle::diagnostic::{Diagnostic, Severity};

use self::request::{NO_WHEEL, Request};
use crate::cache::{Cache, Shelf};
use crate::console::Console;
use crate::metadata::inline::Inline;
use crate::target::Target;
use crate::toolchain::tools;
use crate::{Context, Result};

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq)]
enum Kind {
    Uv,
    Pip,
}

const INSTALLERS: [(&str, Kind); 3] = [("uv", Kind::Uv), ("pip3", Kind::Pip), ("pip", Kind::Pip)];

/// The folder that has them. `None` if there is nothing to install them with.
pub fn install(inline: &Inline, platform: Option<Target>, cache: &Cache, console: &Console) -> Result<Option<PathBuf>> {
    let request = Request::new(inline)?;
    let entry_for = |kind| cache.entry(Shelf::PACKAGES, (inputs::digest(&request, kind), &platform));
    let Some((program, kind)) = INSTALLERS.iter().find_map(|(name, kind)| Some((tools::search(name)?, *kind))) else {
        let earlier = [Kind::Uv, Kind::Pip].into_iter().map(entry_for).find(|entry| entry.is_intact());
        if earlier.is_none() {
            let message = "cannot install the script's dependencies: neither uv nor pip is on PATH";
            let hint = "install uv, or put the packages in a virtual environment or a folder named with `--path DIR`";
            console.report(&Diagnostic::new(Severity::Warning, message).hint(hint));
        }
        return Ok(earlier.map(|entry| entry.path));
    };
    let entry = entry_for(kind);
    if entry.is_intact() {
        return Ok(Some(entry.path));
    }
    if let (Kind::Pip, Some(reason)) = (kind, request.only_for_uv()) {
        return Err(Diagnostic::error(format!("cannot install the script's dependencies: pip would ignore {reason}"))
            .hint("install uv, and put it on PATH"));
    }
    console.status(format_args!("Installing {}", request.requirements.join(", ")));
    let (built, work) = (cache.scratch()?, cache.scratch()?);
    let installer =
        Installer { program, work: work.path(), target: built.path(), platform: platform.as_ref(), console };
    match kind {
        Kind::Uv => uv::install(&installer, &request)?,
        Kind::Pip => pip::install(&installer, &request)?,
    }
    entry.fill(built)?;
    Ok(Some(entry.path))
}

struct Installer<'a> {
    program: PathBuf,
    /// A folder for the files between one step and the next.
    work: &'a Path,
    target: &'a Path,
    /// `None` is this machine.
    platform: Option<&'a Target>,
    console: &'a Console,
}

impl Installer<'_> {
    /// With the space-separated `words` as arguments.
    fn command(&self, words: &str) -> Command {
        let mut command = tools::command(&self.program, Path::new("."));
        command.args(words.split(' '));
        command
    }

    /// The same, and it takes only wheels that suit our Python.
    fn command_for_wheels(&self, words: &str) -> Command {
        self.command(&format!("{words} --python-version {} --only-binary :all:", python_version()))
    }

    /// Gives what it printed.
    fn run(&self, command: &mut Command) -> Result<String> {
        self.console.detail(format_args!("Running {command:?}"));
        let output = command.output().cannot("run", &self.program)?;
        if !output.status.success() {
            let said = String::from_utf8_lossy(&output.stderr);
            return Err(Diagnostic::error("cannot install the script's dependencies")
                .note(format!("`{}` said: {}", self.program.display(), said.trim()))
                .hint(NO_WHEEL));
        }
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }
}

fn python_version() -> String {
    let (major, minor, micro) = PYTHON_VERSION;
    format!("{major}.{minor}.{micro}")
}
