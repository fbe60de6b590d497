//! A backtracking matcher for the code that `re._compiler` produces. It knows nothing of Python's objects.
//!
//! The code is translated once into a [`Program`], which runs directly on bytes or on generalised UTF-8. Every position
//! here is an offset in bytes.

mod analysis;
pub mod characters;
mod code;
mod matcher;
mod opening;
mod program;
mod search;
mod set;
mod straight;
mod translate;

pub use matcher::{Goal, Input, Matcher, UNSET};
pub use program::Program;
