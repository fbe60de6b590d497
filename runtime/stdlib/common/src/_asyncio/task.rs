//! What a task adds to a future.

use std::cell::Cell;

use ophid_runtime::memory::Locked;
use ophid_runtime::prelude::*;
use ophid_runtime::types::generator::COROUTINE;

use super::future::{self, Future};
use super::future_methods::assigned;
use super::library::{self, GET_STACK, IS_COROUTINE, PRINT_STACK, TASK_REPR};
use super::stepping;
use crate::_contextvars;

static UNNAMED_TASKS: Locked<Cell<i64>> = Locked::new(Cell::new(0));

#[derive(Default, Trace)]
pub struct Task {
    pub coroutine: Slot<Option<Value>>,
    pub context: Slot<Value>,
    /// A number stands for "Task-N" until that is asked for.
    name: Slot<Value>,
    /// The future that will wake it.
    pub awaited: Slot<Option<Value>>,
    cancellations: Cell<usize>,
    /// The next step throws `CancelledError`.
    pub must_cancel: Cell<bool>,
    pub reports_destruction: Cell<bool>,
}

pub fn report_pending(this: &Obj<Future>) {
    if this.is_pending() && this.task.reports_destruction.get() {
        let message = "Task was destroyed but it is pending!".into();
        future::report(this, &[(name!("message"), message), (name!("task"), this.to_value())]);
    }
}

#[builtins("Task")]
pub mod methods {
    use super::*;

    #[def("__init__(self, /, coro, *, loop=None, name=None, context=None, eager_start=False)")]
    fn init(
        this: &Obj<Future>,
        coroutine: &Value,
        event_loop: &Value,
        name: &Value,
        context: &Value,
        is_eager: bool,
    ) -> PyResult<()> {
        let task = &this.task;
        this.initialize(event_loop)?;
        task.reports_destruction.set(false);
        if !coroutine.has_class(COROUTINE.class()) && !ops::truth(&IS_COROUTINE.call([coroutine])?)? {
            fail!(TypeError, "a coroutine was expected, got {}", ops::repr(coroutine)?);
        }
        task.context.set(if context.is_none() { _contextvars::copy_current() } else { context.clone() });
        task.coroutine.set(Some(coroutine.clone()));
        task.must_cancel.set(false);
        task.cancellations.set(0);
        task.reports_destruction.set(true);
        if name.is_none() {
            UNNAMED_TASKS.set(UNNAMED_TASKS.get() + 1);
            task.name.set(UNNAMED_TASKS.get().into());
        } else {
            set_name(this, name)?;
        }
        if is_eager && library::is_running(&this.event_loop()?)? {
            return stepping::start_eagerly(this);
        }
        stepping::schedule(this, None).map(|()| ophid_runtime::memory::weak::list(this))
    }

    /// Asks for CancelledError to be thrown into the coroutine, which may catch it. Gives False if the task is done.
    #[def("cancel(self, /, msg=None)")]
    fn cancel(this: &Obj<Future>, message: &Value) -> PyResult<bool> {
        this.is_unretrieved.set(false);
        if !this.is_pending() {
            return Ok(false);
        }
        this.task.cancellations.update(|count| count + 1);
        // Tasks can wait for each other in a ring.
        ophid_runtime::exec::stack::check(" while cancelling a task")?;
        if !this.task.awaited.get().map_or(Ok(false), |awaited| library::cancel(&awaited, message))? {
            this.task.must_cancel.set(true);
            this.cancel_message.set(message.clone());
        }
        Ok(true)
    }

    /// The number of calls of cancel, less those of uncancel.
    #[def("cancelling(self, /)")]
    fn cancelling(this: &Obj<Future>) -> usize {
        this.task.cancellations.get()
    }

    /// Takes back one request to cancel, and gives the number that remain.
    #[def("uncancel(self, /)")]
    fn uncancel(this: &Obj<Future>) -> usize {
        if this.task.cancellations.get() == 1 {
            this.task.must_cancel.set(false);
        }
        this.task.cancellations.update(|count| count.saturating_sub(1));
        this.task.cancellations.get()
    }

    /// Refused: only the coroutine decides the result.
    #[def("set_result(self, result, /)")]
    fn set_result(_: &Obj<Future>, _: &Value) -> PyResult<()> {
        fail!(RuntimeError, "Task does not support set_result operation")
    }

    /// Refused: only the coroutine decides the exception.
    #[def("set_exception(self, exception, /)")]
    fn set_exception(_: &Obj<Future>, _: &Value) -> PyResult<()> {
        fail!(RuntimeError, "Task does not support set_exception operation")
    }

    /// The frame where the coroutine is suspended, or the frames of the exception that ended it.
    #[def("get_stack(self, /, *, limit=None)")]
    fn get_stack(this: &Obj<Future>, limit: &Value) -> PyResult {
        GET_STACK.call([this.as_value(), limit])
    }

    /// Prints what get_stack gives, like a traceback.
    #[def("print_stack(self, /, *, limit=None, file=None)")]
    fn print_stack(this: &Obj<Future>, limit: &Value, file: &Value) -> PyResult {
        PRINT_STACK.call([this.as_value(), limit, file])
    }

    /// The name that its repr shows.
    #[def("get_name(self, /)")]
    fn get_name(this: &Obj<Future>) -> Value {
        if let Some(number) = this.task.name.get().as_small_int() {
            this.task.name.set(format!("Task-{number}").into());
        }
        this.task.name.get()
    }

    /// Names it with the string of any value.
    #[def("set_name(self, value, /)")]
    fn set_name(this: &Obj<Future>, name: &Value) -> PyResult<()> {
        ops::str(name).map(|name| this.task.name.set(name.into()))
    }

    /// The coroutine, or None if the task finished as it started eagerly.
    #[def("get_coro(self, /)")]
    fn get_coroutine(this: &Obj<Future>) -> Option<Value> {
        this.task.coroutine.get()
    }

    /// The context that the coroutine runs in.
    #[def("get_context(self, /)")]
    fn get_context(this: &Obj<Future>) -> Value {
        this.task.context.get()
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Future>) -> PyResult {
        this.event_loop()?;
        TASK_REPR.call([this.as_value()])
    }

    #[def("__del__(self, /)")]
    fn finalize(this: &Obj<Future>) {
        report_pending(this);
        future::report_unretrieved(this);
    }
}

#[builtins("Task")]
pub mod attributes {
    use super::*;

    #[getter("_log_destroy_pending")]
    fn reports_destruction(this: &Obj<Future>) -> bool {
        this.task.reports_destruction.get()
    }

    #[setter("_log_destroy_pending")]
    fn set_reports_destruction(this: &Obj<Future>, value: Option<&Value>) -> PyResult<()> {
        ops::truth(assigned(value)?).map(|reports| this.task.reports_destruction.set(reports))
    }

    #[getter("_must_cancel")]
    fn must_cancel(this: &Obj<Future>) -> bool {
        this.task.must_cancel.get()
    }

    #[getter("_coro")]
    fn coroutine(this: &Obj<Future>) -> Option<Value> {
        this.task.coroutine.get()
    }

    #[getter("_fut_waiter")]
    fn awaited(this: &Obj<Future>) -> Option<Value> {
        this.task.awaited.get()
    }
}
