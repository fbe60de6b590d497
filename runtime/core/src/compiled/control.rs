//! `try`, `raise`, `with`, `yield` and `await`.
//!
//! The body of a `try` or a `with` is a closure, or an `async` block in a generator, so that `?` ends only that.

use super::{Held, Operand};
use crate::exec::generator::{Delegation, Suspension};
use crate::exec::thread::{self, THREAD};
use crate::exec::{Frame, Shared, interrupt};
use crate::object::descriptor;
use crate::prelude::*;
use crate::types::generator::{Awaiting, await_iterator, yield_from_iterator};

/// How a body ended, if it has statements that jump out of it.
#[derive(Default)]
pub enum Flow {
    #[default]
    Next,
    Break,
    Continue,
    Return(Value),
}

/// Where a statement has a value while its body runs.
pub trait Home {
    fn take_out(&mut self) -> Value;
}

impl Home for Value {
    #[inline(always)]
    fn take_out(&mut self) -> Value {
        std::mem::take(self)
    }
}

/// One of a generator's slots, where the collector sees the value while the generator is suspended.
pub struct Kept<'a>(&'a Shared);

impl Shared {
    /// For an operand that waits while the generator is suspended.
    #[inline(always)]
    pub fn keep(&self, value: Value) -> Kept<'_> {
        self.set(value);
        Kept(self)
    }
}

impl Kept<'_> {
    #[inline(always)]
    pub fn get(&self) -> Value {
        self.0.get()
    }

    #[inline(always)]
    pub fn unbind(&self) -> Value {
        self.0.unbind()
    }
}

impl Home for Kept<'_> {
    #[inline(always)]
    fn take_out(&mut self) -> Value {
        self.0.unbind()
    }
}

impl Drop for Kept<'_> {
    #[inline]
    fn drop(&mut self) {
        self.take_out();
    }
}

/// While this lives, the exception that it was made for is the one being handled.
pub struct Caught<H: Home = Value> {
    /// What was being handled before, or `None`.
    outer: H,
}

impl Caught {
    /// Goes on handling, until [`Caught::from_saved`] has the result.
    pub fn into_saved(self) -> Value {
        std::mem::ManuallyDrop::new(self).outer.take_out()
    }

    pub fn from_saved(saved: Value) -> Self {
        Caught { outer: saved }
    }

    pub fn kept_in(self, slot: &Shared) -> Caught<Kept<'_>> {
        Caught { outer: slot.keep(self.into_saved()) }
    }
}

impl<H: Home> Caught<H> {
    pub fn exception(&self) -> Value {
        THREAD.handled.get().into()
    }

    pub fn matches(&self, classes: impl Operand) -> PyResult<bool> {
        exceptions::matches(&self.exception(), classes.hold().value())
    }

    /// Lets the exception go on, as if it had not been caught.
    pub fn propagate(self) -> Raised {
        raise_again(THREAD.handled.get())
    }
}

impl<H: Home> Drop for Caught<H> {
    fn drop(&mut self) {
        go_back_to(self.outer.take_out());
    }
}

fn go_back_to(outer: Value) {
    THREAD.handled.set(outer.into_obj().ok());
}

fn raise_again(exception: Option<Obj<Exception>>) -> Raised {
    let Some(exception) = exception else { return error!(RuntimeError, "No active exception to reraise") };
    let raised = exceptions::restore(exception);
    THREAD.pending_has_entry.set(true);
    raised
}

/// The `__exit__` of a `with` that has been entered.
pub struct Manager<H = Value>(pub H);

impl Frame {
    /// Runs a body, and catches what it raises.
    #[inline(always)]
    pub fn attempt<T>(&self, body: impl FnOnce() -> PyResult<T>) -> Result<T, Caught> {
        self.catch(body())
    }

    /// Runs a piece of a large function, which stays a function of its own.
    #[inline(never)]
    pub fn apart<T>(&self, piece: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
        piece()
    }

    /// Tells rustc the type of a piece that may suspend.
    #[inline(always)]
    pub fn rejoin<T>(&self, outcome: PyResult<T>) -> PyResult<T> {
        outcome
    }

    /// A body in which memory ran out has failed, even if it has ended since.
    #[inline(always)]
    pub fn catch<T>(&self, result: PyResult<T>) -> Result<T, Caught> {
        result
            .and_then(|ending| interrupt::poll_memory().map(|()| ending))
            .map_err(|raised| self.begin_handling(raised))
    }

    #[cold]
    pub fn begin_handling(&self, raised: Raised) -> Caught {
        self.record_exception();
        Caught { outer: THREAD.handled.replace(Some(raised.catch())).into() }
    }

    /// After a `finally`: goes on with whatever it interrupted.
    #[inline(always)]
    pub fn resume<T>(&self, outcome: Result<T, Caught<impl Home>>) -> PyResult<T> {
        outcome.map_err(Caught::propagate)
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

    /// Starts a `with`. Also gives what `as` binds.
    pub fn enter_with(&self, manager: Value) -> PyResult<(Manager, Value)> {
        Manager::enter(manager, false)
    }

    pub async fn enter_async_with(&self, manager: Value) -> PyResult<(Manager, Value)> {
        let (exit, entering) = Manager::enter(manager, true)?;
        let entering = await_iterator(&{ entering }, Awaiting::Enter)?;
        Ok((exit, Delegation::to(entering).await?))
    }

    #[inline(always)]
    pub fn yield_value(&self, value: Value) -> Suspension {
        Suspension::yielding(value)
    }

    pub fn yield_from(&self, iterable: Value) -> PyResult<Delegation> {
        yield_from_iterator(&iterable).map(Delegation::to)
    }

    pub fn wait_for(&self, awaitable: Value) -> PyResult<Delegation> {
        await_iterator(&awaitable, Awaiting::Expression).map(Delegation::to)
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

impl Manager {
    /// Also gives the result of `__enter__` or `__aenter__`.
    pub fn enter(manager: Value, is_async: bool) -> PyResult<(Manager, Value)> {
        let (enter, exit) = context_methods(&manager, is_async)?;
        Ok((Manager(exit), ops::call_unbound(enter, Args::from_refs(&[manager.borrowed()]))?))
    }

    pub fn kept_in(self, slot: &Shared) -> Manager<Kept<'_>> {
        Manager(slot.keep(self.0))
    }

    /// If the body `has_failed`, its exception is the one being handled.
    pub fn call(self, has_failed: bool) -> PyResult {
        let exception: Value = THREAD.handled.get().filter(|_| has_failed).into();
        let details =
            exception.downcast::<Exception>().map(|this| (exception.class().into(), this.traceback.get().into()));
        let (class, traceback): (Value, Value) = details.unwrap_or_default();
        ops::call(&self.0, [&class, &exception, &traceback])
    }
}

impl<H: Home> Manager<H> {
    fn taken_out(mut self) -> Manager {
        Manager(self.0.take_out())
    }

    /// Ends the `with`, and goes on with whatever ended its body unless that was an exception which is suppressed.
    pub fn exit<T: Default>(self, outcome: Result<T, Caught>) -> PyResult<T> {
        let answer = self.taken_out().call(outcome.is_err())?;
        settle(outcome, &answer)
    }

    pub async fn exit_async<T: Default>(self, outcome: Result<T, Caught<impl Home>>) -> PyResult<T> {
        let exiting = await_iterator(&self.taken_out().call(outcome.is_err())?, Awaiting::Exit)?;
        let answer = Delegation::to(exiting).await?;
        settle(outcome, &answer)
    }
}

fn settle<T: Default>(outcome: Result<T, Caught<impl Home>>, answer: &Value) -> PyResult<T> {
    outcome.or_else(|caught| if ops::truth(answer)? { Ok(T::default()) } else { Err(propagate_in_place(caught)) })
}

/// An exception that a `with` lets through leaves the frame on the line that raised it.
#[cold]
fn propagate_in_place(caught: Caught<impl Home>) -> Raised {
    if let Some(entry) = THREAD.handled.get().and_then(|exception| exception.traceback.get()) {
        thread::with_frame(|frame| {
            frame
                .filter(|frame| frame.object().is(&entry.frame))
                .inspect(|frame| frame.line(entry.line.cast_unsigned()));
        });
    }
    caught.propagate()
}
