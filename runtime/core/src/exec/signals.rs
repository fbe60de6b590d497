//! The program's signal handlers, which run in the main thread when it next polls for interrupts.

use std::cell::Cell;

use super::interrupt::{self, Interrupt};
use super::thread;
use crate::memory::Locked;
use crate::os::signal;
use crate::prelude::*;

/// Whether to report that the wakeup descriptor was full.
pub static WARNS_WHEN_FULL: Locked<Cell<bool>> = Locked::new(Cell::new(true));

/// By signal number. It is empty until `_signal` is imported, and Ctrl-C then raises `KeyboardInterrupt`.
pub fn handlers() -> &'static Obj<List> {
    static HANDLERS: Lazy<Obj<List>> = Lazy::new();
    HANDLERS.get(|| List::from_vec(Vec::new()))
}

/// Another thread may have taken the request that a signal made.
pub(super) fn renew_request() {
    if thread::is_main() && signal::is_any_pending() {
        interrupt::request(Interrupt::Signal);
    }
}

pub(super) fn run_handlers() -> PyResult<()> {
    if !thread::is_main() {
        return Ok(());
    }
    if let Some(error) = signal::take_wakeup_error()
        && (WARNS_WHEN_FULL.get() || error.kind() != std::io::ErrorKind::WouldBlock)
    {
        let context = "while trying to write to the signal wakeup fd";
        exceptions::keeping_pending(|| exceptions::report_unraisable(crate::os::failure(error), context, &Value::NONE));
    }
    while let Some(number) = signal::take_pending() {
        run_handler(number).inspect_err(|_| renew_request())?;
    }
    Ok(())
}

fn run_handler(number: i32) -> PyResult<()> {
    let Some(handler) = handlers().get(number as usize) else {
        return Err(exceptions::raise_with(&exc::KeyboardInterrupt, &[]));
    };
    if !ops::is_callable(&handler) {
        return Ok(());
    }
    let frame = thread::with_frame(|frame| frame.map(|frame| frame.object())).into();
    let outcome = exceptions::keeping_pending(|| ops::call(&handler, [&number.into(), &frame]).map_err(Raised::catch));
    outcome.map(drop).map_err(exceptions::restore)
}
