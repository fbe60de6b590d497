//! Rounding, classifying and taking apart floats.

pub(super) use functions::MEMBERS;
use ophid_runtime::prelude::*;
use ophid_runtime::types::float;
use ophid_runtime::types::int::{self, IntRef};

use super::{domain_error, range_error};

/// `None` if the class has no such method.
fn call_own(x: &Value, name: &Obj<Str>) -> PyResult<Option<Value>> {
    x.class().lookup(name).map(|method| ops::call_unbound(method, Args::new(std::slice::from_ref(x)))).transpose()
}

#[inline(always)]
fn to_integer(x: &Value, method: &Obj<Str>, round: fn(f64) -> f64) -> PyResult {
    if let Some(float) = x.as_plain_float() {
        return int::from_f64(round(float));
    }
    call_own(x, method)?.map_or_else(|| int::from_f64(round(ops::to_f64(x)?)), Ok)
}

fn checked_remainder(x: f64, y: f64, remainder: f64) -> PyResult<f64> {
    if remainder.is_nan() && !x.is_nan() && !y.is_nan() { Err(domain_error()) } else { Ok(remainder) }
}

/// A finite `x` times two to the power of `exponent`.
pub(super) fn scale(x: f64, exponent: i64) -> f64 {
    let (mantissa, own) = float::split(x);
    float::assemble(mantissa, own.saturating_add(exponent)).copysign(x)
}

/// The least power of two that exceeds the magnitude of a finite `x` other than zero.
pub(super) fn exponent_above(x: f64) -> i64 {
    let (mantissa, exponent) = float::split(x);
    exponent + i64::from(u64::BITS - mantissa.leading_zeros())
}

/// Neighbouring floats have neighbouring ranks.
fn rank(x: f64) -> i128 {
    i128::from(x.abs().to_bits()) * x.signum() as i128
}

#[builtins("math")]
mod functions {
    use super::*;

    /// The largest integer that is not greater than `x`.
    #[def("floor(x, /)")]
    fn floor(x: &Value) -> PyResult {
        to_integer(x, name!("__floor__"), f64::floor)
    }

    /// The smallest integer that is not less than `x`.
    #[def("ceil(x, /)")]
    fn ceil(x: &Value) -> PyResult {
        to_integer(x, name!("__ceil__"), f64::ceil)
    }

    /// The nearest integer towards zero.
    #[def("trunc(x, /)")]
    fn trunc(x: &Value) -> PyResult {
        let missing = || error!(TypeError, "type {} doesn't define __trunc__ method", x.type_name());
        call_own(x, name!("__trunc__"))?.ok_or_else(missing)
    }

    /// The absolute value, as a float.
    #[def("fabs(x, /)")]
    fn fabs(x: f64) -> f64 {
        x.abs()
    }

    /// The magnitude of `x` with the sign of `y`.
    #[def("copysign(x, y, /)")]
    fn copysign(x: f64, y: f64) -> f64 {
        x.copysign(y)
    }

    /// The remainder of `x / y` that has the sign of `x`.
    #[def("fmod(x, y, /)")]
    fn fmod(x: f64, y: f64) -> PyResult<f64> {
        checked_remainder(x, y, x % y)
    }

    /// The difference between `x` and the nearest multiple of `y`.
    #[def("remainder(x, y, /)")]
    fn remainder(x: f64, y: f64) -> PyResult<f64> {
        checked_remainder(x, y, crate::os::math::remainder(x, y))
    }

    /// `x * y + z`, rounded once.
    #[def("fma(x, y, z, /)")]
    fn fma(x: f64, y: f64, z: f64) -> PyResult<f64> {
        // musl loses the sign of a product that underflows to zero.
        let is_product = cfg!(target_env = "musl") && z == 0.0 && x != 0.0 && y != 0.0;
        let result = if is_product { x * y } else { x.mul_add(y, z) };
        if result.is_nan() && ![x, y, z].iter().any(|operand| operand.is_nan()) {
            fail!(ValueError, "invalid operation in fma");
        } else if result.is_infinite() && [x, y, z].iter().all(|operand| operand.is_finite()) {
            fail!(OverflowError, "overflow in fma");
        }
        Ok(result)
    }

    /// The fractional and the whole part, both with the sign of `x`.
    #[def("modf(x, /)")]
    fn modf(x: f64) -> (f64, f64) {
        (if x.is_infinite() { 0.0 } else { x.fract() }.copysign(x), x.trunc())
    }

    /// The pair `(m, e)` for which `x == m * 2**e`, where the magnitude of `m` is from 0.5 up to 1.
    #[def("frexp(x, /)")]
    fn frexp(x: f64) -> (f64, i64) {
        if x == 0.0 || !x.is_finite() { (x, 0) } else { (scale(x, -exponent_above(x)), exponent_above(x)) }
    }

    /// `x * 2**i`
    #[def("ldexp(x, i, /)")]
    fn ldexp(x: f64, exponent: &Value) -> PyResult<f64> {
        if IntRef::of(exponent).is_none() {
            fail!(TypeError, "Expected an int as second argument to ldexp.");
        } else if !x.is_finite() {
            return Ok(x);
        }
        Some(scale(x, ops::to_index(exponent, None)?)).filter(|result| result.is_finite()).ok_or_else(range_error)
    }

    /// The float that lies a number of steps from `x` towards `y`.
    #[def("nextafter(x, y, /, *, steps=None)")]
    fn nextafter(x: f64, y: f64, steps: Option<&Value>) -> PyResult<f64> {
        // A single step onto zero keeps the sign of `x`, unless it is counted out.
        let may_arrive = steps.is_some() || x == y;
        let steps = steps.map_or(Ok(Value::from(1)), ops::index)?;
        if IntRef::known(&steps).is_negative() {
            fail!(ValueError, "steps must be a non-negative integer");
        }
        let (steps, distance) = (i128::from(IntRef::known(&steps).to_u64().unwrap_or(u64::MAX)), rank(y) - rank(x));
        if steps == 0 || x.is_nan() {
            return Ok(x);
        } else if y.is_nan() || may_arrive && distance.abs() <= steps {
            return Ok(y);
        }
        let reached = rank(x) + steps * distance.signum();
        Ok(f64::from_bits(reached.unsigned_abs() as u64).copysign(if reached == 0 { x } else { reached as f64 }))
    }

    /// The value of the lowest bit of `x`.
    #[def("ulp(x, /)")]
    fn ulp(x: f64) -> f64 {
        if x.is_finite() { float::assemble(1, float::split(x).1) } else { x.abs() }
    }

    /// Whether `x` is neither infinite nor a NaN.
    #[def("isfinite(x, /)")]
    fn isfinite(x: f64) -> bool {
        x.is_finite()
    }

    /// Whether `x` is an infinity of either sign.
    #[def("isinf(x, /)")]
    fn isinf(x: f64) -> bool {
        x.is_infinite()
    }

    /// Whether `x` is a NaN.
    #[def("isnan(x, /)")]
    fn isnan(x: f64) -> bool {
        x.is_nan()
    }

    /// Whether the difference is within the absolute tolerance, or the one relative to the larger number.
    #[def("isclose(a, b, *, rel_tol=1e-09, abs_tol=0.0)")]
    fn isclose(a: f64, b: f64, relative: f64, absolute: f64) -> PyResult<bool> {
        if relative < 0.0 || absolute < 0.0 {
            fail!(ValueError, "tolerances must be non-negative");
        }
        Ok(a == b || a.is_finite() && b.is_finite() && (a - b).abs() <= absolute.max(relative * a.abs().max(b.abs())))
    }
}
