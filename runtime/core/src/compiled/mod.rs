//! The vocabulary of generated code, which imports everything here and names nothing else of the runtime. It adds speed
//! and spelling to [`ops`](crate::ops), and no rules of its own.
//!
//! It is sound for any safe caller: whatever may run Python code takes the token [`Py`] mutably, and no type here leads
//! to a [`Value`](crate::memory::Value), which could be dropped without it. Only the bytecode in a [`Def`] is trusted.

mod calls;
mod control;
mod fusion;
mod guards;
pub mod intrinsic;
mod loops;
mod macros;
pub mod make;
mod numbers;
mod objects;
mod operations;
mod python2;
mod shortcuts;
mod slow;
mod variables;

pub use calls::{Argument, Method};
pub use control::{Attempt, Ending, OrExit, apart, attempt, side_exit};
pub use fusion::{Outlet, sink};
pub use guards::{BorrowedList, Guards, Unbox};
pub use numbers::{Arithmetic, Integer, Real};
pub use objects::{ELLIPSIS, Lent, NONE, Object};
pub use operations::{inline, outline};

pub use crate::cache::Known;
pub use crate::exec::entry::{Call, Callee, Generator, Layout, Outcome, Resumption, Returned};
pub use crate::exec::locals::{Number, Slots};
pub use crate::exec::token::{Borrowed, Flow, Owned, Py, Running};
pub use crate::import::{Folder, Grafts, ModuleKind, Program, Source};
pub use crate::ops::{BinaryOp, CompareOp};
pub use crate::process::run as run_program;
pub use crate::types::code::{Def, Stored};
pub use crate::{attributes, constant, globals, keywords, locals, names, resumable, text};

#[doc(hidden)]
pub mod expansion {
    pub use super::calls::Keywords;
    pub use super::objects::{Constant, Text};
    pub use crate::cache::{Attribute, Global, Name, Tables};
}
