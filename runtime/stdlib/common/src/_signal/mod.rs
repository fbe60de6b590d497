//! `_signal`, on which `signal` is built.

#[cfg(target_os = "linux")]
mod linux;

use std::ffi::c_int;

use libc::sigset_t;
use ophid_runtime::exec::signals::{WARNS_WHEN_FULL, handlers};
use ophid_runtime::exec::{interrupt, lock, thread};
use ophid_runtime::modules::NativeModule;
use ophid_runtime::os::failure;
use ophid_runtime::os::signal::{self, Disposition, LIMIT};
use ophid_runtime::prelude::*;

use crate::os::calls::{self, Plain};
use crate::os::files::{self, Control};
use crate::os::process;
use crate::system::{self, Constants, Int, attempt, constants};

pub static MODULE: NativeModule = NativeModule {
    name: "_signal",
    doc: "Handlers for signals. Use them through signal.",
    functions: &[
        functions::MEMBERS,
        #[cfg(target_os = "linux")]
        linux::functions::MEMBERS,
    ],
    types: &[
        #[cfg(target_os = "linux")]
        &linux::DETAILS,
    ],
    init,
};

const CONSTANTS: &[Constants] = &[
    constants!(
        ITIMER_PROF ITIMER_REAL ITIMER_VIRTUAL SIGABRT SIGALRM SIGBUS SIGCHLD SIGCONT SIGFPE SIGHUP SIGILL SIGINT SIGIO
        SIGIOT SIGKILL SIGPIPE SIGPROF SIGQUIT SIGSEGV SIGSTOP SIGSYS SIGTERM SIGTRAP SIGTSTP SIGTTIN SIGTTOU SIGURG
        SIGUSR1 SIGUSR2 SIGVTALRM SIGWINCH SIGXCPU SIGXFSZ SIG_BLOCK SIG_DFL SIG_IGN SIG_SETMASK SIG_UNBLOCK
    ),
    #[cfg(target_os = "linux")]
    constants!(SIGPOLL SIGPWR SIGSTKFLT),
];

static TIMER_ERROR: Lazy<Value> = Lazy::new();

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    system::define(globals, system::each_constant(CONSTANTS).chain([("NSIG", LIMIT.into())]));
    #[cfg(target_os = "linux")]
    system::define(
        globals,
        [("SIGCLD", libc::SIGCHLD), ("SIGRTMIN", libc::SIGRTMIN()), ("SIGRTMAX", libc::SIGRTMAX())]
            .map(|(name, number)| (name, number.into())),
    );
    let timer_error = system::exception_class("signal", "ItimerError", &exc::OSError)?;
    globals.set_name(name!("ItimerError"), TIMER_ERROR.get(|| timer_error).clone());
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

    /// Sets whether a signal interrupts system calls.
    #[def("siginterrupt(signalnum, flag, /)")]
    fn siginterrupt(Signal(number): Signal, Int(interrupts): Int) -> PyResult<()> {
        signal::set_restarts(number, interrupts == 0).map_err(failure)
    }

    /// Sets the descriptor to which each signal's number is written, and gives the one before.
    #[def("set_wakeup_fd(fd, /, *, warn_on_full_buffer=True)")]
    fn set_wakeup_fd(Int(file): Int, warns: bool) -> PyResult<c_int> {
        require_main_thread("set_wakeup_fd")?;
        if file != -1 && files::control(file, Control::GetStatusFlags, 0).map_err(failure)? & libc::O_NONBLOCK == 0 {
            fail!(ValueError, "the fd {file} must be in non-blocking mode");
        }
        WARNS_WHEN_FULL.set(warns);
        Ok(signal::set_wakeup_file(file))
    }

    /// Sends a signal to the running thread.
    #[def("raise_signal(signalnum, /)")]
    fn raise_signal(Int(number): Int) -> PyResult<()> {
        calls::raise(number).map_err(failure)?;
        interrupt::poll()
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
