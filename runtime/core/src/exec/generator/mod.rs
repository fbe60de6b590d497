//! Suspended frames: the machinery under generators, coroutines and asynchronous generators.
//!
//! The body is a state machine. All that it holds while it is suspended lies in slots, which follow the generator in
//! the same block, and which the collector sees.

mod chain;

use std::cell::Cell;
use std::mem::MaybeUninit;
use std::ptr::NonNull;

use super::frame::Word;
use super::progress::{Body, Progress};
use super::thread::{Resumer, THREAD};
use super::tracing;
use super::{Frame, FrameObject, Shared};
use crate::memory::{Hooks, Internal, Ref, Trace, Unowned, Visitor};
use crate::prelude::*;
use crate::types::code::{Code, CodeKind, Flavor};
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

#[derive(Payload)]
#[payload(protocol::GENERATOR, core = Generator, hooks)]
pub struct Generator {
    state: Cell<State>,
    link: LinkCell,
    pub flavor: Flavor,
    /// The size of what follows the payload.
    words: u32,
    frame: Frame,
    progress: Progress,
    pub function: Obj<Function>,
    /// What it was handling when it was suspended.
    handled: Slot<Option<Obj<Exception>>>,
    pub extras: protocol::Extras,
}

/// What a generator has room for.
#[derive(Clone, Copy)]
pub struct Room {
    pub slots: usize,
    /// After the slots. They start as zero.
    pub words: usize,
}

/// Makes the generator for one call, whose arguments have been bound. `evaluated` is what the evaluator is to run.
///
/// # Safety
/// `body` can run with that room and that code.
pub unsafe fn start(
    function: Ref<Obj<Function>>,
    mut args: Args,
    room: Room,
    body: Body,
    evaluated: Option<Obj<Code>>,
) -> Value {
    let flavor = match function.code.peek(|code| code.kind) {
        CodeKind::Function(flavor) => flavor,
        CodeKind::Module | CodeKind::Class => Flavor::Coroutine,
    };
    let shape = match flavor {
        Flavor::Plain | Flavor::Generator => crate::memory::Core::Generator.shape(),
        Flavor::Coroutine => protocol::COROUTINE.shape(),
        Flavor::AsyncGenerator => protocol::ASYNC_GENERATOR.shape(),
    };
    let payload = || Generator {
        state: Cell::new(State::Created),
        link: LinkCell::default(),
        flavor,
        words: (room.slots + room.words) as u32,
        // SAFETY: the generator holds the function, and retires the frame when it finishes or dies.
        frame: unsafe { Frame::new(function) },
        progress: Progress::new(body, evaluated),
        function: Obj::clone(&function),
        handled: Slot::new(None),
        extras: protocol::Extras::of(&function),
    };
    let generator = Obj::built_in_place(shape, room.slots + room.words, payload);
    let tail = std::ptr::with_exposed_provenance_mut::<Value>(
        std::ptr::from_ref::<Generator>(&generator).addr() + size_of::<Generator>(),
    );
    let (given, variables) = (args.words().len(), &generator.progress.variables);
    // SAFETY: the tail has that room. It and the variables are parts of an object, which never moves. Volatile stores
    // keep these short loops from becoming calls.
    unsafe {
        for index in 0..room.slots {
            tail.add(index).write_volatile(if index < given { args.take(index) } else { Value::UNBOUND });
        }
        for index in room.slots..room.slots + room.words {
            tail.add(index).cast::<Word>().write_volatile(Cell::new(MaybeUninit::new(0)));
        }
        variables.slots.set(NonNull::slice_from_raw_parts(NonNull::new_unchecked(tail.cast()), room.slots));
        generator.frame.share(variables);
    }
    variables.owner.set(Some(Unowned::new(generator.as_value())));
    if flavor == Flavor::Coroutine {
        protocol::hooks::track_origin(&generator);
    }
    generator.into()
}

impl Generator {
    #[inline(always)]
    pub fn state(&self) -> State {
        self.head().state.get()
    }

    pub fn delegate(&self) -> Option<Value> {
        self.progress.delegate.get()
    }

    /// `None` once it has finished.
    pub fn frame_object(&self) -> Option<Obj<FrameObject>> {
        (self.state() != State::Finished).then(|| self.frame.object())
    }

    #[inline(always)]
    fn variables(&self) -> &[Shared] {
        self.progress.slots()
    }

    /// Sends a value, or throws the exception in flight, and runs to the next stop. A finished generator returns
    /// `None` or passes the exception on. After a yield, it has a [delegate](Self::delegate) if the value came from that.
    #[inline(always)]
    pub fn resume(&self, input: PyResult) -> PyResult<Step> {
        match input {
            Ok(value)
                if self.can_relay()
                    && !matches!(self.link.get(), Link::Member)
                    && !THREAD.handled.is_some()
                    && !tracing::is_on() =>
            {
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
        self.run(if tracing::is_on() { self.report_resumption(input, before) } else { input }, before)
    }

    /// Goes on from an entered frame, and suspends that.
    #[inline(always)]
    fn run(&self, input: PyResult, before: State) -> PyResult<Step> {
        let runs_body = input.is_ok() || before == State::Suspended;
        let mut step = match input {
            Ok(value) if !(self.progress.delegate.is_some() || self.handled.is_some() || THREAD.handled.is_some()) => {
                let step = self.poll(value);
                if THREAD.handled.is_some() {
                    self.handled.set(THREAD.handled.take());
                }
                step
            }
            input => self.resume_handling(input, before),
        };
        if tracing::is_on() {
            step = self.report_stop(step);
        }
        if step.is_err() {
            self.frame.record_exception();
        }
        self.frame.suspend();
        if let Ok(Step::Yielded(_)) = step {
            self.state.set(State::Suspended);
            return step;
        }
        self.finish();
        step.or_else(|raised| match runs_body {
            true => protocol::escaped(self.flavor, raised).map(|()| Step::Returned(Value::NONE)),
            false => Err(raised),
        })
    }

    #[cold]
    #[inline(never)]
    fn report_resumption(&self, input: PyResult, before: State) -> PyResult {
        let Some(tracer) = tracing::tracer() else { return input };
        (tracer.resumes)(&self.frame, input, before == State::Created)
    }

    #[cold]
    #[inline(never)]
    fn report_stop(&self, step: PyResult<Step>) -> PyResult<Step> {
        let Some(tracer) = tracing::tracer() else { return step };
        (tracer.stops)(&self.frame, step)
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
        if let Some(delegate) = self.progress.delegate.get() {
            input = match protocol::forward(&delegate, input) {
                Ok(Step::Yielded(value)) => return Ok(Step::Yielded(value)),
                Ok(Step::Returned(value)) => Ok(value),
                Err(raised) => Err(raised),
            };
            self.progress.delegate.take();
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
        // SAFETY: the frame is entered and has these slots, and the state keeps everyone else from the body.
        unsafe { self.progress.advance(&self.frame, input) }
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
            self.frame.retire(|| (0..self.variables().len()).map(|index| self.frame.take_variable(index)).collect());
        }
        self.handled.take();
        self.progress.delegate.take();
        self.variables().iter().rev().for_each(Shared::release);
    }
}

impl Hooks for Generator {
    #[inline(always)]
    fn needs_finalizing(&self) -> bool {
        self.state() == State::Suspended || self.state() == State::Created && self.flavor != Flavor::Generator
    }

    #[inline(always)]
    fn tail_words(&self, _: Internal) -> usize {
        self.words as usize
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
        self.progress.delegate.trace(visit);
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
    }
}
