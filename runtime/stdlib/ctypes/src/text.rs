//! Strings of `char` and of `wchar_t` in C's memory.

use ophid_runtime::types::str::TextBuffer;

use crate::prelude::*;
use crate::raw::memory::Block;
use crate::raw::objects::Keepsake;

pub const WIDE: usize = size_of::<libc::wchar_t>();

pub fn bytes_at(start: Address, size: usize) -> PyResult {
    Ok(Bytes::from_vec(start.read(size)?).into())
}

/// Up to the first zero, and at most `limit` bytes.
pub fn terminated_bytes(start: Address, limit: Option<usize>) -> PyResult {
    bytes_at(start, start.text_length(limit))
}

pub fn from_wide(points: impl Iterator<Item = u32>) -> PyResult {
    let mut text = TextBuffer::default();
    for point in points {
        if point > char::MAX.into() {
            fail!(ValueError, "character U+{point:x} is not in range [U+0000; U+10ffff]");
        }
        text.try_reserve(WIDE)?;
        text.push(point);
    }
    Ok(text.try_finish()?.into())
}

pub fn wide_char(at: Address) -> u32 {
    u32::from_ne_bytes(at.read_array())
}

pub fn wide_chars(start: Address, count: usize) -> impl Iterator<Item = u32> {
    (0..count).map(move |index| wide_char(start.plus(index * WIDE)))
}

/// Up to the first zero, and at most `limit` characters.
pub fn terminated_wide(start: Address, limit: Option<usize>) -> PyResult {
    from_wide(wide_chars(start, limit.unwrap_or(usize::MAX)).take_while(|point| *point != 0))
}

/// Adds a zero if there is room for one. The content fits.
pub fn write_bytes(start: Address, room: usize, content: &[u8]) {
    start.write(content);
    if content.len() < room {
        start.plus(content.len()).write(&[0]);
    }
}

/// Adds a zero if there is room for one.
pub fn write_wide(start: Address, room: usize, text: &Str) {
    for (index, point) in text.code_points().chain([0]).take(room).enumerate() {
        start.plus(index * WIDE).write(&point.to_ne_bytes());
    }
}

/// A terminated copy, and the object that keeps it.
pub fn wide_copy(text: &Str) -> PyResult<(Address, Value)> {
    let block = Block::new((text.len() + 1) * WIDE, WIDE)?;
    write_wide(block.start(), text.len(), text);
    Ok((block.start(), Keepsake::of_block(block)))
}

pub fn expect_str(value: &Value) -> PyResult<&Obj<Str>> {
    value
        .downcast()
        .ok_or_else(|| error!(TypeError, "unicode string expected instead of {} instance", value.type_name()))
}
