//! The few signals of Windows.

use std::ffi::c_int;

use ophid_runtime::exec::signals::WARNS_WHEN_FULL;
use ophid_runtime::os::signal::{self, LIMIT};
use ophid_runtime::os::{failure, file};
use ophid_runtime::prelude::*;
use windows_sys::Win32::Networking::WinSock::{SO_TYPE, SOL_SOCKET};

use super::require_main_thread;
use crate::os::sockets;
use crate::system::{self, Constants, Int, constants};

const SIGBREAK: c_int = 21;

pub const SIGNALS: [c_int; 7] =
    [libc::SIGINT, libc::SIGILL, libc::SIGFPE, libc::SIGSEGV, libc::SIGTERM, SIGBREAK, libc::SIGABRT];

const CONSTANTS: &[Constants] = &[
    constants!(SIGABRT SIGFPE SIGILL SIGINT SIGSEGV SIGTERM SIG_DFL SIG_IGN),
    ("SIGBREAK CTRL_C_EVENT CTRL_BREAK_EVENT NSIG", &[SIGBREAK as i64, 0, 1, LIMIT as i64]),
];

pub fn define(globals: &Obj<Dict>) -> PyResult<()> {
    system::define(globals, system::each_constant(CONSTANTS));
    Ok(())
}

#[builtins("_signal")]
pub(super) mod functions {
    use super::*;

    /// Sets the socket or the descriptor to which each signal's number is written, and gives the one before.
    #[def("set_wakeup_fd(fd, /, *, warn_on_full_buffer=True)")]
    fn set_wakeup_fd(Int(file): Int, warns: bool) -> PyResult<c_int> {
        require_main_thread("set_wakeup_fd")?;
        let is_socket = file != -1 && sockets::number_option(file, SOL_SOCKET, SO_TYPE).is_ok();
        if file != -1 && !is_socket {
            file::status(file).map_err(failure)?;
        }
        WARNS_WHEN_FULL.set(warns);
        Ok(if is_socket { signal::set_wakeup_socket(file) } else { signal::set_wakeup_file(file) })
    }

    /// The signals that a program may use.
    #[def("valid_signals()")]
    fn valid_signals() -> PyResult {
        system::number_set(SIGNALS.into_iter().map(i64::from))
    }
}
