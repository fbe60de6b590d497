//! Between integers and floats, without any error beyond one correct rounding.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::IntRef;
use crate::prelude::*;
use crate::types::float;

/// Every integer up to this size is a float.
const EXACT: u64 = 1 << 53;

impl IntRef<'_> {
    #[inline]
    pub fn to_f64(self) -> PyResult<f64> {
        if let IntRef::Word(int) = self {
            return Ok(int as f64);
        }
        Some(self.scaled(0))
            .filter(|float| float.is_finite())
            .ok_or_else(|| error!(OverflowError, "int too large to convert to float"))
    }

    /// The float nearest to it times two to the power of `exponent`, which may be infinite.
    pub fn scaled(self, exponent: i64) -> f64 {
        let int = self.to_big();
        let dropped = int.bits().saturating_sub(64);
        let is_inexact = int.trailing_zeros().is_some_and(|zeros| zeros < dropped);
        let top = (int.magnitude() >> dropped).to_u64().unwrap_or_default();
        let magnitude = float::assemble(top | u64::from(is_inexact), exponent + dropped as i64);
        if self.is_negative() { -magnitude } else { magnitude }
    }

    /// `None` for a NaN.
    pub fn compare_float(self, float: f64) -> Option<Ordering> {
        match self {
            IntRef::Word(int) if int.unsigned_abs() <= EXACT => (int as f64).partial_cmp(&float),
            _ if !float.is_finite() => 0.0.partial_cmp(&float),
            // A float with a fraction is too small to be equal.
            _ => Some(self.cmp(&IntRef::known(&truncate(float)))),
        }
    }
}

/// `int(float)`
#[inline]
pub fn from_f64(float: f64) -> PyResult {
    if float.is_finite() { Ok(truncate(float)) } else { Err(not_finite(float)) }
}

#[cold]
fn not_finite(float: f64) -> Raised {
    if float.is_nan() {
        error!(ValueError, "cannot convert float NaN to integer")
    } else {
        error!(OverflowError, "cannot convert float infinity to integer")
    }
}

#[inline]
fn truncate(float: f64) -> Value {
    if float.abs() < i64::MAX as f64 { Value::from(float as i64) } else { from_large(float) }
}

fn from_large(float: f64) -> Value {
    let (mantissa, exponent) = float::split(float);
    let magnitude = BigInt::from(mantissa) << exponent;
    Value::from(if float < 0.0 { -magnitude } else { magnitude })
}

/// `right` is not zero.
pub(super) fn divide(left: IntRef, right: IntRef) -> PyResult<f64> {
    if let (IntRef::Word(left), IntRef::Word(right)) = (left, right)
        && left.unsigned_abs().max(right.unsigned_abs()) <= EXACT
    {
        return Ok(left as f64 / right as f64);
    }
    // Scaled by this, the quotient has 62 or 63 bits.
    let shift = 62 - (left.bit_length() as i64 - right.bit_length() as i64);
    let (dividend, divisor) = (left.to_big(), right.to_big());
    let (quotient, remainder) = if shift >= 0 {
        (dividend.magnitude() << shift).div_rem(divisor.magnitude())
    } else {
        dividend.magnitude().div_rem(&(divisor.magnitude() << -shift))
    };
    let magnitude = float::assemble(quotient.to_u64().unwrap_or_default() | u64::from(!remainder.is_zero()), -shift);
    if magnitude.is_infinite() {
        fail!(OverflowError, "integer division result too large for a float");
    }
    Ok(if left.is_negative() == right.is_negative() { magnitude } else { -magnitude })
}
