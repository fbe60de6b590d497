//! The state of the running thread. It is a plain static, which the holder of the global lock owns.

use std::cell::Cell;
use std::ptr::NonNull;

use super::{Frame, stack};
use crate::memory::Locked;
use crate::prelude::*;

const DEFAULT_RECURSION_LIMIT: isize = 1000;

pub(crate) struct Thread {
    pub(super) frame: Cell<Option<NonNull<Frame>>>,
    /// How many more frames the recursion limit allows.
    pub(super) headroom: Cell<isize>,
    recursion_limit: Cell<isize>,
    /// The exception in flight.
    pub pending: Slot<Option<Obj<Exception>>>,
    /// It was raised again by the frame that had caught it, which is therefore in its traceback already.
    pub pending_has_entry: Cell<bool>,
    /// What the innermost `except` of the running generator, or else of the thread, is handling.
    pub handled: Slot<Option<Obj<Exception>>>,
    pub(super) resumer: Cell<Option<NonNull<Resumer>>>,
    /// The value on its way into or out of a generator. Unbound stands for the exception in flight.
    pub(super) transfer: Slot<Value>,
    /// The iterator that a generator has just begun to wait for.
    pub(super) delegate: Slot<Option<Value>>,
}

/// What was being handled when a generator was resumed. Lives on the stack while that generator runs.
pub(super) struct Resumer {
    pub handled: Option<Obj<Exception>>,
    pub outer: Option<NonNull<Resumer>>,
}

pub(crate) static THREAD: Locked<Thread> = Locked::new(Thread {
    frame: Cell::new(None),
    headroom: Cell::new(DEFAULT_RECURSION_LIMIT),
    recursion_limit: Cell::new(DEFAULT_RECURSION_LIMIT),
    pending: Slot::new(None),
    pending_has_entry: Cell::new(false),
    handled: Slot::new(None),
    resumer: Cell::new(None),
    transfer: Slot::new(Value::NONE),
    delegate: Slot::new(None),
});

/// `sys.exception()`
pub fn handled_exception() -> Option<Obj<Exception>> {
    // SAFETY: each resumer is unlinked before it leaves the stack.
    let resumer = |link: Option<NonNull<Resumer>>| link.map(|link| unsafe { link.as_ref() });
    let mut resumers = std::iter::successors(resumer(THREAD.resumer.get()), |inner| resumer(inner.outer));
    THREAD.handled.get().or_else(|| resumers.find_map(|resumer| resumer.handled.clone()))
}

/// Lends the innermost Python frame, if there is one.
pub fn with_frame<R>(read: impl FnOnce(Option<&Frame>) -> R) -> R {
    // SAFETY: a linked frame belongs to a call that has not returned, and so outlives this one.
    read(THREAD.frame.get().map(|frame| unsafe { frame.as_ref() }))
}

/// The number of Python frames.
pub fn depth() -> isize {
    THREAD.recursion_limit.get() - THREAD.headroom.get()
}

pub fn recursion_limit() -> isize {
    THREAD.recursion_limit.get()
}

pub fn set_recursion_limit(limit: isize) {
    THREAD.headroom.set(limit - depth());
    THREAD.recursion_limit.set(limit);
    stack::allow_frames(limit as usize);
}
