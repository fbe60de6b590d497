//! The exception in flight.

use std::fmt;

use crate::exec::interrupt::{self, Interrupt};
use crate::exec::thread::{self, THREAD};
use crate::prelude::*;

pub type PyResult<T = Value> = Result<T, Raised>;

/// Proof that an exception is in flight. Pass it on or [catch](Raised::catch) it before running more Python code.
#[derive(Debug)]
#[must_use]
pub struct Raised(());

impl Raised {
    /// For a result that crossed a boundary which only carries a value.
    #[inline(always)]
    pub(crate) fn already() -> Raised {
        Raised(())
    }

    /// Whether it is an instance of a built-in class.
    pub fn is(&self, class: &'static TypeDef) -> bool {
        THREAD.pending.get().is_some_and(|pending| pending.as_value().is_instance(class))
    }

    /// The exception, which stays in flight.
    pub fn peek(&self) -> Option<Obj<Exception>> {
        THREAD.pending.get()
    }

    pub fn catch(self) -> Obj<Exception> {
        let lost = || Exception::new(&exc::SystemError, &["error return without exception set".into()]);
        THREAD.pending.take().unwrap_or_else(lost)
    }
}

pub trait Catch<T> {
    /// Swallows an instance of a built-in class, and gives `None` for it.
    fn unless(self, class: &'static TypeDef) -> PyResult<Option<T>>;
}

impl<T> Catch<T> for PyResult<T> {
    #[inline]
    fn unless(self, class: &'static TypeDef) -> PyResult<Option<T>> {
        match self {
            Ok(result) => Ok(Some(result)),
            Err(raised) if raised.is(class) => {
                raised.catch();
                Ok(None)
            }
            Err(raised) => Err(raised),
        }
    }
}

/// Puts a caught exception back in flight, as it is.
#[cold]
pub fn restore(exception: Obj<Exception>) -> Raised {
    THREAD.pending.set(Some(exception));
    THREAD.pending_has_entry.set(false);
    Raised(())
}

/// Raises an exception, whose context becomes the one that is being handled.
#[cold]
pub fn raise(exception: Obj<Exception>) -> Raised {
    if let Some(handled) = thread::handled_exception() {
        exception.chain_to(handled);
    }
    restore(exception)
}

#[cold]
pub fn raise_with(class: &'static TypeDef, args: &[Value]) -> Raised {
    raise_value(class.class().as_value(), args)
}

#[cold]
pub fn raise_message(class: &'static TypeDef, message: fmt::Arguments) -> Raised {
    raise(Exception::new(class, &[fmt::format(message).into()]))
}

/// Raises an instance, or a class, which is called with `args`.
#[cold]
pub fn raise_value(exception: &Value, args: &[Value]) -> Raised {
    match instantiate(exception, args) {
        Ok(Some(exception)) => raise(exception),
        Ok(None) => error!(TypeError, "exceptions must derive from BaseException"),
        Err(raised) => raised,
    }
}

/// An exception itself, or a new instance of an exception class. `None` for anything else.
pub fn instantiate(exception: &Value, args: &[Value]) -> PyResult<Option<Obj<Exception>>> {
    let Some(class) = exception_class(exception) else { return Ok(exception.downcast().cloned()) };
    match ops::call_args(exception, Args::new(args))?.into_obj() {
        Ok(instance) => Ok(Some(instance)),
        Err(other) => {
            let (class, other) = (ops::repr(class.as_value())?, ops::repr(other.class().as_value())?);
            fail!(TypeError, "calling {class} should have returned an instance of BaseException, not {other}")
        }
    }
}

fn exception_class(value: &Value) -> Option<&Obj<Class>> {
    value.downcast::<Class>().filter(|class| class.is_subclass(exc::BaseException.class()))
}

/// Whether `except classes` takes the exception.
pub fn matches(exception: &Value, classes: &Value) -> PyResult<bool> {
    let classes = classes.downcast::<Tuple>().map_or(std::slice::from_ref(classes), |tuple| tuple.as_slice());
    let (actual, mut found) = (exception.class(), false);
    if matches!(classes, [class] if actual.is(class)) && exception.downcast::<Exception>().is_some() {
        return Ok(true);
    }
    for class in classes {
        let Some(class) = exception_class(class) else {
            fail!(TypeError, "catching classes that do not inherit from BaseException is not allowed");
        };
        found |= actual.is_subclass(class);
    }
    Ok(found)
}

/// Runs Python code, such as a finaliser, while an exception may be in flight.
pub fn keeping_pending<R>(run: impl FnOnce() -> R) -> R {
    let (pending, has_entry) = (THREAD.pending.take(), THREAD.pending_has_entry.get());
    let result = run();
    THREAD.pending.set(pending);
    THREAD.pending_has_entry.set(has_entry);
    result
}

#[cold]
pub fn memory_error() -> Raised {
    let raised = raise(Exception::new(&exc::MemoryError, &[]));
    interrupt::withdraw(Interrupt::OutOfMemory);
    raised
}

/// Refuses a size that no machine has. The allocator would reserve it, and the system would kill the process later.
#[inline]
pub fn check_allocation(bytes: usize) -> PyResult<()> {
    if is_conceivable(bytes) { Ok(()) } else { Err(memory_error()) }
}

#[inline]
pub(crate) fn is_conceivable(bytes: usize) -> bool {
    const CERTAINLY_AVAILABLE: usize = 1 << 28;
    bytes <= CERTAINLY_AVAILABLE || bytes <= crate::os::process::memory_size().unwrap_or(1 << 40)
}
