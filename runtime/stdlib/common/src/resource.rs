//! `resource`: what the process has used, and may use.

use std::ffi::c_int;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::os::failure;
use ophid_runtime::prelude::*;
use ophid_runtime::record;
use ophid_runtime::types::tuple::record;

use crate::os::calls::{self, Plain};
use crate::system::{self, Constants, Int, constants};

pub static MODULE: NativeModule = NativeModule {
    name: "resource",
    doc: "What the process has used, and may use.",
    functions: &[functions::MEMBERS],
    types: &[&USAGE],
    init: |globals| {
        system::define(globals, system::each_constant(CONSTANTS));
        globals.set_name(name!("error"), exc::OSError.class().to_value());
        Ok(())
    },
};

const CONSTANTS: &[Constants] = &[
    constants!(
        RLIMIT_AS RLIMIT_CORE RLIMIT_CPU RLIMIT_DATA RLIMIT_FSIZE RLIMIT_MEMLOCK RLIMIT_NOFILE RLIMIT_NPROC RLIMIT_RSS
        RLIMIT_STACK RLIM_INFINITY RUSAGE_CHILDREN RUSAGE_SELF
    ),
    #[cfg(target_os = "linux")]
    constants!(RLIMIT_MSGQUEUE RLIMIT_NICE RLIMIT_RTPRIO RLIMIT_RTTIME RLIMIT_SIGPENDING RUSAGE_THREAD),
];

macro_rules! usage {
    ($($count:ident)*) => {
        static USAGE: TypeDef = record!(USAGE, "resource.struct_rusage", ["ru_utime", "ru_stime", $(stringify!($count)),*], [])
            .doc("The resources that a process has used.");

        pub(crate) fn describe(usage: &libc::rusage) -> PyResult {
            let [user, system] = [usage.ru_utime, usage.ru_stime].map(|time| system::seconds(time).into());
            record::new(&USAGE, &[user, system, $(usage.$count.into()),*])
        }
    };
}

usage!(
    ru_maxrss ru_ixrss ru_idrss ru_isrss ru_minflt ru_majflt ru_nswap ru_inblock ru_oublock ru_msgsnd ru_msgrcv
    ru_nsignals ru_nvcsw ru_nivcsw
);

fn current_limits(resource: c_int) -> PyResult<libc::rlimit> {
    let mut limits = libc::rlimit::zeroed();
    calls::getrlimit(resource as _, &mut limits)
        .map(|_| limits)
        .map_err(|_| error!(ValueError, "invalid resource specified"))
}

#[builtins("resource")]
mod functions {
    use super::*;

    /// The resources that the process, its children or the thread has used.
    #[def("getrusage(who, /)")]
    fn getrusage(Int(who): Int) -> PyResult {
        let mut usage = libc::rusage::zeroed();
        calls::getrusage(who, &mut usage).map_err(|_| error!(ValueError, "invalid who parameter"))?;
        describe(&usage)
    }

    /// The soft and the hard limit of a resource.
    #[def("getrlimit(resource, /)")]
    fn getrlimit(Int(resource): Int) -> PyResult<(i64, i64)> {
        current_limits(resource).map(|limits| (limits.rlim_cur as i64, limits.rlim_max as i64))
    }

    /// Sets the soft and the hard limit of a resource.
    #[def("setrlimit(resource, limits, /)")]
    fn setrlimit(Int(resource): Int, limits: &Value) -> PyResult<()> {
        current_limits(resource)?;
        let [soft, hard] = &ops::to_vec(limits)?[..] else { fail!(ValueError, "expected a tuple of 2 integers") };
        let limits = libc::rlimit { rlim_cur: ops::to_i64(soft)? as _, rlim_max: ops::to_i64(hard)? as _ };
        calls::setrlimit(resource as _, &limits).map(drop).map_err(|error| match error.raw_os_error() {
            Some(libc::EINVAL) => error!(ValueError, "current limit exceeds maximum limit"),
            Some(libc::EPERM) => error!(ValueError, "not allowed to raise maximum limit"),
            _ => failure(error),
        })
    }

    /// The bytes in a page of memory.
    #[def("getpagesize()")]
    fn getpagesize() -> PyResult<i64> {
        calls::sysconf(libc::_SC_PAGESIZE).map_err(failure)
    }
}
