//! From the arguments of a call to the parameters of a function, written in Python or in Rust.

mod binder;
mod callables;
mod convert;
mod mismatch;
mod native;

pub use binder::bind_and_call;
pub use callables::{Builtin, MethodDescriptor};
pub use convert::{FromArg, IntoResult, Place};
pub use mismatch::unexpected_keyword;
pub use native::{Member, Native, Role};

/// What the expansion of `#[builtins]` refers to.
#[doc(hidden)]
pub mod declare {
    pub use super::convert::{FromArg, IntoResult, Place, attribute_operand, not_deleted, optional};
    pub use super::native::{Member, Native, Role};
    pub use crate::memory::Value;
    pub use crate::ops::{BinaryOp, CompareOp};
}

fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}
