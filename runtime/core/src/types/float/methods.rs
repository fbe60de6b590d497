//! The constructor and the methods of `float`.

use std::cmp::Ordering;

use super::{FLOAT, Float, arithmetic, hex, parse};
use crate::format;
use crate::prelude::*;
use crate::types::int::{self, BigInt, IntRef, NumberText};
use crate::types::iterators::refuse_keywords;
use crate::types::number;

/// `float(value)`
pub fn convert(value: &Value) -> PyResult {
    if super::exact(value).is_some() {
        return Ok(value.clone());
    } else if let Some(int) = IntRef::exact(value) {
        return int.to_f64().map(Value::from);
    } else if let Some(float) = value.exact::<Str>().and_then(|text| parse::few_digits(text.as_bytes())) {
        return Ok(float.into());
    } else if let Some(float) = ops::find_float(value)? {
        return Ok(float.into());
    }
    let Some(text) = NumberText::of(value)? else {
        fail!(TypeError, "float() argument must be a string or a real number, not '{}'", value.type_name());
    };
    match parse::whole(&text) {
        Some(float) => Ok(float.into()),
        None => fail!(ValueError, "could not convert string to float: {}", ops::repr(value)?),
    }
}

#[builtins("float")]
pub(super) mod float {
    use super::*;

    #[def("__new__(cls, x=0, /, **kwargs)")]
    #[shown_as("(cls, x=0, /)")]
    fn new(class: &Obj<Class>, value: &Value, keywords: Keywords) -> PyResult {
        refuse_keywords(keywords, class, &FLOAT, Special::Init)?;
        let float = convert(value)?;
        if class.is(FLOAT.class()) {
            Ok(float)
        } else {
            Ok(Obj::with_class(class, Float(ops::to_f64(&float)?))?.into())
        }
    }

    /// Converts a real number, but not text.
    #[def("from_number(cls, number, /)")]
    fn from_number(class: &Obj<Class>, value: &Value) -> PyResult {
        number::as_class(class, &FLOAT, itself(value)?)
    }

    /// Reads a float in the form that `hex` gives.
    ///
    /// >>> float.fromhex('0x1.8p3')
    /// 12.0
    #[def("fromhex(cls, string, /)")]
    fn fromhex(class: &Obj<Class>, text: &Obj<Str>) -> PyResult {
        number::as_class(class, &FLOAT, hex::read(text)?.into())
    }

    /// The exact value in hexadecimal.
    ///
    /// >>> (12.0).hex()
    /// '0x1.8000000000000p+3'
    #[def("hex(self, /)")]
    fn to_hex(this: f64) -> String {
        hex::write(this)
    }

    #[operators(Add, Sub, Mul, TrueDiv, FloorDiv, Mod)]
    fn binary(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
        arithmetic::operate(left, right, op)
    }

    #[def("__pow__(self, value, mod=None, /)")]
    fn pow(base: &Value, exponent: &Value, modulus: Option<&Value>) -> PyResult {
        if modulus.is_some() {
            fail!(TypeError, "pow() 3rd argument not allowed unless all arguments are integers");
        }
        arithmetic::operate(base, exponent, BinaryOp::Pow)
    }

    #[def("__rpow__(self, value, mod=None, /)")]
    fn rpow(exponent: &Value, base: &Value, modulus: Option<&Value>) -> PyResult {
        pow(base, exponent, modulus)
    }

    #[def("__divmod__(self, value, /)")]
    fn divmod(left: &Value, right: &Value) -> PyResult {
        let operands = arithmetic::operand(left)?.zip(arithmetic::operand(right)?);
        operands.map_or(Ok(Value::NOT_IMPLEMENTED), |(left, right)| arithmetic::div_mod(left, right).map(Value::from))
    }

    #[def("__rdivmod__(self, value, /)")]
    fn rdivmod(right: &Value, left: &Value) -> PyResult {
        divmod(left, right)
    }

    #[comparisons]
    fn compare(this: f64, other: &Value, op: CompareOp) -> Value {
        let ordering = match (crate::types::float::of(other), IntRef::of(other)) {
            (Some(float), _) => this.partial_cmp(&float),
            (_, Some(int)) => int.compare_float(this).map(Ordering::reverse),
            _ => return Value::NOT_IMPLEMENTED,
        };
        ordering.map_or(op == CompareOp::Ne, |ordering| op.accepts(ordering)).into()
    }

    #[def("__neg__(self, /)")]
    fn neg(this: f64) -> f64 {
        -this
    }

    #[def("__abs__(self, /)")]
    fn abs(this: f64) -> f64 {
        this.abs()
    }

    /// The number itself.
    #[def("__pos__(self, /)")]
    #[def("__float__(self, /)")]
    #[def("conjugate(self, /)")]
    #[getter("real")]
    fn itself(this: &Value) -> PyResult {
        if crate::types::float::exact(this).is_some() { Ok(this.clone()) } else { ops::to_f64(this).map(Value::from) }
    }

    /// The imaginary part, which is zero.
    #[getter("imag")]
    fn imag(_this: &Value) -> f64 {
        0.0
    }

    /// The nearest integer towards zero.
    #[def("__int__(self, /)")]
    #[def("__trunc__(self, /)")]
    fn trunc(this: f64) -> PyResult {
        int::from_f64(this)
    }

    /// The largest integer that is not greater.
    #[def("__floor__(self, /)")]
    fn floor(this: f64) -> PyResult {
        int::from_f64(this.floor())
    }

    /// The smallest integer that is not less.
    #[def("__ceil__(self, /)")]
    fn ceil(this: f64) -> PyResult {
        int::from_f64(this.ceil())
    }

    /// The nearest integer, or the nearest float with `ndigits` decimals. Half goes to the even digit.
    #[def("__round__(self, ndigits=None, /)")]
    fn round(this: f64, ndigits: Option<&Value>) -> PyResult {
        let Some(ndigits) = ndigits else { return int::from_f64(this.round_ties_even()) };
        arithmetic::round(this, ops::to_index(ndigits, None)?).map(Value::from)
    }

    #[def("__bool__(self, /)")]
    fn truth(this: f64) -> bool {
        this != 0.0
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Value) -> PyResult<i64> {
        Ok(crate::types::float::hash(ops::to_f64(this)?, this))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: f64) -> String {
        format::float_repr(this)
    }

    /// The number as text, as the specification says.
    #[def("__format__(self, format_spec, /)")]
    fn format(this: &Value, spec: &Obj<Str>) -> PyResult<Obj<Str>> {
        if spec.is_empty() { ops::str(this) } else { format::float(this, spec) }
    }

    #[def("__getnewargs__(self, /)")]
    fn getnewargs(this: f64) -> Obj<Tuple> {
        Tuple::of([this.into()])
    }

    /// How the C type `double` or `float` is stored.
    #[def("__getformat__(cls, typestr, /)")]
    fn getformat(_class: &Obj<Class>, name: &str) -> PyResult<&'static str> {
        if !matches!(name, "double" | "float") {
            fail!(ValueError, "__getformat__() argument 1 must be 'double' or 'float'");
        }
        Ok(if cfg!(target_endian = "big") { "IEEE, big-endian" } else { "IEEE, little-endian" })
    }

    /// Whether it is finite and has no fraction.
    #[def("is_integer(self, /)")]
    fn is_integer(this: f64) -> bool {
        this.fract() == 0.0
    }

    /// The exact value as a numerator and a positive denominator, in lowest terms.
    ///
    /// >>> (-0.375).as_integer_ratio()
    /// (-3, 8)
    #[def("as_integer_ratio(self, /)")]
    fn as_integer_ratio(this: f64) -> PyResult<(Value, Value)> {
        if this.is_nan() {
            fail!(ValueError, "cannot convert NaN to integer ratio");
        } else if this.is_infinite() {
            fail!(OverflowError, "cannot convert Infinity to integer ratio");
        } else if is_integer(this) {
            return Ok((int::from_f64(this)?, 1.into()));
        }
        let (mantissa, exponent) = crate::types::float::split(this);
        let twos = i64::from(mantissa.trailing_zeros());
        let numerator = (mantissa >> twos) as i64 * this.signum() as i64;
        Ok((numerator.into(), (BigInt::from(1) << -(exponent + twos)).into()))
    }
}
