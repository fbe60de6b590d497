//! Who the process is: its number, user, groups, session and priority.

use std::io;

use ophid_runtime::os::failure;
use ophid_runtime::prelude::*;

use crate::os::calls::{self, allowing_minus_one};
use crate::os::process;
use crate::system::{Int, decode, owner, owner_value};

fn done<T>(outcome: io::Result<T>) -> PyResult<()> {
    outcome.map(drop).map_err(failure)
}

#[builtins("posix")]
pub(super) mod functions {
    use super::*;

    /// The number of this process.
    #[def("getpid()")]
    fn getpid() -> PyResult<i64> {
        calls::getpid().map_err(failure)
    }

    /// The number of the parent process.
    #[def("getppid()")]
    fn getppid() -> PyResult<i64> {
        calls::getppid().map_err(failure)
    }

    /// The real user.
    #[def("getuid()")]
    fn getuid() -> PyResult<i64> {
        calls::getuid().map_err(failure)
    }

    /// The effective user.
    #[def("geteuid()")]
    fn geteuid() -> PyResult<i64> {
        calls::geteuid().map_err(failure)
    }

    /// The real group.
    #[def("getgid()")]
    fn getgid() -> PyResult<i64> {
        calls::getgid().map_err(failure)
    }

    /// The effective group.
    #[def("getegid()")]
    fn getegid() -> PyResult<i64> {
        calls::getegid().map_err(failure)
    }

    /// Sets the user.
    #[def("setuid(uid, /)")]
    fn setuid(number: &Value) -> PyResult<()> {
        done(calls::setuid(owner(number, "uid")?))
    }

    /// Sets the effective user.
    #[def("seteuid(euid, /)")]
    fn seteuid(number: &Value) -> PyResult<()> {
        done(calls::seteuid(owner(number, "uid")?))
    }

    /// Sets the group.
    #[def("setgid(gid, /)")]
    fn setgid(number: &Value) -> PyResult<()> {
        done(calls::setgid(owner(number, "gid")?))
    }

    /// Sets the effective group.
    #[def("setegid(egid, /)")]
    fn setegid(number: &Value) -> PyResult<()> {
        done(calls::setegid(owner(number, "gid")?))
    }

    /// Sets the real and the effective user.
    #[def("setreuid(ruid, euid, /)")]
    fn setreuid(real: &Value, effective: &Value) -> PyResult<()> {
        done(calls::setreuid(owner(real, "uid")?, owner(effective, "uid")?))
    }

    /// Sets the real and the effective group.
    #[def("setregid(rgid, egid, /)")]
    fn setregid(real: &Value, effective: &Value) -> PyResult<()> {
        done(calls::setregid(owner(real, "gid")?, owner(effective, "gid")?))
    }

    /// The further groups.
    #[def("getgroups()")]
    fn getgroups() -> PyResult<Vec<Value>> {
        Ok(process::groups().map_err(failure)?.into_iter().map(owner_value).collect())
    }

    /// Sets the further groups.
    #[def("setgroups(groups, /)")]
    fn setgroups(groups: &Value) -> PyResult<()> {
        let groups: PyResult<Vec<_>> = ops::to_vec(groups)?.iter().map(|group| owner(group, "gid")).collect();
        done(process::set_groups(&groups?))
    }

    /// The name of the user who logged in on the controlling terminal.
    #[def("getlogin()")]
    fn getlogin() -> PyResult {
        decode(&process::login_name().map_err(failure)?)
    }

    /// The process group of a process.
    #[def("getpgid(pid)")]
    fn getpgid(Int(process): Int) -> PyResult<i64> {
        calls::getpgid(process).map_err(failure)
    }

    /// The process group of this process.
    #[def("getpgrp()")]
    fn getpgrp() -> PyResult<i64> {
        getpgid(Int(0))
    }

    /// Moves a process to a process group.
    #[def("setpgid(pid, pgrp, /)")]
    fn setpgid(Int(process): Int, Int(group): Int) -> PyResult<()> {
        done(calls::setpgid(process, group))
    }

    /// Makes this process the leader of a process group.
    #[def("setpgrp()")]
    fn setpgrp() -> PyResult<()> {
        setpgid(Int(0), Int(0))
    }

    /// The session of a process.
    #[def("getsid(pid, /)")]
    fn getsid(Int(process): Int) -> PyResult<i64> {
        calls::getsid(process).map_err(failure)
    }

    /// Starts a session.
    #[def("setsid()")]
    fn setsid() -> PyResult<()> {
        done(calls::setsid())
    }

    /// Lowers the priority, and gives the new niceness.
    #[def("nice(increment, /)")]
    fn nice(Int(increment): Int) -> PyResult<i64> {
        allowing_minus_one(|| calls::nice(increment)).map_err(failure)
    }

    /// The niceness of a process, a process group or a user.
    #[def("getpriority(which, who)")]
    fn getpriority(Int(which): Int, Int(who): Int) -> PyResult<i64> {
        calls::priority(which, who as libc::id_t).map_err(failure)
    }

    /// Sets the niceness of a process, a process group or a user.
    #[def("setpriority(which, who, priority)")]
    fn setpriority(Int(which): Int, Int(who): Int, Int(priority): Int) -> PyResult<()> {
        done(calls::set_priority(which, who as libc::id_t, priority))
    }
}
