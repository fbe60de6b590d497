//! `object`

use crate::prelude::*;

pub static OBJECT: TypeDef = TypeDef::of::<Object>("object").core(Core::Object).subclassable();

/// The payload of every instance whose class has no other built-in base.
#[derive(Trace, Payload)]
#[payload(OBJECT, core = Object)]
pub struct Object;
