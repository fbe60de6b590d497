//! Making bytes from other objects.

use super::Bytes;
use crate::buffer::{Buffer, Store, flags};
use crate::codecs::{self, Name};
use crate::exec::interrupt;
use crate::prelude::*;

/// Through `__index__`.
#[inline]
pub fn to_byte(value: &Value) -> PyResult<u8> {
    to_byte_of(value, "byte")
}

#[inline]
fn to_byte_of(value: &Value, noun: &str) -> PyResult<u8> {
    u8::try_from(ops::to_index(value, None)?).map_err(|_| error!(ValueError, "{noun} must be in range(0, 256)"))
}

pub(super) fn by_method(object: &Value) -> PyResult<Option<Obj<Bytes>>> {
    let result = ops::call_special(object, Special::Bytes, [])?.map(Value::into_obj).transpose();
    result.map_err(|other| error!(TypeError, "__bytes__ returned non-bytes (type {})", other.type_name()))
}

/// What `__bytes__` gives, or else a buffer's content or an iterable's numbers. Unlike `bytes()`, it takes no size.
pub fn from_object(object: &Value) -> PyResult<Obj<Bytes>> {
    if let Some(bytes) = object.exact::<Bytes>() {
        return Ok(bytes.clone());
    }
    by_method(object)?.map_or_else(|| convert(object, "bytes").map(Bytes::from_vec), Ok)
}

fn convert(object: &Value, target: &str) -> PyResult<Vec<u8>> {
    let noun = if target == "bytes" { "bytes" } else { "byte" };
    let bytes = if object.downcast::<Str>().is_some() { None } else { collect(object, noun)? };
    bytes.ok_or_else(|| error!(TypeError, "cannot convert '{}' object to {target}", object.type_name()))
}

/// A buffer's content or an iterable's numbers. `None` if the object is neither.
pub fn collect(object: &Value, noun: &str) -> PyResult<Option<Vec<u8>>> {
    if let Some(buffer) = Buffer::find(object, flags::FULL_READONLY)? {
        return crate::memory::ensure_room(buffer.size()).map(|()| Some(buffer.to_vec()));
    }
    let Some(items) = ops::items(object).unless(&exc::TypeError)? else { return Ok(None) };
    items
        .map(|item| to_byte_of(&item?, noun).and_then(|byte| interrupt::poll().map(|()| byte)))
        .collect::<PyResult<_>>()
        .map(Some)
}

/// The content for the arguments of `target`, which is `bytes` or `bytearray`.
pub fn from_arguments(
    source: Option<&Value>,
    encoding: Option<Name>,
    errors: Option<Name>,
    target: &str,
) -> PyResult<Vec<u8>> {
    match (source.and_then(Value::downcast::<Str>), encoding) {
        (Some(text), Some(encoding)) => {
            return Ok(codecs::encode(text, encoding.0, Name::or_strict(errors))?.as_slice().to_vec());
        }
        (Some(_), None) => fail!(TypeError, "string argument without an encoding"),
        (None, Some(_)) => fail!(TypeError, "encoding without a string argument"),
        (None, None) if errors.is_some() => fail!(TypeError, "errors without a string argument"),
        (None, None) => {}
    }
    let Some(source) = source else { return Ok(Vec::new()) };
    if source.special(Special::Index).is_some()
        && let Some(size) = ops::to_index(source, Some(&exc::OverflowError)).unless(&exc::TypeError)?
    {
        return Store::repeated(&[0], usize::try_from(size).map_err(|_| error!(ValueError, "negative count"))?);
    }
    convert(source, target)
}
