//! The vocabulary of the quick path, on which specialised code tries an expression or a store first.
//!
//! Nothing here runs Python code or raises. So values are borrowed, numbers are unboxed and no line is recorded. Any
//! surprise gives `None` before anything has changed, and the general version then does the work from the start.

mod containers;
mod look;
mod numbers;
mod rounds;
mod stores;
mod views;

use crate::cache::Known;
pub use look::{Checked, Look, Peek};
pub use numbers::{Integer, Number, Real, Scalar, WideInteger};
pub use rounds::{Ahead, quick_round, quick_rounds};
pub use stores::{Put, Replaced};
pub use views::{Change, ListView, PackedChange, PackedView};

use crate::exec::Frame;
use crate::prelude::*;

#[must_use]
pub struct Quick<T>(Option<T>);

#[inline(always)]
pub fn quick<T>(attempt: impl FnOnce() -> Option<T>) -> Quick<T> {
    Quick(attempt())
}

/// The general version of an expression or a statement, which is given the variables that it reads.
type General<T, const N: usize> = fn(&Frame, &[Value; N]) -> PyResult<T>;

impl<T> Quick<T> {
    #[inline(always)]
    pub fn or<const N: usize>(self, general: General<T, N>, frame: &Frame, variables: [Peek; N]) -> PyResult<T> {
        match self.0 {
            Some(result) => Ok(result),
            None => {
                std::hint::cold_path();
                // A copy, so that the array is in memory only here.
                run_general(general, frame, &{ variables })
            }
        }
    }
}

#[cold]
#[inline(never)]
fn run_general<T, const N: usize>(general: General<T, N>, frame: &Frame, variables: &[Peek; N]) -> PyResult<T> {
    general(frame, &std::array::from_fn(|index| variables[index].owned()))
}
