//! `send`, `throw` and `close`, on generators and on whatever they wait for.

use super::asynchronous::AsyncStep;
use super::awaiting::{Awaiter, CoroutineWrapper, NextItem};
use super::noun;
use crate::exceptions::Traceback;
use crate::exec::generator::{Generator, State, Step};
use crate::exec::stack;
use crate::memory::shapes;
use crate::ops::End;
use crate::prelude::*;
use crate::types::code::Flavor;

/// Sends a value, or throws the exception in flight, to what a `yield from` or an `await` waits for.
#[inline(always)]
pub(crate) fn forward(delegate: &Value, input: PyResult) -> PyResult<Step> {
    match delegate.downcast::<Generator>() {
        Some(generator) if input.is_ok() => resume_generator(generator, input),
        _ => forward_otherwise(delegate, input),
    }
}

#[inline(never)]
fn forward_otherwise(delegate: &Value, input: PyResult) -> PyResult<Step> {
    match input {
        Err(raised) if raised.is(&exc::GeneratorExit) => {
            let exit = raised.catch();
            close(delegate)?;
            Err(exceptions::restore(exit))
        }
        input => resume(delegate, input),
    }
}

/// Sends a value, or throws the exception in flight, to any iterator.
pub fn resume(target: &Value, input: PyResult) -> PyResult<Step> {
    if let Some(generator) = target.downcast::<Generator>() {
        return resume_generator(generator, input);
    } else if let Some(awaiter) = target.downcast::<Awaiter>() {
        return awaiter.resume(input);
    } else if let Some(step) = target.downcast::<AsyncStep>() {
        return step.resume(input);
    } else if let Some(wrapper) = target.downcast::<CoroutineWrapper>() {
        return resume_generator(&wrapper.0, input);
    } else if let Some(item) = target.downcast::<NextItem>() {
        return item.resume(input);
    }
    let result = match input {
        Ok(value) if value.is_none() && shapes::info(target.shape()).next.is_some() => {
            let item = ops::WithStop::next(target);
            return item.map(|item| item.map_or(Step::Returned(Value::NONE), Step::Yielded)).or_else(returned);
        }
        Ok(ref value) if let Some(throw) = value.downcast::<PassedThrow>() => {
            ops::call_args(&throw.method, Args::new(&throw.arguments))
        }
        Ok(value) => match target.special(Special::Next).filter(|_| value.is_none()) {
            Some(next) => ops::call_unbound(next, Args::new(std::slice::from_ref(target))),
            None => ops::call_method(target, name!("send"), [&value]),
        },
        Err(raised) => {
            let exception = raised.catch();
            let Some(throw) = ops::find_attr(target, name!("throw"))? else {
                return Err(exceptions::restore(exception));
            };
            ops::call(&throw, [exception.as_value()])
        }
    };
    result.map(Step::Yielded).or_else(returned)
}

/// Reads a `StopIteration` as the return that it stands for.
pub(super) fn returned(raised: Raised) -> PyResult<Step> {
    if !raised.is(&exc::StopIteration) {
        return Err(raised);
    }
    Ok(Step::Returned(raised.catch().field(0).unwrap_or_default()))
}

#[inline(never)]
pub(super) fn resume_generator(generator: &Generator, input: PyResult) -> PyResult<Step> {
    match (generator.state(), &input) {
        (State::Created, Ok(value)) if !value.is_none() => {
            fail!(TypeError, "can't send non-None value to a just-started {}", noun(generator.flavor))
        }
        (State::Finished, _) if generator.flavor == Flavor::Coroutine => {
            fail!(RuntimeError, "cannot reuse already awaited coroutine")
        }
        _ => generator.resume(input),
    }
}

/// Ends any iterator early, and gives what it returns.
pub(super) fn close(target: &Value) -> PyResult {
    if let Some(generator) = target.downcast::<Generator>() {
        return close_generator(generator);
    } else if let Some(awaiter) = target.downcast::<Awaiter>() {
        awaiter.subject.take();
        return Ok(Value::NONE);
    } else if let Some(step) = target.downcast::<AsyncStep>() {
        return step.close();
    } else if let Some(wrapper) = target.downcast::<CoroutineWrapper>() {
        return close_generator(&wrapper.0);
    } else if let Some(item) = target.downcast::<NextItem>() {
        stack::check("")?;
        return close(&item.iterator()?);
    }
    let method = ops::find_attr(target, name!("close")).unwrap_or_else(|raised| {
        exceptions::report_unraisable(raised, "while closing generator", target);
        None
    });
    method.map_or(Ok(Value::NONE), |method| ops::call(&method, []))
}

fn close_generator(generator: &Generator) -> PyResult {
    if matches!(generator.state(), State::Created | State::Finished) {
        generator.abandon();
        return Ok(Value::NONE);
    }
    match generator.resume(Err(generator_exit())).unless(&exc::GeneratorExit)? {
        Some(Step::Yielded(_)) => fail!(RuntimeError, "{} ignored GeneratorExit", noun(generator.flavor)),
        Some(Step::Returned(value)) => Ok(value),
        None => Ok(Value::NONE),
    }
}

pub(super) fn generator_exit() -> Raised {
    exceptions::raise(Exception::new(&exc::GeneratorExit, &[]))
}

/// What a method that resumed something gives its caller.
pub(super) fn outcome(step: Step) -> PyResult {
    match step {
        Step::Yielded(value) => Ok(value),
        Step::Returned(value) => {
            let args = if value.is_none() { &[] } else { std::slice::from_ref(&value) };
            Err(exceptions::raise(Exception::new(&exc::StopIteration, args)))
        }
    }
}

/// The arguments of `throw` or `athrow`.
#[derive(Trace)]
pub(super) struct Thrown {
    kind: Value,
    value: Value,
    traceback: Value,
}

impl Thrown {
    pub fn new(method: &str, kind: &Value, value: Option<&Value>, traceback: &Value) -> PyResult<Thrown> {
        if value.is_some() {
            let advice = "is deprecated, use the single-arg signature instead.";
            let message = format!("the (type, exc, tb) signature of {method}() {advice}");
            exceptions::warn(&exc::DeprecationWarning, message, 1)?;
        }
        Ok(Thrown { kind: kind.clone(), value: value.cloned().unwrap_or_default(), traceback: traceback.clone() })
    }

    /// Puts the exception in flight. Fails if the arguments describe none.
    pub fn raise(&self) -> PyResult<Raised> {
        let Thrown { kind, value, traceback } = self;
        if !traceback.is_none() && traceback.downcast::<Traceback>().is_none() {
            fail!(TypeError, "throw() third argument must be a traceback object");
        } else if kind.downcast::<Exception>().is_some() && !value.is_none() {
            fail!(TypeError, "instance exception may not have a separate value");
        }
        let is_made = kind.downcast::<Class>().is_some_and(|class| value.class().is_subclass(class));
        let made = match value.downcast::<Tuple>() {
            _ if is_made && value.downcast::<Exception>().is_some() => exceptions::instantiate(value, &[]),
            _ if value.is_none() => exceptions::instantiate(kind, &[]),
            Some(args) => exceptions::instantiate(kind, args),
            None => exceptions::instantiate(kind, std::slice::from_ref(value)),
        };
        // What goes wrong in the constructor is thrown instead.
        let Some(exception) = made.unwrap_or_else(|raised| Some(raised.catch())) else {
            let actual = kind.type_name();
            fail!(TypeError, "exceptions must be classes or instances deriving from BaseException, not {actual}")
        };
        traceback
            .downcast::<Traceback>()
            .into_iter()
            .for_each(|traceback| exception.traceback.set(Some(traceback.clone())));
        Ok(exceptions::restore(exception))
    }
}

static PASSED_THROW: TypeDef = TypeDef::of::<PassedThrow>("passed_throw");

/// A call of `throw` on its way to an iterator that has its own, and gets the arguments as they were given. It is sent
/// like a value, which no generator that waits for another looks at.
#[derive(Trace, Payload)]
#[payload(PASSED_THROW)]
struct PassedThrow {
    method: Value,
    arguments: Vec<Value>,
}

impl PassedThrow {
    /// `None` if the exception is raised in a generator, or if making it changes nothing.
    fn new(target: &Value, arguments: [Option<&Value>; 3]) -> PyResult<Option<PassedThrow>> {
        let [Some(kind), value, _] = arguments else { return Ok(None) };
        let class = kind.downcast::<Class>().cloned().unwrap_or_else(|| kind.class());
        if value.is_none() && kind.downcast::<Exception>().is_some() || class.is_subclass(exc::GeneratorExit.class()) {
            return Ok(None);
        }
        let Some(iterator) = innermost(target) else { return Ok(None) };
        let method = ops::find_attr(&iterator, name!("throw"))?;
        // The lookup may have run code that moves the generators on.
        let method = method.filter(|_| innermost(target).is_some_and(|now| now.is(&iterator)));
        Ok(method.map(|method| PassedThrow { method, arguments: arguments.into_iter().flatten().cloned().collect() }))
    }
}

/// What a chain of suspended generators waits for, if that is none of the runtime's own awaitables.
fn innermost(target: &Value) -> Option<Value> {
    let mut inner = target.clone();
    loop {
        let wrapped = inner.downcast::<CoroutineWrapper>().map(|wrapper| &wrapper.0);
        let Some(generator) = wrapped.or(inner.downcast::<Generator>()) else { break };
        inner = generator.delegate().filter(|_| generator.state() == State::Suspended)?;
    }
    let is_own = inner.downcast::<Awaiter>().is_some()
        || inner.downcast::<AsyncStep>().is_some()
        || inner.downcast::<NextItem>().is_some();
    (!is_own).then_some(inner)
}

#[builtins]
pub(super) mod methods {
    use super::*;

    /// Resumes it with a value. Gives what it yields next, or raises StopIteration.
    #[def("send(self, value, /)")]
    fn send(this: &Value, value: &Value) -> PyResult {
        outcome(resume(this, Ok(value.clone()))?)
    }

    /// Raises an exception where it is suspended. Gives what it yields next, or raises StopIteration.
    #[def("throw(self, typ, val=..., tb=..., /)")]
    fn throw(this: &Value, kind: &Value, value: Option<&Value>, traceback: Option<&Value>) -> PyResult {
        let thrown = Thrown::new("throw", kind, value, traceback.unwrap_or(&Value::NONE))?;
        let input = match PassedThrow::new(this, [Some(kind), value, traceback])? {
            Some(passed) => Ok(Value::new(passed)),
            None => Err(thrown.raise()?),
        };
        outcome(resume(this, input)?)
    }

    /// Raises GeneratorExit where it is suspended.
    #[def("close(self, /)")]
    fn close(this: &Value) -> PyResult {
        super::close(this)
    }
}

/// For the awaitables, which end with a return value.
#[builtins]
pub(super) mod iterator {
    use super::*;

    #[def("__iter__(self, /)")]
    fn iter(this: &Value) -> Value {
        this.clone()
    }

    /// Implement next(self).
    #[def("__next__(self, /)")]
    fn next(this: &Value) -> PyResult {
        outcome(resume(this, Ok(Value::NONE))?)
    }
}
