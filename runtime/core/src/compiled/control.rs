//! Side exits, `try` and `with`.
//!
//! The body of a `try` or a `with` is a closure, so that `?` ends only that. What such a statement holds is in a slot.

use super::make::made;
use super::{Borrowed, Flow, Method, Object, Owned, Py, Running};
use crate::constructs::control;
use crate::exec::locals::Local;
use crate::exec::thread::THREAD;
use crate::exec::token::{self, Stop};
use crate::exec::{Held, Operand, interrupt};
use crate::memory::Ref;
use crate::prelude::*;

/// What the evaluator needs beside the variables.
pub trait Live {
    fn hand_over(self);
}

impl<T: Operand> Live for T {
    #[inline(always)]
    fn hand_over(self) {
        token::hand_over(self.hold().into_value());
    }
}

/// The evaluator keeps it in two registers.
impl<R: Object, const IS_HOT: bool> Live for &Method<R, IS_HOT> {
    #[inline(always)]
    fn hand_over(self) {
        let receiver = if self.takes_receiver { self.receiver.lend().0 } else { Ref::immediate(Value::UNBOUND) };
        (self.target.lend(), Borrowed(receiver)).hand_over();
    }
}

macro_rules! live {
    ($count:literal: $($operand:ident $index:tt)*) => {
        impl<$($operand: Live),*> Live for ($($operand,)*) {
            #[inline(always)]
            fn hand_over(self) {
                $(self.$index.hand_over();)*
            }
        }
    };
}

crate::exec::arguments::for_each_tuple!(live);

/// The result of a guard.
pub trait OrExit<T>: Sized {
    /// If it has failed, the evaluator goes on from the function's side exit with this number, and gets these operands.
    fn or_exit_with(self, number: u32, operands: impl Live) -> Flow<T>;

    #[inline(always)]
    fn or_exit(self, number: u32) -> Flow<T> {
        self.or_exit_with(number, ())
    }
}

impl<T> OrExit<T> for Option<T> {
    #[inline(always)]
    fn or_exit_with(self, number: u32, operands: impl Live) -> Flow<T> {
        match self {
            Some(result) => Ok(result),
            None => {
                std::hint::cold_path();
                operands.hand_over();
                Err(Stop::side_exit(number))
            }
        }
    }
}

/// Leaves for the evaluator, where a library's function comes to code that its profile has never seen run.
#[inline(always)]
pub fn side_exit(number: u32) -> Stop {
    std::hint::cold_path();
    Stop::side_exit(number)
}

/// How a body has ended.
pub enum Ending {
    Finished,
    Raised,
    /// It wants the jump with this number, which leads out of it.
    Jump(u32),
}

#[must_use]
pub struct Attempt(Flow<Ending>);

#[inline(always)]
pub fn attempt(body: impl FnOnce() -> Flow<Ending>) -> Attempt {
    Attempt(body())
}

/// Runs a piece of a large function, which stays a function of its own.
#[inline(never)]
pub fn apart(piece: impl FnOnce() -> Flow<Ending>) -> Flow<Ending> {
    piece()
}

impl Attempt {
    /// A side exit or a suspension goes on. A body in which memory ran out has failed, even if it has ended since.
    #[inline(always)]
    pub fn catch(self, _: &mut Py) -> Flow<Ending> {
        match self.0 {
            Ok(ending) if interrupt::poll_memory().is_ok() => Ok(ending),
            Err(stop) if stop != Stop::RAISED => Err(stop),
            _ => {
                std::hint::cold_path();
                token::release_abandoned();
                Ok(Ending::Raised)
            }
        }
    }
}

#[cold]
#[inline(never)]
fn serve(frame: &crate::exec::Frame, line: u32) -> Flow<()> {
    frame.move_to(ophid_bytecode::positions::Place::new(line, 0).0);
    interrupt::serve()?;
    crate::exec::side_exit::handover().map_or(Ok(()), Err)
}

impl Running<'_> {
    /// Starts a round of the loop on this line. Always true.
    #[inline(always)]
    pub fn poll(&mut self, line: u32) -> Flow<bool> {
        if interrupt::is_requested() {
            serve(self.frame, line)?;
        }
        Ok(true)
    }

    /// Whether a loop that runs no Python code may go round again without [polling](Self::poll).
    #[inline(always)]
    pub fn is_undisturbed(&self) -> bool {
        !interrupt::is_requested()
    }

    /// The one that is being handled.
    #[inline]
    pub fn exception(&self) -> Owned {
        Owned::new(THREAD.handled.get().into())
    }

    /// A bare `raise`.
    #[cold]
    pub fn reraise(&mut self) -> Stop {
        self.frame.reraise().into()
    }
}

/// For the slot that, while a handler runs, holds what was being handled before. Otherwise it is unbound, and the methods
/// that end the handling do nothing.
impl Local<'_> {
    #[inline(always)]
    pub fn begin_handling(&mut self, py: &mut Running) {
        self.slot().set(py.frame.begin_handling(Raised::already()));
    }

    #[inline(always)]
    fn take_outer(&mut self) -> Option<Value> {
        self.slot().is_bound().then(|| self.slot().unbind())
    }

    #[inline(always)]
    pub fn end_handling(&mut self, _: &mut Py) {
        self.take_outer().into_iter().for_each(control::end_handling);
    }

    /// Ends the handling, and lets the exception go on.
    #[inline(always)]
    pub fn propagate(&mut self, _: &mut Py) -> Flow<()> {
        self.take_outer().map_or(Ok(()), |outer| Err(control::propagate(outer).into()))
    }

    /// Likewise, where there is one for certain.
    #[inline(always)]
    pub fn raise_again(&mut self, _: &mut Py) -> Stop {
        control::propagate(self.slot().unbind()).into()
    }

    /// Calls the `__exit__` of a `with`.
    #[inline(always)]
    pub fn exit(&self, method: Owned, _: &mut Py) -> Flow {
        made(control::exit(method.into_value(), !self.word().is_unbound()))
    }

    /// Ends the handling, and lets the exception go on unless what `__exit__` gave is true.
    #[inline(always)]
    pub fn settle(&mut self, answer: Owned, py: &mut Running) -> Flow<()> {
        let answer = answer.into_value();
        Ok(self.take_outer().map_or(Ok(()), |outer| control::settle(py.frame, outer, &answer))?)
    }
}
