//! A future as Python sees it.

use ophid_runtime::prelude::*;
use ophid_runtime::types::class::generic_alias;
use ophid_runtime::types::generator::Awaiter;

use super::future::{self, Future, State};
use super::library::{FUTURE_REPR, invalid_state};
use crate::_contextvars;

static ITERATOR: TypeDef = Awaiter::define("_asyncio.FutureIter");

/// The new value of an attribute that cannot be deleted.
pub fn assigned(value: Option<&Value>) -> PyResult<&Value> {
    value.ok_or_else(|| error!(AttributeError, "cannot delete attribute"))
}

#[builtins("Future")]
pub mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Future>> {
        Obj::with_class(class, Future::default())
    }

    #[def("__init__(self, /, *, loop=None)")]
    fn init(this: &Obj<Future>, event_loop: &Value) -> PyResult<()> {
        this.initialize(event_loop)
    }

    /// The result. Raises the exception instead if one was set, or CancelledError, or InvalidStateError if it is early.
    #[def("result(self, /)")]
    fn result(this: &Obj<Future>) -> PyResult {
        if !this.event_loop.is_some() {
            return Err(invalid_state("Future object is not initialized."));
        }
        this.outcome()
    }

    /// The exception that was set, or None. Raises CancelledError, or InvalidStateError if it is early.
    #[def("exception(self, /)")]
    fn exception(this: &Obj<Future>) -> PyResult<Option<Obj<Exception>>> {
        match this.state.get() {
            _ if !this.event_loop.is_some() => Err(invalid_state("Future object is not initialized.")),
            State::Pending => Err(invalid_state("Exception is not set.")),
            State::Cancelled => Err(exceptions::raise(this.cancelled_error()?)),
            State::Finished => {
                this.is_unretrieved.set(false);
                Ok(this.exception.get())
            }
        }
    }

    /// Finishes it with a result.
    #[def("set_result(self, result, /)")]
    fn set_result(this: &Obj<Future>, result: &Value) -> PyResult<()> {
        future::set_result(this, result.clone())
    }

    /// Finishes it with an exception.
    #[def("set_exception(self, exception, /)")]
    fn set_exception(this: &Obj<Future>, exception: &Value) -> PyResult<()> {
        future::set_exception(this, exception)
    }

    /// Has the loop call a function with the future, once that is done.
    #[def("add_done_callback(self, fn, /, *, context=...)")]
    fn add_done_callback(this: &Obj<Future>, function: &Value, context: Option<&Value>) -> PyResult<()> {
        future::add_callback(this, function.clone(), context.cloned().unwrap_or_else(_contextvars::copy_current))
    }

    /// Removes every callback that equals the function, and gives their number.
    #[def("remove_done_callback(self, fn, /)")]
    fn remove_done_callback(this: &Obj<Future>, function: &Value) -> PyResult<usize> {
        this.event_loop()?;
        this.callbacks.remove(function)
    }

    /// Cancels it and schedules the callbacks. Gives False if it was done already.
    #[def("cancel(self, /, msg=None)")]
    fn cancel(this: &Obj<Future>, message: &Value) -> PyResult<bool> {
        future::cancel(this, message.clone())
    }

    /// Whether it was cancelled.
    #[def("cancelled(self, /)")]
    fn cancelled(this: &Obj<Future>) -> bool {
        this.state.get() == State::Cancelled
    }

    /// Whether it has a result or an exception, or was cancelled.
    #[def("done(self, /)")]
    fn done(this: &Obj<Future>) -> bool {
        !this.is_pending()
    }

    /// The event loop that it belongs to.
    #[def("get_loop(self, /)")]
    fn get_loop(this: &Obj<Future>) -> PyResult {
        this.event_loop()
    }

    /// The CancelledError for whoever waits for it.
    #[def("_make_cancelled_error(self, /)")]
    fn make_cancelled_error(this: &Obj<Future>) -> PyResult<Obj<Exception>> {
        this.cancelled_error()
    }

    #[def("__await__(self, /)")]
    #[def("__iter__(self, /)")]
    fn iterator(this: &Obj<Future>) -> PyResult<Obj<Awaiter>> {
        this.event_loop()?;
        Ok(Obj::with_def(&ITERATOR, Awaiter::new(this.to_value(), future::poll)))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Future>) -> PyResult {
        this.event_loop()?;
        FUTURE_REPR.call([this.as_value()])
    }

    #[def("__del__(self, /)")]
    fn finalize(this: &Obj<Future>) {
        future::report_unretrieved(this);
    }

    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        generic_alias(class, key)
    }
}

#[builtins("Future")]
pub mod attributes {
    use super::*;

    #[getter("_state")]
    fn state(this: &Obj<Future>) -> PyResult {
        this.event_loop()?;
        let name = match this.state.get() {
            State::Pending => name!("PENDING"),
            State::Cancelled => name!("CANCELLED"),
            State::Finished => name!("FINISHED"),
        };
        Ok(name.to_value())
    }

    #[getter("_asyncio_future_blocking")]
    fn is_blocking(this: &Obj<Future>) -> bool {
        this.is_blocking.get()
    }

    #[setter("_asyncio_future_blocking")]
    fn set_blocking(this: &Obj<Future>, value: Option<&Value>) -> PyResult<()> {
        this.event_loop()?;
        this.is_blocking.set(ops::truth(assigned(value)?)?);
        Ok(())
    }

    #[getter("_log_traceback")]
    fn is_unretrieved(this: &Obj<Future>) -> PyResult<bool> {
        this.event_loop().map(|_| this.is_unretrieved.get())
    }

    #[setter("_log_traceback")]
    fn set_unretrieved(this: &Obj<Future>, value: Option<&Value>) -> PyResult<()> {
        if ops::truth(assigned(value)?)? {
            fail!(ValueError, "_log_traceback can only be set to False");
        }
        this.is_unretrieved.set(false);
        Ok(())
    }

    #[getter("_cancel_message")]
    fn cancel_message(this: &Obj<Future>) -> Value {
        this.cancel_message.get()
    }

    #[setter("_cancel_message")]
    fn set_cancel_message(this: &Obj<Future>, value: Option<&Value>) -> PyResult<()> {
        assigned(value).map(|message| this.cancel_message.set(message.clone()))
    }

    #[getter("_loop")]
    fn event_loop(this: &Obj<Future>) -> Option<Value> {
        this.event_loop.get()
    }

    #[getter("_callbacks")]
    fn callbacks(this: &Obj<Future>) -> PyResult<Option<Vec<Value>>> {
        this.event_loop()?;
        let pairs: Vec<Value> = this.callbacks.to_vec().into_iter().map(Value::from).collect();
        Ok((!pairs.is_empty()).then_some(pairs))
    }

    #[getter("_result")]
    fn result(this: &Obj<Future>) -> PyResult {
        this.event_loop().map(|_| this.result.get())
    }

    #[getter("_exception")]
    fn exception(this: &Obj<Future>) -> PyResult<Option<Obj<Exception>>> {
        this.event_loop().map(|_| this.exception.get())
    }

    #[getter("_source_traceback")]
    fn source(this: &Obj<Future>) -> Value {
        this.source.get()
    }

    #[getter("_asyncio_awaited_by")]
    fn waiters(this: &Obj<Future>) -> PyResult {
        this.waiters.to_value()
    }
}

#[builtins("_asyncio")]
pub mod functions {
    use super::*;

    /// Records that one future waits for another.
    #[def("future_add_to_awaited_by(fut, waiter, /)")]
    pub fn add_waiter(future: &Value, waiter: &Value) -> PyResult<()> {
        let future = future.downcast::<Future>().filter(|_| waiter.downcast::<Future>().is_some());
        future.map_or(Ok(()), |future| future.waiters.add(waiter))
    }

    /// Records that one future waits for another no longer.
    #[def("future_discard_from_awaited_by(fut, waiter, /)")]
    pub fn discard_waiter(future: &Value, waiter: &Value) -> PyResult<()> {
        let future = future.downcast::<Future>().filter(|_| waiter.downcast::<Future>().is_some());
        future.map_or(Ok(()), |future| future.waiters.discard(waiter))
    }
}
