//! `_signal`, on which `signal` is built.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod family;
#[cfg(target_os = "linux")]
mod linux;

use std::ffi::c_int;

#[cfg(unix)]
pub(crate) use family::to_set;
use ophid_runtime::exec::signals::handlers;
use ophid_runtime::exec::{interrupt, thread};
use ophid_runtime::modules::NativeModule;
use ophid_runtime::os::failure;
use ophid_runtime::os::signal::{self, Disposition, LIMIT};
use ophid_runtime::prelude::*;

use crate::os::process;
use crate::system::{self, Int};

pub static MODULE: NativeModule = NativeModule {
    name: "_signal",
    doc: "Handlers for signals. Use them through signal.",
    functions: &[
        functions::MEMBERS,
        family::functions::MEMBERS,
        #[cfg(target_os = "linux")]
        linux::functions::MEMBERS,
    ],
    types: &[
        #[cfg(target_os = "linux")]
        &linux::DETAILS,
    ],
    init,
};

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    family::define(globals)?;
    for number in handlers().len() as c_int..LIMIT {
        handlers().push(match signal::disposition(number) {
            Some(Disposition::Default) => libc::SIG_DFL.into(),
            Some(Disposition::Ignore) => libc::SIG_IGN.into(),
            Some(Disposition::Catch) => globals.get_name(name!("default_int_handler")).into(),
            None => Value::NONE,
        });
    }
    Ok(())
}

/// The number of a signal.
pub(crate) struct Signal(pub c_int);

impl FromArg<'_> for Signal {
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        match Int::of(value)? {
            number @ 1..LIMIT => Ok(Signal(number)),
            _ => fail!(ValueError, "signal number out of range"),
        }
    }
}

fn require_main_thread(function: &str) -> PyResult<()> {
    if !thread::is_main() {
        fail!(ValueError, "{function} only works in main thread of the main interpreter");
    }
    Ok(())
}

#[builtins("_signal")]
mod functions {
    use super::*;

    /// Raises KeyboardInterrupt.
    #[def("default_int_handler(signalnum, frame, /)")]
    fn default_int_handler(_: Int, _: &Value) -> PyResult<()> {
        Err(exceptions::raise_with(&exc::KeyboardInterrupt, &[]))
    }

    /// Sets the handler of a signal, and gives the one before.
    #[def("signal(signalnum, handler, /)")]
    fn set_handler(Signal(number): Signal, handler: &Value) -> PyResult {
        require_main_thread("signal")?;
        #[cfg(windows)]
        if !family::SIGNALS.contains(&number) {
            fail!(ValueError, "invalid signal value");
        }
        let disposition = match handler.as_small_int().map(|code| code as libc::sighandler_t) {
            Some(libc::SIG_DFL) => Disposition::Default,
            Some(libc::SIG_IGN) => Disposition::Ignore,
            _ if ops::is_callable(handler) => Disposition::Catch,
            _ => fail!(TypeError, "signal handler must be signal.SIG_IGN, signal.SIG_DFL, or a callable object"),
        };
        interrupt::poll()?;
        signal::set_disposition(number, disposition).map_err(failure)?;
        Ok(handlers().replace(number as usize, handler.clone()).unwrap_or_default())
    }

    /// The handler of a signal.
    #[def("getsignal(signalnum, /)")]
    fn getsignal(Signal(number): Signal) -> Option<Value> {
        handlers().get(number as usize)
    }

    /// The system's description of a signal.
    #[def("strsignal(signalnum, /)")]
    fn strsignal(Signal(number): Signal) -> PyResult {
        let text = process::describe_signal(number).filter(|text| !text.starts_with(b"Unknown signal"));
        text.map_or(Ok(Value::NONE), |text| system::decode(&text))
    }

    /// Sends a signal to the running thread.
    #[def("raise_signal(signalnum, /)")]
    fn raise_signal(Int(number): Int) -> PyResult<()> {
        process::raise(number).map_err(failure)?;
        interrupt::poll()
    }
}
