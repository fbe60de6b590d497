//! What `int`, `float` and `complex` have in common.

use super::complex::{self, Complex};
use super::float;
use super::int::{self, IntRef};
use crate::prelude::*;

/// The result of an operator on two numbers of exactly the built-in types, found without looking up a method.
#[inline]
pub(crate) fn binary(op: BinaryOp, left: &Value, right: &Value) -> PyResult<Option<Value>> {
    if let (Some(left), Some(right)) = (left.exact::<Complex>(), right.exact::<Complex>())
        && let Some(result) = complex::arithmetic::plainly(op, **left, **right)
    {
        return Ok(Some(Obj::new_inline(result).into()));
    } else if let Some(result) = int::arithmetic::trivially(op, left, right) {
        return Ok(Some(result.clone()));
    }
    let is_real = |value: &Value| value.as_plain_float().is_some() || value.as_small_int().is_some();
    let is_number = |value: &Value| is_real(value) || value.exact::<Complex>().is_some();
    let result = if let (Some(left), Some(right)) = (IntRef::exact(left), IntRef::exact(right)) {
        int::arithmetic::binary(op, left, right)?
    } else if let (Some(left), Some(right)) = (left.as_small_int(), right.as_bool()) {
        int::arithmetic::binary(op, IntRef::Word(left), IntRef::Word(right.into()))?
    } else if is_real(left) && is_real(right) {
        float::arithmetic::operate(left, right, op)?
    } else if is_number(left) && is_number(right) {
        complex::arithmetic::operate(left, right, op)?
    } else {
        return Ok(None);
    };
    Ok(Some(result).filter(|result| !result.is_not_implemented()))
}

/// What a class method gives for the `number` of the type `base` that it has made.
pub(super) fn as_class(class: &Obj<Class>, base: &'static TypeDef, number: Value) -> PyResult {
    if class.is(base.class()) { Ok(number) } else { ops::call(class.as_value(), [&number]) }
}

/// A conversion `method` must give an instance of `wanted`, and one of a subclass is deprecated.
pub(crate) fn check_result(result: &Value, wanted: &'static TypeDef, method: &str) -> PyResult<()> {
    if result.class().is(wanted.class()) {
        return Ok(());
    }
    let name = wanted.name();
    let complaint = format!("{method} returned non-{name} (type {})", result.type_name());
    if !result.is_instance(wanted) {
        fail!(TypeError, "{complaint}");
    }
    if crate::dialect::current().is_some() {
        return Ok(());
    }
    let advice = "is deprecated, and may be removed in a future version of Python.";
    let message =
        format_args!("{complaint}.  The ability to return an instance of a strict subclass of {name} {advice}");
    exceptions::warn(&exc::DeprecationWarning, message, 1)
}
