//! `PyThreadState`, of which Cython, cffi and pybind11 use a few fields directly.

use std::cell::{Cell, RefCell};
use std::ffi::{c_int, c_ulong, c_void};
use std::mem::offset_of;
use std::ptr;

use super::Field;

/// One level of `except` in C.
#[repr(C)]
pub struct Handling {
    pub exception: Field,
    outer: Cell<*const Handling>,
}

#[repr(C)]
pub struct ThreadState {
    neighbours: [usize; 2],
    interpreter: *const c_void,
    before: [Cell<usize>; 11],
    /// The exception in flight, while C runs.
    pub exception: Field,
    handling: Cell<*const Handling>,
    pub dict: Field,
    /// How many calls of `PyGILState_Ensure` are open, and one for a thread that Python has started.
    pub entries: Cell<c_int>,
    asynchronous_exception: usize,
    identifier: c_ulong,
    after: [Cell<usize>; 108],
    // The rest is ours.
    outermost: Handling,
    /// How many calls into C are under way.
    pub depth: Cell<usize>,
    /// The address of the receiver of the innermost one.
    pub receiver: Cell<usize>,
    /// The identities of the containers that C has been handed during those calls.
    pub handed: RefCell<Vec<u64>>,
    /// How many of them came before the innermost call.
    pub handed_earlier: Cell<usize>,
}

const _: () = assert!(offset_of!(ThreadState, exception) == 112 && offset_of!(ThreadState, entries) == 136);

/// `PyInterpreterState`, which is opaque.
static INTERPRETER: [usize; 64] = [0; 64];

/// Frees the state as its thread ends. The lock is not held then, so its few objects stay.
struct Keeper;

thread_local! {
    static CURRENT: Cell<*mut ThreadState> = const { Cell::new(ptr::null_mut()) };
    static KEEPER: Keeper = const { Keeper };
}

impl Drop for Keeper {
    fn drop(&mut self) {
        // SAFETY: `create` has made it, and its thread runs no more Python code.
        let state = unsafe { Box::from_raw(CURRENT.replace(ptr::null_mut())) };
        // C that keeps a thread's state alive for itself still reads it.
        if state.dict.peek().is_some() {
            std::mem::forget(state);
        }
    }
}

impl ThreadState {
    /// This thread's. It is not sent to another.
    #[inline(always)]
    pub fn current() -> &'static ThreadState {
        // SAFETY: it lives as long as the thread.
        unsafe { CURRENT.get().as_ref() }.unwrap_or_else(ThreadState::create)
    }

    #[cold]
    fn create() -> &'static ThreadState {
        let state = Box::leak(Box::new(ThreadState {
            neighbours: [0; 2],
            interpreter: ThreadState::interpreter(),
            before: [const { Cell::new(0) }; 11],
            exception: Field::default(),
            handling: Cell::new(ptr::null()),
            dict: Field::default(),
            entries: Cell::new(1),
            asynchronous_exception: 0,
            // SAFETY: no memory is involved.
            identifier: unsafe { libc::pthread_self() as _ },
            after: [const { Cell::new(0) }; 108],
            outermost: Handling { exception: Field::default(), outer: Cell::new(ptr::null()) },
            depth: Cell::new(0),
            receiver: Cell::new(0),
            handed: RefCell::default(),
            handed_earlier: Cell::new(0),
        }));
        state.handling.set(&raw const state.outermost);
        CURRENT.set(state);
        _ = KEEPER.try_with(|_| ());
        state
    }

    pub fn interpreter() -> *const c_void {
        INTERPRETER.as_ptr().cast()
    }

    pub fn identifier(&self) -> c_ulong {
        self.identifier
    }

    /// The levels of `except` in C, the innermost first. There is at least one.
    #[inline]
    pub fn handling(&self) -> impl Iterator<Item = &Handling> {
        // SAFETY: C takes a level out of the chain before it frees it.
        let level = |pointer: &Cell<*const Handling>| unsafe { pointer.get().as_ref() };
        std::iter::successors(level(&self.handling), move |inner| level(&inner.outer))
    }
}
