//! The compiler behind the `ophid` command. Its Rust API is internal.

pub mod emit;
pub mod program;
