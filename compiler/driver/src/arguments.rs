//! The grammar of the command line. The doc comments here are its `--help`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{Args, CommandFactory, Parser, Subcommand};
use ophid_bundle::diagnostic::Diagnostic;
use ophid_bundle::imports::{Options, Platform, Script};

use crate::Result;
use crate::console::Verbosity;
use crate::target::Target;

/// Compiles Python programs to fast, standalone executables
#[derive(Debug, Parser)]
#[command(name = "ophid", version, after_help = "Example: ophid build app.py && ./app")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print nothing but errors
    #[arg(short, long, global = true, conflicts_with = "verbose", display_order = 100)]
    quiet: bool,
    /// Show the commands that are run, and all that they say
    #[arg(short, long, global = true, display_order = 100)]
    verbose: bool,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Compile a program to an executable
    Build {
        #[command(flatten)]
        start: Start,
        #[command(flatten)]
        contents: Contents,
        /// Where to write the executable, or the folder for several [default: ./<the script's stem>]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        #[command(flatten)]
        options: BuildOptions,
    },
    /// Compile a program and run it
    #[command(override_usage = "ophid run [OPTIONS] [SCRIPT|-m MODULE|--entry MODULE:FUNCTION] [ARGS]...")]
    Run {
        #[command(flatten)]
        line: CommandLine,
        #[command(flatten)]
        contents: Contents,
        #[command(flatten)]
        options: BuildOptions,
    },
    /// Run a program slowly, list where its time goes, and record a profile for building it
    #[command(override_usage = "ophid profile [OPTIONS] [SCRIPT|-m MODULE|--entry MODULE:FUNCTION] [ARGS]...")]
    Profile {
        #[command(flatten)]
        line: CommandLine,
        #[command(flatten)]
        contents: Contents,
        /// The profile to write, or to add to [default: <the script's stem>.ophid-profile, beside it]
        #[arg(short, long, value_name = "FILE", conflicts_with = "profile")]
        output: Option<PathBuf>,
        #[command(flatten)]
        options: BuildOptions,
    },
    /// Find a program's errors and list what it would carry, without building it
    Check {
        #[command(flatten)]
        start: Start,
        #[command(flatten)]
        contents: Contents,
    },
    /// Say for each function and line what is specialised, what stays dynamic, and why
    Explain {
        #[command(flatten)]
        start: Start,
        #[command(flatten)]
        contents: Contents,
    },
    /// Print a program's Rust, or write it as a Cargo project
    Emit {
        #[command(flatten)]
        start: Start,
        #[command(flatten)]
        contents: Contents,
        /// Write a project here that plain `cargo build` builds anywhere; with --html, the page
        #[arg(short, long, value_name = "PATH")]
        output: Option<PathBuf>,
        /// Print the compiler's intermediate form instead of Rust
        #[arg(long, conflicts_with = "output")]
        hir: bool,
        /// Print the form that the optimiser works on, after its last pass
        #[arg(long, conflicts_with_all = ["output", "hir"])]
        mir: bool,
        /// Give one web page with the Python and the Rust side by side
        #[arg(long, conflicts_with_all = ["hir", "mir"])]
        html: bool,
    },
    /// Print the licence notices that must accompany a program's executable
    #[command(alias = "licences")]
    Licenses {
        #[command(flatten)]
        start: Start,
        #[command(flatten)]
        contents: Contents,
        #[command(flatten)]
        options: BuildOptions,
    },
    /// Find or empty the cache of compiled runtimes and programs
    #[command(subcommand)]
    Cache(CacheCommand),
    /// Print a script that completes ophid's commands in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
#[group(multiple = false)]
pub struct Start {
    /// A Python file, a folder with __main__.py, or one of the project's scripts [default: all of those]
    pub script: Option<PathBuf>,
    /// Start from a module, as `python -m` does
    #[arg(short, value_name = "MODULE", value_parser = module_name)]
    pub module: Option<String>,
    /// Start by calling a function, as a console script does
    #[arg(long, value_name = "MODULE:FUNCTION")]
    pub entry: Option<String>,
}

impl Start {
    pub fn is_empty(&self) -> bool {
        self.script.is_none() && self.module.is_none() && self.entry.is_none()
    }

    /// Ends as for any other malformed command line.
    pub fn demand() -> ! {
        let message =
            "name a SCRIPT, `-m MODULE` or `--entry MODULE:FUNCTION`, or work in a project with pyproject.toml";
        Arguments::command().error(ErrorKind::MissingRequiredArgument, message).exit()
    }

    pub fn locate(&self) -> Result<Script> {
        match (&self.script, &self.module, &self.entry) {
            (Some(path), ..) => Script::locate(path),
            (_, Some(module), _) => module_name(module).map(|name| Script::module(&name)).map_err(Diagnostic::error),
            (.., entry) => Script::entry(entry.as_deref().unwrap_or_default()),
        }
    }
}

/// A [`Start`], and after it the program's arguments.
#[derive(Debug, Args)]
#[group(multiple = false)]
pub struct CommandLine {
    /// A Python file, a folder with __main__.py, or one of the project's scripts; all that follows it goes to the program
    #[arg(value_name = "SCRIPT", trailing_var_arg = true)]
    script: Vec<OsString>,
    /// Start from a module, as `python -m` does
    #[arg(short, value_name = "MODULE", num_args = 1.., allow_hyphen_values = true)]
    module: Vec<OsString>,
    /// Start by calling a function, as a console script does
    #[arg(long, value_name = "MODULE:FUNCTION", num_args = 1.., allow_hyphen_values = true)]
    entry: Vec<OsString>,
}

impl CommandLine {
    pub fn split(self) -> (Start, Vec<OsString>) {
        let name = |words: &[OsString]| words.first().map(|word| word.to_string_lossy().into_owned());
        let start =
            Start { script: self.script.first().map(Into::into), module: name(&self.module), entry: name(&self.entry) };
        (start, [self.script, self.module, self.entry].concat())
    }
}

#[derive(Clone, Debug, Default, Args)]
pub struct Contents {
    /// The language that the program and its libraries are written in: 2 or 3 [default: 3]
    #[arg(long, value_name = "VERSION", value_parser = Python::named)]
    pub python: Option<Python>,
    /// One more folder of libraries, or a virtual environment
    #[arg(long, value_name = "DIR")]
    pub path: Vec<PathBuf>,
    /// Compile this library module or package to Rust as well; `all` for every one; `none` for not even the program's
    #[arg(long, value_name = "NAME", value_parser = module_name)]
    pub native: Vec<String>,
    /// Compile what this profile shows to be hot [default: <the script's stem>.ophid-profile, if that is beside it]
    #[arg(long, value_name = "FILE")]
    pub profile: Option<PathBuf>,
    /// Add a module that is only imported by a computed name, with its submodules
    #[arg(long, value_name = "NAME", value_parser = module_name)]
    pub include_module: Vec<String>,
    /// Leave out a module and its submodules
    #[arg(long, value_name = "NAME", value_parser = module_name)]
    pub exclude_module: Vec<String>,
    /// Embed a file or folder, at the same place relative to the script
    #[arg(long, value_name = "PATH")]
    pub include_data: Vec<PathBuf>,
    /// Embed no Python source text; tracebacks keep files and line numbers
    #[arg(long)]
    pub strip_source: bool,
    /// Leave out the standard modules that the program does not seem to reach: smaller, at your own risk
    #[arg(long)]
    pub trim: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Python {
    Two,
    Three,
}

impl Python {
    pub fn named(name: &str) -> Result<Self, &'static str> {
        match name {
            "2" => Ok(Self::Two),
            "3" => Ok(Self::Three),
            _ => Err("expected 2, for Python 2.7 and earlier, or 3"),
        }
    }
}

impl Contents {
    pub fn is_python2(&self) -> bool {
        self.python == Some(Python::Two)
    }
}

pub fn module_name(name: &str) -> Result<String, &'static str> {
    let is_valid = name.split('.').all(|part| !part.is_empty() && !part.contains('/'));
    if is_valid { Ok(name.to_owned()) } else { Err("expected the dotted name of a module, such as `json.tool`") }
}

impl From<Contents> for Options {
    fn from(given: Contents) -> Self {
        Self {
            is_python2: given.is_python2(),
            paths: given.path,
            native: given.native,
            included: given.include_module,
            excluded: given.exclude_module,
            data: given.include_data,
            strips_source: given.strip_source,
            trim: given.trim,
            ..Self::default()
        }
    }
}

#[derive(Clone, Debug, Default, Args)]
pub struct BuildOptions {
    /// Build quickly, unoptimised, with debug information
    #[arg(long)]
    pub debug: bool,
    /// Leave the names of functions in an optimised executable, for a profiler
    #[arg(long)]
    pub keep_symbols: bool,
    /// Link the C library into the executable too
    #[arg(long = "static")]
    pub is_static: bool,
    /// Build for another platform, as cargo names it; `x86_64-unknown-linux-gnu.2.17` asks for that glibc
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
}

impl BuildOptions {
    /// `None` is this machine.
    pub fn target(&self) -> Result<Option<Target>> {
        self.target.as_deref().map(Target::parse).transpose()
    }

    pub fn platform(&self) -> Platform {
        self.target.as_deref().map_or_else(Platform::default, Platform::of)
    }
}

#[derive(Debug, Subcommand)]
pub enum CacheCommand {
    /// Print the cache's folder
    Dir,
    /// Compile the whole runtime into a folder, for packaging it with the command
    Export {
        /// The folder that has, or will have, the command as bin/ophid
        prefix: PathBuf,
    },
    /// Delete everything in the cache
    Clean,
}

impl Arguments {
    pub fn verbosity(&self) -> Option<Verbosity> {
        Verbosity::of(self.quiet, self.verbose)
    }
}
