//! The attributes of frame objects.

use crate::exec::FrameObject;
use crate::prelude::*;

pub static FRAME: TypeDef = TypeDef::of::<FrameObject>("frame");
