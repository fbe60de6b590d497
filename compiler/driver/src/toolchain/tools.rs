//! Finds cargo and rustc, and whatever in the environment changes what they make.

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};

use ophid_bundle::diagnostic::Diagnostic;
use ophid_bundle::imports::System;

use super::cross::{self, CrossTools};
use crate::arguments::BuildOptions;
use crate::cache::Cache;
use crate::os::is_executable;
use crate::target::{BESIDE_LINUX, Target};
use crate::{Context, Result};

const OLDEST_RUST: &str = env!("CARGO_PKG_RUST_VERSION");

/// Read by cargo or by build scripts.
const INFLUENCES: [&str; 3] = ["CARGO_INCREMENTAL", "CC", "CFLAGS"];

/// Lines of `rustc -vV`. The runtime's profile knows functions by names that only this compiler gives them.
const TRAINED_WITH: &str = include_str!("../../../../runtime/trained/toolchain.txt");

pub struct Tools {
    pub cargo: PathBuf,
    pub rustc: PathBuf,
    pub target: Target,
    pub is_cross: bool,
    pub cross: CrossTools,
    /// Whether rustc links with its own copy of lld.
    pub uses_lld: bool,
    /// Whether the runtime's profile fits, and the user's flags ask for no other.
    pub is_trained: bool,
    /// For the runtime and the program alike. The user's `RUSTFLAGS` come last, and so prevail.
    pub flags: Vec<String>,
    /// Differs whenever the same source could compile differently.
    pub identity: Vec<OsString>,
}

impl Tools {
    /// rustup chooses a toolchain by the current folder, so every tool is run within the cache.
    pub fn find(cache: &Cache, options: &BuildOptions) -> Result<Self> {
        let folder = cache.folder();
        let cargo = locate("cargo".into())?;
        let rustc = locate(env::var_os("RUSTC").filter(|rustc| !rustc.is_empty()).unwrap_or("rustc".into()))?;
        let answer = command(&rustc, folder).arg("-vV").output().cannot("run", &rustc)?;
        let version = String::from_utf8_lossy(&answer.stdout).into_owned();
        let field = |name: &str| version.lines().find_map(|line| line.strip_prefix(name));
        let (Some(release), Some(host)) = (field("release: "), field("host: ")) else {
            return Err(Diagnostic::error(format!("`{}` does not work", rustc.display()))
                .note(format!("asked for its version, it said: {}", String::from_utf8_lossy(&answer.stderr).trim()))
                .hint("install a toolchain with `rustup default stable`"));
        };
        if numbers(release) < numbers(OLDEST_RUST) {
            return Err(Diagnostic::error(format!("ophid needs Rust {OLDEST_RUST} or later, and this is {release}"))
                .hint("update it with `rustup update stable`"));
        }
        let mut flags: Vec<String> = match env::var("CARGO_ENCODED_RUSTFLAGS") {
            Ok(flags) => flags.split_terminator('\x1f').map(Into::into).collect(),
            Err(_) => env::var("RUSTFLAGS").unwrap_or_default().split_whitespace().map(Into::into).collect(),
        };
        let host = Target::parse(host)?;
        let target = options.target()?.unwrap_or_else(|| host.clone());
        if options.is_static {
            target.check_static()?;
        }
        // The user's linker would link against its own glibc, whichever was asked for.
        let named_linker = env::var_os(target.linker_variable()).filter(|_| target.glibc.is_none()).map(PathBuf::from);
        let has_linker = named_linker.is_some() || flags.iter().any(|flag| flag.contains("linker="));
        if has_linker && target.glibc.is_some() {
            return Err(Diagnostic::error(format!("the target `{target}` must be linked by zig"))
                .hint("take `-Clinker` out of RUSTFLAGS"));
        }
        let cross = cross_tools(&rustc, cache, &target, &host, has_linker)?;
        let sysroot = ask(&rustc, folder, &["--print=sysroot"]).map(PathBuf::from);
        flags.splice(..0, own_flags(sysroot.clone(), &target, named_linker.as_ref().or(cross.linker.as_ref())));
        let uses_lld = target.triple == "x86_64-unknown-linux-gnu"
            && sysroot
                .is_some_and(|sysroot| sysroot.join("lib/rustlib").join(&host.triple).join("bin/gcc-ld").is_dir())
            && !flags.iter().any(|flag| flag.contains("link") && !flag.starts_with("--remap"));
        let is_trained = target.triple == host.triple
            && TRAINED_WITH.lines().all(|fact| version.lines().any(|line| line == fact))
            && !flags.iter().any(|flag| flag.contains("profile-") || flag.contains("instrument-"));
        let mut identity = vec![version.as_str().into(), target.to_string().into(), flags.join("\x1f").into()];
        identity.extend(INFLUENCES.map(|name| env::var_os(name).unwrap_or_default()));
        identity.extend(cross.variables.iter().map(|(_, tool)| tool.into()));
        Ok(Self { cargo, rustc, is_cross: target != host, cross, uses_lld, is_trained, target, flags, identity })
    }
}

fn own_flags(sysroot: Option<PathBuf>, target: &Target, linker: Option<&PathBuf>) -> Vec<String> {
    // Panic messages would otherwise carry the builder's home folder into every executable.
    let cargo_home = env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cargo")));
    let places = [(cargo_home, "cargo"), (sysroot, "rust")];
    let remap = |(place, name): (Option<PathBuf>, _)| Some(format!("--remap-path-prefix={}={name}", place?.display()));
    let mut flags: Vec<_> = places.into_iter().filter_map(remap).collect();
    // At a fixed address, a call of the runtime is direct, and there is nothing to relocate at start-up.
    flags.extend((target.system() == System::Linux).then(|| "-Crelocation-model=static".to_owned()));
    flags.extend(linker.map(|linker| format!("-Clinker={}", linker.display())));
    flags
}

/// Whether Rust's standard library for `target` is installed, if the runtime is written for that.
fn has_std(rustc: &Path, folder: &Path, target: &Target) -> Result<bool> {
    let refuse = |why: &str, hint: &str| Err(Diagnostic::error(format!("the target `{target}` {why}")).hint(hint));
    let is_64_bit_linux = || {
        let facts = ask(rustc, folder, &["--print=cfg", "--target", &target.triple]).unwrap_or_default();
        ["target_os=\"linux\"", "target_pointer_width=\"64\""].iter().all(|fact| facts.contains(fact))
    };
    match ask(rustc, folder, &["--print=target-libdir", "--target", &target.triple]) {
        None => refuse("is unknown", "`rustc --print target-list` names them"),
        Some(_) if !BESIDE_LINUX.contains(&target.triple.as_str()) && !is_64_bit_linux() => {
            let others: String = BESIDE_LINUX.iter().map(|triple| format!(", `{triple}`")).collect();
            refuse("is not supported", &format!("ophid builds for 64-bit Linux{others}"))
        }
        Some(libraries) => Ok(Path::new(&libraries).is_dir()),
    }
}

/// Refuses a target for which anything is missing, with one command that installs it all.
fn cross_tools(rustc: &Path, cache: &Cache, target: &Target, host: &Target, has_linker: bool) -> Result<CrossTools> {
    let is_usual = target.triple == host.triple && host.triple.starts_with("x86_64-unknown-linux-");
    let has_std = is_usual || has_std(rustc, cache.folder(), target)?;
    let (add_std, add_tools) = (format!("rustup target add {}", target.triple), cross::installation(target, host));
    let (fault, command) = match (has_std, CrossTools::find(target, host, has_linker, cache)?) {
        (true, Some(tools)) => return Ok(tools),
        (true, None) => ("needs a C compiler and a linker that are not installed", add_tools),
        (false, Some(_)) => ("is not installed", add_std),
        (false, None) => ("is not installed, and nor is a C compiler for it", format!("{add_std} && {add_tools}")),
    };
    Err(Diagnostic::error(format!("the target `{target}` {fault}")).hint(format!("run `{command}`")))
}

fn ask(rustc: &Path, folder: &Path, question: &[&str]) -> Option<String> {
    let answer = command(rustc, folder).args(question).output().ok().filter(|answer| answer.status.success())?;
    Some(String::from_utf8_lossy(&answer.stdout).trim_end().to_owned())
}

/// A tool never reads stdin, which under `ophid run` belongs to the program.
pub fn command(tool: &Path, folder: &Path) -> Command {
    let mut command = Command::new(tool);
    command.current_dir(folder).stdin(Stdio::null());
    command
}

/// The error for a tool whose `log` shows that the machine is at fault, and not the source.
pub fn machine_fault(log: &str) -> Option<Diagnostic> {
    let has = |text: &str| log.contains(text);
    if log.lines().any(|line| line.starts_with("error: linker") && line.ends_with("not found")) {
        let hint = "install a C compiler: `apt install build-essential` or `dnf install gcc`";
        Some(Diagnostic::error("cannot find the linker that Rust needs").hint(hint))
    } else if has("No space left on device") || has("Disk quota exceeded") {
        Some(Diagnostic::error("the disk is full").hint("make room, or set OPHID_CACHE_DIR to a folder on another"))
    } else if has("SIGKILL") {
        Some(Diagnostic::error("rustc was killed, perhaps for want of memory").hint("`--debug` needs less of it"))
    } else {
        None
    }
}

/// As a shell would find it.
pub fn search(tool: impl AsRef<OsStr>) -> Option<PathBuf> {
    let tool = Path::new(&tool);
    let tool = &if tool.extension().is_some() { tool.into() } else { tool.with_extension(env::consts::EXE_EXTENSION) };
    let candidates = if tool.to_string_lossy().contains(path::is_separator) {
        vec![tool.clone()]
    } else {
        env::split_paths(&env::var_os("PATH").unwrap_or_default()).map(|folder| folder.join(tool)).collect()
    };
    path::absolute(candidates.iter().find(|file| is_executable(file))?).ok()
}

fn locate(tool: OsString) -> Result<PathBuf> {
    if let Some(found) = search(&tool) {
        return Ok(found);
    }
    let usual = env::home_dir().map(|home| home.join(".cargo/bin")).filter(|bin| is_executable(&bin.join(&tool)));
    Err(Diagnostic::error(format!("cannot find `{}`", tool.display()))
        .note(format!("ophid needs Rust {OLDEST_RUST} or later to build a program; the executable does not"))
        .hint(match usual {
            Some(folder) => format!("add `{}` to PATH", folder.display()),
            None => "install Rust from https://rustup.rs, then open a new terminal".to_owned(),
        }))
}

fn numbers(version: &str) -> Vec<u32> {
    version.split(['.', '-']).map_while(|part| part.parse().ok()).collect()
}
