//! The kinds of C data, each with its abstract base class and its metaclass.

pub mod array;
pub mod field;
pub mod pointer;
pub mod record;
pub mod simple;
