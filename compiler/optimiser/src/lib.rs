//! Decides how the code of a program is compiled. Its Rust API is internal.

pub mod explain;
pub mod specialise;
