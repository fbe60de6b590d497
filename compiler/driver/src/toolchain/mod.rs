//! From generated Rust to an executable in the cache.

mod cargo;
mod cross;
mod prebuilt;
mod runtime;
mod rustc;
pub mod tools;

use std::path::{Path, PathBuf};

use ophid_bundle::imports::System;
use ophid_codegen::emit::{Emitted, RUNTIME_CRATES};

use crate::Result;
use crate::arguments::BuildOptions;
use crate::cache::Cache;
use crate::console::Console;
use crate::licences::CLibrary;
use crate::profile::Profile;

/// What each step of a build needs.
pub struct Build<'a> {
    tools: tools::Tools,
    profile: Profile,
    options: &'a BuildOptions,
    cache: &'a Cache,
    console: &'a Console,
}

impl<'a> Build<'a> {
    pub fn new(options: &'a BuildOptions, cache: &'a Cache, console: &'a Console) -> Result<Self> {
        let tools = tools::Tools::find(cache, options)?;
        let profile = if options.debug { Profile::Debug } else { Profile::Release };
        Ok(Self { tools, profile, options, cache, console })
    }

    /// The executable for `rust`, which was made from `script`. It stays in place while the cache is open.
    pub fn executable(&self, script: &Path, rust: &Emitted) -> Result<PathBuf> {
        rustc::executable(self, &runtime::Runtime::new(self, &rust.runtime_crates).or_prebuilt(self), script, rust)
    }

    /// Compiles all of the runtime for an installation under `prefix`, and gives its folder there.
    pub fn export_runtime(&self, prefix: &Path) -> Result<PathBuf> {
        runtime::Runtime::new(self, &RUNTIME_CRATES.map(|(name, _)| name)).export(self, prefix)
    }

    pub fn runtime_metadata(&self) -> Result<serde_json::Value> {
        runtime::Runtime::new(self, &[]).metadata(self)
    }

    pub fn c_library(&self) -> CLibrary {
        match &self.tools.target {
            target if target.has_musl() => CLibrary::Musl,
            target if target.system() == System::Windows => CLibrary::MinGw,
            _ if self.options.is_static => CLibrary::Glibc,
            _ => CLibrary::Shared,
        }
    }
}
