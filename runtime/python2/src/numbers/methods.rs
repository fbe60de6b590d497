//! The methods that Python 2's numbers have and those of Python 3 lack, or have in another way.

use ophid_runtime::format::{self, Spec};
use ophid_runtime::prelude::*;
use ophid_runtime::types::complex::{COMPLEX, Complex};
use ophid_runtime::types::float::{self, FLOAT};
use ophid_runtime::types::int::{self, BOOL, INT, IntRef, arithmetic};
use ophid_runtime::types::object::OBJECT;
use ophid_runtime::types::str::TextBuffer;

use super::long::{self, LONG, is_long, to_long, widened};
use crate::patch;

pub(super) fn install() {
    patch::add(&INT, integers::MEMBERS);
    patch::set(BOOL.class(), "__str__", patch::original(&BOOL, "__repr__"));
    patch::add(&BOOL, flags::MEMBERS);
    patch::add(&FLOAT, floats::MEMBERS);
    patch::add(&COMPLEX, complexes::MEMBERS);
    for class in [&INT, &FLOAT, &COMPLEX] {
        patch::set(class.class(), "__nonzero__", patch::original(class, "__bool__"));
    }
    for name in ["__lt__", "__le__", "__gt__", "__ge__"] {
        patch::wrap(&COMPLEX, name, |original, args| match args.positional() {
            [_, other]
                if other.downcast::<Complex>().is_some()
                    || float::of(other).is_some()
                    || IntRef::of(other).is_some() =>
            {
                fail!(TypeError, "no ordering relation is defined for complex numbers")
            }
            _ => ops::call_args(original, args),
        });
    }
    for (old, new) in [("__div__", "__truediv__"), ("__rdiv__", "__rtruediv__")] {
        [&FLOAT, &COMPLEX].iter().for_each(|class| patch::set(class.class(), old, patch::original(class, new)));
    }
}

fn spelled(this: &Value, prefix: &str, radix: u32) -> PyResult<Obj<Str>> {
    let digits = IntRef::known(this).to_prefixed(prefix, radix)?;
    if is_long(this) { digits.concat(name!("L")) } else { Ok(digits) }
}

fn divide(left: &Value, right: &Value) -> PyResult {
    match IntRef::of(left).zip(IntRef::of(right)) {
        _ if is_long(left) || is_long(right) => long::operate(left, right, BinaryOp::FloorDiv),
        Some((_, right)) if right.is_zero() => fail!(ZeroDivisionError, "integer division or modulo by zero"),
        Some((left, right)) => arithmetic::binary(BinaryOp::FloorDiv, left, right),
        None => Ok(Value::NOT_IMPLEMENTED),
    }
}

fn complex_operand(value: &Value) -> PyResult<Option<Complex>> {
    match value.downcast::<Complex>() {
        Some(number) => Ok(Some(**number)),
        None => Ok(float::arithmetic::operand(value)?.map(Complex::from)),
    }
}

/// The quotient is the floor of the real part of the true one. `doing` is the message for a divisor of zero.
fn complex_div_mod(left: &Value, right: &Value, doing: &str) -> PyResult<Option<(Value, Value)>> {
    let Some((left, right)) = complex_operand(left)?.zip(complex_operand(right)?) else { return Ok(None) };
    if right == Complex::from(0.0) {
        fail!(ZeroDivisionError, "{doing}");
    }
    let (left, right) = (Value::new(left), Value::new(right));
    let ratio = ops::binary(BinaryOp::TrueDiv, &left, &right)?;
    let quotient = Value::new(Complex::from(ratio.downcast::<Complex>().map_or(0.0, |ratio| ratio.real.floor())));
    let rest = ops::binary(BinaryOp::Sub, &left, &ops::binary(BinaryOp::Mul, &right, &quotient)?)?;
    Ok(Some((quotient, rest)))
}

#[builtins("int")]
mod integers {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Value) -> PyResult<Obj<Str>> {
        if is_long(this) { spelled(this, "", 10) } else { IntRef::known(this).to_text() }
    }

    #[def("__str__(self, /)")]
    fn str(this: IntRef) -> PyResult<Obj<Str>> {
        this.to_text()
    }

    /// Return it in hexadecimal.
    #[def("__hex__(self, /)")]
    fn hex(this: &Value) -> PyResult<Obj<Str>> {
        spelled(this, "0x", 16)
    }

    /// Return it in octal.
    #[def("__oct__(self, /)")]
    fn oct(this: &Value) -> PyResult<Obj<Str>> {
        spelled(this, if IntRef::known(this).is_zero() { "" } else { "0" }, 8)
    }

    /// Return it as a long.
    #[def("__long__(self, /)")]
    fn as_long(this: &Value) -> Value {
        widened(this.clone())
    }

    /// Return the floor of self / value.
    #[def("__div__(self, value, /)")]
    fn div(this: &Value, other: &Value) -> PyResult {
        divide(this, other)
    }

    /// Return the floor of value / self.
    #[def("__rdiv__(self, value, /)")]
    fn rdiv(this: &Value, other: &Value) -> PyResult {
        divide(other, this)
    }

    /// Return -1, 0 or 1 as it is less than, equal to or greater than the other.
    #[def("__cmp__(self, other, /)")]
    fn compare(this: &Value, other: &Value) -> PyResult<i64> {
        let kind = |value| if is_long(value) { "long" } else { "int" };
        match IntRef::of(other) {
            Some(int) if is_long(this) == is_long(other) => Ok(IntRef::known(this).cmp(&int) as i64),
            _ => fail!(
                TypeError,
                "{0}.__cmp__(x,y) requires y to be a '{0}', not a '{1}'",
                kind(this),
                other.type_name()
            ),
        }
    }

    /// Return both numbers in its type, if that can hold the other.
    #[def("__coerce__(self, other, /)")]
    fn coerce(this: &Value, other: &Value) -> Value {
        match IntRef::of(other) {
            Some(_) if is_long(this) == is_long(other) => (this.clone(), other.clone()).into(),
            Some(int) if is_long(this) => (this.clone(), to_long(int)).into(),
            _ => Value::NOT_IMPLEMENTED,
        }
    }

    /// The type of the number.
    #[getter("__class__")]
    fn class(this: &Value) -> Obj<Class> {
        if IntRef::exact(this).is_some() && is_long(this) { LONG.class().clone() } else { this.class() }
    }

    #[setter("__class__")]
    fn set_class(this: &Value, class: Option<&Value>) -> PyResult<()> {
        ophid_runtime::object::descriptor::set(&patch::original(&OBJECT, "__class__"), this, class)
    }
}

/// `long` does not derive from `bool`, and so would not get the first turn.
#[builtins("bool")]
mod flags {
    use super::*;

    #[operators(Add, Sub, Mul, FloorDiv, Mod, LShift, RShift, And, Or, Xor)]
    fn binary(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
        let Some((first, second)) = IntRef::of(left).zip(IntRef::of(right)) else { return Ok(Value::NOT_IMPLEMENTED) };
        if left.is_instance(&LONG) || right.is_instance(&LONG) {
            return Ok(Value::NOT_IMPLEMENTED);
        }
        let result = arithmetic::binary(op, first, second)?;
        let is_logical = matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Xor);
        Ok(if is_logical && left.as_bool().and(right.as_bool()).is_some() {
            ops::truth(&result)?.into()
        } else {
            result
        })
    }
}

#[builtins("float")]
mod floats {
    use super::*;

    #[def("__str__(self, /)")]
    fn str(this: f64) -> PyResult<Obj<Str>> {
        // Rounding is slowest for the numbers that need none.
        let is_short = this.abs() < 1e8 && (this * 1e3).round() / 1e3 == this;
        if is_short {
            return Ok(Str::from_text(&format::float_repr(this)));
        }
        let mut text = TextBuffer::with_capacity(24);
        format::write_float(&mut text, this, &Spec { precision: Some(12), ..Spec::default() }).map(|()| text.finish())
    }

    /// Return the nearest long towards zero.
    #[def("__long__(self, /)")]
    fn as_long(this: f64) -> PyResult {
        int::from_f64(this).map(widened)
    }

    /// Return both numbers as floats, if the other is real.
    #[def("__coerce__(self, other, /)")]
    fn coerce(this: &Value, other: &Value) -> PyResult {
        if float::of(other).is_some() {
            return Ok((this.clone(), other.clone()).into());
        }
        Ok(float::arithmetic::operand(other)?.map_or(Value::NOT_IMPLEMENTED, |other| (this.clone(), other).into()))
    }
}

#[builtins("complex")]
mod complexes {
    use super::*;

    #[def("__str__(self, /)")]
    fn str(this: &Obj<Complex>) -> PyResult<Obj<Str>> {
        format::complex(this, name!(".12"))
    }

    #[operators(FloorDiv, Mod)]
    fn divide(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
        let is_remainder = op == BinaryOp::Mod;
        let pair = complex_div_mod(left, right, if is_remainder { "complex remainder" } else { "complex divmod()" })?;
        Ok(pair.map_or(Value::NOT_IMPLEMENTED, |(quotient, rest)| if is_remainder { rest } else { quotient }))
    }

    #[def("__divmod__(self, value, /)")]
    fn divmod(left: &Value, right: &Value) -> PyResult {
        Ok(complex_div_mod(left, right, "complex divmod()")?.map_or(Value::NOT_IMPLEMENTED, Value::from))
    }

    #[def("__rdivmod__(self, value, /)")]
    fn rdivmod(right: &Value, left: &Value) -> PyResult {
        divmod(left, right)
    }

    /// Return both numbers as complex ones.
    #[def("__coerce__(self, other, /)")]
    fn coerce(this: &Value, other: &Value) -> PyResult {
        if other.downcast::<Complex>().is_some() {
            return Ok((this.clone(), other.clone()).into());
        }
        Ok(complex_operand(other)?.map_or(Value::NOT_IMPLEMENTED, |other| (this.clone(), Value::new(other)).into()))
    }
}
