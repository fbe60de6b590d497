//! The environment's variables, and facts about the machine.

use std::ffi::c_int;
use std::os::unix::ffi::OsStringExt;

use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::failure;
use ophid_runtime::prelude::*;
use ophid_runtime::record;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::tuple::record;

use super::path::PathOrFile;
use crate::os::calls::{self, Plain, allowing_minus_one};
use crate::os::{files, process};
use crate::system::{self, Constants, File, Int, constants, decode, encode};

pub static UNAME_RESULT: TypeDef =
    record!(UNAME_RESULT, "posix.uname_result", ["sysname", "nodename", "release", "version", "machine"], [])
        .doc("The names of the system and the machine.");

const SYSTEM_SETTINGS: &[Constants] = &[
    constants!(
        _SC_ARG_MAX _SC_CHILD_MAX _SC_CLK_TCK _SC_GETGR_R_SIZE_MAX _SC_GETPW_R_SIZE_MAX _SC_HOST_NAME_MAX _SC_IOV_MAX
        _SC_LINE_MAX _SC_LOGIN_NAME_MAX _SC_NGROUPS_MAX _SC_NPROCESSORS_CONF _SC_NPROCESSORS_ONLN _SC_OPEN_MAX
        _SC_PAGESIZE _SC_PAGE_SIZE _SC_PHYS_PAGES _SC_SEM_NSEMS_MAX _SC_SEM_VALUE_MAX _SC_STREAM_MAX
        _SC_THREAD_STACK_MIN _SC_TTY_NAME_MAX _SC_VERSION
    ),
    #[cfg(target_os = "linux")]
    constants!(_SC_AVPHYS_PAGES),
];
const PATH_SETTINGS: &[Constants] = &[constants!(
    _PC_CHOWN_RESTRICTED _PC_FILESIZEBITS _PC_LINK_MAX _PC_MAX_CANON _PC_MAX_INPUT _PC_NAME_MAX _PC_NO_TRUNC
    _PC_PATH_MAX _PC_PIPE_BUF _PC_SYMLINK_MAX _PC_VDISABLE
)];
const TEXT_SETTINGS: &[Constants] = &[
    constants!(_CS_PATH),
    #[cfg(target_env = "gnu")]
    constants!(_CS_GNU_LIBC_VERSION _CS_GNU_LIBPTHREAD_VERSION),
];

/// Python spells the names without the first underscore.
fn settings(table: &[Constants]) -> impl Iterator<Item = (&'static str, i64)> {
    system::each_constant(table).map(|(name, number)| (&name[1..], number))
}

fn setting(table: &[Constants], name: &Value) -> PyResult<c_int> {
    if IntRef::of(name).is_some() {
        return Int::of(name);
    }
    let Some(name) = name.downcast::<Str>() else {
        fail!(TypeError, "configuration names must be strings or integers")
    };
    let found = settings(table).find(|(known, _)| **name == **known);
    found.map(|(_, number)| number as c_int).ok_or_else(|| error!(ValueError, "unrecognized configuration name"))
}

pub fn define(globals: &Obj<Dict>) -> PyResult<()> {
    let tables =
        [("sysconf_names", SYSTEM_SETTINGS), ("pathconf_names", PATH_SETTINGS), ("confstr_names", TEXT_SETTINGS)];
    for (name, table) in tables {
        let names = Dict::new();
        system::define(&names, settings(table));
        globals.insert(&name.into(), names.into())?;
    }
    globals.set_name(name!("environ"), functions::create_environ()?.into());
    Ok(())
}

#[builtins("posix")]
pub(super) mod functions {
    use super::*;

    /// The variables as they are now, in bytes.
    #[def("_create_environ()")]
    pub fn create_environ() -> PyResult<Obj<Dict>> {
        let variables = Dict::new();
        for (name, value) in std::env::vars_os() {
            let [name, value] = [name, value].map(|text| Value::from(Bytes::from_vec(text.into_vec())));
            variables.get_or_insert(&name, &value)?;
        }
        Ok(variables)
    }

    /// Sets a variable of the environment.
    #[def("putenv(name, value, /)")]
    fn putenv(name: &Value, value: &Value) -> PyResult<()> {
        let (name, value) = (encode(name)?, encode(value)?);
        if name.as_bytes().contains(&b'=') {
            fail!(ValueError, "illegal environment variable name");
        }
        audit("os.putenv", &[&name, &value].map(|text| Bytes::from_slice(text.as_bytes()).into()))?;
        calls::setenv(&name, &value, 1).map(drop).map_err(failure)
    }

    /// Removes a variable from the environment.
    #[def("unsetenv(name, /)")]
    fn unsetenv(name: &Value) -> PyResult<()> {
        let name = encode(name)?;
        audit("os.unsetenv", &[Bytes::from_slice(name.as_bytes()).into()])?;
        calls::unsetenv(&name).map(drop).map_err(failure)
    }

    /// The names of the system and the machine.
    #[def("uname()")]
    fn uname() -> PyResult {
        let mut names = libc::utsname::zeroed();
        calls::uname(&mut names).map_err(failure)?;
        let fields = [names.sysname, names.nodename, names.release, names.version, names.machine];
        let fields: PyResult<Vec<_>> = fields.iter().map(|field| decode(&files::array_text(field))).collect();
        record::new(&UNAME_RESULT, &fields?)
    }

    /// The number of processors, or None if it is unknown.
    #[def("cpu_count()")]
    fn cpu_count() -> Option<i64> {
        calls::sysconf(libc::_SC_NPROCESSORS_ONLN).ok()
    }

    /// The system's load over the last 1, 5 and 15 minutes.
    #[def("getloadavg()")]
    fn getloadavg() -> PyResult<(f64, f64, f64)> {
        process::load_averages().map(Into::into).ok_or_else(|| error!(OSError, "Load averages are unobtainable"))
    }

    /// A numeric setting of the system.
    #[def("sysconf(name, /)")]
    fn sysconf(name: &Value) -> PyResult<i64> {
        let name = setting(SYSTEM_SETTINGS, name)?;
        allowing_minus_one(|| calls::sysconf(name)).map_err(failure)
    }

    /// A limit that applies to a file.
    #[def("pathconf(path, name)")]
    fn pathconf(PathOrFile(path): PathOrFile, name: &Value) -> PyResult<i64> {
        let name = setting(PATH_SETTINGS, name)?;
        let read =
            || path.file.map_or_else(|| calls::pathconf(&path.native, name), |file| calls::fpathconf(file, name));
        allowing_minus_one(read).map_err(|error| exceptions::os_error(&error, &[&path.object]))
    }

    /// A limit that applies to an open file.
    #[def("fpathconf(fd, name, /)")]
    fn fpathconf(File(file): File, name: &Value) -> PyResult<i64> {
        let name = setting(PATH_SETTINGS, name)?;
        allowing_minus_one(|| calls::fpathconf(file, name)).map_err(failure)
    }

    /// A textual setting of the system.
    #[def("confstr(name, /)")]
    fn confstr(name: &Value) -> PyResult {
        process::configuration_text(setting(TEXT_SETTINGS, name)?)
            .map_err(failure)?
            .map_or(Ok(Value::NONE), |text| decode(&text))
    }
}

#[cfg(target_os = "linux")]
#[builtins("posix")]
pub(super) mod linux {
    use super::*;

    /// The set of processors on which a process may run.
    #[def("sched_getaffinity(pid, /)")]
    fn sched_getaffinity(Int(process): Int) -> PyResult {
        system::number_set(process::affinity(process).map_err(failure)?.into_iter().map(|number| number as i64))
    }
}
