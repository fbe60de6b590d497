//! Running Python code: frames, the thread's state, the real stack and suspended frames.

#![allow(unsafe_code)]

pub mod arguments;
mod frame;
mod frame_object;
pub mod generator;
pub mod interrupt;
pub mod lock;
pub mod mutex;
mod operand;
mod run;
pub mod signals;
pub mod stack;
pub mod thread;

pub use frame::{Frame, Shared};
pub use frame_object::FrameObject;
pub use operand::{Held, Operand};
pub use run::{SlotLayout, run, run_cold, run_evaluated, run_shared};
