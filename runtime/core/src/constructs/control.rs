//! `try`, `raise` and `with`.

use crate::exec::Frame;
pub use crate::exec::thread::end_handling;
use crate::exec::thread::{self, THREAD};
use crate::object::descriptor;
use crate::prelude::*;

/// Does [`end_handling`], and lets the exception go on as if it had not been caught.
pub fn propagate(outer: Value) -> Raised {
    let raised = raise_again(THREAD.handled.get());
    end_handling(outer);
    raised
}

/// Raises without a new entry in the traceback for the running frame.
pub fn raise_again(exception: Option<Obj<Exception>>) -> Raised {
    let Some(exception) = exception else { return error!(RuntimeError, "No active exception to reraise") };
    let raised = exceptions::restore(exception);
    THREAD.pending_has_entry.set(true);
    raised
}

impl Frame {
    /// Gives what was being handled before, or `None`.
    #[cold]
    pub fn begin_handling(&self, raised: Raised) -> Value {
        self.record_exception();
        THREAD.handled.replace(Some(raised.catch())).into()
    }

    #[cold]
    pub fn raise(&self, exception: Value) -> Raised {
        exceptions::raise_value(&exception, &[])
    }

    #[cold]
    pub fn raise_from(&self, exception: Value, cause: Value) -> Raised {
        let chained = || {
            let Some(exception) = exceptions::instantiate(&exception, &[])? else { return Err(self.raise(exception)) };
            match exceptions::instantiate(&cause, &[])? {
                None if !cause.is_none() => fail!(TypeError, "exception causes must derive from BaseException"),
                cause => exception.set_cause(cause),
            }
            Ok(exception)
        };
        chained().map_or_else(|raised| raised, exceptions::raise)
    }

    /// A bare `raise`.
    #[cold]
    pub fn reraise(&self) -> Raised {
        raise_again(thread::handled_exception())
    }
}

/// `__enter__` as the class holds it, and the bound `__exit__`.
fn context_methods(manager: &Value, is_async: bool) -> PyResult<(Value, Value)> {
    let (mut own, mut other) = ([Special::Enter, Special::Exit], [Special::AEnter, Special::AExit]);
    if is_async {
        std::mem::swap(&mut own, &mut other);
    }
    let find = |special: Special| {
        manager.special(special).ok_or_else(|| {
            let (protocol, advice) = if is_async {
                ("asynchronous context manager", "context manager protocol. Did you mean to use 'with'?")
            } else {
                ("context manager", "asynchronous context manager protocol. Did you mean to use 'async with'?")
            };
            let has_other = other.iter().all(|special| manager.special(*special).is_some());
            let advice = if has_other { format!(" but it supports the {advice}") } else { String::new() };
            let (class, method) = (crate::types::class::full_name(&manager.class()), special.name());
            error!(
                TypeError,
                "'{class}' object does not support the {protocol} protocol (missed {method} method){advice}"
            )
        })
    };
    let exit = descriptor::get(find(own[1])?, Some(manager), &manager.class())?;
    Ok((find(own[0])?, exit))
}

/// Starts a `with`. Gives the bound `__exit__`, and the result of `__enter__` or `__aenter__`.
pub fn enter(manager: Value, is_async: bool) -> PyResult<(Value, Value)> {
    let (enter, exit) = context_methods(&manager, is_async)?;
    Ok((exit, ops::call_unbound(enter, Args::from_refs(&[manager.borrowed()]))?))
}

/// Calls `__exit__`. If the body `has_failed`, its exception is the one being handled.
pub fn exit(method: Value, has_failed: bool) -> PyResult {
    let exception: Value = THREAD.handled.get().filter(|_| has_failed).into();
    let details = exception.downcast::<Exception>().map(|this| (exception.class().into(), this.traceback.get().into()));
    let (class, traceback): (Value, Value) = details.unwrap_or_default();
    ops::call(&method, [&class, &exception, &traceback])
}

/// After the `__exit__` of a body that has failed. An exception that goes on leaves the frame on the line that raised it.
#[cold]
pub(crate) fn settle(frame: &Frame, outer: Value, answer: &Value) -> PyResult<()> {
    match ops::truth(answer) {
        Ok(false) => {
            let entry = THREAD.handled.get().and_then(|exception| exception.traceback.get());
            entry.filter(|entry| frame.object().is(&entry.frame)).inspect(|it| frame.move_to(it.spot.place().0));
            Err(propagate(outer))
        }
        other => {
            end_handling(outer);
            other.map(drop)
        }
    }
}
