//! The part that running code has in tracing. The rest is the evaluator's, which runs whatever is traced.
//!
//! While a thread is traced, an interrupt is always waiting. So each call and each round of a loop takes the slow path
//! that it has anyway, and is diverted there. A compiled frame that is under way is handed over after its next call.

use std::cell::Cell;
use std::rc::Rc;

use super::generator::Step;
use super::interrupt::{self, Interrupt};
use super::thread::{self, THREAD};
use super::{Frame, FrameObject, stack};
use crate::memory::Locked;
use crate::modules::NativeModule;
use crate::prelude::*;
use crate::types::code::{Code, Spot};

/// What the evaluator does about it.
pub struct Tracer {
    /// The functions of `sys`.
    pub sys: &'static NativeModule,
    pub monitoring: &'static NativeModule,
    /// Whether any event of this code is wanted in this thread.
    pub watches: fn(&Obj<Code>) -> bool,
    /// A frame has become the innermost.
    pub entered: fn(&Frame),
    /// A generator is about to get this input, which is its first if the flag is set.
    pub resumes: fn(&Frame, PyResult, bool) -> PyResult,
    pub stops: fn(&Frame, PyResult<Step>) -> PyResult<Step>,
    /// An assignment to `f_lineno`.
    pub jump: fn(&Obj<FrameObject>, i64) -> PyResult<()>,
}

/// What one thread has asked for.
#[derive(Default)]
pub struct Observers {
    pub trace: Slot<Option<Value>>,
    pub profile: Slot<Option<Value>>,
    /// A callback runs, and is not traced itself.
    pub is_reporting: Cell<bool>,
    /// The `StopIteration` that a frame has ended with since the last instruction began.
    pub stop: Slot<Option<Value>>,
}

impl Observers {
    pub fn has_any(&self) -> bool {
        self.trace.is_some() || self.profile.is_some()
    }
}

/// How far a tracer has followed a frame.
#[derive(Clone, Copy, Default)]
pub struct Trail {
    /// The frame's place at the time. Once that has changed, the rest is out of date.
    pub place: u32,
    /// The last that the program has been seen at. Control may reach an instruction of the compiler's own from any line.
    pub spot: Option<Spot>,
    pub instruction: Option<u32>,
    /// Its next line is a step even if it is the same: it has only been called, or goes round a loop.
    pub is_new: bool,
    /// A tracer is being told of a line, and has chosen this instruction to go on with, if any.
    pub jump: Option<Option<u32>>,
}

impl Trail {
    /// One that begins where the frame stands.
    pub fn at(frame: &Frame) -> Trail {
        Trail { place: frame.place(), spot: Some(frame.spot()), ..Trail::default() }
    }
}

/// Whether anything observes all threads.
static IS_MONITORED: Locked<Cell<bool>> = Locked::new(Cell::new(false));

#[inline(always)]
pub fn is_on() -> bool {
    interrupt::has(Interrupt::Trace)
}

pub fn set_monitored(is_monitored: bool) {
    IS_MONITORED.set(is_monitored);
    update();
}

/// Turns tracing on or off, after a change to this thread's observers or of the thread.
pub fn update() {
    let own = THREAD.observers.borrow();
    let is_wanted = IS_MONITORED.get() || own.as_ref().is_some_and(|own| own.has_any());
    let is_wanted = is_wanted && !own.as_ref().is_some_and(|own| own.is_reporting.get()) && !thread::is_finalizing();
    if is_wanted && !is_on() {
        interrupt::request(Interrupt::Trace);
    } else if !is_wanted && is_on() {
        interrupt::withdraw(Interrupt::Trace);
        stack::reset_tripwire();
    }
}

pub fn observers() -> Rc<Observers> {
    THREAD.observers.borrow_mut().get_or_insert_default().clone()
}

pub(crate) fn tracer() -> Option<&'static Tracer> {
    crate::import::evaluator().map(|evaluator| &evaluator.tracer)
}

/// Whether a call of this function must be left to the evaluator.
pub(super) fn diverts(code: &Obj<Code>) -> bool {
    is_on() && code.def.is_some_and(|def| def.has_bytecode()) && tracer().is_some_and(|tracer| (tracer.watches)(code))
}
