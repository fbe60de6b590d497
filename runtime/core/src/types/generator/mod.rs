//! Generators, coroutines and asynchronous generators as Python sees them.

mod asynchronous;
mod attributes;
mod awaiting;
pub mod hooks;
mod resuming;

use std::cell::Cell;

pub(crate) use asynchronous::next_step;
pub use awaiting::{Awaiter, Awaiting, await_iterator, yield_from_iterator};
pub(crate) use awaiting::{NextItem, is_coroutine};
pub(crate) use resuming::forward;
pub use resuming::resume;

use crate::exec::generator::{Generator, State, Step};
use crate::prelude::*;
use crate::types::code::Flavor;
use crate::types::function::Function;

pub static GENERATOR: TypeDef = TypeDef::of::<Generator>("generator")
    .core(Core::Generator)
    .iterator::<Generator>()
    .members(&[attributes::common::MEMBERS, attributes::generator::MEMBERS, resuming::methods::MEMBERS])
    .has_weakrefs();
pub static COROUTINE: TypeDef = TypeDef::of::<Generator>("coroutine")
    .members(&[
        attributes::common::MEMBERS,
        attributes::coroutine::MEMBERS,
        resuming::methods::MEMBERS,
        awaiting::coroutine::MEMBERS,
    ])
    .has_weakrefs();
pub static ASYNC_GENERATOR: TypeDef = TypeDef::of::<Generator>("async_generator")
    .members(&[attributes::common::MEMBERS, attributes::async_generator::MEMBERS, asynchronous::methods::MEMBERS])
    .has_weakrefs();

/// What only this module needs of a generator. An empty name stands for that of the code.
#[derive(Default, Trace)]
pub struct Extras {
    name: Slot<Option<Obj<Str>>>,
    qualname: Slot<Option<Obj<Str>>>,
    /// Of a coroutine, its `cr_origin`. Of an asynchronous generator that has met the hooks, its finaliser or `None`.
    attachment: Slot<Option<Value>>,
    /// An asynchronous generator is between the start and the end of an `asend`, `athrow` or `aclose`.
    is_awaited: Cell<bool>,
    /// An asynchronous generator has been asked to close.
    is_closing: Cell<bool>,
}

impl Extras {
    /// Takes the names that the function has now.
    #[inline]
    pub(crate) fn of(function: &Function) -> Self {
        if !function.has_extras() {
            return Extras::default();
        }
        let code = function.code();
        Extras {
            name: Slot::new(Some(function.name()).filter(|name| !name.is(&code.name))),
            qualname: Slot::new(Some(function.qualname()).filter(|name| !name.is(&code.qualname))),
            ..Extras::default()
        }
    }
}

impl Generator {
    fn qualname(&self) -> Obj<Str> {
        self.extras.qualname.get().unwrap_or_else(|| self.function.code().qualname.clone())
    }
}

impl Iterate for Generator {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        Ok(match this.resume(Ok(Value::NONE))? {
            Step::Yielded(value) => Some(value),
            Step::Returned(_) => None,
        })
    }

    fn next_or_stop(this: &Obj<Self>) -> PyResult<Option<Value>> {
        match this.resume(Ok(Value::NONE))? {
            Step::Returned(value) if value.is_none() => Ok(None),
            step => resuming::outcome(step).map(Some),
        }
    }
}

fn noun(flavor: Flavor) -> &'static str {
    match flavor {
        Flavor::Plain | Flavor::Generator => "generator",
        Flavor::Coroutine => "coroutine",
        Flavor::AsyncGenerator => "async generator",
    }
}

#[cold]
pub(crate) fn already_running(flavor: Flavor) -> Raised {
    error!(ValueError, "{} already executing", noun(flavor))
}

/// An exception has left the body. One that would look like its end becomes a `RuntimeError`, but in Python 2 is
/// its end.
#[cold]
pub(crate) fn escaped(flavor: Flavor, raised: Raised) -> PyResult<()> {
    let stop = match flavor {
        _ if raised.is(&exc::StopIteration) && crate::dialect::current().is_some() => {
            raised.catch();
            return Ok(());
        }
        _ if raised.is(&exc::StopIteration) => "StopIteration",
        Flavor::AsyncGenerator if raised.is(&exc::StopAsyncIteration) => "StopAsyncIteration",
        _ => return Err(raised),
    };
    Err(raised.explain(&exc::RuntimeError, format_args!("{} raised {stop}", noun(flavor))))
}

/// Closes a generator that is about to die while it is suspended, or warns of a coroutine that never ran.
pub(crate) fn finalize(this: &Obj<Generator>) {
    let is_open_and_asynchronous = this.flavor == Flavor::AsyncGenerator && !this.extras.is_closing.get();
    let hook = this.extras.attachment.get().filter(|hook| is_open_and_asynchronous && !hook.is_none());
    let (result, doing) = match (this.state(), hook) {
        (State::Finished, _) => return,
        (_, Some(hook)) => (ops::call(&hook, [this.as_value()]).map(drop), "while finalizing generator"),
        (State::Created, _) if this.flavor == Flavor::Coroutine => {
            (hooks::warn_never_awaited(this), "while finalizing coroutine")
        }
        _ => (resuming::close(this.as_value()).map(drop), "while closing generator"),
    };
    if let Err(raised) = result {
        exceptions::report_unraisable(raised, doing, this.as_value());
    }
}
