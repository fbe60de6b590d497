//! The constructor and the methods of `int`.

use super::{BOOL, INT, Int, IntRef, NumberText, arithmetic, from_f64, text, to_exact};
use crate::buffer::BytesLike;
use crate::format;
use crate::prelude::*;
use crate::types::bytearray::ByteArray;
use crate::types::bytes::Bytes;
use crate::types::number;

/// `int(value)`
pub fn convert(value: &Value) -> PyResult {
    if IntRef::exact(value).is_some() {
        return Ok(value.clone());
    } else if let Some(float) = value.as_plain_float() {
        return from_f64(float);
    } else if let Some(int) = value.exact::<Str>().and_then(|digits| text::few_digits(digits.as_bytes())) {
        return Ok(int.into());
    } else if let Some(result) = ops::call_special(value, Special::Int, [])? {
        number::check_result(&result, &INT, "__int__")?;
        return Ok(to_exact(&result));
    } else if let Some(int) = ops::find_index(value)? {
        return Ok(int);
    }
    let Some(text) = NumberText::of(value)? else {
        let name = value.type_name();
        fail!(TypeError, "int() argument must be a string, a bytes-like object or a real number, not '{name}'");
    };
    text::parse(&text, 10)?.map_or_else(|| invalid_literal(value, 10), Ok)
}

fn convert_in_base(value: &Value, base: &Value) -> PyResult {
    let base @ (0 | 2..=36) = ops::to_index(base, None)? else {
        fail!(ValueError, "int() base must be >= 2 and <= 36, or 0")
    };
    let is_text = value.downcast::<Str>().is_some()
        || value.downcast::<Bytes>().is_some()
        || value.downcast::<ByteArray>().is_some();
    let Some(text) = (if is_text { NumberText::of(value)? } else { None }) else {
        fail!(TypeError, "int() can't convert non-string with explicit base")
    };
    text::parse(&text, base as u32)?.map_or_else(|| invalid_literal(value, base), Ok)
}

#[cold]
fn invalid_literal(text: &Value, base: i64) -> PyResult {
    let bytes = BytesLike::find(text)?.map(|bytes| Value::from(Bytes::from_slice(&bytes.bytes())));
    fail!(ValueError, "invalid literal for int() with base {base}: {:.200}", ops::repr(bytes.as_ref().unwrap_or(text))?)
}

pub(super) fn operate(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
    let operands = IntRef::of(left).zip(IntRef::of(right));
    operands.map_or(Ok(Value::NOT_IMPLEMENTED), |(left, right)| arithmetic::binary(op, left, right))
}

#[builtins("int")]
pub(super) mod int {
    use super::*;

    #[def("__new__(cls, x=..., /, base=...)")]
    fn new(class: &Obj<Class>, value: Option<&Value>, base: Option<&Value>) -> PyResult {
        let int = match (value, base) {
            (None, None) => Value::from(0),
            (None, Some(_)) => fail!(TypeError, "int() missing string argument"),
            (Some(value), None) => convert(value)?,
            (Some(value), Some(base)) => convert_in_base(value, base)?,
        };
        if class.is(INT.class()) {
            return Ok(int);
        } else if class.is(BOOL.class()) {
            fail!(TypeError, "int.__new__(bool) is not safe, use bool.__new__()");
        }
        Ok(Obj::with_class(class, Int::new(IntRef::known(&int)))?.into())
    }

    #[operators(Add, Sub, Mul, TrueDiv, FloorDiv, Mod, LShift, RShift, And, Or, Xor)]
    fn binary(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
        operate(left, right, op)
    }

    #[def("__pow__(self, value, mod=None, /)")]
    fn pow(base: &Value, exponent: &Value, modulus: Option<&Value>) -> PyResult {
        let Some(modulus) = modulus else { return operate(base, exponent, BinaryOp::Pow) };
        let [Some(base), Some(exponent), Some(modulus)] = [base, exponent, modulus].map(IntRef::of) else {
            return Ok(Value::NOT_IMPLEMENTED);
        };
        arithmetic::modular_power(base, exponent, modulus)
    }

    #[def("__rpow__(self, value, mod=None, /)")]
    fn rpow(exponent: &Value, base: &Value, modulus: Option<&Value>) -> PyResult {
        pow(base, exponent, modulus)
    }

    #[def("__divmod__(self, value, /)")]
    fn divmod(left: &Value, right: &Value) -> PyResult {
        let Some((left, right)) = IntRef::of(left).zip(IntRef::of(right)) else { return Ok(Value::NOT_IMPLEMENTED) };
        arithmetic::div_mod(left, right).map(Value::from)
    }

    #[def("__rdivmod__(self, value, /)")]
    fn rdivmod(right: &Value, left: &Value) -> PyResult {
        divmod(left, right)
    }

    #[comparisons]
    fn compare(this: IntRef, other: &Value, op: CompareOp) -> Value {
        IntRef::of(other).map_or(Value::NOT_IMPLEMENTED, |other| op.accepts(this.cmp(&other)).into())
    }

    #[def("__neg__(self, /)")]
    fn neg(this: IntRef) -> Value {
        arithmetic::negate(this)
    }

    #[def("__abs__(self, /)")]
    fn abs(this: &Value) -> Value {
        let int = IntRef::known(this);
        if int.is_negative() { arithmetic::negate(int) } else { to_exact(this) }
    }

    #[def("__invert__(self, /)")]
    fn invert(this: IntRef) -> PyResult {
        arithmetic::invert(this)
    }

    /// The integer itself.
    #[def("__pos__(self, /)")]
    #[def("__int__(self, /)")]
    #[def("__index__(self, /)")]
    #[def("__trunc__(self, /)")]
    #[def("__floor__(self, /)")]
    #[def("__ceil__(self, /)")]
    #[def("conjugate(self, /)")]
    #[getter("real")]
    #[getter("numerator")]
    fn itself(this: &Value) -> Value {
        to_exact(this)
    }

    /// The imaginary part, which is zero.
    #[getter("imag")]
    fn imag(_this: &Value) -> i64 {
        0
    }

    /// The denominator in lowest terms, which is one.
    #[getter("denominator")]
    fn denominator(_this: &Value) -> i64 {
        1
    }

    /// The integer, rounded to tens, hundreds and so on if `ndigits` is negative.
    #[def("__round__(self, ndigits=None, /)")]
    fn round(this: &Value, ndigits: Option<&Value>) -> PyResult {
        Ok(match ndigits.map(|ndigits| ops::to_index(ndigits, None)).transpose()? {
            Some(ndigits @ ..0) => {
                arithmetic::round_to_tens(&IntRef::known(this).to_big(), ndigits.unsigned_abs()).into()
            }
            _ => to_exact(this),
        })
    }

    #[def("__float__(self, /)")]
    fn float(this: IntRef) -> PyResult<f64> {
        this.to_f64()
    }

    #[def("__bool__(self, /)")]
    fn truth(this: IntRef) -> bool {
        !this.is_zero()
    }

    #[def("__hash__(self, /)")]
    fn hash(this: IntRef) -> i64 {
        this.hash()
    }

    #[def("__repr__(self, /)")]
    fn repr(this: IntRef) -> PyResult<Obj<Str>> {
        this.to_text()
    }

    /// The integer as text, as the specification says.
    #[def("__format__(self, format_spec, /)")]
    fn format(this: &Value, spec: &Obj<Str>) -> PyResult<Obj<Str>> {
        if spec.is_empty() { ops::str(this) } else { format::int(this, spec) }
    }

    #[def("__getnewargs__(self, /)")]
    fn getnewargs(this: &Value) -> Obj<Tuple> {
        Tuple::of([to_exact(this)])
    }

    /// The size in bytes, counted in digits of 30 bits as `sys.int_info` describes them.
    #[def("__sizeof__(self, /)")]
    fn sizeof(this: IntRef) -> u64 {
        24 + 4 * this.bit_length().div_ceil(30).max(1)
    }

    /// The number of binary digits, without sign or leading zeros.
    ///
    /// >>> (-1000).bit_length()
    /// 10
    #[def("bit_length(self, /)")]
    fn bit_length(this: IntRef) -> u64 {
        this.bit_length()
    }

    /// The number of ones in the binary digits of the absolute value.
    ///
    /// >>> (-0b1011).bit_count()
    /// 3
    #[def("bit_count(self, /)")]
    fn bit_count(this: IntRef) -> u64 {
        this.to_wide().map_or_else(|| this.to_big().magnitude().count_ones(), |int| int.magnitude().count_ones().into())
    }

    /// The integer and 1.
    ///
    /// >>> (-7).as_integer_ratio()
    /// (-7, 1)
    #[def("as_integer_ratio(self, /)")]
    fn as_integer_ratio(this: &Value) -> (Value, i64) {
        (to_exact(this), 1)
    }

    /// Always true; floats have the same method.
    #[def("is_integer(self, /)")]
    fn is_integer(_this: &Value) -> bool {
        true
    }
}
