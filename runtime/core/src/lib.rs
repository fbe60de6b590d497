//! The dynamic objects that compiled Python programs run on.
//!
//! Only ophid's own crates and the code that it generates call this one, so none of it is a stable interface.
//! `docs/runtime.md` explains how to add to it.

// Lets the macros spell the same paths here as in the crates of native modules.
extern crate self as ophid_runtime;

pub mod buffer;
pub mod cache;
pub mod call;
pub mod codecs;
pub mod compiled;
pub mod constructs;
pub mod dialect;
pub mod exceptions;
pub mod exec;
pub mod format;
pub mod import;
pub mod intrinsics;
pub mod io;
mod lazy;
pub mod memory;
pub mod modules;
pub mod object;
pub mod ops;
mod options;
pub mod os;
pub mod process;
pub mod types;

pub use exceptions::{PyResult, Raised};
pub use exec::thread::is_finalizing;
pub use lazy::{Lazy, StaticName};
pub use ophid_macros::{Payload, Trace, builtins};

/// What a file that defines built-in types or functions needs.
pub mod prelude {
    pub use crate::call::{FromArg, IntoResult, Place};
    pub use crate::exceptions::{self, Catch, Exception, exc};
    pub use crate::memory::{Args, Core, Dict, Handle, Keywords, List, Obj, Slot, Str, Tuple, Value};
    pub use crate::object::{Class, Collection, Iterate, Special, TypeDef};
    pub use crate::ops::{self, BinaryOp, CompareOp, UnaryOp};
    pub use crate::{Lazy, Payload, PyResult, Raised, Trace, builtins, error, fail, name};
}
