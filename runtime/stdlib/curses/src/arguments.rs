//! The kinds of arguments that curses takes.

use std::ffi::CString;

use ophid_runtime::types::int::IntRef;
use ophid_runtime::{codecs, os};

use crate::prelude::*;
use crate::raw::Window;

pub struct Int(pub i32);

/// Only the low bits count.
pub struct Attributes(pub u32);

impl FromArg<'_> for Int {
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        int(value).map(Int)
    }
}

impl FromArg<'_> for Short {
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        int(value).map(Short::from)
    }
}

impl FromArg<'_> for Attributes {
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        attributes(value).map(Attributes)
    }
}

pub fn int(value: &Value) -> PyResult<i32> {
    os::c_int(ops::to_i64(value)?)
}

pub fn attributes(value: &Value) -> PyResult<u32> {
    Ok(ops::to_i64(value)? as u32)
}

/// Those that are not given are zero.
pub fn shorts<const N: usize>(values: &[Value]) -> PyResult<[Short; N]> {
    let mut numbers = [Short::default(); N];
    for (number, value) in numbers.iter_mut().zip(values) {
        *number = int(value)?.into();
    }
    Ok(numbers)
}

/// A number that C takes in a narrower type, which `kind` names.
pub fn narrow<T: TryFrom<i64>>(number: i64, kind: &str) -> PyResult<T> {
    let fault = if number < 0 { "less than minimum" } else { "greater than maximum" };
    T::try_from(number).map_err(|_| error!(OverflowError, "{kind} integer is {fault}"))
}

pub fn c_string(bytes: &[u8]) -> PyResult<CString> {
    CString::new(bytes).map_err(|_| error!(ValueError, "embedded null byte"))
}

pub fn wrong_count(name: &str, least: usize, most: usize) -> Raised {
    error!(TypeError, "_curses.{name} requires {least} to {most} arguments")
}

/// The one character of a string. `None` for anything else.
pub fn character(value: &Value, expected: &str) -> PyResult<Option<u32>> {
    let Some(text) = value.downcast::<Str>() else { return Ok(None) };
    match text.code_points().count() {
        1 => Ok(text.code_points().next()),
        length => fail!(TypeError, "expect {expected} of length 1, got a str of length {length}"),
    }
}

pub const ANY_CHARACTER: &str = "int or bytes or str";

/// A byte with its attributes, from a number or from a string that the encoding makes one byte of.
pub fn cell(value: &Value, encoding: &str) -> PyResult<u32> {
    let number = if let Some(bytes) = value.downcast::<Bytes>() {
        match bytes.as_slice() {
            [byte] => Some(u32::from(*byte)),
            all => fail!(TypeError, "expect {ANY_CHARACTER} of length 1, got a bytes of length {}", all.len()),
        }
    } else if let Some((point, text)) = character(value, ANY_CHARACTER)?.zip(value.downcast::<Str>()) {
        let encoded = (point >= 0x80).then(|| codecs::encode(text, encoding, "strict")).transpose()?;
        encoded.map_or(Some(point), |bytes| <[u8; 1]>::try_from(bytes.as_slice()).ok().map(|[byte]| byte.into()))
    } else if let Some(number) = IntRef::of(value) {
        number.to_i64().ok_or_else(|| error!(OverflowError, "int doesn't fit in long"))?.try_into().ok()
    } else {
        fail!(TypeError, "expect {ANY_CHARACTER} of length 1, got {}", value.type_name());
    };
    number.ok_or_else(|| error!(OverflowError, "byte doesn't fit in chtype"))
}

/// The arguments of a method that may start with `y, x`.
pub struct Positioned<'a> {
    position: Option<[Short; 2]>,
    pub required: &'a [Value],
    pub optional: Option<&'a Value>,
}

impl<'a> Positioned<'a> {
    pub fn parse(name: &str, args: &'a [Value], required: usize, has_optional: bool) -> PyResult<Self> {
        let extra = args.len().wrapping_sub(required);
        if extra > 3 || extra % 2 == 1 && !has_optional {
            return Err(wrong_count(&format!("window.{name}"), required, required + 2 + usize::from(has_optional)));
        }
        let (position, rest) = args.split_at(extra & 2);
        let position = (!position.is_empty()).then(|| shorts(position)).transpose()?;
        Ok(Positioned { position, required: &rest[..required], optional: rest.get(required) })
    }

    pub fn attributes(&self) -> PyResult<Option<u32>> {
        self.optional.map(attributes).transpose()
    }

    /// The optional number of bytes to read.
    pub fn limit(&self) -> PyResult<u16> {
        const MOST: u16 = 2047;
        match self.optional.map_or(Ok(MOST.into()), ops::to_i64)? {
            ..0 => fail!(ValueError, "value must be positive"),
            limit => Ok(limit.min(MOST.into()) as u16),
        }
    }

    /// Moves the cursor if there is a position. Gives whether all is well.
    pub fn go(&self, window: &Window) -> bool {
        self.position.is_none_or(|[y, x]| window.wmove(y, x) != ERR)
    }

    /// The status of `action`, which runs only if the cursor can move.
    pub fn then(&self, window: &Window, action: impl FnOnce() -> i32) -> i32 {
        if self.go(window) { action() } else { ERR }
    }
}
