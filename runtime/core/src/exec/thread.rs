//! The state of the running thread. It is a plain static, which the holder of the global lock owns.
//! A thread that takes the lock first moves the state of the last holder aside.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ptr::NonNull;
use std::rc::Rc;

use super::lock::{self, GlobalLock};
use super::stack::Stack;
use super::tracing::{self, Observers};
use super::{Frame, FrameObject, signals, stack};
use crate::memory::Locked;
use crate::os::signal;
use crate::prelude::*;

const DEFAULT_RECURSION_LIMIT: isize = 1000;

pub(crate) struct Thread {
    pub(super) frame: Cell<Option<NonNull<Frame>>>,
    /// How many more frames the recursion limit allows.
    pub(super) headroom: Cell<isize>,
    /// The exception in flight.
    pub pending: Slot<Option<Obj<Exception>>>,
    /// It was raised again by the frame that had caught it, which is therefore in its traceback already.
    pub pending_has_entry: Cell<bool>,
    /// What the innermost `except` of the running generator, or else of the thread, is handling.
    pub handled: Slot<Option<Obj<Exception>>>,
    pub(super) resumer: Cell<Option<NonNull<Resumer>>>,
    /// What compiled code has let go of, until Python code may run.
    pub(super) abandoned: RefCell<Vec<Value>>,
    /// What a side exit has for the evaluator, or a typed function for its caller.
    pub(super) handed_over: RefCell<Vec<Value>>,
    pub(super) stack: Cell<Stack>,
    identifier: Cell<u64>,
    serial: Cell<u64>,
    /// How many destructions are under way, one inside another.
    pub destructions: Cell<u32>,
    /// The containers whose `repr` is being made.
    pub being_shown: RefCell<Vec<u64>>,
    /// `sys.set_asyncgen_hooks`
    pub first_iteration_hook: Slot<Value>,
    pub finalizer_hook: Slot<Value>,
    /// `sys.set_coroutine_origin_tracking_depth`
    pub origin_depth: Cell<usize>,
    pub(super) observers: RefCell<Option<Rc<Observers>>>,
    context: Slot<Option<Value>>,
    locals: Slot<Option<Value>>,
}

/// What was being handled when a generator was resumed. Lives on the stack while that generator runs.
pub(super) struct Resumer {
    pub handled: Option<Obj<Exception>>,
    pub outer: Option<NonNull<Resumer>>,
}

pub(crate) static THREAD: Locked<Thread> = Locked::new(Thread::new());
static RECURSION_LIMIT: Locked<Cell<isize>> = Locked::new(Cell::new(DEFAULT_RECURSION_LIMIT));
/// The threads that do not hold the lock, by serial number. Their headroom is counted from a limit of zero.
static SUSPENDED: Locked<RefCell<BTreeMap<u64, Thread>>> = Locked::new(RefCell::new(BTreeMap::new()));
static IS_FINALIZING: Locked<Cell<bool>> = Locked::new(Cell::new(false));
static LAST_SERIAL: Locked<Cell<u64>> = Locked::new(Cell::new(0));
static MAIN_IDENTIFIER: Locked<Cell<u64>> = Locked::new(Cell::new(0));

/// Writes the constructor and the exchange from one list, so that neither can miss a field.
macro_rules! fields {
    (cells { $($cell:ident: $start:expr,)* } slots { $($slot:ident: $empty:expr,)* }) => {
        impl Thread {
            const fn new() -> Thread {
                Thread { $($cell: $start,)* $($slot: Slot::new($empty),)* }
            }

            fn swap(&self, other: &Thread) {
                $(self.$cell.swap(&other.$cell);)*
                $(self.$slot.set(other.$slot.replace(self.$slot.take()));)*
            }
        }
    };
}

fields! {
    cells {
        frame: Cell::new(None),
        headroom: Cell::new(0),
        pending_has_entry: Cell::new(false),
        resumer: Cell::new(None),
        stack: Cell::new(Stack::NONE),
        identifier: Cell::new(0),
        serial: Cell::new(0),
        destructions: Cell::new(0),
        being_shown: RefCell::new(Vec::new()),
        origin_depth: Cell::new(0),
        abandoned: RefCell::new(Vec::new()),
        handed_over: RefCell::new(Vec::new()),
        observers: RefCell::new(None),
    }
    slots {
        pending: None,
        handled: None,
        first_iteration_hook: Value::NONE,
        finalizer_hook: Value::NONE,
        context: None,
        locals: None,
    }
}

/// Makes the state that of a new thread. The first is the main one.
pub(super) fn begin(stack: Stack) {
    set_aside();
    LAST_SERIAL.set(LAST_SERIAL.get() + 1);
    THREAD.serial.set(LAST_SERIAL.get());
    THREAD.identifier.set(signal::thread_identifier());
    THREAD.stack.set(stack);
    if serial() == 1 {
        MAIN_IDENTIFIER.set(identifier());
    }
    apply_recursion_limit();
    tracing::update();
}

fn apply_recursion_limit() {
    THREAD.headroom.set(THREAD.headroom.get() + recursion_limit());
    stack::allow_frames(recursion_limit() as usize);
}

/// Leaves the state blank, if it is still that of a thread which has let go of the lock.
fn set_aside() {
    let (serial, state) = (serial(), Thread::new());
    if serial != 0 {
        THREAD.headroom.set(-depth());
        THREAD.swap(&state);
        SUSPENDED.borrow_mut().insert(serial, state);
    }
}

/// For a thread that has the lock again. Mostly no other has had it meanwhile.
pub(super) fn resume(own: u64) {
    if serial() != own {
        set_aside();
        SUSPENDED.borrow_mut().remove(&own).inspect(|state| THREAD.swap(state));
        apply_recursion_limit();
        tracing::update();
    }
    signals::renew_request();
}

/// Starts a thread that calls `run`, and gives its identifier. The stack has at least `stack_size` bytes if it can.
pub fn spawn(stack_size: usize, run: fn(Value), argument: Value) -> std::io::Result<u64> {
    // An object cannot be sent, so it waits here until the new thread holds the lock.
    static ARGUMENTS: Locked<RefCell<BTreeMap<u64, Value>>> = Locked::new(RefCell::new(BTreeMap::new()));
    let lock = GlobalLock::shared();
    let started = stack::spawn(stack_size, move |stack| {
        lock.acquire();
        begin(stack);
        let argument = ARGUMENTS.borrow_mut().remove(&identifier());
        run(argument.unwrap_or_default());
        end()
    })?;
    let identifier = crate::os::process::identifier_of(&started);
    std::mem::forget(ARGUMENTS.borrow_mut().insert(identifier, argument));
    Ok(identifier)
}

/// Ends the running thread's state, and lets go of the lock. Gives its stack as that has grown.
pub(super) fn end() -> Stack {
    release_objects();
    // What finalisers have stored since then can run no more code.
    let ended = Thread::new();
    THREAD.swap(&ended);
    let grown = std::mem::ManuallyDrop::new(ended).stack.get();
    lock::leave();
    grown
}

/// Drops what the running thread keeps, as it ends.
pub fn release_objects() {
    let observers = THREAD.observers.take();
    tracing::update();
    drop(observers);
    THREAD.first_iteration_hook.set(Value::NONE);
    THREAD.finalizer_hook.set(Value::NONE);
    THREAD.context.set(None);
    THREAD.locals.set(None);
}

/// The program has ended, and no other thread gets another turn.
pub(crate) fn begin_finalizing() {
    IS_FINALIZING.set(true);
    tracing::update();
    lock::keep_for_ever();
}

pub fn is_finalizing() -> bool {
    IS_FINALIZING.get()
}

/// In the child of a fork, where only the running thread is left.
pub fn become_only() {
    lock::keep_for_ever();
    // Their stacks may be reused, so frames that outlive them must stop pointing there.
    for state in SUSPENDED.take().into_values() {
        frames_of(&state).for_each(|frame| frame.retire(Vec::new));
        std::mem::forget(state);
    }
    MAIN_IDENTIFIER.set(identifier());
    signal::receive_here();
    super::foreign_threads::renew();
}

fn frames_of(thread: &Thread) -> impl Iterator<Item = &Frame> {
    // SAFETY: a thread leaves no frame while it does not hold the lock.
    std::iter::successors(thread.frame.get().map(|frame| unsafe { frame.as_ref() }), |frame| frame.back())
}

/// The identifier and the innermost frame of each thread that has one.
pub fn current_frames() -> Vec<(u64, Obj<FrameObject>)> {
    let innermost = |thread: &Thread| Some((thread.identifier.get(), frames_of(thread).next()?.object()));
    SUSPENDED.borrow().values().chain([&*THREAD]).filter_map(innermost).collect()
}

/// Those of every thread.
pub fn all_observers() -> Vec<Rc<Observers>> {
    let own = |thread: &Thread| thread.observers.borrow_mut().get_or_insert_default().clone();
    SUSPENDED.borrow().values().chain([&*THREAD]).map(own).collect()
}

/// Visits the running frames of every thread. It must not run Python code.
pub fn for_each_frame(visit: impl FnMut(&Frame)) {
    SUSPENDED.borrow().values().chain([&*THREAD]).flat_map(frames_of).for_each(visit);
}

/// Whether a thread with this identifier has begun and not ended.
pub fn exists(identifier: u64) -> bool {
    SUSPENDED.borrow().values().chain([&*THREAD]).any(|thread| thread.identifier.get() == identifier)
}

/// `threading.get_ident()`. A later thread may get the same.
#[inline]
pub fn identifier() -> u64 {
    THREAD.identifier.get()
}

/// A number that no other thread has had.
pub fn serial() -> u64 {
    THREAD.serial.get()
}

pub fn main_identifier() -> u64 {
    MAIN_IDENTIFIER.get()
}

pub fn is_main() -> bool {
    identifier() == main_identifier()
}

/// The current context of `contextvars`.
pub fn context() -> &'static Slot<Option<Value>> {
    &THREAD.context
}

/// Which instances of `threading.local` the thread has used.
pub fn locals() -> &'static Slot<Option<Value>> {
    &THREAD.locals
}

/// `sys.exception()`
pub fn handled_exception() -> Option<Obj<Exception>> {
    handled_by(&THREAD)
}

/// The identifier of each thread, and what it is handling.
pub fn current_exceptions() -> Vec<(u64, Option<Obj<Exception>>)> {
    SUSPENDED.borrow().values().chain([&*THREAD]).map(|thread| (thread.identifier.get(), handled_by(thread))).collect()
}

#[inline]
fn handled_by(thread: &Thread) -> Option<Obj<Exception>> {
    // SAFETY: each resumer is unlinked before it leaves the stack.
    let resumer = |link: Option<NonNull<Resumer>>| link.map(|link| unsafe { link.as_ref() });
    let mut resumers = std::iter::successors(resumer(thread.resumer.get()), |inner| resumer(inner.outer));
    thread.handled.get().or_else(|| resumers.find_map(|resumer| resumer.handled.clone()))
}

/// Lends the innermost Python frame, if there is one.
pub fn with_frame<R>(read: impl FnOnce(Option<&Frame>) -> R) -> R {
    // SAFETY: a linked frame belongs to a call that has not returned, and so outlives this one.
    read(THREAD.frame.get().map(|frame| unsafe { frame.as_ref() }))
}

/// The number of Python frames.
pub fn depth() -> isize {
    RECURSION_LIMIT.get() - THREAD.headroom.get()
}

pub fn recursion_limit() -> isize {
    RECURSION_LIMIT.get()
}

pub fn set_recursion_limit(limit: isize) {
    THREAD.headroom.set(limit - depth());
    RECURSION_LIMIT.set(limit);
    stack::allow_frames(limit as usize);
}

/// Gives what [`end_handling`] needs.
pub fn begin_handling(exception: Obj<Exception>) -> Value {
    THREAD.handled.replace(Some(exception)).into()
}

/// Goes back to handling the exception that was being handled before the present one, or `None`.
pub fn end_handling(outer: Value) {
    THREAD.handled.set(outer.into_obj().ok());
}
