//! A Python program in, Rust or diagnostics out. It reads the program's source, but writes and runs nothing: that is
//! left to the `ophid` command in `driver/`. Its Rust API is internal.

pub mod diagnostic;
pub mod emit;
pub mod explain;
pub mod imports;
pub mod page;
pub mod parallel;
pub mod program;
mod specialise;
pub mod stack;

pub use ophid_bytecode::standard::VERSION as PYTHON_VERSION;
pub use ophid_library::LICENCE as LIBRARY_LICENCE;
