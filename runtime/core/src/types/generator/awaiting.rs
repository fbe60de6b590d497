//! What `await` and `yield from` run, and the small objects that stand between them and a coroutine.

use super::asynchronous::AsyncStep;
use super::resuming::{self, iterator, methods};
use crate::exec::generator::{Generator, State, Step};
use crate::exec::{stack, thread};
use crate::prelude::*;
use crate::types::code::{CodeKind, Flavor};

static COROUTINE_WRAPPER: TypeDef = TypeDef::of::<CoroutineWrapper>("coroutine_wrapper")
    .doc("The iterator that runs a coroutine.")
    .members(&[methods::MEMBERS, iterator::MEMBERS]);
static NEXT_ITEM: TypeDef =
    TypeDef::of::<NextItem>("anext_awaitable").members(&[methods::MEMBERS, iterator::MEMBERS, awaitable::MEMBERS]);
static AWAITER: TypeDef = Awaiter::define("awaiter");

/// What the `__await__` of a native object gives. An `await` takes its result without a `StopIteration`.
#[derive(Trace, Payload)]
#[payload(AWAITER)]
pub struct Awaiter {
    /// Empty once an exception has been thrown in, or it has been closed.
    pub(super) subject: Slot<Option<Value>>,
    #[untraced]
    poll: fn(Value) -> PyResult<Step>,
}

impl Awaiter {
    pub const fn define(name: &'static str) -> TypeDef {
        TypeDef::of::<Awaiter>(name).members(&[methods::MEMBERS, iterator::MEMBERS])
    }

    /// `poll` gets the subject at each resumption.
    pub fn new(subject: Value, poll: fn(Value) -> PyResult<Step>) -> Self {
        Awaiter { subject: Slot::new(Some(subject)), poll }
    }

    pub(super) fn resume(&self, input: PyResult) -> PyResult<Step> {
        input.inspect_err(|_| self.subject.set(None))?;
        self.subject.get().map_or(Ok(Step::Returned(Value::NONE)), self.poll)
    }
}

#[derive(Trace, Payload)]
#[payload(COROUTINE_WRAPPER)]
pub(super) struct CoroutineWrapper(pub Obj<Generator>);

/// Waits for what an `__anext__` returned.
#[derive(Trace, Payload)]
#[payload(NEXT_ITEM)]
pub(crate) struct NextItem {
    awaitable: Value,
    iterator: Slot<Option<Value>>,
    /// Takes the place of `StopAsyncIteration`.
    default: Option<Value>,
}

impl NextItem {
    pub fn create(awaitable: Value, default: Option<Value>) -> Obj<NextItem> {
        Obj::new(NextItem { awaitable, iterator: Slot::new(None), default })
    }

    /// Calls `__await__` the first time.
    pub fn iterator(&self) -> PyResult {
        let iterator = self.iterator.get().map_or_else(|| await_iterator(&self.awaitable, Awaiting::Expression), Ok)?;
        self.iterator.set(Some(iterator.clone()));
        Ok(iterator)
    }

    pub(super) fn resume(&self, input: PyResult) -> PyResult<Step> {
        let input = input.map_err(Raised::catch);
        stack::check("")?;
        match (resuming::resume(&self.iterator()?, input.map_err(exceptions::restore)), &self.default) {
            (step, Some(default)) => {
                Ok(step.unless(&exc::StopAsyncIteration)?.unwrap_or_else(|| Step::Returned(default.clone())))
            }
            (step, None) => step,
        }
    }
}

/// A coroutine, or a generator from a function that `types.coroutine` has marked.
pub(crate) fn is_coroutine(object: &Value) -> bool {
    object.downcast::<Generator>().is_some_and(|generator| {
        generator.flavor == Flavor::Coroutine
            || generator.flavor == Flavor::Generator && generator.function.code.get().is_iterable_coroutine
    })
}

/// The iterator that `yield from operand` runs.
pub fn yield_from_iterator(operand: &Value) -> PyResult {
    match operand.downcast::<Generator>().map(|generator| generator.flavor) {
        Some(Flavor::Generator) => Ok(operand.clone()),
        Some(Flavor::Coroutine) => {
            let code = thread::with_frame(|frame| frame.map(|frame| frame.running_function().code.get()));
            if code
                .is_some_and(|code| code.kind == CodeKind::Function(Flavor::Generator) && !code.is_iterable_coroutine)
            {
                fail!(TypeError, "cannot 'yield from' a coroutine object in a non-coroutine generator");
            }
            Ok(operand.clone())
        }
        _ => ops::iter(operand),
    }
}

/// Where an `await` comes from, which its error message says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Awaiting {
    Expression,
    Enter,
    Exit,
}

/// The iterator that `await operand` runs.
pub fn await_iterator(operand: &Value, awaiting: Awaiting) -> PyResult {
    if let Some(coroutine) = operand.downcast::<Generator>().filter(|_| is_coroutine(operand)) {
        if coroutine.state() == State::Suspended && coroutine.flavor == Flavor::Coroutine {
            fail!(RuntimeError, "coroutine is being awaited already");
        }
        return Ok(operand.clone());
    } else if operand.downcast::<AsyncStep>().is_some() {
        return Ok(operand.clone());
    }
    let Some(iterator) = ops::call_special(operand, Special::Await, [])? else {
        let class = operand.type_name();
        let method = match awaiting {
            Awaiting::Expression => fail!(TypeError, "'{class}' object can't be awaited"),
            Awaiting::Enter => "__aenter__",
            Awaiting::Exit => "__aexit__",
        };
        fail!(TypeError, "'async with' received an object from {method} that does not implement __await__: {class}")
    };
    if is_coroutine(&iterator) {
        fail!(TypeError, "__await__() returned a coroutine");
    } else if iterator.special(Special::Next).is_none() {
        fail!(TypeError, "__await__() returned non-iterator of type '{}'", iterator.type_name());
    }
    Ok(iterator)
}

#[builtins("coroutine")]
pub(super) mod coroutine {
    use super::*;

    #[def("__await__(self, /)")]
    fn iterator(this: &Obj<Generator>) -> Value {
        Value::new(CoroutineWrapper(this.clone()))
    }
}

/// For an object that is its own iterator.
#[builtins]
pub(super) mod awaitable {
    use super::*;

    #[def("__await__(self, /)")]
    fn iterator(this: &Value) -> Value {
        this.clone()
    }
}
