//! Suspended frames: the machinery under generators, coroutines and asynchronous generators.
//!
//! The body is a Rust future that borrows the frame and its variables from the generator object. It is never woken:
//! each `next` or `send` polls it once, and values pass through the thread's state.

mod chain;

use std::cell::{Cell, UnsafeCell};
use std::pin::Pin;
use std::ptr::NonNull;
use std::task::{Context, Poll, Waker};

use super::frame::Variables;
use super::thread::{Resumer, THREAD};
use super::{Frame, FrameObject, Shared};
use crate::call::bind_and_call;
use crate::memory::{Hooks, Ref, Trace, Unowned, Visitor, prefetch, short_box};
use crate::prelude::*;
use crate::types::code::{CodeKind, Flavor};
use crate::types::function::Function;
use crate::types::generator as protocol;
use chain::{Link, LinkCell};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Created,
    Suspended,
    Running,
    Finished,
}

/// How a generator or another iterator stopped.
pub enum Step {
    Yielded(Value),
    Returned(Value),
}

pub type Body<'a> = Pin<Box<dyn Future<Output = PyResult> + 'a>>;

#[derive(Payload)]
#[payload(protocol::GENERATOR, core = Generator, hooks)]
pub struct Generator {
    state: Cell<State>,
    link: LinkCell,
    pub flavor: Flavor,
    /// Borrows `frame` and `variables`. Touched only by whoever has set the state to running or finished.
    body: UnsafeCell<Option<Body<'static>>>,
    frame: Frame,
    /// The slots are a leaked box.
    variables: Variables,
    pub function: Obj<Function>,
    /// What it was handling when it was suspended.
    handled: Slot<Option<Obj<Exception>>>,
    /// What its `yield from` or `await` waits for.
    delegate: Slot<Option<Value>>,
    pub extras: protocol::Extras,
}

/// Makes the generator for one call of a function with `K` parameters among its `L` variables.
#[inline(always)]
pub fn start<const K: usize, const L: usize>(
    function: Ref<Obj<Function>>,
    args: Args,
    body: impl AsyncFnOnce(&Frame, &[Shared; L]) -> PyResult + 'static,
) -> PyResult {
    if args.exactly::<K>().is_none() {
        return bind_and_call(function, args);
    }
    start_with(function, args, L, |frame, variables| {
        Box::into_pin(short_box(body(frame, variables.try_into().expect("there are as many as were asked for"))))
    })
}

/// [`start`] with `count` slots, for arguments that have been bound.
#[inline(always)]
pub fn start_with(
    function: Ref<Obj<Function>>,
    args: Args,
    count: usize,
    body: impl for<'a> FnOnce(&'a Frame, &'a [Shared]) -> Body<'a> + 'static,
) -> PyResult {
    let generator = allocate(function, args, count);
    let future = body(&generator.frame, generator.variables());
    // SAFETY: an object never moves, and drops its body before the frame and the variables that the body borrows.
    unsafe { generator.body.get().write(Some(std::mem::transmute::<Body<'_>, Body<'static>>(future))) };
    Ok(generator.into())
}

fn allocate(function: Ref<Obj<Function>>, mut args: Args, count: usize) -> Obj<Generator> {
    let given = args.words().len();
    // A recursive generator mostly walks its first argument.
    args.words().first().into_iter().for_each(prefetch::successors_of);
    let variable = |index| Shared(Slot::new(if index < given { args.take(index) } else { Value::UNBOUND }));
    let variables: Box<[Shared]> = crate::memory::short_vec_of(count, variable).into();
    let code = function.code.get();
    let flavor = match code.kind {
        CodeKind::Function(flavor) => flavor,
        CodeKind::Module | CodeKind::Class => Flavor::Coroutine,
    };
    let payload = Generator {
        state: Cell::new(State::Created),
        link: LinkCell::default(),
        flavor,
        body: UnsafeCell::new(None),
        // SAFETY: the generator holds the function, and retires the frame when it finishes or dies.
        frame: unsafe { Frame::new(function) },
        variables: Variables::at(NonNull::from(Box::leak(variables)), Some(code).filter(|it| it.script.is_some())),
        function: Obj::clone(&function),
        handled: Slot::new(None),
        delegate: Slot::new(None),
        extras: protocol::Extras::of(&function),
    };
    let generator = match flavor {
        Flavor::Plain | Flavor::Generator => Obj::new(payload),
        Flavor::Coroutine => {
            protocol::hooks::track_origin(&payload);
            Obj::with_shape(protocol::COROUTINE.shape(), payload)
        }
        Flavor::AsyncGenerator => Obj::with_shape(protocol::ASYNC_GENERATOR.shape(), payload),
    };
    generator.variables.owner.set(Some(Unowned::new(generator.as_value())));
    // SAFETY: both are fields of an object, which never moves.
    unsafe { generator.frame.share(&generator.variables) };
    generator
}

impl Generator {
    #[inline(always)]
    pub fn state(&self) -> State {
        self.head().state.get()
    }

    pub fn delegate(&self) -> Option<Value> {
        self.delegate.get()
    }

    /// `None` once it has finished.
    pub fn frame_object(&self) -> Option<Obj<FrameObject>> {
        (self.state() != State::Finished).then(|| self.frame.object())
    }

    #[inline(always)]
    fn variables(&self) -> &[Shared] {
        // SAFETY: they are freed only when the generator is dropped.
        unsafe { self.variables.slots.as_ref() }
    }

    /// Sends a value, or throws the exception in flight, and runs to the next stop. A finished generator returns
    /// `None` or passes the exception on. After a yield, it has a [delegate](Self::delegate) if the value came from that.
    #[inline(always)]
    pub fn resume(&self, input: PyResult) -> PyResult<Step> {
        match input {
            Ok(value) if self.can_relay() && !matches!(self.link.get(), Link::Member) && !THREAD.handled.is_some() => {
                self.relay(value)
            }
            input => self.resume_itself(input),
        }
    }

    #[inline(always)]
    fn resume_itself(&self, input: PyResult) -> PyResult<Step> {
        self.stand_alone();
        let before = self.state();
        match before {
            State::Running => return Err(protocol::already_running(self.flavor)),
            State::Finished => return input.map(|_| Step::Returned(Value::NONE)),
            State::Created | State::Suspended => {}
        }
        // SAFETY: the frame is suspended below, with nothing in between that returns early.
        unsafe { self.frame.enter((&raw const before).addr())? };
        self.state.set(State::Running);
        self.run(input, before)
    }

    /// Goes on from an entered frame, and suspends that.
    #[inline(always)]
    fn run(&self, input: PyResult, before: State) -> PyResult<Step> {
        let runs_body = input.is_ok() || before == State::Suspended;
        let step = match input {
            Ok(value) if !(self.delegate.is_some() || self.handled.is_some() || THREAD.handled.is_some()) => {
                let step = self.poll(value);
                if THREAD.handled.is_some() {
                    self.handled.set(THREAD.handled.take());
                }
                step
            }
            input => self.resume_handling(input, before),
        };
        if step.is_err() {
            self.frame.record_exception();
        }
        self.frame.suspend();
        if let Ok(Step::Yielded(_)) = step {
            self.state.set(State::Suspended);
            return step;
        }
        self.finish();
        step.map_err(|raised| if runs_body { protocol::escaped(self.flavor, raised) } else { raised })
    }

    /// Exchanges what the thread is handling for what the generator was, while that runs.
    #[inline(never)]
    fn resume_handling(&self, input: PyResult, before: State) -> PyResult<Step> {
        let resumer = Resumer { handled: THREAD.handled.replace(self.handled.take()), outer: THREAD.resumer.get() };
        THREAD.resumer.set(Some(NonNull::from(&resumer)));
        let step = self.resume_indirectly(input, before);
        THREAD.resumer.set(resumer.outer);
        self.handled.set(THREAD.handled.replace(resumer.handled));
        step
    }

    #[inline(always)]
    fn resume_indirectly(&self, mut input: PyResult, before: State) -> PyResult<Step> {
        if let Some(delegate) = self.delegate.get() {
            input = match protocol::forward(&delegate, input) {
                Ok(Step::Yielded(value)) => return Ok(Step::Yielded(value)),
                Ok(Step::Returned(value)) => Ok(value),
                Err(raised) => Err(raised),
            };
            self.delegate.take();
        }
        match input {
            Ok(value) => self.poll(value),
            Err(raised) if before == State::Created => Err(raised),
            Err(raised) => {
                let exception = raised.catch();
                if let Some(handled) = THREAD.handled.get() {
                    exception.chain_to(handled);
                }
                let _ = exceptions::restore(exception);
                self.poll(Value::UNBOUND)
            }
        }
    }

    #[inline(always)]
    fn poll(&self, input: Value) -> PyResult<Step> {
        // SAFETY: the state is running, which keeps everyone else from the body.
        let Some(body) = (unsafe { &mut *self.body.get() }) else { return Ok(Step::Returned(Value::NONE)) };
        // Whoever reads the channel empties it.
        std::mem::forget(THREAD.transfer.replace(input));
        match body.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(result) => result.map(Step::Returned),
            Poll::Pending => {
                if THREAD.delegate.is_some() {
                    self.delegate.set(THREAD.delegate.take());
                }
                Ok(Step::Yielded(THREAD.transfer.take()))
            }
        }
    }

    /// Ends it where it stands, without running any more of its code. Does nothing while it runs.
    pub fn abandon(&self) {
        self.stand_alone();
        if matches!(self.state(), State::Created | State::Suspended) {
            self.finish();
        }
    }

    #[inline(never)]
    fn finish(&self) {
        self.state.set(State::Finished);
        if self.frame.has_object() {
            self.frame.retire(|| self.variables().iter().map(|variable| variable.0.replace(Value::UNBOUND)).collect());
        }
        // A body that is dropped inside an `except` restores what was handled before, which must not reach the thread.
        let outer = THREAD.handled.replace(self.handled.take());
        // SAFETY: the body is not being polled, and the state keeps everyone else from it.
        drop(unsafe { (*self.body.get()).take() });
        THREAD.handled.set(outer);
        self.delegate.take();
        self.variables().iter().rev().for_each(Shared::release);
    }
}

impl Hooks for Generator {
    #[inline(always)]
    fn needs_finalizing(&self) -> bool {
        self.state() == State::Suspended || self.state() == State::Created && self.flavor != Flavor::Generator
    }

    fn finalize(this: &Value) {
        this.downcast().into_iter().for_each(protocol::finalize);
    }
}

impl Trace for Generator {
    fn trace(&self, visit: &mut Visitor) {
        self.variables().iter().for_each(|variable| variable.trace(visit));
        self.frame.trace_object(visit);
        self.function.trace(visit);
        self.handled.trace(visit);
        self.delegate.trace(visit);
        self.extras.trace(visit);
    }

    fn release(&self) {
        self.abandon();
        self.extras.release();
    }
}

impl Drop for Generator {
    fn drop(&mut self) {
        self.abandon();
        // SAFETY: the box was leaked by `allocate`, and the body that borrowed it is gone.
        crate::memory::recycle(unsafe { Box::from_raw(self.variables.slots.as_ptr()) }.into_vec());
    }
}

/// Stops the body once, and gives what it is resumed with.
pub struct Suspension(Option<Value>);

impl Suspension {
    #[inline(always)]
    pub fn yielding(value: Value) -> Self {
        Suspension(Some(value))
    }
}

impl Future for Suspension {
    type Output = PyResult;

    #[inline(always)]
    fn poll(mut self: Pin<&mut Self>, _: &mut Context) -> Poll<PyResult> {
        if let Some(value) = self.0.take() {
            std::mem::forget(THREAD.transfer.replace(value));
            return Poll::Pending;
        }
        let input = THREAD.transfer.take();
        Poll::Ready(if input.is_unbound() { Err(Raised::already()) } else { Ok(input) })
    }
}

/// Runs an iterator to its end. While it yields, the generator resumes it directly and the body stays stopped.
pub struct Delegation(Option<Value>);

impl Delegation {
    #[inline(always)]
    pub fn to(iterator: Value) -> Self {
        Delegation(Some(iterator))
    }
}

impl Future for Delegation {
    type Output = PyResult;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<PyResult> {
        let Some(iterator) = self.0.take() else { return Pin::new(&mut Suspension(None)).poll(context) };
        match protocol::forward(&iterator, Ok(Value::NONE))? {
            Step::Returned(value) => Poll::Ready(Ok(value)),
            Step::Yielded(value) => {
                THREAD.delegate.set(Some(iterator));
                THREAD.transfer.set(value);
                Poll::Pending
            }
        }
    }
}
