//! Work that waits until the program next calls a function or goes round a loop.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::{lock, signals, stack};
use crate::memory::pacing;
use crate::prelude::*;

#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Interrupt {
    Collect = 1,
    Signal = 2,
    /// Another thread has waited long enough for the global lock.
    Switch = 4,
    /// An allocation that could not fail has taken from the reserve.
    OutOfMemory = 8,
    /// Compiled code has abandoned objects, or a container that has a mirror has changed.
    Release = 16,
    /// Waits for as long as the thread is [traced](super::tracing).
    Trace = 32,
}

static REQUESTED: AtomicU32 = AtomicU32::new(0);

/// Safe to call from a signal handler.
#[cold]
#[inline]
pub fn request(interrupt: Interrupt) {
    REQUESTED.fetch_or(interrupt as u32, Relaxed);
    stack::TRIPWIRE.store(usize::MAX, Relaxed);
}

#[inline(always)]
pub fn is_requested() -> bool {
    REQUESTED.load(Relaxed) != 0
}

#[inline(always)]
pub(super) fn has(interrupt: Interrupt) -> bool {
    REQUESTED.load(Relaxed) & interrupt as u32 != 0
}

/// Any loop that a program can make endless calls this.
#[inline(always)]
pub fn poll() -> PyResult<()> {
    if is_requested() { serve() } else { Ok(()) }
}

/// [`poll`] for nothing but a lack of memory.
#[inline(always)]
pub fn poll_memory() -> PyResult<()> {
    if has(Interrupt::OutOfMemory) { Err(exceptions::memory_error()) } else { Ok(()) }
}

pub(crate) fn withdraw(interrupt: Interrupt) {
    REQUESTED.fetch_and(!(interrupt as u32), Relaxed);
}

#[cold]
#[inline(never)]
pub(crate) fn serve() -> PyResult<()> {
    if REQUESTED.load(Relaxed) == Interrupt::Trace as u32 {
        return Ok(());
    }
    poll_memory()?;
    let requested = REQUESTED.fetch_and(Interrupt::Trace as u32, Relaxed);
    stack::reset_tripwire();
    super::token::release_abandoned();
    crate::object::foreign::installed().inspect(|bridge| (bridge.catch_up)());
    if requested & Interrupt::Collect as u32 != 0 {
        exceptions::keeping_pending(pacing::collect_if_due);
    }
    if requested & Interrupt::Switch as u32 != 0 {
        lock::switch();
    }
    if requested & Interrupt::Signal as u32 != 0 {
        signals::run_handlers()?;
    }
    Ok(())
}
