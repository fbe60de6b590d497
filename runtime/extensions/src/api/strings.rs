//! `str`
#![allow(unsafe_code)]

use std::mem::MaybeUninit;

use ophid_runtime::types::str::{STR, intern, unicode};

use super::{call_native, family};
use crate::abi::allocation;
use crate::abi::layouts::StrObject;
use crate::boundary::{Room, bad_argument, slice};
use crate::mirror::{self, text};
use crate::prelude::*;

#[inline]
pub fn string(object: &Object) -> PyResult<&StrObject> {
    object.as_str().ok_or_else(bad_argument)
}

#[inline]
pub fn from_utf8(bytes: &[u8]) -> PyResult<Owned> {
    text::ensure_room(bytes.len(), 4)?;
    if bytes.is_ascii() {
        return Ok(text::from_ascii(bytes));
    }
    ophid_runtime::codecs::decode(bytes, "utf-8", "strict").map(|decoded| text::copy(&decoded))
}

pub fn from_points(points: impl Iterator<Item = u32> + Clone) -> PyResult<Owned> {
    if let Some(point) = points.clone().find(|point| *point > char::MAX.into()) {
        fail!(ValueError, "character U+{point:x} is not in range [U+0000; U+10ffff]");
    }
    Ok(text::from_points(points))
}

/// Without a length, up to the first zero.
///
/// # Safety
/// C has given both.
pub unsafe fn wide<'a>(start: *const u32, length: isize) -> PyResult<&'a [u32]> {
    // SAFETY: the caller's promise.
    unsafe { slice(start, if length == -1 && !start.is_null() { libc::wcslen(start.cast()) as isize } else { length }) }
}

fn interned(text: &Obj<Str>) -> Owned {
    let object = mirror_of(intern::object(text).as_value());
    object.as_str().inspect(|text| text.state.set(text.state.get() | StrObject::INTERNED));
    object
}

/// C may write only to a string that Python has not seen.
fn fresh(object: &Object) -> PyResult<&StrObject> {
    object
        .as_str()
        .filter(|_| !mirror::is_linked(object))
        .ok_or_else(|| error!(SystemError, "Cannot modify a string currently used"))
}

fn write_points(text: &StrObject, room: &[Room<u32>]) -> *mut u32 {
    room.iter().zip(text.code_points().chain([0])).for_each(|(place, point)| place.set(MaybeUninit::new(point)));
    room.as_ptr().cast_mut().cast()
}

fn copy_points(text: &StrObject) -> PyResult<*mut u32> {
    let length = text.length.get() + 1;
    // SAFETY: the block has that size.
    Ok(write_points(text, unsafe { slice(allocation::block(length * size_of::<u32>()).cast(), length as isize) }?))
}

fn method<const N: usize>(name: &Obj<Str>, args: [&Value; N]) -> PyResult {
    call_native(&STR, name, args)
}

fn search(name: &Obj<Str>, text: &Value, part: &Value, start: i64, stop: i64) -> PyResult<i64> {
    ops::to_i64(&method(name, [text, part, &start.into(), &stop.into()])?)
}

/// These fail with -2, since -1 means that it is not there.
fn find(text: &Object, part: PyResult, start: i64, stop: i64, direction: c_int) -> i64 {
    let name = if direction > 0 { name!("find") } else { name!("rfind") };
    part.and_then(|part| search(name, &value_of(text)?, &part, start, stop))
        .map_err(crate::boundary::set_error)
        .unwrap_or(-2)
}

fn split(name: &Obj<Str>, text: &Value, separator: Option<&Value>, most: i64) -> PyResult {
    method(name, [text, separator.unwrap_or(Value::none_ref()), &most.into()])
}

family! {
    fn(text: &Value, separator: Option<&Value>, most: i64) -> PyResult = split(text, separator, most);
    PyUnicode_Split => name!("split"),
    PyUnicode_RSplit => name!("rsplit"),
}

family! {
    fn(text: &Value, other: &Value) -> PyResult = method([text, other]);
    PyUnicode_Concat => name!("__add__"),
    PyUnicode_Format => name!("__mod__"),
    PyUnicode_Partition => name!("partition"),
    PyUnicode_RPartition => name!("rpartition"),
}

fn test(has: fn(u32) -> bool, point: u32) -> c_int {
    (point <= char::MAX.into() && has(point)).into()
}

family! {
    fn(point: u32) -> c_int = test(point);
    _PyUnicode_IsAlpha => unicode::is_alphabetic,
    _PyUnicode_IsDecimalDigit => unicode::is_decimal,
    _PyUnicode_IsDigit => unicode::is_digit,
    _PyUnicode_IsNumeric => unicode::is_numeric,
    _PyUnicode_IsWhitespace => unicode::is_space,
    _PyUnicode_IsPrintable => unicode::is_printable,
    _PyUnicode_IsLowercase => |point| unicode::Case::of(point) == Some(unicode::Case::Lower),
    _PyUnicode_IsUppercase => |point| unicode::Case::of(point) == Some(unicode::Case::Upper),
    _PyUnicode_IsTitlecase => |point| unicode::Case::of(point) == Some(unicode::Case::Title),
    _PyUnicode_IsLinebreak => |point| matches!(point, 0xA..=0xD | 0x1C..=0x1E | 0x85 | 0x2028 | 0x2029),
}

#[exported]
mod functions {
    use super::*;

    fn PyUnicode_New(length: isize, largest: u32) -> PyResult<Owned> {
        if length < 0 || largest > char::MAX.into() {
            fail!(SystemError, "invalid size or maximum character passed to PyUnicode_New");
        }
        text::ensure_room(length as usize, 4)
            .map(|()| text::new_str(length as usize, if length == 0 { 0 } else { largest }))
    }

    fn PyUnicode_FromString(text: &CStr) -> PyResult<Owned> {
        from_utf8(text.to_bytes())
    }

    fn PyUnicode_FromStringAndSize(text: &[u8]) -> PyResult<Owned> {
        from_utf8(text)
    }

    fn PyUnicode_FromKindAndData(width: c_int, start: *const u8, length: isize) -> PyResult<Owned> {
        // SAFETY: the width tells what C has given.
        unsafe {
            match width {
                _ if length < 0 => fail!(ValueError, "size must be positive"),
                1 => from_points(slice(start, length)?.iter().map(|point| u32::from(*point))),
                2 => from_points(slice(start.cast::<u16>(), length)?.iter().map(|point| u32::from(*point))),
                4 => from_points(slice(start.cast::<u32>(), length)?.iter().copied()),
                _ => fail!(SystemError, "invalid kind"),
            }
        }
    }

    fn PyUnicode_FromWideChar(start: *const u32, length: isize) -> PyResult<Owned> {
        // SAFETY: they come from C.
        from_points(unsafe { wide(start, length) }?.iter().copied())
    }

    fn PyUnicode_FromOrdinal(point: u32) -> PyResult<Obj<Str>> {
        Str::from_code_point(point).ok_or_else(|| error!(ValueError, "chr() arg not in range(0x110000)"))
    }

    fn PyUnicode_FromObject(object: &Value) -> PyResult<Obj<Str>> {
        let refuse = || error!(TypeError, "Can't convert '{}' object to str implicitly", object.type_name());
        object.downcast::<Str>().map(Obj::<Str>::to_exact).ok_or_else(refuse)
    }

    fn PyUnicode_InternFromString(text: &str) -> PyResult<Owned> {
        Ok(interned(&intern::text(text)))
    }

    fn PyUnicode_InternInPlace(place: &Field) -> PyResult<Void> {
        place
            .peek()
            .map(value_of)
            .transpose()?
            .as_ref()
            .and_then(Value::exact)
            .inspect(|text| place.set(interned(text)));
        Ok(Void)
    }

    fn PyUnicode_GetLength(object: &Object) -> PyResult<usize> {
        Ok(string(object)?.length.get())
    }

    fn PyUnicode_DATA(object: &Object) -> PyResult<*mut u8> {
        Ok(string(object)?.data())
    }

    fn PyUnicode_KIND(object: &Object) -> PyResult<i32> {
        Ok(string(object)?.width() as i32)
    }

    fn PyUnicode_ReadChar(object: &Object, index: usize) -> PyResult<u32> {
        string(object)?.get(index).ok_or_else(|| error!(IndexError, "string index out of range"))
    }

    fn PyUnicode_WriteChar(object: &Object, index: usize, point: u32) -> PyResult<()> {
        fresh(object)?.get(index).ok_or_else(|| error!(IndexError, "string index out of range"))?;
        fresh(object).map(|text| text.write(index, std::iter::once(point)))
    }

    fn PyUnicode_Fill(object: &Object, start: usize, count: usize, point: u32) -> PyResult<usize> {
        let text = fresh(object)?;
        text.write(start, std::iter::repeat_n(point, count));
        Ok(count.min(text.length.get().saturating_sub(start)))
    }

    fn PyUnicode_CopyCharacters(
        to: &Object,
        start: usize,
        from: &Object,
        first: usize,
        count: usize,
    ) -> PyResult<usize> {
        let from = string(from)?;
        let count = count.min(from.length.get().saturating_sub(first));
        if count > 0 {
            fresh(to)?.write(start, (first..first + count).map_while(|index| from.get(index)));
        }
        Ok(count)
    }

    fn PyUnicode_Resize(place: &Field, length: isize) -> PyResult<()> {
        let old = string(place.peek().filter(|_| length >= 0).ok_or_else(bad_call)?)?;
        let largest =
            if old.has(StrObject::ASCII) { 0 } else { (u32::MAX >> (32 - 8 * old.width())).min(char::MAX.into()) };
        text::ensure_room(length as usize, 4)?;
        let new = text::new_str(length as usize, largest);
        string(&new)?.write(0, old.code_points());
        place.set(new);
        Ok(())
    }

    fn PyUnicode_AsUTF8AndSize(object: &Object, mut size: Out<isize>) -> PyResult<CText> {
        size.put(-1);
        let bytes = text::utf8(string(object)?)?;
        size.put(bytes.len() as isize);
        Ok(CText::at(bytes.as_ptr()))
    }

    fn PyUnicode_AsUTF8(object: &Object) -> PyResult<CText> {
        Ok(CText::at(text::utf8(string(object)?)?.as_ptr()))
    }

    fn PyUnicode_AsUCS4(object: &Object, room: &[Room<u32>], with_zero: c_int) -> PyResult<*mut u32> {
        let length = string(object)?.length.get() + usize::from(with_zero != 0);
        let room = room.get(..length).ok_or_else(|| error!(SystemError, "string is longer than the buffer"))?;
        Ok(write_points(string(object)?, room))
    }

    fn PyUnicode_AsUCS4Copy(object: &Object) -> PyResult<*mut u32> {
        copy_points(string(object)?)
    }

    fn PyUnicode_AsWideChar(object: &Object, start: *const Room<u32>, size: isize) -> PyResult<usize> {
        let text = string(object)?;
        if start.is_null() {
            return Ok(text.length.get() + 1);
        }
        // SAFETY: they come from C.
        write_points(text, unsafe { slice(start, size) }?);
        Ok(text.length.get().min(size as usize))
    }

    fn PyUnicode_AsWideCharString(object: &Object, mut length: Out<usize>) -> PyResult<*mut u32> {
        let text = string(object)?;
        if !length.is_wanted() && text.code_points().any(|point| point == 0) {
            fail!(ValueError, "embedded null character");
        }
        length.put(text.length.get());
        copy_points(text)
    }

    fn PyUnicode_Substring(text: &Obj<Str>, start: isize, stop: isize) -> PyResult {
        if start < 0 || stop < 0 {
            fail!(IndexError, "string index out of range");
        }
        method(name!("__getitem__"), [text.as_value(), &super::super::sequences::span(start, stop)])
    }

    fn PyUnicode_Append(place: &Field, more: &Value) -> PyResult<Void> {
        let text = take(crate::boundary::required(place.take())?)?;
        place.set(mirror::give(method(name!("__add__"), [&text, more])?));
        Ok(Void)
    }

    fn PyUnicode_AppendAndDel(place: &Field, more: Option<Owned>) {
        PyUnicode_Append(place, more.as_deref());
    }

    fn PyUnicode_Join(separator: Option<&Value>, items: &Value) -> PyResult {
        method(name!("join"), [&separator.cloned().unwrap_or_else(|| " ".into()), items])
    }

    fn PyUnicode_Splitlines(text: &Value, keeps_ends: c_int) -> PyResult {
        method(name!("splitlines"), [text, &(keeps_ends != 0).into()])
    }

    fn PyUnicode_Replace(text: &Value, old: &Value, new: &Value, most: i64) -> PyResult {
        method(name!("replace"), [text, old, new, &most.into()])
    }

    fn PyUnicode_Contains(text: &Value, part: &Value) -> PyResult<bool> {
        ops::truth(&method(name!("__contains__"), [text, part])?)
    }

    fn PyUnicode_Count(text: &Value, part: &Value, start: i64, stop: i64) -> PyResult<i64> {
        search(name!("count"), text, part, start, stop)
    }

    fn PyUnicode_Tailmatch(text: &Value, part: &Value, start: i64, stop: i64, direction: c_int) -> PyResult<i64> {
        search(if direction > 0 { name!("endswith") } else { name!("startswith") }, text, part, start, stop)
    }

    fn PyUnicode_Find(text: &Object, part: &Object, start: i64, stop: i64, direction: c_int) -> i64 {
        find(text, value_of(part), start, stop, direction)
    }

    fn PyUnicode_FindChar(text: &Object, point: u32, start: i64, stop: i64, direction: c_int) -> i64 {
        Str::from_code_point(point).map_or(-1, |part| find(text, Ok(part.into()), start, stop, direction))
    }

    fn PyUnicode_IsIdentifier(text: &Obj<Str>) -> PyResult<bool> {
        Ok(unicode::is_identifier(text))
    }

    fn PyUnicode_Compare(left: &Object, right: &Object) -> PyResult<c_int> {
        let Some((first, second)) = left.as_str().zip(right.as_str()) else {
            fail!(TypeError, "Can't compare {} and {}", left.class().title(), right.class().title())
        };
        Ok(first.code_points().cmp(second.code_points()) as c_int)
    }

    fn PyUnicode_CompareWithASCIIString(text: &Object, ascii: &CStr) -> PyResult<c_int> {
        Ok(string(text)?.code_points().cmp(ascii.to_bytes().iter().map(|byte| u32::from(*byte))) as c_int)
    }

    fn PyUnicode_Equal(left: &Object, right: &Object) -> PyResult<bool> {
        let Some((first, second)) = left.as_str().zip(right.as_str()) else {
            let (which, object) = if left.as_str().is_none() { ("first", left) } else { ("second", right) };
            fail!(TypeError, "{which} argument must be str, not {}", object.class().title())
        };
        Ok(first
            .as_ascii()
            .zip(second.as_ascii())
            .map_or_else(|| first.code_points().eq(second.code_points()), |(a, b)| a == b))
    }

    fn PyUnicode_EqualToUTF8AndSize(object: &Object, other: &[u8]) -> PyResult<bool> {
        super::super::quietly(text::utf8(string(object)?).map(|text| text == other))
    }

    fn PyUnicode_EqualToUTF8(object: &Object, other: &CStr) -> PyResult<bool> {
        super::super::quietly(text::utf8(string(object)?).map(|text| text == other.to_bytes()))
    }

    fn PyUnicode_RichCompare(left: &Value, right: &Value, op: u8) -> PyResult {
        let texts = left.downcast::<Str>().zip(right.downcast::<Str>());
        Ok(texts.map_or(Value::NOT_IMPLEMENTED, |(left, right)| {
            CompareOp::numbered(op).test(left.as_bytes(), right.as_bytes()).into()
        }))
    }

    fn _PyUnicode_ToLowercase(point: u32) -> u32 {
        unicode::first_of_lower(point)
    }

    fn _PyUnicode_ToUppercase(point: u32) -> u32 {
        unicode::first_of_upper(point)
    }

    fn _PyUnicode_ToDecimalDigit(point: u32) -> c_int {
        unicode::decimal_value(point).map_or(-1, u32::cast_signed)
    }
}
