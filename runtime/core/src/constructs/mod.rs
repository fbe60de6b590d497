//! The rules of Python's statements and displays, which compiled code and the evaluator share.

pub mod calls;
pub mod control;
pub mod displays;
pub mod functions;
pub(crate) mod places;
pub(crate) mod resolved;
pub mod updates;
pub mod variables;
