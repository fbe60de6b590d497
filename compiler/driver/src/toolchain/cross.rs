//! Finds the C compiler, the archiver and the linker for another target: the system's cross tools, or else zig.

use std::env;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use ophid_bundle::imports::System;

use super::tools::search;
use crate::cache::{Cache, Shelf};
use crate::target::Target;
use crate::{Context, Result, os};

/// Its own package on PyPI has the second name.
const ZIG: [&str; 2] = ["zig", "python-zig"];

/// The release whose options `zig_cc.sh` knows.
const INSTALL_ZIG: &str = "pip install ziglang==0.15.2";

/// Whatever is `None` is left to cargo and rustc.
#[derive(Default)]
pub struct CrossTools {
    pub linker: Option<PathBuf>,
    pub links_with_zig: bool,
    /// The variables that tell the runtime's build scripts how to compile C.
    pub variables: Vec<(String, PathBuf)>,
}

impl CrossTools {
    /// `None` if there are none. The user's own choice of a linker or a compiler stays.
    pub fn find(target: &Target, host: &Target, has_linker: bool, cache: &Cache) -> Result<Option<Self>> {
        // Apple's tools serve both of its machines.
        if target == host || target.system() == System::MacOs && host.system() == System::MacOs {
            return Ok(Some(Self::default()));
        }
        let is_set = |tool: &str| {
            let names = [format!("{tool}_{}", target.triple), target.variable(&format!("{tool}_{{}}"))];
            names.into_iter().chain([format!("TARGET_{tool}")]).any(|name| env::var_os(name).is_some())
        };
        let (compiler, archiver, is_zig) = match (gcc(target, host), ZIG.into_iter().find_map(search)) {
            (Some((compiler, archiver)), _) => (compiler, archiver, false),
            (None, Some(zig)) if cfg!(unix) => {
                let folder = zig_scripts(&zig, target, cache)?;
                (folder.join("cc"), Some(folder.join("ar")), true)
            }
            _ => return Ok((target.glibc.is_none() && (has_linker || is_set("CC"))).then(Self::default)),
        };
        // Rust brings musl itself, and needs only a linker that knows the machine.
        let linker = match target.has_musl() {
            _ if has_linker => None,
            true if target.machine() == host.machine() && host.system() == System::Linux => None,
            true => Some("rust-lld".into()),
            false => Some(compiler.clone()),
        };
        let chosen = [("CC", Some(compiler)), ("AR", archiver)].into_iter().filter(|(tool, _)| !is_set(tool));
        let variables = chosen.filter_map(|(tool, path)| Some((target.variable(&format!("{tool}_{{}}")), path?)));
        let links_with_zig = is_zig && linker.is_some() && !target.has_musl();
        Ok(Some(Self { linker, links_with_zig, variables: variables.collect() }))
    }
}

/// The command that installs what [`CrossTools::find`] looks for.
pub fn installation(target: &Target, host: &Target) -> String {
    let packages = match (target.system(), target.machine()) {
        _ if target.glibc.is_some() || search("apt").is_none() => None,
        (System::Windows, _) => Some("gcc-mingw-w64-x86-64"),
        (System::Linux, machine) if target.has_musl() && machine == host.machine() => Some("musl-tools"),
        (System::Linux, "aarch64") if target.has_glibc() => Some("gcc-aarch64-linux-gnu libc6-dev-arm64-cross"),
        _ => None,
    };
    packages.map_or_else(|| INSTALL_ZIG.to_owned(), |packages| format!("sudo apt install {packages}"))
}

/// How GCC and zig name the machine.
fn plain_machine(target: &Target) -> &str {
    target.machine().trim_end_matches("gc")
}

/// The system's compiler for the target, and its archiver if that is not the usual one.
fn gcc(target: &Target, host: &Target) -> Option<(PathBuf, Option<PathBuf>)> {
    let system = match target.system() {
        // Only zig can link against another glibc than its own.
        _ if target.glibc.is_some() => return None,
        System::MacOs => return None,
        System::Windows => "w64-mingw32",
        System::Linux if target.has_musl() => "linux-musl",
        System::Linux => "linux-gnu",
    };
    let tool = |name: &str| search(format!("{}-{system}-{name}", plain_machine(target)));
    let wrapper = || search("musl-gcc").filter(|_| target.has_musl() && target.machine() == host.machine());
    Some((tool("gcc").or_else(wrapper)?, tool("ar")))
}

/// A folder with the commands `cc` and `ar`.
fn zig_scripts(zig: &Path, target: &Target, cache: &Cache) -> Result<PathBuf> {
    let system = match (target.system(), target.glibc) {
        (System::MacOs, _) => "macos".to_owned(),
        (System::Windows, _) => "windows-gnu".to_owned(),
        (System::Linux, Some(minor)) => format!("linux-gnu.2.{minor}"),
        (System::Linux, None) => if target.has_musl() { "linux-musl" } else { "linux-gnu" }.to_owned(),
    };
    let zig = zig.to_string_lossy().replace('\'', "'\\''");
    let start = format!("#!/bin/sh\nzig='{zig}' target={}-{system}\n", plain_machine(target));
    let scripts = [("cc", include_str!("zig_cc.sh")), ("ar", "exec \"$zig\" ar \"$@\"\n")];
    let entry = cache.entry(Shelf::TOOLS, (&start, scripts));
    if !entry.is_intact() {
        let built = cache.scratch()?;
        for (name, text) in scripts {
            let path = built.path().join(name);
            let write = || -> io::Result<()> {
                let mut file = os::with_mode(0o777).tempfile_in(built.path())?;
                write!(file, "{start}{text}")?;
                file.persist(&path)?;
                Ok(())
            };
            write().cannot("write", &path)?;
        }
        entry.fill(built)?;
    }
    Ok(entry.path)
}
