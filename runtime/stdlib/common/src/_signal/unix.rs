//! What Unix adds to `_signal`: masks, timers and waiting.

use std::ffi::c_int;

use libc::sigset_t;
use ophid_runtime::exec::signals::WARNS_WHEN_FULL;
use ophid_runtime::exec::{interrupt, lock};
use ophid_runtime::os::failure;
use ophid_runtime::os::signal::{self, LIMIT};
use ophid_runtime::prelude::*;

use super::{Signal, require_main_thread};
use crate::os::calls::{self, Plain};
use crate::os::{files, process};
use crate::system::{self, Constants, Int, attempt, constants};

const CONSTANTS: &[Constants] = &[
    constants!(
        ITIMER_PROF ITIMER_REAL ITIMER_VIRTUAL SIGABRT SIGALRM SIGBUS SIGCHLD SIGCONT SIGFPE SIGHUP SIGILL SIGINT SIGIO
        SIGIOT SIGKILL SIGPIPE SIGPROF SIGQUIT SIGSEGV SIGSTOP SIGSYS SIGTERM SIGTRAP SIGTSTP SIGTTIN SIGTTOU SIGURG
        SIGUSR1 SIGUSR2 SIGVTALRM SIGWINCH SIGXCPU SIGXFSZ SIG_BLOCK SIG_DFL SIG_IGN SIG_SETMASK SIG_UNBLOCK
    ),
    #[cfg(target_os = "linux")]
    constants!(SIGPOLL SIGPWR SIGSTKFLT),
    #[cfg(target_os = "macos")]
    constants!(SIGEMT SIGINFO),
];

static TIMER_ERROR: Lazy<Value> = Lazy::new();

pub fn define(globals: &Obj<Dict>) -> PyResult<()> {
    system::define(globals, system::each_constant(CONSTANTS).chain([("NSIG", LIMIT.into())]));
    #[cfg(target_os = "linux")]
    system::define(
        globals,
        [("SIGCLD", libc::SIGCHLD), ("SIGRTMIN", libc::SIGRTMIN()), ("SIGRTMAX", libc::SIGRTMAX())]
            .map(|(name, number)| (name, number.into())),
    );
    let timer_error = system::exception_class("signal", "ItimerError", &exc::OSError)?;
    globals.set_name(name!("ItimerError"), TIMER_ERROR.get(|| timer_error).clone());
    Ok(())
}

pub(crate) fn to_set(numbers: &Value) -> PyResult<sigset_t> {
    let mut set = sigset_t::zeroed();
    for number in ops::items(numbers)? {
        let number = ops::to_index(&number?, None)?;
        if !(1..LIMIT.into()).contains(&number) {
            fail!(ValueError, "signal number {number} out of range [1; {}]", LIMIT - 1);
        }
        // The C library keeps a few for itself.
        if calls::sigaddset(&mut set, number as c_int).is_err() {
            exceptions::warn(
                &exc::RuntimeWarning,
                format!("invalid signal number {number}, please use valid_signals()"),
                1,
            )?;
        }
    }
    Ok(set)
}

fn from_set(set: &sigset_t) -> PyResult {
    system::number_set((1..LIMIT).filter(|number| matches!(calls::sigismember(set, *number), Ok(1))).map(i64::from))
}

fn to_timeval(seconds: &Value) -> PyResult<libc::timeval> {
    let microseconds = system::nanoseconds(seconds)?.saturating_add(999).div_euclid(1000);
    Ok(libc::timeval { tv_sec: microseconds.div_euclid(1_000_000), tv_usec: microseconds.rem_euclid(1_000_000) as _ })
}

fn read_timer(call: impl FnOnce(&mut libc::itimerval) -> std::io::Result<i64>) -> PyResult<(f64, f64)> {
    let mut timer = libc::itimerval::zeroed();
    if let Err(error) = call(&mut timer) {
        let code = error.raw_os_error().unwrap_or(0);
        let details = [code.into(), system::decode(&process::describe_error(code))?];
        return Err(exceptions::raise_value(TIMER_ERROR.peek().unwrap_or(exc::OSError.class().as_value()), &details));
    }
    Ok((system::seconds(timer.it_value), system::seconds(timer.it_interval)))
}

#[builtins("_signal")]
pub(super) mod functions {
    use super::*;

    /// Sets whether a signal interrupts system calls.
    #[def("siginterrupt(signalnum, flag, /)")]
    fn siginterrupt(Signal(number): Signal, Int(interrupts): Int) -> PyResult<()> {
        signal::set_restarts(number, interrupts == 0).map_err(failure)
    }

    /// Sets the descriptor to which each signal's number is written, and gives the one before.
    #[def("set_wakeup_fd(fd, /, *, warn_on_full_buffer=True)")]
    fn set_wakeup_fd(Int(file): Int, warns: bool) -> PyResult<c_int> {
        require_main_thread("set_wakeup_fd")?;
        if file != -1 && files::is_blocking(file).map_err(failure)? {
            fail!(ValueError, "the fd {file} must be in non-blocking mode");
        }
        WARNS_WHEN_FULL.set(warns);
        Ok(signal::set_wakeup_file(file))
    }

    /// Sends a signal to a thread.
    #[def("pthread_kill(thread_id, signalnum, /)")]
    fn pthread_kill(identifier: i64, Int(number): Int) -> PyResult<()> {
        process::signal_thread(identifier as u64, number).map_err(failure)?;
        interrupt::poll()
    }

    /// Asks for SIGALRM after some seconds, and gives what was left of the alarm before.
    #[def("alarm(seconds, /)")]
    fn alarm(Int(seconds): Int) -> PyResult<i64> {
        calls::alarm(seconds as u32).map_err(failure)
    }

    /// Sets a timer, and gives its delay and interval before.
    #[def("setitimer(which, seconds, interval=0.0, /)")]
    fn setitimer(Int(which): Int, seconds: &Value, interval: &Value) -> PyResult<(f64, f64)> {
        let new = libc::itimerval { it_value: to_timeval(seconds)?, it_interval: to_timeval(interval)? };
        read_timer(|old| calls::setitimer(which, &new, old))
    }

    /// The delay and the interval of a timer.
    #[def("getitimer(which, /)")]
    fn getitimer(Int(which): Int) -> PyResult<(f64, f64)> {
        read_timer(|timer| calls::getitimer(which, timer))
    }

    /// Waits until a signal has been handled.
    #[def("pause()")]
    fn pause() -> PyResult<()> {
        _ = lock::released(calls::pause);
        interrupt::poll()
    }

    /// Changes which signals the thread holds back, and gives those before.
    #[def("pthread_sigmask(how, mask, /)")]
    fn pthread_sigmask(Int(how): Int, numbers: &Value) -> PyResult {
        let mut before = sigset_t::zeroed();
        calls::sigprocmask(how, &to_set(numbers)?, &mut before).map_err(failure)?;
        interrupt::poll()?;
        from_set(&before)
    }

    /// The signals that are being held back.
    #[def("sigpending()")]
    fn sigpending() -> PyResult {
        let mut set = sigset_t::zeroed();
        calls::sigpending(&mut set).map_err(failure)?;
        from_set(&set)
    }

    /// Waits for one of these signals, and gives its number.
    #[def("sigwait(sigset, /)")]
    fn sigwait(numbers: &Value) -> PyResult<c_int> {
        let set = to_set(numbers)?;
        attempt(|| process::wait_for_signal(&set))
    }

    /// The signals that a program may use.
    #[def("valid_signals()")]
    fn valid_signals() -> PyResult {
        let mut set = sigset_t::zeroed();
        calls::sigfillset(&mut set).map_err(failure)?;
        from_set(&set)
    }
}
