//! `float`

use crate::prelude::*;

pub static FLOAT: TypeDef = TypeDef::of::<Float>("float").core(Core::Float).subclassable();

/// A NaN, or an instance of a subclass. Every other float is in the value itself.
#[derive(Trace, Payload)]
#[payload(FLOAT, core = Float)]
pub struct Float(pub f64);

/// The number in a `float` or in an instance of a subclass.
#[inline]
pub fn of(value: &Value) -> Option<f64> {
    value.as_plain_float().or_else(|| value.downcast::<Float>().map(|float| float.0))
}

impl From<f64> for Value {
    #[inline(always)]
    fn from(float: f64) -> Value {
        Value::plain_float(float).unwrap_or_else(|| on_heap(float))
    }
}

#[cold]
fn on_heap(float: f64) -> Value {
    Value::new(Float(float))
}
