//! Running other programs, signalling processes and waiting for them.

use std::ffi::{CString, c_int};
use std::io;

use ophid_runtime::exec::{interrupt, lock};
use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::command::Command;
use ophid_runtime::os::{self, failure, relaunch};
use ophid_runtime::prelude::*;
use ophid_runtime::record;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::tuple::record;

use super::path::Path;
use super::portable::{TIMES_RESULT, argument_array, environment_array};
use crate::os::calls::{self, Plain};
use crate::os::process::{self, TextArray};
use crate::system::{Int, attempt, encode, perform};

pub static WAITID_RESULT: TypeDef =
    record!(WAITID_RESULT, "posix.waitid_result", ["si_pid", "si_uid", "si_signo", "si_status", "si_code"], [])
        .doc("How the state of a child has changed.");

/// The path, the arguments and the environment to give the system.
pub fn prepare(
    path: CString,
    arguments: Vec<CString>,
    variables: Option<Vec<CString>>,
) -> PyResult<(CString, TextArray, TextArray)> {
    let mut command = Command { paths: vec![path], arguments, variables, folder: None }.prepare()?;
    let variables = command.variables.unwrap_or_else(relaunch::own_environment);
    Ok((command.paths.remove(0), command.arguments.into(), variables.into()))
}

/// This is how a program restarts after it has updated itself, so a file that has replaced the executable is run.
fn replace_program(path: &Path, arguments: Vec<CString>, variables: Option<Vec<CString>>) -> PyResult<io::Error> {
    let (mut program, arguments, variables) = prepare(encode(&path.object)?, arguments, variables)?;
    if !os::path::exists(&program) {
        relaunch::keep_running_code(&mut program, None);
    }
    Ok(process::execute(&program, &arguments, Some(&variables)))
}

fn wait_for(process: c_int, options: c_int) -> PyResult<(i64, c_int, libc::rusage)> {
    let (mut status, mut usage) = (0, libc::rusage::zeroed());
    let ended = attempt(|| calls::wait4(process, &mut status, options, &mut usage))?;
    Ok((ended, status, usage))
}

#[builtins("posix")]
pub(super) mod functions {
    use super::*;

    /// Ends the process with SIGABRT.
    #[def("abort()")]
    fn abort() {
        std::process::abort()
    }

    /// Replaces this program with another.
    #[def("execv(path, argv, /)")]
    fn execv(path: Path, arguments: &Value) -> PyResult<()> {
        let array = argument_array("execv()", " arg 2", arguments)?;
        audit("os.exec", &[path.object.clone(), arguments.clone(), Value::NONE])?;
        Err(failure(replace_program(&path, array, None)?))
    }

    /// Replaces this program with another, which gets this environment.
    #[def("execve(path, argv, env)")]
    fn execve(path: Path, arguments: &Value, variables: &Value) -> PyResult<()> {
        let (array, environment) = (argument_array("execve:", " argv", arguments)?, environment_array(variables)?);
        audit("os.exec", &[path.object.clone(), arguments.clone(), variables.clone()])?;
        Err(exceptions::os_error(&replace_program(&path, array, Some(environment))?, &[&path.object]))
    }

    /// Runs a command in a shell, and gives its wait status.
    #[def("system(command)")]
    fn system(command: &Value) -> PyResult<i64> {
        let command = encode(command)?;
        audit("os.system", &[Bytes::from_slice(command.as_bytes()).into()])?;
        let command = os::command::for_shell(command)?;
        Ok(lock::released(|| calls::system(&command)).unwrap_or(-1))
    }

    /// Sends a signal to a process.
    #[def("kill(pid, signal, /)")]
    fn kill(Int(process): Int, Int(signal): Int) -> PyResult<()> {
        audit("os.kill", &[process.into(), signal.into()])?;
        calls::kill(process, signal).map_err(failure)?;
        interrupt::poll()
    }

    /// Sends a signal to a process group.
    #[def("killpg(pgid, signal, /)")]
    fn killpg(Int(group): Int, Int(signal): Int) -> PyResult<()> {
        audit("os.killpg", &[group.into(), signal.into()])?;
        calls::killpg(group, signal).map_err(failure)?;
        interrupt::poll()
    }

    /// Lets other threads and processes run.
    #[def("sched_yield()")]
    fn sched_yield() -> PyResult<()> {
        perform(&[], &mut calls::sched_yield)
    }

    /// The seconds that the process and its children have used.
    #[def("times()")]
    fn times() -> PyResult {
        let mut used = libc::tms::zeroed();
        let elapsed = calls::times(&mut used).map_err(failure)?;
        let rate = calls::sysconf(libc::_SC_CLK_TCK).map_err(failure)? as f64;
        let ticks = [used.tms_utime, used.tms_stime, used.tms_cutime, used.tms_cstime, elapsed as libc::clock_t];
        record::new(&TIMES_RESULT, &ticks.map(|ticks| (ticks as f64 / rate).into()))
    }

    /// Waits for any child, and gives its number and status.
    #[def("wait()")]
    fn wait() -> PyResult<(i64, c_int)> {
        waitpid(Int(-1), Int(0))
    }

    /// Waits for a child, and gives its number and status.
    #[def("waitpid(pid, options, /)")]
    fn waitpid(Int(process): Int, Int(options): Int) -> PyResult<(i64, c_int)> {
        wait_for(process, options).map(|(ended, status, _)| (ended, status))
    }

    /// Waits until the state of a child changes. None if WNOHANG is given and none has.
    #[def("waitid(idtype, id, options, /)")]
    fn waitid(Int(kind): Int, Int(identifier): Int, Int(options): Int) -> PyResult {
        match attempt(|| crate::os::spawn::wait_for_change(kind, identifier, options))? {
            [0, ..] => Ok(Value::NONE),
            change => record::new(&WAITID_RESULT, &change.map(Value::from)),
        }
    }

    /// Waits for any child, and gives its number, status and use of resources.
    #[def("wait3(options)")]
    fn wait3(options: Int) -> PyResult {
        wait4(Int(-1), options)
    }

    /// Waits for a child, and gives its number, status and use of resources.
    #[def("wait4(pid, options)")]
    fn wait4(Int(process): Int, Int(options): Int) -> PyResult {
        let (ended, status, usage) = wait_for(process, options)?;
        Ok((ended, status, crate::resource::describe(&usage)?).into())
    }

    /// The exit status in a wait status, or the negated signal.
    #[def("waitstatus_to_exitcode(status)")]
    fn waitstatus_to_exitcode(Int(status): Int) -> PyResult<c_int> {
        match status {
            _ if libc::WIFEXITED(status) => Ok(libc::WEXITSTATUS(status)),
            _ if libc::WIFSIGNALED(status) => Ok(-libc::WTERMSIG(status)),
            _ if libc::WIFSTOPPED(status) => {
                fail!(ValueError, "process stopped by delivery of signal {}", libc::WSTOPSIG(status))
            }
            _ => fail!(ValueError, "unknown wait status: {status}"),
        }
    }

    /// Whether the process dumped its core.
    #[def("WCOREDUMP(status)")]
    fn dumped_core(Int(status): Int) -> bool {
        libc::WCOREDUMP(status)
    }

    /// Whether the process has continued after a stop.
    #[def("WIFCONTINUED(status)")]
    fn has_continued(Int(status): Int) -> bool {
        libc::WIFCONTINUED(status)
    }

    /// Whether the process is stopped.
    #[def("WIFSTOPPED(status)")]
    fn is_stopped(Int(status): Int) -> bool {
        libc::WIFSTOPPED(status)
    }

    /// Whether a signal ended the process.
    #[def("WIFSIGNALED(status)")]
    fn was_signalled(Int(status): Int) -> bool {
        libc::WIFSIGNALED(status)
    }

    /// Whether the process ended by itself.
    #[def("WIFEXITED(status)")]
    fn has_exited(Int(status): Int) -> bool {
        libc::WIFEXITED(status)
    }

    /// The status with which the process ended.
    #[def("WEXITSTATUS(status)")]
    fn exit_status(Int(status): Int) -> c_int {
        libc::WEXITSTATUS(status)
    }

    /// The signal that ended the process.
    #[def("WTERMSIG(status)")]
    fn ending_signal(Int(status): Int) -> c_int {
        libc::WTERMSIG(status)
    }

    /// The signal that stopped the process.
    #[def("WSTOPSIG(status)")]
    fn stopping_signal(Int(status): Int) -> c_int {
        libc::WSTOPSIG(status)
    }
}
