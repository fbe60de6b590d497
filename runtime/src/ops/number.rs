//! From any object to the numbers that built-in functions work with.

use crate::prelude::*;
use crate::types::float;
use crate::types::int::IntRef;

/// `operator.index`: an exact `int`. `None` if the object has no `__index__`.
pub fn find_index(object: &Value) -> PyResult<Option<Value>> {
    if let Some(int) = IntRef::of(object) {
        return Ok(Some(int.to_value()));
    }
    let Some(result) = ops::call_special(object, Special::Index, [])? else { return Ok(None) };
    let Some(int) = IntRef::of(&result) else {
        fail!(TypeError, "__index__ returned non-int (type {})", result.type_name())
    };
    Ok(Some(int.to_value()))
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
    if let Some(result) = ops::call_special(object, Special::Float, [])? {
        let wrong =
            || error!(TypeError, "{}.__float__ returned non-float (type {})", object.type_name(), result.type_name());
        return float::of(&result).ok_or_else(wrong);
    }
    match find_index(object)? {
        Some(int) => to_f64(&int),
        None => fail!(TypeError, "must be real number, not {}", object.type_name()),
    }
}
