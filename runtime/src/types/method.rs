//! Bound methods.

use crate::prelude::*;

pub static METHOD: TypeDef = TypeDef::of::<Method>("method").core(Core::Method).has_weakrefs();

#[derive(Trace, Payload)]
#[payload(METHOD, core = Method)]
pub struct Method {
    pub function: Value,
    pub receiver: Value,
}

impl Method {
    #[inline]
    pub fn bind(function: Value, receiver: Value) -> Value {
        Value::new(Method { function, receiver })
    }
}
