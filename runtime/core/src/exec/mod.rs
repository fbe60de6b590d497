//! Running Python code: frames, the thread's state, the real stack and suspended frames.

#![allow(unsafe_code)]

pub mod arguments;
pub(crate) mod entry;
pub mod foreign_threads;
mod frame;
mod frame_object;
pub mod generator;
pub mod interrupt;
pub(crate) mod locals;
pub mod lock;
pub mod mutex;
mod operand;
pub mod progress;
mod run;
pub(crate) mod side_exit;
pub mod signals;
pub mod stack;
pub mod thread;
pub(crate) mod token;
pub mod tracing;

pub use frame::{Frame, Shared};
pub use frame_object::FrameObject;
pub use operand::{Held, Operand};
pub use run::{SlotLayout, run_evaluated};
