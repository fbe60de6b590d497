//! Linux's timers that are read as files.

use std::ffi::c_int;

use ophid_runtime::os::failure;
use ophid_runtime::prelude::*;

use crate::os::calls::{self, Plain};
use crate::os::time::{from_timespec, to_timespec};
use crate::system::{self, File, Int};

/// The nanoseconds until a timer first expires, and between its later expiries.
type Times = (i64, i64);

fn ask(call: impl FnOnce(&mut libc::itimerspec) -> std::io::Result<i64>) -> PyResult<Times> {
    let mut timer = libc::itimerspec::zeroed();
    call(&mut timer).map_err(failure)?;
    Ok((from_timespec(timer.it_value), from_timespec(timer.it_interval)))
}

fn set(file: c_int, flags: c_int, (initial, interval): Times) -> PyResult<Times> {
    let new = libc::itimerspec { it_value: to_timespec(initial), it_interval: to_timespec(interval) };
    ask(|old| calls::timerfd_settime(file, flags, &new, old))
}

fn in_seconds((initial, interval): Times) -> (f64, f64) {
    (initial as f64 / 1e9, interval as f64 / 1e9)
}

#[builtins("posix")]
pub(super) mod functions {
    use super::*;

    /// A descriptor for a new timer on this clock.
    #[def("timerfd_create(clockid, /, *, flags=0)")]
    fn timerfd_create(Int(clock): Int, Int(flags): Int) -> PyResult<i64> {
        calls::timerfd_create(clock, flags | libc::TFD_CLOEXEC).map_err(failure)
    }

    /// Sets a timer in seconds, and gives its times before.
    #[def("timerfd_settime(fd, /, *, flags=0, initial=0.0, interval=0.0)")]
    fn timerfd_settime(File(file): File, Int(flags): Int, initial: &Value, interval: &Value) -> PyResult<(f64, f64)> {
        set(file, flags, (system::nanoseconds(initial)?, system::nanoseconds(interval)?)).map(in_seconds)
    }

    /// Sets a timer in nanoseconds, and gives its times before.
    #[def("timerfd_settime_ns(fd, /, *, flags=0, initial=0, interval=0)")]
    fn timerfd_settime_ns(File(file): File, Int(flags): Int, initial: i64, interval: i64) -> PyResult<Times> {
        set(file, flags, (initial, interval))
    }

    /// The seconds until a timer expires, and its interval.
    #[def("timerfd_gettime(fd, /)")]
    fn timerfd_gettime(File(file): File) -> PyResult<(f64, f64)> {
        ask(|timer| calls::timerfd_gettime(file, timer)).map(in_seconds)
    }

    /// The nanoseconds until a timer expires, and its interval.
    #[def("timerfd_gettime_ns(fd, /)")]
    fn timerfd_gettime_ns(File(file): File) -> PyResult<Times> {
        ask(|timer| calls::timerfd_gettime(file, timer))
    }
}
