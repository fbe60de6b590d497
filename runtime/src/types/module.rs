//! Modules. A module's globals are its instance dict.

use crate::prelude::*;

pub static MODULE: TypeDef = TypeDef::of::<Module>("module").subclassable().has_dict().has_weakrefs();

#[derive(Trace, Payload)]
#[payload(MODULE)]
pub struct Module;
