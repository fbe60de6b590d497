//! The operators on complex numbers, with the infinities and mixed operands of the C standard's annex G.

use super::Complex;
use crate::prelude::*;
use crate::types::float;
use crate::types::int::arithmetic::division_by_zero;

/// A real operand has no imaginary part at all, so it neither changes the sign of a zero nor makes a NaN.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Real(f64),
    Both(Complex),
}

impl Operand {
    #[inline]
    fn of(value: &Value) -> PyResult<Option<Operand>> {
        match value.downcast::<Complex>() {
            Some(number) => Ok(Some(Operand::Both(**number))),
            None => Ok(float::arithmetic::operand(value)?.map(Operand::Real)),
        }
    }

    fn widened(self) -> Complex {
        match self {
            Operand::Real(real) => real.into(),
            Operand::Both(number) => number,
        }
    }
}

#[inline]
pub(super) fn operands(left: &Value, right: &Value) -> PyResult<Option<(Operand, Operand)>> {
    Ok(Operand::of(left)?.zip(Operand::of(right)?))
}

fn new(real: f64, imag: f64) -> Complex {
    Complex { real, imag }
}

/// The operators that cannot fail.
#[inline(always)]
pub(crate) fn plainly(op: BinaryOp, z: Complex, w: Complex) -> Option<Complex> {
    match op {
        BinaryOp::Add => Some(new(z.real + w.real, z.imag + w.imag)),
        BinaryOp::Sub => Some(new(z.real - w.real, z.imag - w.imag)),
        BinaryOp::Mul => Some(z.plain_product(w)).filter(|product| !product.is_lost()),
        _ => None,
    }
}

pub(crate) fn operate(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
    use Operand::{Both, Real};
    let Some((left, right)) = operands(left, right)? else { return Ok(Value::NOT_IMPLEMENTED) };
    Ok(Value::new(match (op, left, right) {
        (BinaryOp::Add, Both(z), Both(w)) => new(z.real + w.real, z.imag + w.imag),
        (BinaryOp::Add, Both(z), Real(x)) | (BinaryOp::Add, Real(x), Both(z)) => new(z.real + x, z.imag),
        (BinaryOp::Sub, Both(z), Both(w)) => new(z.real - w.real, z.imag - w.imag),
        (BinaryOp::Sub, Both(z), Real(x)) => new(z.real - x, z.imag),
        (BinaryOp::Sub, Real(x), Both(z)) => new(x - z.real, -z.imag),
        (BinaryOp::Mul, Both(z), Both(w)) => z.times(w),
        (BinaryOp::Mul, Both(z), Real(x)) | (BinaryOp::Mul, Real(x), Both(z)) => z.scaled(x),
        (BinaryOp::TrueDiv, _, _) if right.widened().is_zero() => return Err(division_by_zero()),
        (BinaryOp::TrueDiv, Both(z), Real(x)) => new(z.real / x, z.imag / x),
        (BinaryOp::TrueDiv, _, Both(w)) => divide(left, w),
        (BinaryOp::Pow, _, _) => power(left.widened(), right.widened())?,
        _ => return Ok(Value::NOT_IMPLEMENTED),
    }))
}

impl Complex {
    pub fn is_finite(self) -> bool {
        self.real.is_finite() && self.imag.is_finite()
    }

    fn is_infinite(self) -> bool {
        self.real.is_infinite() || self.imag.is_infinite()
    }

    fn is_lost(self) -> bool {
        self.real.is_nan() && self.imag.is_nan()
    }

    fn is_zero(self) -> bool {
        self.real == 0.0 && self.imag == 0.0
    }

    fn scaled(self, factor: f64) -> Complex {
        new(self.real * factor, self.imag * factor)
    }

    /// An infinity becomes a finite number of the same direction; otherwise a NaN becomes zero.
    fn tamed(self) -> Complex {
        let tame = |part: f64| match part {
            _ if part.is_infinite() => part.signum(),
            _ if part.is_nan() || self.is_infinite() => 0.0_f64.copysign(part),
            _ => part,
        };
        new(tame(self.real), tame(self.imag))
    }

    #[inline]
    fn plain_product(self, other: Complex) -> Complex {
        new(self.real * other.real - self.imag * other.imag, self.real * other.imag + self.imag * other.real)
    }

    #[inline]
    fn times(self, other: Complex) -> Complex {
        let product = self.plain_product(other);
        let overflows = || self.scaled(other.real).is_infinite() || self.scaled(other.imag).is_infinite();
        if product.is_lost() && (self.is_infinite() || other.is_infinite() || overflows()) {
            return self.tamed().plain_product(other.tamed()).scaled(f64::INFINITY);
        }
        product
    }
}

/// Smith's method, which divides through by the larger part of the divisor so that no square overflows.
fn divide(dividend: Operand, divisor: Complex) -> Complex {
    let (Complex { real: c, imag: d }, whole) = (divisor, dividend.widened());
    let is_flat = c.abs() >= d.abs();
    let ratio = if is_flat { d / c } else { c / d };
    let scale = if is_flat { c + d * ratio } else { c * ratio + d };
    let (real, imag) = match (dividend, is_flat) {
        (Operand::Both(z), true) => (z.real + z.imag * ratio, z.imag - z.real * ratio),
        (Operand::Both(z), false) => (z.real * ratio + z.imag, z.imag * ratio - z.real),
        (Operand::Real(x), true) => (x, -x * ratio),
        (Operand::Real(x), false) => (x * ratio, -x),
    };
    let (quotient, conjugate) = (new(real / scale, imag / scale), new(c, -d));
    match dividend {
        _ if !quotient.is_lost() => quotient,
        Operand::Both(z) if z.is_infinite() && divisor.is_finite() => {
            z.tamed().plain_product(conjugate).scaled(f64::INFINITY)
        }
        _ if !whole.is_finite() || !divisor.is_infinite() => quotient,
        Operand::Both(z) => z.plain_product(conjugate.tamed()).scaled(0.0),
        Operand::Real(x) => conjugate.tamed().scaled(x).scaled(0.0),
    }
}

pub fn power(base: Complex, exponent: Complex) -> PyResult<Complex> {
    let undefined = || error!(ZeroDivisionError, "zero to a negative or complex power");
    let result = if exponent.imag == 0.0 && exponent.real.fract() == 0.0 && exponent.real.abs() <= 100.0 {
        let power = whole_power(base, exponent.real.abs() as u32);
        match exponent.real {
            0.0.. => power,
            _ if power.is_zero() => return Err(undefined()),
            _ => divide(Operand::Both(Complex::from(1.0)), power),
        }
    } else if !base.is_zero() {
        polar_power(base, exponent).ok_or_else(undefined)?
    } else if exponent.imag != 0.0 || exponent.real < 0.0 {
        return Err(undefined());
    } else {
        Complex::from(0.0)
    };
    if result.is_infinite() {
        fail!(OverflowError, "complex exponentiation");
    }
    Ok(result)
}

fn whole_power(mut square: Complex, mut exponent: u32) -> Complex {
    let mut result = Complex::from(1.0);
    while exponent != 0 {
        if exponent & 1 == 1 {
            result = result.times(square);
        }
        (square, exponent) = (square.times(square), exponent >> 1);
    }
    result
}

/// `None` if the angle is infinite.
fn polar_power(base: Complex, exponent: Complex) -> Option<Complex> {
    let (radius, angle) = (base.real.hypot(base.imag), base.imag.atan2(base.real));
    let (mut length, mut phase) = (radius.powf(exponent.real), angle * exponent.real);
    if exponent.imag != 0.0 {
        length *= (-angle * exponent.imag).exp();
        phase += exponent.imag * radius.ln();
    }
    (!phase.is_infinite()).then(|| new(phase.cos(), phase.sin()).scaled(length))
}
