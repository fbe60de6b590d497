//! The real stack: it grows as far as the recursion limit needs, and is checked before it runs out.
//!
//! Each stack starts small, with unused addresses below it. Reserving those would count against a limit on memory.
//!
//! A stack starts at 8 MB, and grows up to 4 GB in the main thread and 1 GB in others.
//!
//! Windows keeps track of each stack itself, and makes it grow. There the whole size is reserved at the start.

use std::cell::Cell;
use std::io;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::JoinHandle;

use super::interrupt;
use super::thread::{self, THREAD};
use crate::memory::Locked;
use crate::os::pages;
use crate::prelude::*;

const LARGEST: usize = 4 << 30;
/// For the threads that a program starts, of which there may be thousands.
#[cfg(unix)]
const LARGEST_SECONDARY: usize = 1 << 30;
#[cfg(unix)]
const MOST_SECONDARY: usize = 1 << 14;
const FIRST_SIZE: usize = 8 << 20;
#[cfg(unix)]
const LARGEST_STEP: usize = 32 << 20;
/// Where a stack cannot grow.
const FIXED_SIZE: usize = 256 << 20;
/// For what runs between two checks, and for reporting the error.
const MARGIN: usize = 2 << 20;
/// Recursion that makes no Python frames, such as `repr` of nested lists, stops after this much.
const BASE_ALLOWANCE: usize = if cfg!(debug_assertions) { 32 << 20 } else { 8 << 20 };
const ALLOWANCE_PER_FRAME: usize = if cfg!(debug_assertions) { 16 << 10 } else { 4 << 10 };

static FLOOR: Locked<Cell<usize>> = Locked::new(Cell::new(0));
/// A call whose frame is below this takes the slow path. It is the floor, or the top of memory during an interrupt.
pub(super) static TRIPWIRE: AtomicUsize = AtomicUsize::new(0);

#[cfg(unix)]
thread_local! {
    /// Where the unused part of the stack that the system gave this thread starts.
    static SYSTEM_STACK: Cell<Option<NonNull<u8>>> = const { Cell::new(None) };
}

#[inline(always)]
fn position() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

#[derive(Clone, Copy)]
pub(super) struct Stack {
    /// Its lowest address.
    base: NonNull<u8>,
    size: usize,
    #[cfg_attr(windows, expect(dead_code, reason = "each stack has its whole size from the start"))]
    largest: usize,
}

// SAFETY: it only describes memory, which one thread at a time uses.
unsafe impl Send for Stack {}

/// Halfway to the system's own stack, where nothing else is mapped, and as random as that.
#[cfg(unix)]
fn unused_addresses() -> usize {
    static TOP: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    *TOP.get_or_init(|| (position() / 2) & !(pages::HUGE - 1))
}

impl Stack {
    pub const NONE: Stack = Stack { base: NonNull::dangling(), size: 0, largest: 0 };

    /// Under the first of these addresses that the system grants.
    #[cfg(unix)]
    fn new(tops: impl IntoIterator<Item = Option<usize>>, size: usize, largest: usize) -> io::Result<Stack> {
        let growing = tops.into_iter().find_map(|top| pages::map_stack_at(top?.checked_sub(size)?, size));
        if let Some(base) = growing {
            return Ok(Stack { base, size, largest });
        }
        let mut size = size.max(FIXED_SIZE);
        loop {
            match pages::map_stack(size) {
                Err(_) if size > FIRST_SIZE => size = FIRST_SIZE.max(size / 4),
                outcome => return outcome.map(|base| Stack { base, size, largest: size }),
            }
        }
    }

    /// The one that this thread runs on, which foreign code has started. It cannot grow.
    pub(super) fn of_system() -> Stack {
        const LEAST_SIZE: usize = 64 << 10;
        let (base, size) = pages::thread_stack().unwrap_or((position() - LEAST_SIZE, LEAST_SIZE));
        let base = NonNull::new(std::ptr::without_provenance_mut(base)).unwrap_or(NonNull::dangling());
        Stack { base, size, largest: size }
    }

    /// What lies above the margin.
    fn usable_size(self) -> usize {
        self.size - MARGIN.min(self.size / 4)
    }

    fn top(self) -> usize {
        self.base.addr().get() + self.size
    }

    #[cfg(unix)]
    fn grown(self) -> Option<Stack> {
        let step = self.size.min(LARGEST_STEP).min(self.largest - self.size);
        let base = pages::map_stack_at(self.base.addr().get() - step, step)?;
        Some(Stack { base, size: self.size + step, ..self })
    }

    #[cfg(windows)]
    fn grown(self) -> Option<Stack> {
        None
    }

    #[cfg(unix)]
    fn run<R>(self, body: impl FnOnce() -> R) -> R {
        // The switch itself has some frames below this one.
        SYSTEM_STACK.set(NonNull::new(psm::stack_pointer().map_addr(|address| (address - (16 << 10)) & !0xfff)));
        // SAFETY: the pages are aligned, serve nothing else and outlive the call. A panic aborts, so nothing unwinds.
        unsafe { psm::on_stack(self.base.as_ptr(), self.size, body) }
    }

    /// # Safety
    /// Nothing runs on it, or will.
    #[cfg(unix)]
    unsafe fn unmap(self) {
        // SAFETY: the caller's promise.
        unsafe { pages::unmap(self.base, self.size) }
    }
}

/// Runs `main` in this thread, on a stack that can grow. Another thread would be slower to start.
#[cfg(unix)]
pub(crate) fn run_on_large_stack<R>(main: impl FnOnce() -> R) -> io::Result<R> {
    let stack = Stack::new([Some(unused_addresses())], FIRST_SIZE, LARGEST - MARGIN)?;
    crate::memory::set_reserve_aside();
    Ok(stack.run(|| {
        thread::begin(stack);
        main()
    }))
}

#[cfg(windows)]
pub(crate) fn run_on_large_stack<R>(main: impl FnOnce() -> R) -> io::Result<R> {
    pages::on_fiber([LARGEST, FIXED_SIZE, FIRST_SIZE], || {
        crate::memory::set_reserve_aside();
        thread::begin(Stack::of_system());
        main()
    })
}

/// Starts a thread on a stack of at least `size`. `body` is told of that, and gives it back as it has grown.
#[cfg(unix)]
pub(super) fn spawn(size: usize, body: impl FnOnce(Stack) -> Stack + Send + 'static) -> io::Result<JoinHandle<()>> {
    static STARTED: AtomicUsize = AtomicUsize::new(0);
    let top = |_| {
        let place = STARTED.fetch_add(1, Relaxed) % MOST_SECONDARY;
        unused_addresses().checked_sub(LARGEST + place * LARGEST_SECONDARY)
    };
    let largest = LARGEST_SECONDARY - MARGIN;
    let stack = Stack::new((0..64).map(top), size.next_multiple_of(pages::HUGE).clamp(FIRST_SIZE, largest), largest)?;
    // SAFETY: the thread has left the stack by then, or has never started.
    unsafe {
        let start = move || stack.run(|| body(stack)).unmap();
        std::thread::Builder::new().stack_size(1 << 20).spawn(start).inspect_err(|_| stack.unmap())
    }
}

#[cfg(windows)]
pub(super) fn spawn(size: usize, body: impl FnOnce(Stack) -> Stack + Send + 'static) -> io::Result<JoinHandle<()>> {
    std::thread::Builder::new().stack_size(size.max(FIXED_SIZE)).spawn(|| _ = body(Stack::of_system()))
}

fn allowance(frames: usize) -> usize {
    frames.saturating_mul(ALLOWANCE_PER_FRAME).saturating_add(BASE_ALLOWANCE)
}

pub(super) fn allow_frames(count: usize) {
    let stack = THREAD.stack.get();
    FLOOR.set(stack.top() - allowance(count).min(stack.usable_size()));
    reset_tripwire();
}

pub(super) fn reset_tripwire() {
    TRIPWIRE.store(FLOOR.get(), Relaxed);
    if interrupt::is_requested() {
        TRIPWIRE.store(usize::MAX, Relaxed);
    }
}

/// Runs code that makes room with `stacker`, and runs no Python. On any stack but the system's, that maps a new one.
#[cfg(unix)]
pub fn on_system_stack<R>(body: impl FnOnce() -> R) -> R {
    const SURE_SIZE: usize = 64 << 10;
    let Some(top) = SYSTEM_STACK.take() else { return body() };
    // SAFETY: nothing else uses that part until `top` has been put back. A panic aborts, so nothing unwinds.
    let result = unsafe { psm::on_stack(top.as_ptr().wrapping_sub(SURE_SIZE), SURE_SIZE, body) };
    SYSTEM_STACK.set(Some(top));
    result
}

/// Every stack is the system's.
#[cfg(windows)]
pub fn on_system_stack<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// Every recursion that a program can drive without making Python frames calls this at each level. `doing` ends the
/// message: " in comparison".
#[inline(always)]
pub fn check(doing: &str) -> PyResult<()> {
    if position() < FLOOR.get() { grow(doing) } else { Ok(()) }
}

#[cold]
fn grow(doing: &str) -> PyResult<()> {
    let frames = thread::recursion_limit() as usize;
    while position() < FLOOR.get() {
        let stack = Some(THREAD.stack.get()).filter(|stack| stack.usable_size() < allowance(frames));
        let Some(grown) = stack.and_then(Stack::grown) else {
            fail!(RecursionError, "maximum recursion depth exceeded{doing}")
        };
        THREAD.stack.set(grown);
        allow_frames(frames);
    }
    Ok(())
}
