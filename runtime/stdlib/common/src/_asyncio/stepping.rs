//! Runs a task's coroutine from one `await` that blocks to the next.

use ophid_runtime::exec::generator::Step;
use ophid_runtime::prelude::*;
use ophid_runtime::types::generator::{self, GENERATOR};

use super::future::{self, Future};
use super::future_methods::functions::{add_waiter, discard_waiter};
use super::library::{self, invalid_state};
use super::running::functions::{enter, leave, swap};

/// In the order of [`entries`].
#[derive(Clone, Copy)]
enum Entry {
    Step,
    Wakeup,
    Start,
}

impl Entry {
    fn bound_to(self, task: &Obj<Future>) -> Value {
        entries::MEMBERS[self as usize].bound_to(task.as_value()).unwrap_or_default()
    }
}

/// Methods of a task that only its loop gets to see.
#[builtins("Task")]
mod entries {
    use super::*;

    #[def("task_step(self, exception=None, /)")]
    fn resume(this: &Obj<Future>, thrown: Option<&Obj<Exception>>) -> PyResult<()> {
        step(this, thrown.cloned())
    }

    #[def("task_wakeup(self, future, /)")]
    fn wake(this: &Obj<Future>, awaited: &Value) -> PyResult<()> {
        discard_waiter(awaited, this.as_value())?;
        let thrown = match Future::plain(awaited) {
            Some(awaited) => awaited.failure(),
            None => ops::call_method(awaited, name!("result"), []).map(|_| None),
        };
        step(this, thrown.unwrap_or_else(|raised| Some(raised.catch())))
    }

    #[def("task_start(self, /)")]
    fn start(this: &Obj<Future>) -> PyResult<()> {
        advance(this, None)
    }
}

/// Has the loop resume the coroutine, or throw an exception into it.
pub fn schedule(this: &Obj<Future>, thrown: Option<&Value>) -> PyResult<()> {
    library::call_soon(&this.event_loop()?, Entry::Step.bound_to(this), thrown, Some(this.task.context.get()))
}

/// Takes the first step at once, inside whatever task is running.
pub fn start_eagerly(this: &Obj<Future>) -> PyResult<()> {
    let event_loop = this.event_loop()?;
    let outer = swap(&event_loop, this.as_value())?;
    ophid_runtime::memory::weak::list(this);
    let result = ops::call_method(&this.task.context.get(), name!("run"), [&Entry::Start.bound_to(this)]);
    let result = result.map_err(Raised::catch);
    if !this.is_pending() {
        this.task.coroutine.take();
    }
    swap(&event_loop, &outer)?;
    result.map(drop).map_err(exceptions::restore)
}

fn step(this: &Obj<Future>, thrown: Option<Obj<Exception>>) -> PyResult<()> {
    let event_loop = this.event_loop()?;
    enter(&event_loop, this.as_value())?;
    let result = advance(this, thrown).map_err(Raised::catch);
    leave(&event_loop, this.as_value())?;
    result.map_err(exceptions::restore)
}

fn advance(this: &Obj<Future>, mut thrown: Option<Obj<Exception>>) -> PyResult<()> {
    if !this.is_pending() {
        let (task, thrown) = (ops::repr(this.as_value())?, ops::repr(&thrown.into())?);
        return Err(invalid_state(&format!("__step(): already done: {task} {thrown}")));
    }
    if this.task.must_cancel.take() && !thrown.as_ref().map_or(Ok(false), library::is_cancellation)? {
        thrown = Some(this.cancelled_error()?);
    }
    this.task.awaited.take();
    let Some(coroutine) = this.task.coroutine.get() else { fail!(RuntimeError, "uninitialized Task object") };
    match generator::resume(&coroutine, thrown.map_or(Ok(Value::NONE), |thrown| Err(exceptions::restore(thrown)))) {
        Ok(Step::Yielded(yielded)) if yielded.is_none() => schedule(this, None),
        Ok(Step::Yielded(yielded)) => wait_for(this, yielded),
        Ok(Step::Returned(_)) if this.task.must_cancel.take() => {
            future::cancel(this, this.cancel_message.get()).map(drop)
        }
        Ok(Step::Returned(result)) => future::set_result(this, result),
        Err(raised) => end_with(this, raised),
    }
}

#[cold]
fn end_with(this: &Obj<Future>, raised: Raised) -> PyResult<()> {
    let ends_loop = raised.is(&exc::KeyboardInterrupt) || raised.is(&exc::SystemExit);
    let exception = raised.catch();
    if library::is_cancellation(&exception)? {
        this.cancellation.set(Some(exception));
        return future::cancel(this, Value::NONE).map(drop);
    }
    future::set_exception(this, exception.as_value())?;
    if ends_loop { Err(exceptions::restore(exception)) } else { Ok(()) }
}

/// Why a task cannot wait for what its coroutine has yielded.
enum Refusal {
    NoFuture,
    OtherLoop,
    NotAwaited,
    Itself,
}

fn wait_for(this: &Obj<Future>, yielded: Value) -> PyResult<()> {
    let plain = Future::plain(&yielded);
    let (is_blocking, its_loop) = match plain {
        Some(future) => (future.is_blocking.get(), future.event_loop.get().unwrap_or_default()),
        None => match ops::find_attr(&yielded, name!("_asyncio_future_blocking"))?.filter(|flag| !flag.is_none()) {
            Some(flag) => (ops::truth(&flag)?, library::loop_of(&yielded)?),
            None => return refuse(this, &yielded, Refusal::NoFuture),
        },
    };
    if !its_loop.is(&this.event_loop()?) {
        return refuse(this, &yielded, Refusal::OtherLoop);
    } else if !is_blocking {
        return refuse(this, &yielded, Refusal::NotAwaited);
    } else if this.is(&yielded) {
        return refuse(this, &yielded, Refusal::Itself);
    }
    add_waiter(&yielded, this.as_value())?;
    let (wakeup, context) = (Entry::Wakeup.bound_to(this), this.task.context.get());
    if let Some(future) = plain {
        future.is_blocking.set(false);
        future::add_callback(future, wakeup, context)?;
    } else {
        ops::set_attr(&yielded, name!("_asyncio_future_blocking"), &Value::FALSE)?;
        library::add_done_callback(&yielded, wakeup, context)?;
    }
    this.task.awaited.set(Some(yielded.clone()));
    if this.task.must_cancel.get() && library::cancel(&yielded, &this.cancel_message.get())? {
        this.task.must_cancel.set(false);
    }
    Ok(())
}

/// The coroutine gets a `RuntimeError` at its next step.
#[cold]
fn refuse(this: &Obj<Future>, yielded: &Value, refusal: Refusal) -> PyResult<()> {
    let (task, shown) = (ops::repr(this.as_value())?, ops::repr(yielded)?);
    let message = match refusal {
        Refusal::NoFuture if yielded.is_instance(&GENERATOR) => {
            format!("yield was used instead of yield from for generator in task {task} with {shown}")
        }
        Refusal::NoFuture => format!("Task got bad yield: {shown}"),
        Refusal::OtherLoop => format!("Task {task} got Future {shown} attached to a different loop"),
        Refusal::NotAwaited => format!("yield was used instead of yield from in task {task} with {shown}"),
        Refusal::Itself => format!("Task cannot await on itself: {task}"),
    };
    schedule(this, Some(Exception::new(&exc::RuntimeError, &[message.into()]).as_value()))
}
