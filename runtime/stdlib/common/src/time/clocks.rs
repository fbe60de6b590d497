//! Reading the clocks, and sleeping.

pub(super) use functions::MEMBERS;
use ophid_runtime::exec::interrupt;
use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::prelude::*;
use ophid_runtime::types::float;
use ophid_runtime::types::namespace::NAMESPACE;

use super::{system_error, to_ticks};
#[cfg(windows)]
use crate::os::time::describe_clock;
use crate::os::time::{
    self as os, CLOCK_MONOTONIC, CLOCK_PROCESS_CPUTIME_ID, CLOCK_REALTIME, CLOCK_THREAD_CPUTIME_ID, ClockId,
    NANOSECONDS,
};

#[cfg(unix)]
pub(super) const NAMED: &[(&str, ClockId)] = &[
    ("CLOCK_REALTIME", CLOCK_REALTIME),
    ("CLOCK_MONOTONIC", CLOCK_MONOTONIC),
    ("CLOCK_MONOTONIC_RAW", libc::CLOCK_MONOTONIC_RAW),
    ("CLOCK_PROCESS_CPUTIME_ID", CLOCK_PROCESS_CPUTIME_ID),
    ("CLOCK_THREAD_CPUTIME_ID", CLOCK_THREAD_CPUTIME_ID),
    #[cfg(target_os = "linux")]
    ("CLOCK_BOOTTIME", libc::CLOCK_BOOTTIME),
    #[cfg(target_os = "linux")]
    ("CLOCK_TAI", libc::CLOCK_TAI),
];

#[cfg(unix)]
struct Clock(ClockId);

#[cfg(unix)]
impl FromArg<'_> for Clock {
    fn from_arg(value: &Value, _: Place) -> PyResult<Clock> {
        let id = ops::to_index(value, None)?.try_into();
        id.map(Clock).map_err(|_| error!(OverflowError, "Python int too large to convert to C int"))
    }
}

pub(super) fn nanoseconds(clock: ClockId) -> PyResult<i64> {
    os::read_clock(clock).map_err(system_error)
}

fn seconds(clock: ClockId) -> PyResult<f64> {
    Ok(nanoseconds(clock)? as f64 / 1e9)
}

fn resolution(clock: ClockId) -> PyResult<f64> {
    Ok(os::clock_resolution(clock).map_err(system_error)? as f64 * 1e-9)
}

#[cfg(unix)]
fn describe_clock(clock: ClockId) -> String {
    format!("clock_gettime({})", NAMED.iter().find(|(_, id)| *id == clock).map_or("", |(name, _)| name))
}

#[cold]
fn out_of_range() -> Raised {
    error!(OverflowError, "timestamp out of range for C PyTime_t")
}

fn to_nanoseconds(seconds: &Value, round: fn(f64) -> f64) -> PyResult<i64> {
    if float::of(seconds).is_none() && seconds.special(Special::Index).is_none() {
        fail!(TypeError, "'{}' object cannot be interpreted as an integer or float", seconds.type_name());
    }
    to_ticks(seconds, NANOSECONDS, round)?.ok_or_else(out_of_range)
}

#[builtins("time")]
mod functions {
    use super::*;

    /// The seconds since the start of 1970 in UTC.
    #[def("time()")]
    fn time() -> PyResult<f64> {
        seconds(CLOCK_REALTIME)
    }

    /// The nanoseconds since the start of 1970 in UTC.
    #[def("time_ns()")]
    fn time_ns() -> PyResult<i64> {
        nanoseconds(CLOCK_REALTIME)
    }

    /// Seconds on a clock that never goes back.
    #[def("monotonic()")]
    #[def("perf_counter()")]
    fn monotonic() -> PyResult<f64> {
        seconds(CLOCK_MONOTONIC)
    }

    /// Nanoseconds on a clock that never goes back.
    #[def("monotonic_ns()")]
    #[def("perf_counter_ns()")]
    fn monotonic_ns() -> PyResult<i64> {
        nanoseconds(CLOCK_MONOTONIC)
    }

    /// The processor time of the process, in seconds.
    #[def("process_time()")]
    fn process_time() -> PyResult<f64> {
        seconds(CLOCK_PROCESS_CPUTIME_ID)
    }

    /// The processor time of the process, in nanoseconds.
    #[def("process_time_ns()")]
    fn process_time_ns() -> PyResult<i64> {
        nanoseconds(CLOCK_PROCESS_CPUTIME_ID)
    }

    /// The processor time of the thread, in seconds.
    #[def("thread_time()")]
    fn thread_time() -> PyResult<f64> {
        seconds(CLOCK_THREAD_CPUTIME_ID)
    }

    /// The processor time of the thread, in nanoseconds.
    #[def("thread_time_ns()")]
    fn thread_time_ns() -> PyResult<i64> {
        nanoseconds(CLOCK_THREAD_CPUTIME_ID)
    }

    /// Describes the clock behind the function of this name.
    #[def("get_clock_info(name, /)")]
    fn get_clock_info(name: &str) -> PyResult {
        let clock = match name {
            "time" => CLOCK_REALTIME,
            "monotonic" | "perf_counter" => CLOCK_MONOTONIC,
            "process_time" => CLOCK_PROCESS_CPUTIME_ID,
            "thread_time" => CLOCK_THREAD_CPUTIME_ID,
            _ => fail!(ValueError, "unknown clock"),
        };
        let mut fields = ArgBuffer::default();
        fields.push_keyword(name!("implementation").clone(), describe_clock(clock).into());
        fields.push_keyword(name!("monotonic").clone(), (clock != CLOCK_REALTIME).into());
        fields.push_keyword(name!("adjustable").clone(), (clock == CLOCK_REALTIME).into());
        fields.push_keyword(name!("resolution").clone(), resolution(clock)?.into());
        fields.pass(|args| ops::call_args(NAMESPACE.class().as_value(), args))
    }

    /// Waits for at least this many seconds.
    #[def("sleep(seconds, /)")]
    fn sleep(seconds: &Value) -> PyResult<()> {
        let mut left = to_nanoseconds(seconds, |ticks| ticks.abs().ceil().copysign(ticks))?;
        if left < 0 {
            fail!(ValueError, "sleep length must be non-negative");
        }
        let deadline = nanoseconds(CLOCK_MONOTONIC)?.saturating_add(left);
        while left >= 0 {
            interrupt::poll()?;
            os::sleep(left);
            left = deadline - nanoseconds(CLOCK_MONOTONIC)? - 1;
        }
        interrupt::poll()
    }
}

#[cfg(unix)]
#[builtins("time")]
pub(super) mod unix {
    use super::*;

    /// The time on a clock, in seconds.
    #[def("clock_gettime(clk_id, /)")]
    fn clock_gettime(clock: Clock) -> PyResult<f64> {
        seconds(clock.0)
    }

    /// The time on a clock, in nanoseconds.
    #[def("clock_gettime_ns(clk_id, /)")]
    fn clock_gettime_ns(clock: Clock) -> PyResult<i64> {
        nanoseconds(clock.0)
    }

    /// The resolution of a clock, in seconds.
    #[def("clock_getres(clk_id, /)")]
    fn clock_getres(clock: Clock) -> PyResult<f64> {
        resolution(clock.0)
    }

    /// Sets a clock to a time in seconds.
    #[def("clock_settime(clk_id, time, /)")]
    fn clock_settime(clock: Clock, time: &Value) -> PyResult<()> {
        os::set_clock(clock.0, to_nanoseconds(time, f64::floor)?).map_err(system_error)
    }

    /// Sets a clock to a time in nanoseconds.
    #[def("clock_settime_ns(clk_id, time, /)")]
    fn clock_settime_ns(clock: Clock, time: i64) -> PyResult<()> {
        os::set_clock(clock.0, time).map_err(system_error)
    }
}
