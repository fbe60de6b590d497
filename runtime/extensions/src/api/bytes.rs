//! `bytes` and `bytearray`
#![allow(unsafe_code)]

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::types::bytearray::{BYTEARRAY, ByteArray};
use ophid_runtime::types::bytes::{self, BYTES};

use super::{call_native, construct};
use crate::abi::layouts::BytesObject;
use crate::boundary::{required, slice};
use crate::mirror::text;
use crate::prelude::*;

#[inline]
fn mirror(object: &Object) -> PyResult<&BytesObject> {
    object.as_bytes().ok_or_else(|| error!(TypeError, "expected bytes, {} found", object.class().title()))
}

fn checked_size(size: isize, function: &str) -> PyResult<usize> {
    let size = usize::try_from(size).map_err(|_| error!(SystemError, "Negative size passed to {function}"))?;
    text::ensure_room(size, 1).map(|()| size)
}

fn joined(left: &Value, right: &Value) -> PyResult<Vec<u8>> {
    let refuse = || error!(TypeError, "can't concat {} to {}", right.type_name(), left.type_name());
    let (first, second) = BytesLike::find(left)?.zip(BytesLike::find(right)?).ok_or_else(refuse)?;
    Ok([&*first.bytes(), &*second.bytes()].concat())
}

#[exported]
mod functions {
    use super::*;

    fn PyBytes_FromStringAndSize(start: *const u8, size: isize) -> PyResult<Owned> {
        let length = checked_size(size, "PyBytes_FromStringAndSize")?;
        // SAFETY: they come from C.
        Ok(if start.is_null() { text::unfilled_bytes(length) } else { text::new_bytes(unsafe { slice(start, size) }?) })
    }

    fn PyBytes_FromString(text: &CStr) -> PyResult<Owned> {
        Ok(text::new_bytes(text.to_bytes()))
    }

    fn PyBytes_FromObject(object: &Value) -> PyResult<Obj<bytes::Bytes>> {
        bytes::from_object(object)
    }

    fn PyBytes_Size(object: &Object) -> PyResult<usize> {
        Ok(mirror(object)?.size.get())
    }

    fn PyBytes_AsString(object: &Object) -> PyResult<*mut u8> {
        Ok(mirror(object)?.data())
    }

    fn PyBytes_AsStringAndSize(object: &Object, mut start: Out<*mut u8>, mut size: Out<usize>) -> PyResult<()> {
        let bytes = mirror(object)?;
        if !size.is_wanted() && bytes.content().contains(&0) {
            fail!(ValueError, "embedded null byte");
        }
        start.put(bytes.data());
        size.put(bytes.size.get());
        Ok(())
    }

    fn _PyBytes_Resize(place: &Field, size: isize) -> PyResult<()> {
        let (old, size) = (place.take().ok_or_else(bad_call)?, checked_size(size, "_PyBytes_Resize")?);
        let new = if mirror(&old)?.size.get() == size { old } else { text::resized_bytes(mirror(&old)?, size) };
        place.set(new);
        Ok(())
    }

    fn PyBytes_Concat(place: &Field, more: Option<&Object>) -> PyResult<Void> {
        let (left, right) = (take(required(place.take())?)?, value_of(required(more)?)?);
        place.set(text::new_bytes(&joined(&left, &right)?));
        Ok(Void)
    }

    fn PyBytes_ConcatAndDel(place: &Field, more: Option<Owned>) {
        PyBytes_Concat(place, more.as_deref());
    }

    fn PyBytes_Join(separator: &Value, items: &Value) -> PyResult {
        call_native(&BYTES, name!("join"), [separator, items])
    }

    fn PyByteArray_FromStringAndSize(start: *const u8, size: isize) -> PyResult<Obj<ByteArray>> {
        let length = checked_size(size, "PyByteArray_FromStringAndSize")?;
        // SAFETY: they come from C.
        Ok(ByteArray::from_vec(if start.is_null() { vec![0; length] } else { unsafe { slice(start, size) }?.to_vec() }))
    }

    fn PyByteArray_FromObject(object: &Value) -> PyResult {
        construct(&BYTEARRAY, [object])
    }

    fn PyByteArray_Concat(left: &Value, right: &Value) -> PyResult<Obj<ByteArray>> {
        joined(left, right).map(ByteArray::from_vec)
    }

    fn PyByteArray_Size(array: &Obj<ByteArray>) -> PyResult<usize> {
        Ok(array.read().len())
    }

    fn PyByteArray_AsString(array: &Obj<ByteArray>) -> PyResult<*mut u8> {
        Ok(mirror_of(array.as_value()).as_byte_array().ok_or_else(bad_call)?.start.get())
    }

    fn PyByteArray_Resize(array: &Value, size: i64) -> PyResult<()> {
        call_native(&BYTEARRAY, name!("resize"), [array, &size.into()]).map(drop)
    }
}
