//! How far a body that can be suspended has come.

use std::cell::Cell;
use std::ptr::NonNull;

use super::frame::Variables;
use super::generator::Step;
use super::{Frame, Shared};
use crate::prelude::*;
use crate::types::code::Code;
use crate::types::generator::forward;

/// Runs from where it stopped, and gives what it yields or returns. An unbound input stands for the exception in flight.
///
/// # Safety
/// The frame is the innermost, and both it and the progress have the slots and the code that the body was made for.
pub type Body = unsafe fn(&Frame, &Progress, Value) -> PyResult;

pub struct Progress {
    pub(super) variables: Variables,
    body: Cell<Body>,
    /// Zero at the start. What else it means is up to the body.
    point: Cell<usize>,
    /// What its `yield from` or `await` waits for.
    pub(super) delegate: Slot<Option<Value>>,
    /// The slots are a leaked box, since the evaluator has taken over from compiled code.
    owns_slots: Cell<bool>,
}

const ENDED: usize = usize::MAX;

impl Progress {
    /// It has no slots yet.
    #[inline(always)]
    pub(super) fn new(body: Body, evaluated: Option<Obj<Code>>) -> Self {
        Progress {
            variables: Variables::at(NonNull::from(&[]), evaluated),
            body: Cell::new(body),
            point: Cell::new(0),
            delegate: Slot::new(None),
            owns_slots: Cell::new(false),
        }
    }

    #[inline(always)]
    pub fn slots(&self) -> &[Shared] {
        // SAFETY: they are part of whatever holds this, or else are freed only when this is dropped.
        unsafe { self.variables.slots.get().as_ref() }
    }

    /// # Safety
    /// As [`Body`].
    #[inline(always)]
    pub(super) unsafe fn advance(&self, frame: &Frame, input: Value) -> PyResult<Step> {
        // SAFETY: the caller's promise.
        let output = unsafe { self.body.get()(frame, self, input) }?;
        Ok(if self.point.get() == ENDED { Step::Returned(output) } else { Step::Yielded(output) })
    }

    /// Where to go on. Unless the body calls [`Progress::suspend_at`], it has ended when it returns.
    #[inline(always)]
    pub fn take_point(&self) -> usize {
        self.point.replace(ENDED)
    }

    /// # Safety
    /// The body can go on from that point.
    #[inline(always)]
    pub unsafe fn suspend_at(&self, point: usize) {
        self.point.set(point);
    }

    /// Starts a `yield from` or an `await`. While the iterator yields, it is resumed directly and the body stays stopped.
    #[inline(never)]
    pub fn delegate_to(&self, iterator: Value) -> PyResult<Step> {
        let step = forward(&iterator, Ok(Value::NONE))?;
        if let Step::Yielded(_) = step {
            self.delegate.set(Some(iterator));
        }
        Ok(step)
    }

    /// What an unbound input stands for.
    #[inline(always)]
    pub fn thrown() -> Raised {
        Raised::already()
    }

    /// The point at which the evaluator starts with an instruction, and takes no input.
    pub const fn instruction_at(point: usize) -> Option<u32> {
        if point & 1 == 1 { Some((point >> 1) as u32) } else { None }
    }

    /// From now on the evaluator runs, with these registers.
    ///
    /// # Safety
    /// The old slots are empty, and `body` can run `code` from that instruction.
    pub(super) unsafe fn hand_over(&self, body: Body, code: &Obj<Code>, registers: Vec<Shared>, instruction: u32) {
        self.variables.slots.set(NonNull::from(Box::leak(registers.into_boxed_slice())));
        self.variables.evaluated.get_or_init(|| code.clone());
        self.owns_slots.set(true);
        self.body.set(body);
        self.point.set((instruction as usize) << 1 | 1);
    }
}

impl Drop for Progress {
    #[inline]
    fn drop(&mut self) {
        if self.owns_slots.get() {
            // SAFETY: `hand_over` has leaked the box.
            crate::memory::recycle(unsafe { Box::from_raw(self.variables.slots.get().as_ptr()) }.into_vec());
        }
    }
}
