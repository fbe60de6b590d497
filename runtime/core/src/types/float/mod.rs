//! `float`

pub mod arithmetic;
mod hex;
mod methods;
pub(crate) mod parse;

pub use methods::convert;

use super::int::HASH_MODULUS;
use crate::prelude::*;

pub static FLOAT: TypeDef = TypeDef::of::<Float>("float")
    .doc("A floating-point number, from a real number or from text.")
    .core(Core::Float)
    .converts(methods::convert)
    .members(&[methods::float::MEMBERS])
    .subclassable();

/// The exponent of the lowest bit of the smallest float.
const LEAST_EXPONENT: i64 = -1074;

/// A NaN, or an instance of a subclass. Every other float is in the value itself.
#[derive(Trace, Payload)]
#[payload(FLOAT, core = Float)]
pub struct Float(pub f64);

/// The number in a `float` or in an instance of a subclass.
#[inline]
pub fn of(value: &Value) -> Option<f64> {
    value.as_plain_float().or_else(|| value.downcast::<Float>().map(|float| float.0))
}

/// Not of a subclass.
#[inline]
pub fn exact(value: &Value) -> Option<f64> {
    value.as_plain_float().or_else(|| value.exact::<Float>().map(|float| float.0))
}

/// The magnitude of a finite float, as an integer of at most 53 bits and the power of two to multiply it by.
pub fn split(float: f64) -> (u64, i64) {
    let (biased, fraction) = (float.to_bits() >> 52 & 0x7FF, float.to_bits() & ((1 << 52) - 1));
    if biased == 0 { (fraction, LEAST_EXPONENT) } else { (fraction | 1 << 52, biased as i64 - 1 + LEAST_EXPONENT) }
}

/// The float nearest to `mantissa` times two to the power of `exponent`, or infinity. A caller that has dropped bits
/// keeps at least 55, and sets the lowest if any dropped one was set.
pub fn assemble(mantissa: u64, exponent: i64) -> f64 {
    if mantissa == 0 {
        return 0.0;
    }
    let zeros = mantissa.leading_zeros();
    let (mantissa, exponent) = (u128::from(mantissa << zeros), exponent.clamp(-5000, 2000) - i64::from(zeros));
    let lowest = (exponent + 11).max(LEAST_EXPONENT);
    let dropped = (lowest - exponent).min(66);
    let (kept, rest, half) = (mantissa >> dropped, mantissa & ((1 << dropped) - 1), 1 << (dropped - 1));
    let rounded = kept as u64 + u64::from(rest > half || rest == half && kept & 1 == 1);
    // The leading bit, and a carry beyond it, add to the exponent's field.
    f64::from_bits(((((lowest - LEAST_EXPONENT) as u64) << 52) + rounded).min(f64::INFINITY.to_bits()))
}

/// Equal to the hash of an equal integer or fraction. A NaN hashes by the identity of its `owner`.
#[inline(always)]
pub fn hash(float: f64, owner: &Value) -> i64 {
    match float as i32 {
        whole if f64::from(whole) == float && whole != -1 => whole.into(),
        _ => hash_any(float, owner),
    }
}

fn hash_any(float: f64, owner: &Value) -> i64 {
    let magnitude = if float.is_nan() {
        return ops::hash_identity(owner);
    } else if float.is_infinite() {
        314_159
    } else {
        // Modulo 2⁶¹ - 1, doubling rotates 61 bits.
        let (mantissa, exponent) = split(float);
        let turn = exponent.rem_euclid(61);
        (mantissa << turn & HASH_MODULUS | mantissa >> (61 - turn)) as i64
    };
    ops::hash_int(if float < 0.0 { -magnitude } else { magnitude })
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
