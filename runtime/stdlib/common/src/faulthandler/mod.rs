//! `faulthandler`, which shows where a program is when it crashes, hangs or gets a signal.

#[cfg(unix)]
mod registered;

use std::cell::RefCell;
use std::ffi::c_int;
use std::fmt::{self, Write};
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};
use std::time::Duration;

use ophid_runtime::exec::mutex::Mutex;
use ophid_runtime::exec::thread;
use ophid_runtime::memory::Locked;
use ophid_runtime::modules::{NativeModule, sys};
use ophid_runtime::os::signal;
use ophid_runtime::os::{self, failure};
use ophid_runtime::prelude::*;
use ophid_runtime::types::code::Code;

use crate::os::faults;
use crate::system::{self, File};

pub static MODULE: NativeModule = NativeModule {
    name: "faulthandler",
    doc: "Shows where a program is when it crashes, hangs or gets a signal.",
    functions: &[
        functions::MEMBERS,
        #[cfg(unix)]
        registered::functions::MEMBERS,
    ],
    types: &[],
    init: |_| Ok(()),
};

static WATCHDOG: TypeDef = TypeDef::of::<Watchdog>("faulthandler.watchdog");

const MOST_FRAMES: usize = 100;

static ON_CRASH: Locked<RefCell<Option<(faults::Guard, Output)>>> = Locked::new(RefCell::new(None));
static CRASH_FILE: AtomicI32 = AtomicI32::new(2);
static WAITING: Locked<Slot<Option<Obj<Watchdog>>>> = Locked::new(Slot::new(None));

/// Writes without a buffer, which a signal handler may do.
struct Descriptor(c_int);

impl Write for Descriptor {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let mut rest = text.as_bytes();
        while !rest.is_empty() {
            rest = &rest[os::file::write(self.0, rest).ok().filter(|count| *count > 0).ok_or(fmt::Error)?..];
        }
        Ok(())
    }
}

#[derive(Trace)]
struct Output {
    /// Held, so that it stays open.
    file: Value,
    number: c_int,
    shows_all_threads: bool,
}

impl Output {
    fn new(file: Option<&Value>, shows_all_threads: bool) -> PyResult<Output> {
        let Some(file) = file.cloned().or_else(|| sys::get("stderr")).filter(|file| !file.is_none()) else {
            fail!(RuntimeError, "sys.stderr is None")
        };
        let number = File::of(&file)?;
        if let Some(flush) = ops::find_attr(&file, name!("flush"))? {
            ops::call(&flush, []).unless(&exc::Exception)?;
        }
        Ok(Output { file, number, shows_all_threads })
    }

    fn dump(&self) -> fmt::Result {
        let out = &mut Descriptor(self.number);
        if !self.shows_all_threads {
            return out.write_str("Stack (most recent call first):\n").and_then(|()| write_own_stack(out));
        }
        for (index, (identifier, innermost)) in thread::current_frames().into_iter().rev().enumerate() {
            out.write_str(if index == 0 { "" } else { "\n" })?;
            write_heading(out, identifier)?;
            let frames = std::iter::successors(Some(innermost), |frame| frame.back());
            write_stack(out, frames.map(|frame| (frame.code(), frame.line())))?;
        }
        Ok(())
    }
}

fn write_heading(out: &mut Descriptor, identifier: u64) -> fmt::Result {
    let title = if identifier == thread::identifier() { "Current thread" } else { "Thread" };
    writeln!(out, "{title} {identifier:#018x} (most recent call first):")
}

fn write_stack(out: &mut Descriptor, mut places: impl Iterator<Item = (Obj<Code>, u32)>) -> fmt::Result {
    for (code, line) in places.by_ref().take(MOST_FRAMES) {
        writeln!(out, "  File \"{}\", line {line} in {}", code.filename, code.name)?;
    }
    places.next().map_or(Ok(()), |_| out.write_str("  ...\n"))
}

fn write_own_stack(out: &mut Descriptor) -> fmt::Result {
    thread::with_frame(|innermost| {
        let frames = std::iter::successors(innermost, |frame| frame.back());
        write_stack(out, frames.map(|frame| (frame.running_function().code(), frame.current_line())))
    })
}

fn report_crash(heading: &str, fault: &str) {
    let out = &mut Descriptor(CRASH_FILE.load(Relaxed));
    _ = write!(out, "{heading}: {fault}\n\n");
    // Only the holder of the global lock may look at frames.
    if thread::identifier() == signal::thread_identifier() {
        _ = write_heading(out, thread::identifier()).and_then(|()| write_own_stack(out));
    }
}

#[derive(Trace, Payload)]
#[payload(WATCHDOG)]
struct Watchdog {
    output: Output,
    #[untraced]
    timeout: Duration,
    repeats: bool,
    exits: bool,
    /// Released to cancel.
    #[untraced]
    wanted: Mutex,
}

fn keep_watch(watchdog: Value) {
    let Some(this) = watchdog.downcast::<Watchdog>() else { return };
    while matches!(this.wanted.acquire(Some(this.timeout)).map_err(Raised::catch), Ok(false)) {
        let (seconds, fraction) = (this.timeout.as_secs(), this.timeout.subsec_micros());
        let fraction = if fraction == 0 { String::new() } else { format!(".{fraction:06}") };
        let (hours, minutes, seconds) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
        _ = writeln!(Descriptor(this.output.number), "Timeout ({hours}:{minutes:02}:{seconds:02}{fraction})!");
        _ = this.output.dump();
        if this.exits {
            crate::os::process::exit_at_once(1);
        } else if !this.repeats {
            break;
        }
    }
}

#[builtins("faulthandler")]
mod functions {
    use super::*;

    /// Writes the frames of this thread, or of all, to a file.
    #[def("dump_traceback(file=None, all_threads=True)")]
    fn dump(file: Option<&Value>, all_threads: bool) -> PyResult<()> {
        Output::new(file, all_threads).map(|output| _ = output.dump())
    }

    /// Has a crash write the frames of the thread in which it happens.
    #[def("enable(file=None, all_threads=True, c_stack=True)")]
    fn enable(file: Option<&Value>, all_threads: bool, _c_stack: bool) -> PyResult<()> {
        let output = Output::new(file, all_threads)?;
        disable();
        CRASH_FILE.store(output.number, Relaxed);
        ON_CRASH.replace(Some((faults::watch(report_crash).map_err(failure)?, output)));
        Ok(())
    }

    /// Undoes enable, and tells whether that had been called.
    #[def("disable()")]
    fn disable() -> bool {
        ON_CRASH.take().is_some()
    }

    /// Whether a crash would be reported.
    #[def("is_enabled()")]
    fn is_enabled() -> bool {
        ON_CRASH.borrow().is_some()
    }

    /// Writes the frames of every thread after some seconds, and perhaps again and again, or then ends the process.
    #[def("dump_traceback_later(timeout, repeat=False, file=None, exit=False)")]
    fn dump_later(timeout: &Value, repeats: bool, file: Option<&Value>, exits: bool) -> PyResult<()> {
        let nanoseconds @ 1.. = system::nanoseconds(timeout)? else {
            fail!(ValueError, "timeout must be greater than 0")
        };
        let (output, timeout) = (Output::new(file, true)?, Duration::from_nanos(nanoseconds as u64));
        let watchdog = Obj::new(Watchdog { output, timeout, repeats, exits, wanted: Mutex::default() });
        watchdog.wanted.try_acquire();
        cancel();
        WAITING.set(Some(watchdog.clone()));
        thread::spawn(0, keep_watch, watchdog.into()).map(drop).map_err(failure)
    }

    /// Undoes dump_traceback_later.
    #[def("cancel_dump_traceback_later()")]
    fn cancel() {
        WAITING.take().inspect(|watchdog| watchdog.wanted.release());
    }
}
