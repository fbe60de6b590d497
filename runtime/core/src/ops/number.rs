//! From any object to the numbers that built-in functions work with.

use crate::prelude::*;
use crate::types::int::{self, IntRef};
use crate::types::{float, number};

/// `operator.index`: an exact `int`. `None` if the object has no `__index__`.
pub fn find_index(object: &Value) -> PyResult<Option<Value>> {
    if IntRef::of(object).is_some() {
        return Ok(Some(int::to_exact(object)));
    }
    let Some(result) = ops::call_special(object, Special::Index, [])? else { return Ok(None) };
    number::check_result(&result, &int::INT, "__index__")?;
    Ok(Some(int::to_exact(&result)))
}

/// `operator.index`
#[inline]
pub fn index(object: &Value) -> PyResult {
    if object.as_small_int().is_some() {
        return Ok(object.clone());
    }
    find_index(object)?
        .ok_or_else(|| error!(TypeError, "'{}' object cannot be interpreted as an integer", object.type_name()))
}

#[inline(always)]
pub fn to_i64(object: &Value) -> PyResult<i64> {
    object.as_small_int().map_or_else(|| to_i64_slowly(object), Ok)
}

fn to_i64_slowly(object: &Value) -> PyResult<i64> {
    let int = IntRef::of(&index(object)?).and_then(IntRef::to_i64);
    int.ok_or_else(|| error!(OverflowError, "Python int too large to convert to C ssize_t"))
}

/// An index or a count. One that is too large raises `overflow`, or without that becomes the nearest `i64`.
#[inline]
pub fn to_index(object: &Value, overflow: Option<&'static TypeDef>) -> PyResult<i64> {
    object.as_small_int().map_or_else(|| to_index_slowly(object, overflow), Ok)
}

fn to_index_slowly(object: &Value, overflow: Option<&'static TypeDef>) -> PyResult<i64> {
    let int = index(object)?;
    match (IntRef::of(&int).and_then(IntRef::to_i64), overflow) {
        (Some(int), _) => Ok(int),
        (None, None) => Ok(if ops::compare_truth(CompareOp::Lt, &int, &Value::from(0))? { i64::MIN } else { i64::MAX }),
        (None, Some(class)) => {
            let name = object.type_name();
            Err(exceptions::raise_message(class, format_args!("cannot fit '{name}' into an index-sized integer")))
        }
    }
}

/// A real number, through `__float__` or `__index__`.
#[inline(always)]
pub fn to_f64(object: &Value) -> PyResult<f64> {
    let known = object.as_plain_float().or_else(|| object.as_small_int().map(|int| int as f64));
    known.map_or_else(|| to_f64_slowly(object), Ok)
}

fn to_f64_slowly(object: &Value) -> PyResult<f64> {
    if let Some(float) = float::of(object) {
        return Ok(float);
    }
    find_float(object)?.ok_or_else(|| error!(TypeError, "must be real number, not {}", object.type_name()))
}

/// Through `__float__` or `__index__`, even for a subclass of `float`. `None` if the object has neither.
pub fn find_float(object: &Value) -> PyResult<Option<f64>> {
    let Some(result) = ops::call_special(object, Special::Float, [])? else {
        return find_index(object)?.map(|int| IntRef::known(&int).to_f64()).transpose();
    };
    if float::exact(&result).is_none() {
        number::check_result(&result, &float::FLOAT, &format!("{}.__float__", object.type_name()))?;
    }
    Ok(float::of(&result))
}
