//! Powers, logarithms, and the trigonometric, hyperbolic and special functions.

use std::f64::consts::PI;

pub(super) use functions::MEMBERS;
use ophid_runtime::format::float_repr;
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::int::arithmetic::division_by_zero;

use super::{domain_error, gamma, range_error};
use crate::os::math as c;

const FINITE: &str = "a finite input";
const POSITIVE: &str = "a positive input";
const UP_TO_ONE: &str = "a number in range from -1 up to 1";
const NO_POLE: &str = "a noninteger or positive integer";

#[cold]
fn outside(domain: &str, x: f64) -> Raised {
    error!(ValueError, "expected {domain}, got {}", float_repr(x))
}

/// A NaN from a number, or an infinity from a finite one, means that `x` is outside the domain.
#[inline(always)]
fn within(domain: &str, x: f64, result: f64) -> PyResult<f64> {
    let is_valid = result.is_finite() || x.is_nan() || result.is_infinite() && x.is_infinite();
    if is_valid { Ok(result) } else { Err(outside(domain, x)) }
}

#[inline(always)]
fn bounded(x: f64, result: f64) -> PyResult<f64> {
    if result.is_infinite() && x.is_finite() { Err(range_error()) } else { Ok(result) }
}

#[inline(always)]
fn logarithm(x: &Value, function: fn(f64) -> f64) -> PyResult<f64> {
    let Some(int) = IntRef::of(x) else {
        let x = ops::to_f64(x)?;
        return within(POSITIVE, x, function(x));
    };
    if int.is_negative() || int.is_zero() {
        fail!(ValueError, "expected {POSITIVE}");
    }
    let nearest = int.to_i64().map_or_else(|| int.scaled(0), |int| int as f64);
    if nearest.is_finite() {
        return Ok(function(nearest));
    }
    let bits = int.bit_length() as i64;
    let bits = bits + i64::from(int.scaled(-bits) == 1.0);
    Ok(function(int.scaled(-bits)) + function(2.0) * bits as f64)
}

#[builtins("math")]
mod functions {
    use super::*;

    /// The square root.
    #[def("sqrt(x, /)")]
    fn sqrt(x: f64) -> PyResult<f64> {
        within("a nonnegative input", x, x.sqrt())
    }

    /// The cube root.
    #[def("cbrt(x, /)")]
    fn cbrt(x: f64) -> f64 {
        x.cbrt()
    }

    /// `x` to the power of `y`, as a float.
    #[def("pow(x, y, /)")]
    fn pow(x: f64, y: f64) -> PyResult<f64> {
        match x.powf(y) {
            power if power.is_finite() || !x.is_finite() || !y.is_finite() => Ok(power),
            power if power.is_nan() || x == 0.0 => Err(domain_error()),
            _ => Err(range_error()),
        }
    }

    /// e to the power of `x`.
    #[def("exp(x, /)")]
    fn exp(x: f64) -> PyResult<f64> {
        bounded(x, x.exp())
    }

    /// 2 to the power of `x`.
    #[def("exp2(x, /)")]
    fn exp2(x: f64) -> PyResult<f64> {
        bounded(x, x.exp2())
    }

    /// `exp(x) - 1`, which is precise for a small `x` too.
    #[def("expm1(x, /)")]
    fn expm1(x: f64) -> PyResult<f64> {
        bounded(x, x.exp_m1())
    }

    /// The logarithm to a base, which is e unless it is given.
    #[def("log(x, base=..., /)")]
    fn log(x: &Value, base: Option<&Value>) -> PyResult<f64> {
        let natural = logarithm(x, f64::ln)?;
        let divisor = base.map_or(Ok(1.0), |base| logarithm(base, f64::ln))?;
        if divisor == 0.0 { Err(division_by_zero()) } else { Ok(natural / divisor) }
    }

    /// The logarithm to base 2.
    #[def("log2(x, /)")]
    fn log2(x: &Value) -> PyResult<f64> {
        logarithm(x, f64::log2)
    }

    /// The logarithm to base 10.
    #[def("log10(x, /)")]
    fn log10(x: &Value) -> PyResult<f64> {
        logarithm(x, f64::log10)
    }

    /// `log(1 + x)`, which is precise for a small `x` too.
    #[def("log1p(x, /)")]
    fn log1p(x: f64) -> PyResult<f64> {
        within("argument value > -1", x, x.ln_1p())
    }

    /// The sine of an angle in radians.
    #[def("sin(x, /)")]
    fn sin(x: f64) -> PyResult<f64> {
        within(FINITE, x, x.sin())
    }

    /// The cosine of an angle in radians.
    #[def("cos(x, /)")]
    fn cos(x: f64) -> PyResult<f64> {
        within(FINITE, x, x.cos())
    }

    /// The tangent of an angle in radians.
    #[def("tan(x, /)")]
    fn tan(x: f64) -> PyResult<f64> {
        within(FINITE, x, x.tan())
    }

    /// The angle between -pi/2 and pi/2 that has this sine.
    #[def("asin(x, /)")]
    fn asin(x: f64) -> PyResult<f64> {
        within(UP_TO_ONE, x, x.asin())
    }

    /// The angle between 0 and pi that has this cosine.
    #[def("acos(x, /)")]
    fn acos(x: f64) -> PyResult<f64> {
        within(UP_TO_ONE, x, x.acos())
    }

    /// The angle between -pi/2 and pi/2 that has this tangent.
    #[def("atan(x, /)")]
    fn atan(x: f64) -> f64 {
        x.atan()
    }

    /// The angle of the point `(x, y)`, between -pi and pi.
    #[def("atan2(y, x, /)")]
    fn atan2(y: f64, x: f64) -> f64 {
        y.atan2(x)
    }

    /// An angle in degrees, from radians.
    #[def("degrees(x, /)")]
    fn degrees(x: f64) -> f64 {
        x * (180.0 / PI)
    }

    /// An angle in radians, from degrees.
    #[def("radians(x, /)")]
    fn radians(x: f64) -> f64 {
        x * (PI / 180.0)
    }

    /// The hyperbolic sine.
    #[def("sinh(x, /)")]
    fn sinh(x: f64) -> PyResult<f64> {
        bounded(x, x.sinh())
    }

    /// The hyperbolic cosine.
    #[def("cosh(x, /)")]
    fn cosh(x: f64) -> PyResult<f64> {
        bounded(x, x.cosh())
    }

    /// The hyperbolic tangent.
    #[def("tanh(x, /)")]
    fn tanh(x: f64) -> f64 {
        x.tanh()
    }

    /// The inverse of `sinh`.
    #[def("asinh(x, /)")]
    fn asinh(x: f64) -> f64 {
        c::asinh(x)
    }

    /// The inverse of `cosh`.
    #[def("acosh(x, /)")]
    fn acosh(x: f64) -> PyResult<f64> {
        within("argument value not less than 1", x, c::acosh(x))
    }

    /// The inverse of `tanh`.
    #[def("atanh(x, /)")]
    fn atanh(x: f64) -> PyResult<f64> {
        within("a number between -1 and 1", x, c::atanh(x))
    }

    /// The error function.
    #[def("erf(x, /)")]
    fn erf(x: f64) -> f64 {
        c::erf(x)
    }

    /// `1 - erf(x)`, which is precise for a large `x` too.
    #[def("erfc(x, /)")]
    fn erfc(x: f64) -> f64 {
        c::erfc(x)
    }

    /// The gamma function.
    #[def("gamma(x, /)")]
    fn gamma_function(x: f64) -> PyResult<f64> {
        if x <= 0.0 && x == x.floor() { Err(outside(NO_POLE, x)) } else { bounded(x, gamma::gamma(x)) }
    }

    /// The natural logarithm of the absolute value of the gamma function.
    #[def("lgamma(x, /)")]
    fn lgamma(x: f64) -> PyResult<f64> {
        if x <= 0.0 && x.fract() == 0.0 { Err(outside(NO_POLE, x)) } else { bounded(x, gamma::log_gamma(x)) }
    }
}
