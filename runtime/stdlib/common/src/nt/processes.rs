//! Running other programs, ending processes and waiting for them.

use std::ffi::{CString, c_int};
use std::io;

use ophid_runtime::exec::{interrupt, lock};
use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::command::{self, Command};
use ophid_runtime::os::{copies, failure};
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::tuple::record;

use super::on;
use super::path::Path;
use super::portable::{TIMES_RESULT, argument_array, environment_array};
use crate::os::process;
use crate::os::wide::Wide;
use crate::system::{Int, attempt, encode};

/// The mode in which the new program takes the place of this one.
pub const P_OVERLAY: c_int = 2;

fn start(
    mode: c_int,
    path: &Path,
    arguments: Vec<CString>,
    variables: Option<Vec<CString>>,
) -> PyResult<io::Result<isize>> {
    let command = Command { paths: vec![encode(&path.object)?], arguments, variables, folder: None }.prepare()?;
    let widen = |texts: Vec<CString>| texts.iter().map(|text| Wide::new(text.as_bytes())).collect::<Vec<_>>();
    let (paths, arguments, variables) = (widen(command.paths), widen(command.arguments), command.variables.map(widen));
    Ok(lock::released(|| process::spawn(mode, &paths[0], &arguments, variables.as_deref())))
}

#[builtins("nt")]
pub(super) mod functions {
    use super::*;

    /// Ends the process with SIGABRT.
    #[def("abort()")]
    fn abort() {
        process::abort()
    }

    /// Starts another program, and ends this one.
    #[def("execv(path, argv, /)")]
    fn execv(path: Path, arguments: &Value) -> PyResult<()> {
        let array = argument_array("execv()", " arg 2", arguments)?;
        audit("os.exec", &[path.object.clone(), arguments.clone(), Value::NONE])?;
        start(P_OVERLAY, &path, array, None)?.map(drop).map_err(failure)
    }

    /// Starts another program, which gets this environment, and ends this one.
    #[def("execve(path, argv, env)")]
    fn execve(path: Path, arguments: &Value, variables: &Value) -> PyResult<()> {
        let (array, environment) = (argument_array("execve:", " argv", arguments)?, environment_array(variables)?);
        audit("os.exec", &[path.object.clone(), arguments.clone(), variables.clone()])?;
        let outcome = start(P_OVERLAY, &path, array, Some(environment))?;
        outcome.map(drop).map_err(|error| exceptions::os_error(&error, &[&path.object]))
    }

    /// Starts a program. Gives its exit status if the mode is P_WAIT, and else its handle.
    #[def("spawnv(mode, path, argv, /)")]
    fn spawnv(Int(mode): Int, path: Path, arguments: &Value) -> PyResult<isize> {
        let array = argument_array("spawnv()", " arg 2", arguments)?;
        audit("os.spawn", &[mode.into(), path.object.clone(), arguments.clone(), Value::NONE])?;
        start(mode, &path, array, None)?.map_err(failure)
    }

    /// Like spawnv, but the program gets this environment.
    #[def("spawnve(mode, path, argv, env, /)")]
    fn spawnve(Int(mode): Int, path: Path, arguments: &Value, variables: &Value) -> PyResult<isize> {
        let (array, environment) = (argument_array("spawnve()", " arg 2", arguments)?, environment_array(variables)?);
        audit("os.spawn", &[mode.into(), path.object.clone(), arguments.clone(), variables.clone()])?;
        start(mode, &path, array, Some(environment))?.map_err(failure)
    }

    /// Runs a command in the shell, and gives its exit status.
    #[def("system(command)")]
    fn system(command: &Obj<Str>) -> PyResult<c_int> {
        audit("os.system", &[command.to_value()])?;
        let command = Wide::new(command::for_shell(encode(command.as_value())?)?.as_bytes());
        Ok(lock::released(|| process::run_in_shell(&command)))
    }

    /// Opens a file as a double click would, or does another of its operations, such as 'print'.
    #[def("startfile(filepath, operation=..., arguments=..., cwd=None, show_cmd=1)")]
    fn startfile(
        mut path: Path,
        operation: Option<&Obj<Str>>,
        arguments: Option<&Obj<Str>>,
        folder: Option<Path>,
        Int(showing): Int,
    ) -> PyResult<()> {
        let [shown_operation, shown_arguments] = [operation, arguments].map(|text| Value::from(text.cloned()));
        let shown_folder = folder.as_ref().map(|folder| folder.object.clone()).into();
        audit("os.startfile", &[path.object.clone(), shown_operation.clone()])?;
        audit(
            "os.startfile/2",
            &[path.object.clone(), shown_operation, shown_arguments, shown_folder, showing.into()],
        )?;
        let widen = |text: &Obj<Str>| Wide::from_arg(text.as_value(), Place::Attribute("text"));
        let details =
            [operation.map(widen).transpose()?, arguments.map(widen).transpose()?, folder.map(|it| it.wide())];
        path.native = copies::for_reading(&path.object)?;
        on(&path, |path| process::start_file(path, details.each_ref().map(Option::as_ref), showing))
    }

    /// Sends CTRL_C_EVENT or CTRL_BREAK_EVENT to a process group. Any other number ends a process with that status.
    #[def("kill(pid, signal, /)")]
    fn kill(Int(process): Int, signal: i64) -> PyResult<()> {
        audit("os.kill", &[process.into(), signal.into()])?;
        process::kill(process as u32, signal as u32).map_err(failure)?;
        interrupt::poll()
    }

    /// Waits for the process that has this handle. Gives the handle, and the exit status shifted left by 8 bits.
    #[def("waitpid(pid, options, /)")]
    fn waitpid(handle: i64, Int(options): Int) -> PyResult<(i64, u64)> {
        Ok((handle, u64::from(attempt(|| process::wait(handle as usize, options))?) << 8))
    }

    /// The exit status in a wait status.
    #[def("waitstatus_to_exitcode(status)")]
    fn waitstatus_to_exitcode(status: &Value) -> PyResult<u32> {
        let Some(status) = IntRef::of(status) else { fail!(TypeError, "an integer is required") };
        let Some(status) = status.to_u64() else { fail!(OverflowError, "int out of range for a wait status") };
        u32::try_from(status >> 8).map_err(|_| error!(ValueError, "invalid exit code: {}", status >> 8))
    }

    /// The number of this process.
    #[def("getpid()")]
    fn getpid() -> u32 {
        std::process::id()
    }

    /// The number of the parent process, even if that has ended.
    #[def("getppid()")]
    fn getppid() -> PyResult<u32> {
        process::parent().map_err(failure)
    }

    /// The seconds that the process has used. Windows does not count the other three.
    #[def("times()")]
    fn times() -> PyResult {
        let [user, kernel] = process::processor_times(true).map_err(failure)?;
        record::new(&TIMES_RESULT, &[user, kernel, 0, 0, 0].map(|time| (time as f64 / 1e9).into()))
    }
}
