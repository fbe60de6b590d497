//! A frame as Python sees it: a view of the running frame, and later what is left of it.

use std::cell::{Cell, RefCell};
use std::ptr::NonNull;

use super::Frame;
use super::generator::{Generator, State};
use super::tracing::Trail;
use crate::prelude::*;
use crate::types::code::{Code, Spot};
use crate::types::function::Function;

#[derive(Trace, Payload)]
#[payload(crate::types::frame::FRAME)]
pub struct FrameObject {
    pub function: Obj<Function>,
    /// What was stored through `f_locals` under names that are no variables.
    pub added_locals: Slot<Option<Obj<Dict>>>,
    /// `f_trace`
    pub tracer: Slot<Value>,
    pub traces_lines: Cell<bool>,
    pub traces_instructions: Cell<bool>,
    #[untraced]
    pub trail: Cell<Trail>,
    running: Cell<Option<NonNull<Frame>>>,
    #[untraced]
    last_spot: Cell<Spot>,
    last_back: Slot<Option<Obj<FrameObject>>>,
    /// While it runs: the values that stores have displaced, which an operation may still be borrowing.
    last_variables: RefCell<Vec<Value>>,
}

impl FrameObject {
    /// # Safety
    /// [`FrameObject::detach`] is called before the frame goes.
    pub(super) unsafe fn attached(frame: &Frame) -> Self {
        let object = FrameObject::finished(frame.running_function().clone(), 0);
        object.running.set(Some(NonNull::from(frame)));
        object
    }

    /// The frame of a function that has no variables and does not run, as C extensions put into tracebacks.
    pub fn finished(function: Obj<Function>, line: u32) -> Self {
        FrameObject {
            function,
            added_locals: Slot::new(None),
            tracer: Slot::new(Value::NONE),
            traces_lines: Cell::new(true),
            traces_instructions: Cell::new(false),
            running: Cell::new(None),
            last_spot: Cell::new(Spot::on_line(line)),
            trail: Cell::default(),
            last_back: Slot::new(None),
            last_variables: RefCell::default(),
        }
    }

    pub(super) fn detach(&self, spot: Spot, back: Option<Obj<FrameObject>>, variables: Vec<Value>) {
        self.running.set(None);
        self.last_spot.set(spot);
        self.last_back.set(back);
        self.last_variables.replace(variables);
    }

    /// Must not be kept while Python code runs, which could end a generator's frame.
    fn running(&self) -> Option<&Frame> {
        // SAFETY: the promise made to `attached`.
        self.running.get().map(|frame| unsafe { frame.as_ref() })
    }

    pub fn is_finished(&self) -> bool {
        self.running().is_none()
    }

    /// The generator or coroutine that it belongs to, until that finishes.
    pub fn generator(&self) -> Option<Value> {
        self.running()?.generator()
    }

    pub fn code(&self) -> Obj<Code> {
        self.function.code.get()
    }

    pub fn spot(&self) -> Spot {
        let trail = self.trail.get();
        let of_running =
            |frame: &Frame| trail.spot.filter(|_| frame.place() == trail.place).unwrap_or_else(|| frame.spot());
        self.running().map_or(self.last_spot.get(), of_running)
    }

    pub fn line(&self) -> u32 {
        self.spot().line
    }

    pub fn back(&self) -> Option<Obj<FrameObject>> {
        let Some(frame) = self.running() else { return self.last_back.get() };
        // A suspended generator may still be linked to the one that waits for it.
        let is_suspended =
            |owner: Value| owner.downcast::<Generator>().is_some_and(|it| it.state() == State::Suspended);
        frame.back().filter(|_| !frame.generator().is_some_and(is_suspended)).map(Frame::object)
    }

    /// The slots of the code's variables, some perhaps unbound.
    pub fn variables(&self) -> Vec<Value> {
        match self.running() {
            Some(frame) => (0..).map_while(|index| frame.variable(index)).collect(),
            None => self.last_variables.borrow().clone(),
        }
    }

    pub fn set_variable(&self, index: usize, value: Value) {
        let _old = match self.running() {
            Some(frame) => frame.slots().get(index).map(|slot| {
                let old = slot.0.replace(value);
                self.last_variables.borrow_mut().extend(old.is_heap().then(|| old.clone()));
                old
            }),
            None => self.last_variables.borrow_mut().get_mut(index).map(|slot| std::mem::replace(slot, value)),
        };
    }

    /// Drops what a finished frame holds.
    pub fn clear(&self) {
        crate::memory::recycle(self.last_variables.take());
        self.added_locals.take();
        self.tracer.take();
    }
}

impl Drop for FrameObject {
    fn drop(&mut self) {
        self.clear();
    }
}
