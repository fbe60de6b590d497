//! `long`, whose arithmetic gives `long` again.

use ophid_runtime::prelude::*;
use ophid_runtime::types::int::{INT, Int, IntRef, arithmetic};

use super::construct::{self, Target};

pub static LONG: TypeDef = TypeDef::of::<Int>("long")
    .doc("long(x=0) or long(x, base=10)\n\nAn integer of any size.")
    .base(&INT)
    .converts(|value| construct::convert(value, Target::Long))
    .members(&[methods::MEMBERS])
    .operates(|op, left, right| {
        let is_plain = IntRef::exact(right).is_some() || right.heap_shape() == left.heap_shape();
        is_plain
            .then(|| operate(left, right, op).map_err(Raised::catch).ok())
            .flatten()
            .filter(|result| !result.is_not_implemented())
    })
    .subclassable();

pub fn is_long(value: &Value) -> bool {
    value.downcast::<Int>().is_some() && (IntRef::known(value).to_i64().is_none() || value.is_instance(&LONG))
}

pub fn to_long(int: IntRef) -> Value {
    Obj::with_def(&LONG, Int::new(int)).into()
}

/// A `long` for any integer. Anything else stays as it is.
pub(super) fn widened(result: Value) -> Value {
    match IntRef::of(&result) {
        Some(int) if !result.class().is(LONG.class()) => to_long(int),
        _ => result,
    }
}

pub(super) fn operate(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
    let Some((left, right)) = IntRef::of(left).zip(IntRef::of(right)) else { return Ok(Value::NOT_IMPLEMENTED) };
    if right.is_zero() && matches!(op, BinaryOp::FloorDiv | BinaryOp::Mod) {
        fail!(ZeroDivisionError, "long division or modulo by zero");
    }
    arithmetic::binary(op, left, right).map(widened)
}

pub(super) fn modular_power(base: &Value, exponent: &Value, modulus: &Value) -> PyResult {
    let operands = [base, exponent, modulus];
    let [Some(base), Some(exponent), Some(modulus)] = operands.map(IntRef::of) else {
        return Ok(Value::NOT_IMPLEMENTED);
    };
    if exponent.is_negative() {
        fail!(TypeError, "pow() 2nd argument cannot be negative when 3rd argument specified");
    }
    let result = arithmetic::modular_power(base, exponent, modulus)?;
    Ok(if operands.into_iter().any(is_long) { widened(result) } else { result })
}

#[builtins("long")]
mod methods {
    use super::*;

    #[def("__new__(cls, x=..., base=...)")]
    fn new(class: &Obj<Class>, value: Option<&Value>, base: Option<&Value>) -> PyResult {
        let int = construct::from_arguments(value, base, Target::Long)?;
        if class.is(LONG.class()) { Ok(int) } else { Ok(Obj::with_class(class, Int::new(IntRef::known(&int)))?.into()) }
    }

    #[operators(Add, Sub, Mul, FloorDiv, Mod, LShift, RShift, And, Or, Xor)]
    fn binary(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
        operate(left, right, op)
    }

    #[def("__pow__(self, value, mod=None, /)")]
    fn pow(base: &Value, exponent: &Value, modulus: Option<&Value>) -> PyResult {
        modulus.map_or_else(|| operate(base, exponent, BinaryOp::Pow), |modulus| modular_power(base, exponent, modulus))
    }

    #[def("__rpow__(self, value, mod=None, /)")]
    fn rpow(exponent: &Value, base: &Value, modulus: Option<&Value>) -> PyResult {
        pow(base, exponent, modulus)
    }

    #[def("__divmod__(self, value, /)")]
    fn divmod(left: &Value, right: &Value) -> PyResult {
        let Some((left, right)) = IntRef::of(left).zip(IntRef::of(right)) else { return Ok(Value::NOT_IMPLEMENTED) };
        if right.is_zero() {
            fail!(ZeroDivisionError, "long division or modulo by zero");
        }
        arithmetic::div_mod(left, right).map(|(quotient, rest)| (widened(quotient), widened(rest)).into())
    }

    #[def("__rdivmod__(self, value, /)")]
    fn rdivmod(right: &Value, left: &Value) -> PyResult {
        divmod(left, right)
    }

    #[def("__neg__(self, /)")]
    fn neg(this: IntRef) -> Value {
        widened(arithmetic::negate(this))
    }

    #[def("__abs__(self, /)")]
    fn abs(this: &Value) -> Value {
        let int = IntRef::known(this);
        if int.is_negative() { neg(int) } else { itself(this) }
    }

    #[def("__invert__(self, /)")]
    fn invert(this: IntRef) -> PyResult {
        arithmetic::invert(this).map(widened)
    }

    /// The integer itself.
    #[def("__pos__(self, /)")]
    #[def("__index__(self, /)")]
    #[def("__trunc__(self, /)")]
    #[def("conjugate(self, /)")]
    #[getter("real")]
    #[getter("numerator")]
    fn itself(this: &Value) -> Value {
        widened(this.clone())
    }

    /// The imaginary part, which is zero.
    #[getter("imag")]
    fn imag(_this: &Value) -> Value {
        to_long(IntRef::Word(0))
    }

    /// The denominator in lowest terms, which is one.
    #[getter("denominator")]
    fn denominator(_this: &Value) -> Value {
        to_long(IntRef::Word(1))
    }

    /// Return the arguments that make it again.
    #[def("__getnewargs__(self, /)")]
    fn new_args(this: &Value) -> Obj<Tuple> {
        Tuple::of([itself(this)])
    }
}
