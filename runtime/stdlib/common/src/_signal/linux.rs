//! The functions for signals that only Linux has.

use std::time::Duration;

use ophid_runtime::exec::interrupt;
use ophid_runtime::os::{self, failure};
use ophid_runtime::prelude::*;
use ophid_runtime::record;
use ophid_runtime::types::tuple::record;

use super::to_set;
use crate::os::linux;
use crate::os::time::to_timespec;
use crate::system::{self, Deadline, Int};

pub static DETAILS: TypeDef = record!(
    DETAILS,
    "signal.struct_siginfo",
    ["si_signo", "si_code", "si_errno", "si_pid", "si_uid", "si_status", "si_band"],
    []
)
.doc("A signal, and where it came from.");

fn wait(numbers: &Value, deadline: Deadline) -> PyResult {
    let set = to_set(numbers)?;
    match os::blocking(|| {
        linux::wait_for_signal(&set, deadline.left().map(|left| to_timespec(left.as_nanos() as i64)))
    })? {
        Ok(fields) => record::new(&DETAILS, &fields.map(Value::from)),
        Err(error) if error.raw_os_error() == Some(libc::EAGAIN) => Ok(Value::NONE),
        Err(error) => Err(failure(error)),
    }
}

#[builtins("_signal")]
pub(super) mod functions {
    use super::*;

    /// Waits for one of these signals, and describes it.
    #[def("sigwaitinfo(sigset, /)")]
    fn sigwaitinfo(numbers: &Value) -> PyResult {
        wait(numbers, Deadline::after(None))
    }

    /// Like sigwaitinfo, but gives None after so many seconds.
    #[def("sigtimedwait(sigset, timeout, /)")]
    fn sigtimedwait(numbers: &Value, seconds: &Value) -> PyResult {
        let Ok(timeout) = u64::try_from(system::nanoseconds(seconds)?) else {
            fail!(ValueError, "timeout must be non-negative")
        };
        wait(numbers, Deadline::after(Some(Duration::from_nanos(timeout))))
    }

    /// Sends a signal to the process that a descriptor stands for.
    #[def("pidfd_send_signal(pidfd, signalnum, siginfo=None, flags=0, /)")]
    fn pidfd_send_signal(Int(file): Int, Int(number): Int, details: &Value, Int(flags): Int) -> PyResult<()> {
        if !details.is_none() {
            fail!(TypeError, "siginfo must be None");
        }
        linux::signal_process(file, number, flags).map_err(failure)?;
        interrupt::poll()
    }
}
