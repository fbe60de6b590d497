//! Writes a program as Rust, and as a web page that shows that. Its Rust API is internal.

pub mod emit;
pub mod page;
