//! The real stack: large enough for any recursion limit in use, and checked before it runs out.

use std::cell::Cell;
use std::io;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::JoinHandle;

use super::interrupt;
use super::thread::{self, THREAD};
use crate::memory::Locked;
use crate::prelude::*;

/// Address space only: a page costs memory once it is touched.
const LARGEST: usize = 4 << 30;
/// For the threads that a program starts, of which there may be thousands.
pub(super) const SECONDARY: usize = 256 << 20;
const SMALLEST: usize = 4 << 20;
/// For what runs between two checks, and for reporting the error.
const MARGIN: usize = 1 << 20;
/// Recursion that makes no Python frames, such as `repr` of nested lists, stops after this much.
const BASE_ALLOWANCE: usize = if cfg!(debug_assertions) { 32 << 20 } else { 8 << 20 };
const ALLOWANCE_PER_FRAME: usize = if cfg!(debug_assertions) { 16 << 10 } else { 4 << 10 };

static FLOOR: Locked<Cell<usize>> = Locked::new(Cell::new(0));
/// A call whose frame is below this takes the slow path. It is the floor, or the top of memory during an interrupt.
pub(super) static TRIPWIRE: AtomicUsize = AtomicUsize::new(0);

#[inline(always)]
fn position() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

/// Runs `main` in this thread, on the largest stack that the system grants. Another thread would be slower to start.
pub(crate) fn run_on_large_stack<R>(main: impl FnOnce() -> R) -> io::Result<R> {
    let mut size = LARGEST;
    let base = loop {
        match crate::os::pages::map_stack(size) {
            Err(_) if size > SMALLEST => size = SMALLEST.max(size / 4),
            outcome => break outcome?,
        }
    };
    let run = || {
        thread::begin((position(), size - MARGIN));
        main()
    };
    // SAFETY: the pages are aligned, serve nothing else and are never unmapped. A panic aborts, so nothing unwinds.
    Ok(unsafe { psm::on_stack(base, size, run) })
}

/// Starts a thread on a stack of `size`, or less if the system refuses. `body` is told the start and usable size.
pub(super) fn spawn(
    mut size: usize,
    body: impl Fn((usize, usize)) + Copy + Send + 'static,
) -> io::Result<JoinHandle<()>> {
    loop {
        match std::thread::Builder::new().stack_size(size).spawn(move || body((position(), size - MARGIN))) {
            Err(_) if size > SMALLEST => size = SMALLEST.max(size / 4),
            outcome => return outcome,
        }
    }
}

pub(super) fn allow_frames(count: usize) {
    let (start, size) = THREAD.stack.get();
    FLOOR.set(start - size.min(count.saturating_mul(ALLOWANCE_PER_FRAME).saturating_add(BASE_ALLOWANCE)));
    reset_tripwire();
}

pub(super) fn reset_tripwire() {
    TRIPWIRE.store(FLOOR.get(), Relaxed);
    if interrupt::is_requested() {
        TRIPWIRE.store(usize::MAX, Relaxed);
    }
}

/// Every recursion that a program can drive without making Python frames calls this at each level. `doing` ends the
/// message: " in comparison".
#[inline(always)]
pub fn check(doing: &str) -> PyResult<()> {
    if position() < FLOOR.get() { Err(overflow(doing)) } else { Ok(()) }
}

#[cold]
fn overflow(doing: &str) -> Raised {
    error!(RecursionError, "maximum recursion depth exceeded{doing}")
}
