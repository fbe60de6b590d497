//! `cmath`

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod distant;
mod formulas;

use std::f64::consts;

use formulas::{turn, turned};
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::complex::{self, Complex};

use crate::math::{self, domain_error, range_error};
use crate::os::math::Point;

pub static MODULE: NativeModule = NativeModule {
    name: "cmath",
    doc: "Mathematical functions on complex numbers.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |globals| {
        globals.set_name(name!("infj"), Point { x: 0.0, y: f64::INFINITY }.into());
        globals.set_name(name!("nanj"), Point { x: 0.0, y: f64::NAN }.into());
        math::add_constants(globals)
    },
};

impl FromArg<'_> for Point {
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        complex::from_number(value).map(|number| Point { x: number.real, y: number.imag })
    }
}

impl From<Point> for Value {
    fn from(z: Point) -> Value {
        Value::new(Complex { real: z.x, imag: z.y })
    }
}

impl Point {
    fn is_nan(self) -> bool {
        self.x.is_nan() || self.y.is_nan()
    }

    fn is_finite(self) -> bool {
        self.x.is_finite() && self.y.is_finite()
    }

    fn is_infinite(self) -> bool {
        self.x.is_infinite() || self.y.is_infinite()
    }

    fn modulus(self) -> f64 {
        self.x.hypot(self.y)
    }
}

/// Refuses a NaN that `argument` did not bring, and with `infinite` an infinity that it did not bring.
fn check(argument: Point, result: Point, infinite: fn() -> Raised) -> PyResult<Point> {
    if result.is_nan() && !argument.is_nan() {
        Err(domain_error())
    } else if result.is_infinite() && argument.is_finite() {
        Err(infinite())
    } else {
        Ok(result)
    }
}

#[builtins("cmath")]
mod functions {
    use super::*;

    /// The square root of z.
    #[def("sqrt(z, /)")]
    fn sqrt(z: Point) -> PyResult<Point> {
        check(z, formulas::sqrt(z), range_error)
    }

    /// The exponential of z.
    #[def("exp(z, /)")]
    fn exp(z: Point) -> PyResult<Point> {
        check(z, formulas::exp(z), range_error)
    }

    /// The cosine of z.
    #[def("cos(z, /)")]
    fn cos(z: Point) -> PyResult<Point> {
        check(z, formulas::cosh(turn(z)), range_error)
    }

    /// The sine of z.
    #[def("sin(z, /)")]
    fn sin(z: Point) -> PyResult<Point> {
        check(z, turned(formulas::sinh, z), range_error)
    }

    /// The tangent of z.
    #[def("tan(z, /)")]
    fn tan(z: Point) -> PyResult<Point> {
        check(z, turned(formulas::tanh, z), range_error)
    }

    /// The hyperbolic cosine of z.
    #[def("cosh(z, /)")]
    fn cosh(z: Point) -> PyResult<Point> {
        check(z, formulas::cosh(z), range_error)
    }

    /// The hyperbolic sine of z.
    #[def("sinh(z, /)")]
    fn sinh(z: Point) -> PyResult<Point> {
        check(z, formulas::sinh(z), range_error)
    }

    /// The hyperbolic tangent of z.
    #[def("tanh(z, /)")]
    fn tanh(z: Point) -> PyResult<Point> {
        check(z, formulas::tanh(z), range_error)
    }

    /// The inverse cosine of z.
    #[def("acos(z, /)")]
    fn acos(z: Point) -> PyResult<Point> {
        check(z, formulas::acos(z), range_error)
    }

    /// The inverse sine of z.
    #[def("asin(z, /)")]
    fn asin(z: Point) -> PyResult<Point> {
        check(z, turned(formulas::asinh, z), range_error)
    }

    /// The inverse tangent of z.
    #[def("atan(z, /)")]
    fn atan(z: Point) -> PyResult<Point> {
        check(z, turned(formulas::atanh, z), domain_error)
    }

    /// The inverse hyperbolic cosine of z.
    #[def("acosh(z, /)")]
    fn acosh(z: Point) -> PyResult<Point> {
        check(z, formulas::acosh(z), range_error)
    }

    /// The inverse hyperbolic sine of z.
    #[def("asinh(z, /)")]
    fn asinh(z: Point) -> PyResult<Point> {
        check(z, formulas::asinh(z), range_error)
    }

    /// The inverse hyperbolic tangent of z.
    #[def("atanh(z, /)")]
    fn atanh(z: Point) -> PyResult<Point> {
        check(z, formulas::atanh(z), domain_error)
    }

    /// The logarithm of z, natural unless a base is given.
    #[def("log(z, base=..., /)")]
    fn log(z: Point, base: Option<Point>) -> PyResult {
        let natural = Value::from(check(z, formulas::log(z), domain_error)?);
        let Some(base) = base else { return Ok(natural) };
        let quotient = ops::binary(BinaryOp::TrueDiv, &natural, &log(base, None)?);
        quotient.unless(&exc::ZeroDivisionError)?.ok_or_else(domain_error)
    }

    /// The logarithm of z to the base 10.
    #[def("log10(z, /)")]
    fn log10(z: Point) -> PyResult<Point> {
        let Point { x, y } = check(z, formulas::log(z), domain_error)?;
        Ok(Point { x: x / consts::LN_10, y: y / consts::LN_10 })
    }

    /// The angle of z, from -pi to pi.
    #[def("phase(z, /)")]
    fn phase(z: Point) -> f64 {
        z.y.atan2(z.x)
    }

    /// The modulus and the phase of z.
    #[def("polar(z, /)")]
    fn polar(z: Point) -> PyResult<(f64, f64)> {
        if z.modulus().is_infinite() && z.is_finite() { Err(range_error()) } else { Ok((z.modulus(), phase(z))) }
    }

    /// The number with the modulus r and the phase phi.
    #[def("rect(r, phi, /)")]
    fn rect(modulus: f64, angle: f64) -> PyResult<Point> {
        Ok(match angle {
            0.0 if modulus.is_nan() => Point { x: modulus, y: 0.0 },
            0.0 => Point { x: modulus, y: angle * modulus.signum() },
            _ if angle.is_finite() => Point { x: modulus * angle.cos(), y: modulus * angle.sin() },
            _ if modulus == 0.0 => Point { x: 0.0, y: 0.0 },
            _ if angle.is_infinite() && !modulus.is_nan() => return Err(domain_error()),
            _ => Point { x: if modulus.is_infinite() { f64::INFINITY } else { f64::NAN }, y: f64::NAN },
        })
    }

    /// Whether both parts are finite.
    #[def("isfinite(z, /)")]
    fn is_finite(z: Point) -> bool {
        z.is_finite()
    }

    /// Whether either part is infinite.
    #[def("isinf(z, /)")]
    fn is_infinite(z: Point) -> bool {
        z.is_infinite()
    }

    /// Whether either part is a NaN.
    #[def("isnan(z, /)")]
    fn is_nan(z: Point) -> bool {
        z.is_nan()
    }

    /// Whether the distance between a and b is within either tolerance.
    #[def("isclose(a, b, *, rel_tol=1e-09, abs_tol=0.0)")]
    fn is_close(a: Point, b: Point, relative: f64, absolute: f64) -> PyResult<bool> {
        if relative < 0.0 || absolute < 0.0 {
            fail!(ValueError, "tolerances must be non-negative");
        }
        let distance = (a.x - b.x).hypot(a.y - b.y);
        let is_near = distance <= absolute.max(relative * a.modulus().max(b.modulus()));
        Ok((a.x, a.y) == (b.x, b.y) || a.is_finite() && b.is_finite() && is_near)
    }
}
