//! `_sysconfig` and `_sysconfigdata_*`: the facts about the build that `sysconfig` reports.

#[cfg(unix)]
use std::env::consts::{ARCH, OS};

use ophid_runtime::modules::NativeModule;
#[cfg(unix)]
use ophid_runtime::modules::sys;
use ophid_runtime::prelude::*;

pub static MODULE: NativeModule = NativeModule {
    name: "_sysconfig",
    doc: "Facts about the build. Use them through sysconfig.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |_| Ok(()),
};

/// `sysconfig` makes this name from the platform's.
#[cfg(unix)]
pub mod data {
    use super::*;

    pub static MODULE: NativeModule = NativeModule {
        name: if cfg!(target_os = "macos") { "_sysconfigdata__darwin_" } else { "_sysconfigdata__linux_" },
        doc: "The variables of the build.",
        functions: &[],
        types: &[],
        init: |globals| build_variables().map(|variables| globals.set_name(name!("build_time_vars"), variables.into())),
    };
}

#[cfg(unix)]
fn build_variables() -> PyResult<Obj<Dict>> {
    let prefix = sys::get("base_prefix").unwrap_or_else(|| "".into());
    let variables = functions::config_vars()?;
    let facts = [
        ("ABIFLAGS", "".into()),
        ("EXE", "".into()),
        ("EXT_SUFFIX", ophid_bytecode::standard::extension_suffixes(ARCH)[0].as_str().into()),
        ("HOST_GNU_TYPE", format!("{ARCH}-unknown-{OS}").into()),
        ("LDVERSION", "3.14".into()),
        ("MACHDEP", sys::get("platform").into()),
        ("Py_ENABLE_SHARED", 0.into()),
        ("SHLIB_SUFFIX", ".so".into()),
        ("SIZEOF_LONG", size_of::<libc::c_long>().into()),
        ("SIZEOF_SIZE_T", size_of::<usize>().into()),
        ("SIZEOF_VOID_P", size_of::<usize>().into()),
        ("SIZEOF_WCHAR_T", size_of::<libc::wchar_t>().into()),
        ("TZPATH", "/usr/share/zoneinfo:/usr/lib/zoneinfo:/usr/share/lib/zoneinfo:/etc/zoneinfo".into()),
        ("VERSION", "3.14".into()),
        ("WITH_DOC_STRINGS", 1.into()),
        ("exec_prefix", prefix.clone()),
        ("prefix", prefix),
    ];
    facts.into_iter().try_for_each(|(name, value)| variables.insert(&name.into(), value))?;
    Ok(variables)
}

#[builtins("_sysconfig")]
mod functions {
    use super::*;

    /// The variables that say which kind of build this is.
    #[def("config_vars()")]
    pub fn config_vars() -> PyResult<Obj<Dict>> {
        let variables = Dict::new();
        ["Py_GIL_DISABLED", "Py_DEBUG"].into_iter().try_for_each(|name| variables.insert(&name.into(), 0.into()))?;
        // Windows has no module of variables for these.
        #[cfg(windows)]
        for (name, value) in [("EXT_SUFFIX", ".cp314-win_amd64.pyd"), ("SOABI", "cp314-win_amd64")] {
            variables.insert(&name.into(), value.into())?;
        }
        Ok(variables)
    }
}
