//! The state of a future, and how that changes.

use std::cell::Cell;

use ophid_runtime::exceptions::Traceback;
use ophid_runtime::exec::generator::Step;
use ophid_runtime::memory::{Hooks, Trace, weak};
use ophid_runtime::prelude::*;

use super::callbacks::{Callbacks, Waiters};
use super::library::{self, CANCELLED_ERROR, EXTRACT_STACK, invalid_state};
use super::task::{self, Task};
use super::{FUTURE, TASK, running};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum State {
    #[default]
    Pending,
    Cancelled,
    Finished,
}

/// The payload of tasks too.
#[derive(Default, Trace, Payload)]
#[payload(FUTURE, hooks)]
pub struct Future {
    pub state: Cell<State>,
    /// An `await` has yielded it, and no task has taken it up yet.
    pub is_blocking: Cell<bool>,
    /// It has an exception that nobody has asked for.
    pub is_unretrieved: Cell<bool>,
    /// Empty until `__init__` has run.
    pub event_loop: Slot<Option<Value>>,
    pub callbacks: Callbacks,
    pub waiters: Waiters,
    pub result: Slot<Value>,
    pub exception: Slot<Option<Obj<Exception>>>,
    /// That of the exception when it was set, so that raising it again and again does not lengthen it.
    traceback: Slot<Option<Obj<Traceback>>>,
    pub cancel_message: Slot<Value>,
    /// The `CancelledError` that ended a task's coroutine.
    pub cancellation: Slot<Option<Obj<Exception>>>,
    /// Where it was made, if its loop is in debug mode.
    pub source: Slot<Value>,
    pub task: Task,
}

impl Future {
    /// Only if no subclass can have changed its methods.
    pub fn plain(value: &Value) -> Option<&Obj<Future>> {
        value.downcast().filter(|_| value.has_class(FUTURE.class()) || value.has_class(TASK.class()))
    }

    pub fn initialize(&self, event_loop: &Value) -> PyResult<()> {
        if self.event_loop.is_some() {
            Trace::release(self);
            self.state.take();
            self.is_blocking.take();
            self.is_unretrieved.take();
        }
        let event_loop = if event_loop.is_none() { running::event_loop()? } else { event_loop.clone() };
        self.event_loop.set(Some(event_loop.clone()));
        if library::is_debugging(&event_loop)? && !ophid_runtime::is_finalizing() {
            self.source.set(EXTRACT_STACK.call([])?);
        }
        Ok(())
    }

    pub fn event_loop(&self) -> PyResult {
        self.event_loop.get().ok_or_else(|| error!(RuntimeError, "Future object is not initialized."))
    }

    pub fn is_pending(&self) -> bool {
        self.state.get() == State::Pending
    }

    pub fn require_pending(&self) -> PyResult<()> {
        self.event_loop()?;
        if self.is_pending() { Ok(()) } else { Err(invalid_state("invalid state")) }
    }

    pub fn cancelled_error(&self) -> PyResult<Obj<Exception>> {
        if let Some(cancellation) = self.cancellation.take() {
            return Ok(cancellation);
        }
        let message = self.cancel_message.get();
        let args = if message.is_none() { &[] } else { std::slice::from_ref(&message) };
        let made = exceptions::instantiate(CANCELLED_ERROR.get()?, args)?;
        made.ok_or_else(|| error!(TypeError, "invalid exception object"))
    }

    /// What `result()` would raise, if anything.
    pub fn failure(&self) -> PyResult<Option<Obj<Exception>>> {
        match self.state.get() {
            State::Pending => Err(invalid_state("Result is not set.")),
            State::Cancelled => self.cancelled_error().map(Some),
            State::Finished => {
                self.is_unretrieved.set(false);
                Ok(self.exception.get().inspect(|exception| exception.traceback.set(self.traceback.get())))
            }
        }
    }

    pub fn outcome(&self) -> PyResult {
        self.failure()?.map_or_else(|| Ok(self.result.get()), |exception| Err(exceptions::raise(exception)))
    }
}

fn settle(this: &Obj<Future>, state: State) -> PyResult<()> {
    this.state.set(state);
    if this.task.coroutine.is_some() {
        weak::unlist(this);
    }
    let event_loop = this.event_loop()?;
    let schedule =
        |(function, context)| library::call_soon(&event_loop, function, Some(this.as_value()), Some(context));
    this.callbacks.take().try_for_each(schedule)
}

pub fn set_result(this: &Obj<Future>, result: Value) -> PyResult<()> {
    this.require_pending()?;
    this.result.set(result);
    settle(this, State::Finished)
}

/// Takes an exception or its class.
pub fn set_exception(this: &Obj<Future>, exception: &Value) -> PyResult<()> {
    this.require_pending()?;
    let Some(mut exception) = exceptions::instantiate(exception, &[])? else {
        fail!(TypeError, "invalid exception object")
    };
    // The exception's constructor may have settled it.
    this.require_pending()?;
    if exception.as_value().is_instance(&exc::StopIteration) {
        let message = "StopIteration interacts badly with generators and cannot be raised into a Future";
        let stop = std::mem::replace(&mut exception, Exception::new(&exc::RuntimeError, &[message.into()]));
        exception.context.set(Some(stop.clone()));
        exception.set_cause(Some(stop));
    }
    this.traceback.set(exception.traceback.get());
    this.exception.set(Some(exception));
    this.is_unretrieved.set(true);
    settle(this, State::Finished)
}

/// `false` if it is too late.
pub fn cancel(this: &Obj<Future>, message: Value) -> PyResult<bool> {
    this.event_loop()?;
    this.is_unretrieved.set(false);
    if !this.is_pending() {
        return Ok(false);
    }
    this.cancel_message.set(message);
    settle(this, State::Cancelled).map(|()| true)
}

pub fn add_callback(this: &Obj<Future>, function: Value, context: Value) -> PyResult<()> {
    let Some(event_loop) = this.event_loop.get() else { fail!(RuntimeError, "uninitialized Future object") };
    if !this.is_pending() {
        return library::call_soon(&event_loop, function, Some(this.as_value()), Some(context));
    }
    this.callbacks.push(function, context);
    Ok(())
}

/// One step of `await future`.
pub fn poll(future: Value) -> PyResult<Step> {
    let Ok(future) = future.into_obj::<Future>() else { fail!(TypeError, "a future is required") };
    if !future.is_pending() {
        return future.outcome().map(Step::Returned);
    }
    if future.is_blocking.replace(true) {
        fail!(RuntimeError, "await wasn't used with future");
    }
    Ok(Step::Yielded(future.into()))
}

/// Tells the loop's exception handler what was wrong with a future that is being destroyed.
pub fn report(this: &Obj<Future>, details: &[(&Obj<Str>, Value)]) {
    let (Some(event_loop), context) = (this.event_loop.get(), Dict::new()) else { return };
    details.iter().for_each(|(key, value)| context.set_name(key, value.clone()));
    if !this.source.get().is_none() {
        context.set_name(name!("source_traceback"), this.source.get());
    }
    let Some(handler) = ops::get_attr(&event_loop, name!("call_exception_handler")).map_err(Raised::catch).ok() else {
        return;
    };
    if let Err(raised) = ops::call(&handler, [context.as_value()]) {
        exceptions::report_unraisable(raised, "while calling asyncio function", &handler);
    }
}

pub fn report_unretrieved(this: &Obj<Future>) {
    if this.is_unretrieved.take() {
        let message = format!("{} exception was never retrieved", this.as_value().class().name());
        let exception = (name!("exception"), this.exception.get().into());
        report(this, &[(name!("message"), message.into()), exception, (name!("future"), this.to_value())]);
    }
}

impl Hooks for Future {
    fn needs_finalizing(&self) -> bool {
        self.is_unretrieved.get() || self.is_pending() && self.task.reports_destruction.get()
    }

    fn finalize(this: &Value) {
        // A subclass has had its `__del__` called.
        if let Some(this) = Future::plain(this) {
            task::report_pending(this);
            report_unretrieved(this);
        }
    }
}
