//! `complex`

pub mod arithmetic;
mod construct;

pub use construct::from_number;

use super::int::IntRef;
use super::{float, number};
use crate::format;
use crate::prelude::*;

pub static COMPLEX: TypeDef = TypeDef::of::<Complex>("complex")
    .doc("A complex number, from a number, from text, or from a real and an imaginary part.")
    .members(&[methods::MEMBERS])
    .subclassable();

#[derive(Clone, Copy, PartialEq, Trace, Payload)]
#[payload(COMPLEX)]
pub struct Complex {
    pub real: f64,
    pub imag: f64,
}

impl From<f64> for Complex {
    fn from(real: f64) -> Complex {
        Complex { real, imag: 0.0 }
    }
}

#[inline]
pub(crate) fn hash(this: &Obj<Complex>) -> i64 {
    let [real, imag] = [this.real, this.imag].map(|part| float::hash(part, this.as_value()));
    Some(real.wrapping_add(imag.wrapping_mul(1_000_003))).filter(|hash| *hash != -1).unwrap_or(-2)
}

#[builtins("complex")]
mod methods {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    #[shown_as("(cls, real=0, imag=0)")]
    fn new(class: &Obj<Class>, args: &[Value], keywords: Keywords) -> PyResult {
        let number = match args {
            [value] if keywords.is_empty() => {
                if class.is(COMPLEX.class()) && value.exact::<Complex>().is_some() {
                    return Ok(value.clone());
                }
                construct::convert(value)?
            }
            [real, imag] if keywords.is_empty() => construct::from_parts(Some(real), Some(imag))?,
            _ => construct::from_arguments(args, keywords)?,
        };
        Obj::with_class(class, number).map(Value::from)
    }

    /// Converts a number, but not text.
    #[def("from_number(cls, number, /)")]
    fn from_number(class: &Obj<Class>, value: &Value) -> PyResult {
        number::as_class(class, &COMPLEX, itself(value)?)
    }

    /// The number itself.
    #[def("__complex__(self, /)")]
    #[def("__pos__(self, /)")]
    fn itself(this: &Value) -> PyResult {
        if this.exact::<Complex>().is_some() { Ok(this.clone()) } else { construct::from_number(this).map(Value::new) }
    }

    /// The real part.
    #[read_only("real")]
    fn real(this: &Obj<Complex>) -> f64 {
        this.real
    }

    /// The imaginary part.
    #[read_only("imag")]
    fn imag(this: &Obj<Complex>) -> f64 {
        this.imag
    }

    /// The number with the sign of its imaginary part reversed.
    #[def("conjugate(self, /)")]
    fn conjugate(this: &Obj<Complex>) -> Value {
        Value::new(Complex { real: this.real, imag: -this.imag })
    }

    #[operators(Add, Sub, Mul, TrueDiv)]
    fn binary(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
        arithmetic::operate(left, right, op)
    }

    #[def("__pow__(self, value, mod=None, /)")]
    fn pow(base: &Value, exponent: &Value, modulus: Option<&Value>) -> PyResult {
        if modulus.is_some() && arithmetic::operands(base, exponent)?.is_some() {
            fail!(ValueError, "complex modulo");
        }
        arithmetic::operate(base, exponent, BinaryOp::Pow)
    }

    #[def("__rpow__(self, value, mod=None, /)")]
    fn rpow(exponent: &Value, base: &Value, modulus: Option<&Value>) -> PyResult {
        pow(base, exponent, modulus)
    }

    #[comparisons]
    fn compare(this: &Obj<Complex>, other: &Value, op: CompareOp) -> Value {
        let is_equal = if !op.is_equality() {
            return Value::NOT_IMPLEMENTED;
        } else if let Some(int) = IntRef::of(other) {
            this.imag == 0.0 && int.compare_float(this.real).is_some_and(|ordering| ordering.is_eq())
        } else if let Some(other) = float::of(other).map(Complex::from).or(other.downcast::<Complex>().map(|z| **z)) {
            **this == other
        } else {
            return Value::NOT_IMPLEMENTED;
        };
        Value::from(is_equal == (op == CompareOp::Eq))
    }

    #[def("__neg__(self, /)")]
    fn neg(this: &Obj<Complex>) -> Value {
        Value::new(Complex { real: -this.real, imag: -this.imag })
    }

    #[def("__abs__(self, /)")]
    fn abs(this: &Obj<Complex>) -> PyResult<f64> {
        let length = this.real.hypot(this.imag);
        if length.is_infinite() && this.is_finite() {
            fail!(OverflowError, "absolute value too large");
        }
        Ok(length)
    }

    #[def("__bool__(self, /)")]
    fn truth(this: &Obj<Complex>) -> bool {
        **this != Complex::from(0.0)
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Complex>) -> i64 {
        super::hash(this)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Complex>) -> PyResult<Obj<Str>> {
        format::complex(this, Str::empty())
    }

    /// The number as text, as the specification says.
    #[def("__format__(self, format_spec, /)")]
    fn format(this: &Obj<Complex>, spec: &Obj<Str>) -> PyResult<Obj<Str>> {
        if spec.is_empty() { ops::str(this.as_value()) } else { format::complex(this, spec) }
    }

    #[def("__getnewargs__(self, /)")]
    fn getnewargs(this: &Obj<Complex>) -> (f64, f64) {
        (this.real, this.imag)
    }
}
