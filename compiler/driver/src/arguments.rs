//! The grammar of the command line. The doc comments here are its `--help`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use ophid_compiler::imports::Options;

use crate::console::Verbosity;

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
        /// A Python file, or a folder with __main__.py
        script: PathBuf,
        #[command(flatten)]
        modules: ModuleOptions,
        /// Where to write the executable [default: ./<the script's stem>]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        #[command(flatten)]
        options: BuildOptions,
    },
    /// Compile a program and run it
    #[command(override_usage = "ophid run [OPTIONS] <SCRIPT> [ARGS]...")]
    Run {
        /// A Python file, or a folder with __main__.py; all that follows it goes to the program
        #[arg(value_name = "SCRIPT", required = true, trailing_var_arg = true)]
        argv: Vec<OsString>,
        #[command(flatten)]
        modules: ModuleOptions,
        #[command(flatten)]
        options: BuildOptions,
    },
    /// Print a program's Rust, or write it as a Cargo project
    Emit {
        /// A Python file, or a folder with __main__.py
        script: PathBuf,
        #[command(flatten)]
        modules: ModuleOptions,
        /// Write a project here that plain `cargo build` builds anywhere
        #[arg(short, long, value_name = "DIR")]
        output: Option<PathBuf>,
        /// Print the compiler's intermediate form instead of Rust
        #[arg(long, conflicts_with = "output")]
        hir: bool,
    },
    /// Find or empty the cache of compiled runtimes and programs
    #[command(subcommand)]
    Cache(CacheCommand),
}

#[derive(Debug, Args)]
pub struct ModuleOptions {
    /// One more folder of libraries
    #[arg(long, value_name = "DIR")]
    path: Vec<PathBuf>,
    /// Compile this library module or package to Rust as well; `all` for every one; `none` for not even the program's
    #[arg(long, value_name = "NAME", value_parser = module_name)]
    native: Vec<String>,
    /// Add a module that is only imported by a computed name, with its submodules
    #[arg(long, value_name = "NAME", value_parser = module_name)]
    include_module: Vec<String>,
    /// Leave out a module and its submodules
    #[arg(long, value_name = "NAME", value_parser = module_name)]
    exclude_module: Vec<String>,
}

fn module_name(name: &str) -> Result<String, &'static str> {
    let is_valid = name.split('.').all(|part| !part.is_empty() && !part.contains('/'));
    if is_valid { Ok(name.to_owned()) } else { Err("expected the dotted name of a module, such as `json.tool`") }
}

impl From<ModuleOptions> for Options {
    fn from(given: ModuleOptions) -> Self {
        Self { paths: given.path, native: given.native, included: given.include_module, excluded: given.exclude_module }
    }
}

#[derive(Clone, Copy, Debug, Args)]
pub struct BuildOptions {
    /// Build quickly, unoptimised, with debug information
    #[arg(long)]
    pub debug: bool,
    /// Leave the names of functions in an optimised executable, for a profiler
    #[arg(long)]
    pub keep_symbols: bool,
}

#[derive(Debug, Subcommand)]
pub enum CacheCommand {
    /// Print the cache's folder
    Dir,
    /// Delete everything in the cache
    Clean,
}

impl Arguments {
    pub fn verbosity(&self) -> Verbosity {
        match (self.quiet, self.verbose) {
            (_, true) => Verbosity::Verbose,
            (true, _) => Verbosity::Quiet,
            _ => Verbosity::Normal,
        }
    }
}
