//! Generators, coroutines and asynchronous generators as Python sees them.

use crate::exec::generator::{Generator, State, Step};
use crate::object::instance;
use crate::prelude::*;
use crate::types::code::Flavor;

pub static GENERATOR: TypeDef =
    TypeDef::of::<Generator>("generator").core(Core::Generator).iterator::<Generator>().has_weakrefs();
pub static COROUTINE: TypeDef = TypeDef::of::<Generator>("coroutine").has_weakrefs();
pub static ASYNC_GENERATOR: TypeDef = TypeDef::of::<Generator>("async_generator").has_weakrefs();

/// What only this module needs of a generator. An empty name stands for that of the function.
#[derive(Default, Trace)]
pub struct Extras {
    pub name: Slot<Option<Obj<Str>>>,
    pub qualname: Slot<Option<Obj<Str>>>,
}

impl Iterate for Generator {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        Ok(match this.resume(Ok(Value::NONE))? {
            Step::Yielded(value) => Some(value),
            Step::Returned(_) => None,
        })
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

/// An exception has left the body. One that would look like its end becomes a `RuntimeError`.
#[cold]
pub(crate) fn escaped(flavor: Flavor, raised: Raised) -> Raised {
    let stop = match flavor {
        _ if raised.is(&exc::StopIteration) => "StopIteration",
        Flavor::AsyncGenerator if raised.is(&exc::StopAsyncIteration) => "StopAsyncIteration",
        _ => return raised,
    };
    let (cause, error) =
        (raised.catch(), Exception::new(&exc::RuntimeError, &[format!("{} raised {stop}", noun(flavor)).into()]));
    error.context.set(Some(cause.clone()));
    error.set_cause(Some(cause));
    exceptions::restore(error)
}

/// Sends a value, or throws the exception in flight, to what a `yield from` or an `await` waits for.
pub(crate) fn forward(delegate: &Value, input: PyResult) -> PyResult<Step> {
    let value = input?;
    if let Some(generator) = delegate.downcast::<Generator>() {
        return generator.resume(Ok(value));
    }
    let name = if value.is_none() { name!("__next__") } else { name!("send") };
    let args = if value.is_none() { &[] } else { std::slice::from_ref(&value) };
    match ops::call_args(&ops::get_attr(delegate, name)?, Args::new(args)) {
        Err(raised) if raised.is(&exc::StopIteration) => {
            Ok(Step::Returned(instance::field(raised.catch().as_value(), 0).unwrap_or_default()))
        }
        result => result.map(Step::Yielded),
    }
}

/// Closes a generator that is about to die while it is suspended, or warns of a coroutine that never ran.
pub(crate) fn finalize(generator: &Obj<Generator>) {
    if generator.state() == State::Suspended
        && let Err(raised) =
            generator.resume(Err(exceptions::raise_with(&exc::GeneratorExit, &[]))).unless(&exc::GeneratorExit)
    {
        exceptions::report_unraisable(raised, "while closing generator", generator.as_value());
    }
}

/// The iterator that `yield from operand` runs inside a function of this flavor.
pub fn yield_from_iterator(operand: &Value) -> PyResult {
    ops::iter(operand)
}

/// Where an `await` comes from, which its error message says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Awaiting {
    Expression,
    Enter,
    Exit,
}

/// The iterator that `await operand` runs.
pub fn await_iterator(operand: &Value, _awaiting: Awaiting) -> PyResult {
    match operand.downcast::<Generator>() {
        Some(generator) if generator.flavor == Flavor::Coroutine => Ok(operand.clone()),
        _ => ops::call_special(operand, Special::Await, [])?
            .ok_or_else(|| error!(TypeError, "'{}' object can't be awaited", operand.type_name())),
    }
}
