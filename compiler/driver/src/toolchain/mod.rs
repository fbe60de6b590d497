//! From generated Rust to an executable in the cache.

mod cargo;
mod profile;
mod runtime;
mod rustc;
mod tools;

use std::path::{Path, PathBuf};

use ophid_compiler::emit::RustFile;
pub use profile::{Profile, STATIC_UNWINDER};

use crate::Result;
use crate::arguments::BuildOptions;
use crate::cache::Cache;
use crate::console::Console;

/// What each step of a build needs.
struct Build<'a> {
    tools: tools::Tools,
    profile: Profile,
    keep_symbols: bool,
    cache: &'a Cache,
    console: &'a Console,
}

/// The executable for `rust`, which was made from `script`. It stays in place while `cache` is open.
pub fn build(
    script: &Path,
    rust: &[RustFile],
    options: BuildOptions,
    cache: &Cache,
    console: &Console,
) -> Result<PathBuf> {
    let build = Build {
        tools: tools::Tools::find(cache.folder())?,
        profile: if options.debug { Profile::Debug } else { Profile::Release },
        keep_symbols: options.keep_symbols,
        cache,
        console,
    };
    rustc::executable(&build, &runtime::Runtime::new(&build), script, rust)
}
