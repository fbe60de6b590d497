//! Strings and bytes in CPython's layout.

use ophid_runtime::types::str::TextBuffer;

use crate::abi::allocation;
use crate::abi::layouts::{BytesObject, StrObject, WideParts};
use crate::abi::statics::{PyBytes_Type, PyUnicode_Type};
use crate::prelude::*;

/// Raises `MemoryError` unless a mirror can have that many items of this size.
pub fn ensure_room(count: usize, size: usize) -> PyResult<()> {
    match count.checked_mul(size).filter(|bytes| *bytes < allocation::LARGEST_MIRROR / 2) {
        Some(bytes) => ophid_runtime::memory::ensure_room(bytes),
        None => Err(exceptions::memory_error()),
    }
}

/// The bits of a string's state that follow from its largest character.
fn state_for(largest: u32) -> u32 {
    match largest {
        0..0x80 => 1 << StrObject::WIDTH_SHIFT | StrObject::ASCII,
        0x80..0x100 => 1 << StrObject::WIDTH_SHIFT,
        0x100..0x1_0000 => 2 << StrObject::WIDTH_SHIFT,
        _ => 4 << StrObject::WIDTH_SHIFT,
    }
}

/// Its characters are yet to be written.
#[inline]
pub fn new_str(length: usize, largest: u32) -> Owned {
    let state = state_for(largest) | StrObject::COMPACT;
    let head = size_of::<StrObject>() + if largest < 0x80 { 0 } else { size_of::<WideParts>() };
    let width = (state >> StrObject::WIDTH_SHIFT & 7) as usize;
    let object = allocation::mirror(&PyUnicode_Type, head + (length + 1) * width, head);
    if let Some(text) = object.as_str() {
        text.length.set(length);
        text.hash.set(-1);
        text.state.set(state);
    }
    object
}

#[inline]
pub fn from_ascii(ascii: &[u8]) -> Owned {
    let object = new_str(ascii.len(), 0);
    object.as_str().inspect(|text| text.write_ascii(ascii));
    object
}

pub fn from_points(points: impl Iterator<Item = u32> + Clone) -> Owned {
    let (length, largest) = points.clone().fold((0, 0), |(length, largest), point| (length + 1, point.max(largest)));
    let object = new_str(length, largest);
    object.as_str().into_iter().for_each(|text| text.write(0, points.clone()));
    object
}

/// An exact string that has no link.
#[inline]
pub fn copy(text: &Str) -> Owned {
    if text.is_ascii() { from_ascii(text.as_bytes()) } else { from_points(text.code_points()) }
}

/// For an instance of a subclass, whose own fields follow the head.
pub(super) fn fill_separately(mirror: &StrObject, text: &Str) {
    mirror.length.set(text.len());
    mirror.hash.set(-1);
    mirror.state.set(state_for(text.code_points().max().unwrap_or(0)));
    mirror.separate_data().inspect(|data| data.set(allocation::block((text.len() + 1) * mirror.width())));
    mirror.write(0, text.code_points());
}

#[inline]
pub fn read(mirror: &StrObject) -> Obj<Str> {
    if let Some(ascii) = mirror.as_ascii().filter(|ascii| ascii.is_ascii()) {
        return Str::from_bytes(ascii);
    }
    let mut text = TextBuffer::with_capacity(mirror.length.get() * 2);
    mirror.code_points().for_each(|point| text.push(point.min(char::MAX.into())));
    text.finish()
}

/// Its UTF-8, which ends in a zero and lasts as long as it does.
#[inline]
pub fn utf8(mirror: &StrObject) -> PyResult<&[u8]> {
    let Some(parts) = mirror.wide_parts().filter(|_| !mirror.has(StrObject::ASCII)) else {
        return Ok(mirror.as_ascii().unwrap_or_default());
    };
    if parts.utf8.get().is_null() {
        let text = super::links::Link::of(&mirror.head).and_then(|link| link.value().into_obj().ok());
        let text = text.unwrap_or_else(|| read(mirror));
        parts.utf8.set(allocation::copy_text(text.to_utf8()?.as_bytes()));
        parts.utf8_size.set(text.as_bytes().len());
    }
    // SAFETY: the block has that size, and is freed with the mirror.
    Ok(unsafe { std::slice::from_raw_parts(parts.utf8.get(), parts.utf8_size.get()) })
}

/// Its bytes are yet to be written.
pub fn unfilled_bytes(size: usize) -> Owned {
    let object = allocation::mirror(&PyBytes_Type, size_of::<BytesObject>() + size + 1, 0);
    if let Some(bytes) = object.as_bytes() {
        bytes.size.set(size);
        bytes.hash.set(-1);
    }
    object
}

pub fn new_bytes(content: &[u8]) -> Owned {
    let object = unfilled_bytes(content.len());
    object.as_bytes().inspect(|bytes| bytes.write(content));
    object
}

pub fn resized_bytes(old: &BytesObject, size: usize) -> Owned {
    let object = unfilled_bytes(size);
    object.as_bytes().inspect(|bytes| bytes.write(old.content()));
    object
}
