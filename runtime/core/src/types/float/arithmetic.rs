//! The operators on floats, and rounding.

use crate::prelude::*;
use crate::types::complex::{self, Complex};
use crate::types::int::arithmetic::{division_by_zero, round_to_tens};
use crate::types::int::{self, IntRef};

/// `None` unless it is a float or an integer.
#[inline]
pub fn operand(value: &Value) -> PyResult<Option<f64>> {
    super::of(value).map_or_else(|| IntRef::of(value).map(IntRef::to_f64).transpose(), |float| Ok(Some(float)))
}

pub(crate) fn operate(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
    operand(left)?.zip(operand(right)?).map_or(Ok(Value::NOT_IMPLEMENTED), |(left, right)| binary(op, left, right))
}

/// `NotImplemented` for an operator that floats lack.
pub fn binary(op: BinaryOp, left: f64, right: f64) -> PyResult {
    Ok(Value::from(match op {
        BinaryOp::Add => left + right,
        BinaryOp::Sub => left - right,
        BinaryOp::Mul => left * right,
        BinaryOp::TrueDiv if right == 0.0 => return Err(division_by_zero()),
        BinaryOp::TrueDiv => left / right,
        BinaryOp::FloorDiv => div_mod(left, right)?.0,
        BinaryOp::Mod => div_mod(left, right)?.1,
        BinaryOp::Pow => return power(left, right),
        _ => return Ok(Value::NOT_IMPLEMENTED),
    }))
}

/// C's `fmod`, which is slow, and has little to do for the usual operands: whole numbers, or a small dividend.
#[inline]
pub(crate) fn truncated_remainder(left: f64, right: f64) -> f64 {
    const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    let whole = |float: f64| Some(float as i64).filter(|int| float.abs() < EXACT && *int as f64 == float);
    match (whole(left), whole(right)) {
        _ if left.abs() < right.abs() => left,
        (Some(dividend), Some(divisor)) if divisor != 0 => ((dividend % divisor) as f64).copysign(left),
        _ => left % right,
    }
}

/// The remainder has the sign of the divisor.
#[inline]
pub fn div_mod(left: f64, right: f64) -> PyResult<(f64, f64)> {
    if right == 0.0 {
        return Err(division_by_zero());
    }
    let remainder = truncated_remainder(left, right);
    let overshoots = remainder != 0.0 && (remainder < 0.0) != (right < 0.0);
    let quotient = (left - remainder) / right - f64::from(u8::from(overshoots));
    // The quotient is whole but for rounding errors.
    let whole = quotient.floor() + f64::from(u8::from(quotient - quotient.floor() > 0.5));
    let quotient = if quotient == 0.0 { 0.0_f64.copysign(left / right) } else { whole };
    Ok((quotient, if overshoots { remainder + right } else { remainder.copysign(right) }))
}

fn power(base: f64, exponent: f64) -> PyResult {
    let result = base.powf(exponent);
    if result.is_finite() || !base.is_finite() || !exponent.is_finite() {
        Ok(result.into())
    } else if base == 0.0 {
        fail!(ZeroDivisionError, "zero to a negative power")
    } else if result.is_nan() && crate::dialect::current().is_some() {
        fail!(ValueError, "negative number cannot be raised to a fractional power")
    } else if result.is_nan() {
        complex::arithmetic::power(Complex::from(base), Complex::from(exponent)).map(Value::new)
    } else {
        Err(exceptions::raise_with(
            &exc::OverflowError,
            &[crate::os::errno::ERANGE.into(), "Numerical result out of range".into()],
        ))
    }
}

/// The float nearest to the exact value rounded to `places` decimals, where half goes to the even digit.
pub fn round(float: f64, places: i64) -> PyResult<f64> {
    if !float.is_finite() || places > 323 {
        return Ok(float);
    } else if places < 0 {
        // One more digit stands for any fraction.
        let whole = int::from_f64(float.abs())?;
        let tenfold = &*IntRef::known(&whole).to_big() * 10_u32 + u32::from(float.fract() != 0.0);
        let rounded = Value::from(round_to_tens(&tenfold, places.unsigned_abs() + 1) / 10_u32);
        let rounded = Some(IntRef::known(&rounded).scaled(0).copysign(float)).filter(|float| float.is_finite());
        return rounded.ok_or_else(|| error!(OverflowError, "rounded value too large to represent"));
    } else if places < 16 {
        // Away from a tie, the error of the product cannot change which integer is nearest.
        let scale = 10_u64.pow(places as u32) as f64;
        let scaled = float * scale;
        if scaled.abs() < 1e12 && (scaled - scaled.round()).abs() < 0.499 {
            return Ok(scaled.round() / scale);
        }
    }
    Ok(format!("{float:.*}", places as usize).parse().unwrap_or(float))
}
