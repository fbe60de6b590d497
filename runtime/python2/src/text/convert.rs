//! Between `str`, `unicode`, bytes and other objects.

use std::borrow::Cow;

use ophid_runtime::buffer::{Buffer, flags};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytearray::ByteArray;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::str::TextBuffer;

use super::{UNICODE, codecs};

#[inline]
pub fn is_unicode(value: &Value) -> bool {
    value.exact::<Str>().is_none() && value.downcast::<Str>().is_some() && value.is_instance(&UNICODE)
}

/// A `str` or an instance of a subclass, but no `unicode`.
#[inline]
pub(super) fn as_narrow(value: &Value) -> Option<&Obj<Str>> {
    value.downcast().filter(|_| !is_unicode(value))
}

pub(super) fn is_exact_unicode(value: &Value) -> bool {
    value.class().is(UNICODE.class())
}

/// Whether it has a code point that is no byte, as only the library makes them in a `str`.
pub(super) fn is_wide(text: &Str) -> bool {
    !text.is_ascii() && text.as_bytes().iter().any(|byte| *byte > 0xC3)
}

/// The same code points, as an exact `unicode`.
pub(super) fn unicode_of(text: &Str) -> Obj<Str> {
    Str::with_class(UNICODE.class(), text).map_err(Raised::catch).unwrap_or_else(|_| Str::empty().clone())
}

pub fn to_unicode(text: &Str) -> Value {
    unicode_of(text).into()
}

pub fn from_bytes(bytes: &[u8]) -> Obj<Str> {
    if bytes.is_ascii() {
        return Str::from_bytes(bytes);
    }
    let mut text = TextBuffer::with_capacity(bytes.len() + bytes.len() / 2);
    bytes.iter().for_each(|byte| text.push((*byte).into()));
    text.finish()
}

/// The bytes that a `str` stands for.
#[inline]
pub fn narrow_bytes(text: &Str) -> Cow<'_, [u8]> {
    if text.is_ascii() || is_wide(text) {
        return text.as_bytes().into();
    }
    let mut bytes = Vec::with_capacity(text.len());
    bytes.extend(text.code_points().map(|point| point as u8));
    bytes.into()
}

/// `None` unless it is a string or has a buffer.
pub(super) fn find_bytes(value: &Value) -> PyResult<Option<Vec<u8>>> {
    match value.downcast::<Str>() {
        Some(text) => Ok(Some(narrow_bytes(&*narrow(text)?).into_owned())),
        None => Ok(Buffer::find(value, flags::FULL_READONLY)?.map(|buffer| buffer.to_vec())),
    }
}

pub fn to_bytes(value: &Value) -> PyResult<Vec<u8>> {
    find_bytes(value)?.ok_or_else(|| error!(TypeError, "argument must be string or buffer, not {}", value.type_name()))
}

/// A `unicode` in the default encoding, or a `str` as it is.
#[inline]
pub(super) fn narrow(text: &Obj<Str>) -> PyResult<Obj<Str>> {
    match is_unicode(text.as_value()) {
        false => Ok(text.clone()),
        true if text.is_ascii() => Ok(text.to_exact()),
        true => codecs::encode_text(text, None, None),
    }
}

/// A string with the code points that this one has as a `unicode`. It need not be of that type.
#[inline]
pub(super) fn decoded(text: &Obj<Str>) -> PyResult<Obj<Str>> {
    if text.is_ascii() || is_unicode(text.as_value()) || is_wide(text) {
        return Ok(text.clone());
    }
    codecs::decode_text(text.as_value(), None, None)
}

/// [`decoded`] for an operand of `unicode`, which may also be a buffer.
pub fn widen(value: &Value) -> PyResult<Obj<Str>> {
    match value.downcast() {
        Some(text) => decoded(text),
        None => decoded(&encoded_operand(value)?),
    }
}

/// What `unicode` may decode, as a `str`.
pub(super) fn encoded_operand(value: &Value) -> PyResult<Obj<Str>> {
    if value.downcast::<ByteArray>().is_some() {
        fail!(TypeError, "decoding bytearray is not supported");
    }
    let refuse = || error!(TypeError, "coercing to Unicode: need string or buffer, {} found", value.type_name());
    Ok(from_bytes(&find_bytes(value)?.ok_or_else(refuse)?))
}

/// An operand of `str`, which may also be a buffer.
pub(super) fn narrow_operand(value: &Value) -> PyResult<Obj<Str>> {
    if let Some(text) = value.downcast::<Str>() {
        return narrow(text);
    }
    let refuse = || error!(TypeError, "expected a string or other character buffer object");
    Ok(from_bytes(&find_bytes(value)?.ok_or_else(refuse)?))
}

/// What `__str__` gives, which may be a `unicode`.
pub(super) fn shown(value: &Value) -> PyResult<Obj<Str>> {
    match value.exact::<Bytes>() {
        Some(bytes) => Ok(from_bytes(bytes.as_slice())),
        None if is_exact_unicode(value) => widen(value),
        None => ops::str(value),
    }
}

/// Python 2's `str(value)`.
#[inline]
pub fn str(value: &Value) -> PyResult<Obj<Str>> {
    value.exact().cloned().map_or_else(|| narrow(&shown(value)?), Ok)
}

/// Python 2's `repr(value)`.
pub(super) fn repr(value: &Value) -> PyResult<Obj<Str>> {
    narrow(&ops::repr(value)?)
}

/// Python 2's `unicode(value)`. Only `__unicode__` can make it an instance of a subclass.
pub(super) fn unicode(value: &Value) -> PyResult<Obj<Str>> {
    let text = if let Some(text) = value.exact::<Str>() {
        decoded(text)?
    } else if is_exact_unicode(value) {
        return widen(value);
    } else if let Some(method) = crate::classes::find_special(value, name!("__unicode__"))? {
        widen(&ops::call(&method, [])?)?
    } else if is_unicode(value) {
        return Ok(unicode_of(&*widen(value)?));
    } else {
        decoded(&shown(value)?)?
    };
    Ok(if is_unicode(text.as_value()) { text } else { unicode_of(&text) })
}
