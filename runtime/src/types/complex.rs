//! `complex`

use crate::prelude::*;

pub static COMPLEX: TypeDef = TypeDef::of::<Complex>("complex").subclassable();

#[derive(Clone, Copy, Trace, Payload)]
#[payload(COMPLEX)]
pub struct Complex {
    pub real: f64,
    pub imag: f64,
}
