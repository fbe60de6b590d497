//! Converts the arguments of a built-in function to Rust types, and its result back.

use super::Native;
use crate::memory::Payload;
use crate::prelude::*;

/// Where a value was passed, for the message if it is of the wrong type.
#[derive(Clone, Copy)]
pub enum Place<'a> {
    Argument(&'a Native, usize),
    Attribute(&'a str),
}

impl Place<'_> {
    /// Raises "`f()` argument 1 must be `expected`, not …".
    #[cold]
    pub fn wrong_type(self, expected: &str, value: &Value) -> Raised {
        let actual = if value.is_none() { "None".to_owned() } else { value.type_name() };
        let (native, index) = match self {
            Place::Attribute(name) => return error!(TypeError, "{name} must be set to a {expected} object"),
            Place::Argument(native, index) => (native, index),
        };
        let which = if index >= native.positional_only.into() {
            format!(" '{}'", native.parameter(index))
        } else if native.parameters.split(' ').count() == native.receivers() + 1 && native.required >> index & 1 == 1 {
            String::new()
        } else {
            format!(" {}", index + 1 - native.receivers())
        };
        error!(TypeError, "{}() argument{which} must be {expected}, not {actual}", native.title())
    }
}

pub trait FromArg<'a>: Sized {
    fn from_arg(value: &'a Value, place: Place) -> PyResult<Self>;
}

impl<'a> FromArg<'a> for &'a Value {
    #[inline(always)]
    fn from_arg(value: &'a Value, _: Place) -> PyResult<Self> {
        Ok(value)
    }
}

impl<'a, T: Payload> FromArg<'a> for &'a Obj<T> {
    #[inline(always)]
    fn from_arg(value: &'a Value, place: Place) -> PyResult<Self> {
        value.downcast().ok_or_else(|| place.wrong_type(T::def().name(), value))
    }
}

/// Any object, by its truth.
impl FromArg<'_> for bool {
    #[inline]
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        ops::truth(value)
    }
}

/// Through `__index__`.
impl FromArg<'_> for i64 {
    #[inline]
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        ops::to_i64(value)
    }
}

/// Through `__float__` or `__index__`.
impl FromArg<'_> for f64 {
    #[inline]
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        ops::to_f64(value)
    }
}

/// A string without surrogates.
impl<'a> FromArg<'a> for &'a str {
    fn from_arg(value: &'a Value, place: Place) -> PyResult<Self> {
        <&Obj<Str>>::from_arg(value, place)?.to_utf8()
    }
}

#[inline(always)]
pub fn optional<'a, T: FromArg<'a>>(
    given: Option<&'a Value>,
    none_is_absent: bool,
    place: Place,
) -> PyResult<Option<T>> {
    given.filter(|value| !(none_is_absent && value.is_none())).map(|value| T::from_arg(value, place)).transpose()
}

#[inline(always)]
pub fn attribute_operand<'a, T: FromArg<'a>>(value: &'a Value, name: &str) -> PyResult<T> {
    T::from_arg(value, Place::Attribute(name))
}

pub fn not_deleted<'a>(value: Option<&'a Value>, name: &str) -> PyResult<&'a Value> {
    value.ok_or_else(|| error!(TypeError, "{name} may not be deleted"))
}

/// What a built-in function may return: anything that converts to `T`, or a `PyResult` of it.
pub trait IntoResult<T = Value> {
    fn into_result(self) -> PyResult<T>;
}

impl<T: Into<Value>> IntoResult for T {
    #[inline(always)]
    fn into_result(self) -> PyResult {
        Ok(self.into())
    }
}

impl<T: Into<Value>> IntoResult for PyResult<T> {
    #[inline(always)]
    fn into_result(self) -> PyResult {
        self.map(T::into)
    }
}

impl IntoResult<()> for () {
    fn into_result(self) -> PyResult<()> {
        Ok(())
    }
}

impl IntoResult<()> for PyResult<()> {
    fn into_result(self) -> PyResult<()> {
        self
    }
}

impl From<()> for Value {
    #[inline(always)]
    fn from((): ()) -> Value {
        Value::NONE
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Value {
        Value::from_bool(truth)
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    #[inline(always)]
    fn from(value: Option<T>) -> Value {
        value.map_or(Value::NONE, T::into)
    }
}

/// A list.
impl From<Vec<Value>> for Value {
    #[inline]
    fn from(items: Vec<Value>) -> Value {
        List::from_vec(items).into()
    }
}

impl<A: Into<Value>, B: Into<Value>> From<(A, B)> for Value {
    #[inline]
    fn from((first, second): (A, B)) -> Value {
        Tuple::of([first.into(), second.into()]).into()
    }
}

impl<A: Into<Value>, B: Into<Value>, C: Into<Value>> From<(A, B, C)> for Value {
    #[inline]
    fn from((first, second, third): (A, B, C)) -> Value {
        Tuple::of([first.into(), second.into(), third.into()]).into()
    }
}
