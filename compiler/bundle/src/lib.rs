//! Finds what a program imports, and packs it. It reads the program's source, but writes and runs nothing: that is
//! left to the `ophid` command. Its Rust API is internal.

pub mod diagnostic;
pub mod imports;
mod os;
pub mod parallel;
pub mod profiles;
pub mod program;
pub mod stack;

pub use ophid_bytecode::standard::VERSION as PYTHON_VERSION;
pub use ophid_library::LICENCE as LIBRARY_LICENCE;

/// The release that Python 2 programs get the behaviour of.
pub const PYTHON2_VERSION: (u32, u32, u32) = (2, 7, 18);
