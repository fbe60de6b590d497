//! What the user says about which modules a program carries, and in which form.

use std::path::PathBuf;

use super::finder::Found;
use super::installed::SourceTree;
use super::{Platform, python2};
use crate::profiles::ProfileFile;
use crate::program::ModuleKind;

/// Each name of a module also covers its submodules.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Whether every module but those of the standard library is written in Python 2.
    pub is_python2: bool,
    /// Folders of libraries and virtual environments, searched in this order.
    pub paths: Vec<PathBuf>,
    /// The user's project, and the other members of its workspace.
    pub source_trees: Vec<SourceTree>,
    /// The library modules that become Rust, or `all`. With `none` among them, no module at all does.
    pub native: Vec<String>,
    pub profile: Option<ProfileFile>,
    /// Whether, without that, the standard functions in which programs spend most time become Rust.
    pub uses_standard_profile: bool,
    /// The program is to record a profile, for which all of it is bytecode.
    pub records: bool,
    pub included: Vec<String>,
    pub excluded: Vec<String>,
    /// Files and folders to embed.
    pub data: Vec<PathBuf>,
    pub strips_source: bool,
    /// Whether to leave out the standard modules that the program does not seem to reach, without proof.
    pub trim: bool,
    /// A static executable cannot load shared libraries.
    pub is_static: bool,
    /// libffi, and so `ctypes`, cannot be built without it.
    pub lacks_make: bool,
    pub platform: Platform,
}

impl Options {
    pub(super) fn is_native(&self, module: &Found) -> bool {
        let has = |word: &str| self.native.iter().any(|name| name == word);
        !self.compiles_nothing()
            && module.kind != ModuleKind::Extension
            && (module.is_own() || has("all") || covers(&self.native, &module.name))
    }

    pub fn compiles_nothing(&self) -> bool {
        self.records || self.native.iter().any(|name| name == "none")
    }

    pub(super) fn is_excluded(&self, module: &str) -> bool {
        covers(&self.excluded, python2::adapted(module).unwrap_or(module))
    }

    pub(super) fn native_names(&self) -> impl Iterator<Item = &String> {
        self.native.iter().filter(|name| !matches!(name.as_str(), "all" | "none"))
    }
}

fn covers(names: &[String], module: &str) -> bool {
    names.iter().any(|name| is_within(name, module))
}

/// Whether `inner` is the module `outer`, or one beneath it.
pub(super) fn is_within(outer: &str, inner: &str) -> bool {
    inner.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}
