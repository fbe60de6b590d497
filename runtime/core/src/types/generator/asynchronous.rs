//! `asend`, `athrow` and `aclose`: each is an awaitable that runs an asynchronous generator to its next `yield`.

use std::cell::Cell;

use super::awaiting::awaitable;
use super::hooks;
use super::resuming::{self, Thrown, generator_exit, resume_generator};
use crate::call::Member;
use crate::exec::generator::{Generator, State, Step};
use crate::memory::Hooks;
use crate::prelude::*;
use crate::types::code::Flavor;

const MEMBERS: &[&[Member]] = &[resuming::methods::MEMBERS, resuming::iterator::MEMBERS, awaitable::MEMBERS];
static ASEND: TypeDef = TypeDef::of::<AsyncStep>("async_generator_asend").members(MEMBERS);
static ATHROW: TypeDef = TypeDef::of::<AsyncStep>("async_generator_athrow").members(MEMBERS);

#[derive(Trace)]
enum Action {
    Send(Value),
    Throw(Box<Thrown>),
    Close,
}

#[derive(Trace, Payload)]
#[payload(ASEND, hooks)]
pub(super) struct AsyncStep {
    generator: Obj<Generator>,
    action: Action,
    state: Cell<State>,
}

/// `iterator.__anext__()`, if that is an asynchronous generator.
pub(crate) fn next_step(iterator: &Value) -> Option<PyResult> {
    let generator = iterator.downcast::<Generator>().filter(|generator| generator.flavor == Flavor::AsyncGenerator)?;
    Some(methods::anext(generator))
}

impl AsyncStep {
    fn create(generator: &Obj<Generator>, action: Action) -> PyResult {
        hooks::introduce(generator)?;
        let def = if matches!(action, Action::Send(_)) { &ASEND } else { &ATHROW };
        Ok(Obj::with_def(def, AsyncStep { generator: generator.clone(), action, state: Cell::new(State::Created) })
            .into())
    }

    /// Yields what the generator waits for, and returns what the generator yields.
    pub fn resume(&self, mut input: PyResult) -> PyResult<Step> {
        let (generator, sends) = (&self.generator, matches!(self.action, Action::Send(_)));
        if self.state.get() == State::Finished {
            let methods = if sends { "__anext__()/asend()" } else { "aclose()/athrow()" };
            fail!(RuntimeError, "cannot reuse already awaited {methods}");
        } else if !sends && input.is_ok() && generator.state() == State::Finished {
            self.state.set(State::Finished);
            return Ok(Step::Returned(Value::NONE));
        } else if self.state.get() == State::Created {
            input = self.begin(input)?;
        }
        self.state.set(State::Running);
        generator.extras.is_awaited.set(true);
        let step = resume_generator(generator, input);
        if matches!(step, Ok(Step::Yielded(_))) && generator.delegate().is_some() {
            return step;
        }
        self.state.set(State::Finished);
        generator.extras.is_awaited.set(false);
        match (step, &self.action) {
            (Ok(Step::Yielded(_)), Action::Close) => fail!(RuntimeError, "async generator ignored GeneratorExit"),
            (step, Action::Close) => unless_ended(step).map(|_| Step::Returned(Value::NONE)),
            (Ok(Step::Yielded(item)), _) => Ok(Step::Returned(item)),
            (Ok(Step::Returned(_)), _) => Err(exhausted()),
            (Err(raised), _) => Err(raised),
        }
    }

    /// What the generator gets in place of the first input.
    fn begin(&self, input: PyResult) -> PyResult<PyResult> {
        let extras = &self.generator.extras;
        if extras.is_awaited.get() {
            self.state.set(State::Finished);
            let method = match self.action {
                Action::Send(_) => "anext(): ",
                Action::Throw(_) => "athrow(): ",
                Action::Close => "aclose(): ",
            };
            fail!(RuntimeError, "{method}asynchronous generator is already running");
        }
        let Ok(sent) = input else { return Ok(input) };
        Ok(match &self.action {
            Action::Send(first) => Ok(if sent.is_none() { first.clone() } else { sent }),
            _ if extras.is_closing.get() => {
                self.state.set(State::Finished);
                return Err(exhausted());
            }
            _ if !sent.is_none() => fail!(RuntimeError, "can't send non-None value to a just-started coroutine"),
            Action::Throw(thrown) => Err(thrown.raise().inspect_err(|_| self.state.set(State::Finished))?),
            Action::Close => {
                extras.is_closing.set(true);
                Err(generator_exit())
            }
        })
    }

    pub fn close(&self) -> PyResult {
        if self.state.get() != State::Finished
            && let Some(Step::Yielded(_)) = unless_ended(self.resume(Err(generator_exit())))?
        {
            fail!(RuntimeError, "coroutine ignored GeneratorExit");
        }
        Ok(Value::NONE)
    }
}

/// `None` for the exceptions with which a generator agrees to close.
fn unless_ended(step: PyResult<Step>) -> PyResult<Option<Step>> {
    step.unless(&exc::GeneratorExit).unless(&exc::StopAsyncIteration).map(Option::flatten)
}

fn exhausted() -> Raised {
    exceptions::raise(Exception::new(&exc::StopAsyncIteration, &[]))
}

impl Hooks for AsyncStep {
    fn needs_finalizing(&self) -> bool {
        self.state.get() == State::Created
    }

    fn finalize(this: &Value) {
        let Some(AsyncStep { generator, action, .. }) = this.downcast::<AsyncStep>().map(|this| &**this) else {
            return;
        };
        let method = match action {
            Action::Send(_) => "asend",
            Action::Throw(_) => "athrow",
            Action::Close => "aclose",
        };
        let message = format!("coroutine method '{method}' of '{}' was never awaited", generator.qualname());
        if let Err(raised) = exceptions::warn(&exc::RuntimeWarning, message, 1) {
            exceptions::report_unraisable(raised, "while finalizing async generator", generator.as_value());
        }
    }
}

#[builtins("async_generator")]
pub(super) mod methods {
    use super::*;

    #[def("__aiter__(self, /)")]
    fn aiter(this: &Value) -> Value {
        this.clone()
    }

    #[def("__anext__(self, /)")]
    pub(super) fn anext(this: &Obj<Generator>) -> PyResult {
        asend(this, &Value::NONE)
    }

    /// An awaitable that resumes the generator with a value.
    #[def("asend(self, value, /)")]
    fn asend(this: &Obj<Generator>, value: &Value) -> PyResult {
        AsyncStep::create(this, Action::Send(value.clone()))
    }

    /// An awaitable that raises an exception in the generator.
    #[def("athrow(self, typ, val=..., tb=None, /)")]
    fn athrow(this: &Obj<Generator>, kind: &Value, value: Option<&Value>, traceback: &Value) -> PyResult {
        AsyncStep::create(this, Action::Throw(Box::new(Thrown::new("athrow", kind, value, traceback)?)))
    }

    /// An awaitable that raises GeneratorExit in the generator.
    #[def("aclose(self, /)")]
    fn aclose(this: &Obj<Generator>) -> PyResult {
        AsyncStep::create(this, Action::Close)
    }
}
