//! The frames that an exception has passed through.

use crate::exec::FrameObject;
use crate::prelude::*;

pub static TRACEBACK: TypeDef = TypeDef::of::<Traceback>("traceback");

#[derive(Trace, Payload)]
#[payload(TRACEBACK)]
pub struct Traceback {
    /// Towards where the exception was raised.
    pub next: Slot<Option<Obj<Traceback>>>,
    pub frame: Obj<FrameObject>,
    pub line: u32,
}
