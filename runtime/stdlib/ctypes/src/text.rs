//! Strings of `char` and of `wchar_t` in C's memory.

use ophid_runtime::types::str::TextBuffer;

use crate::prelude::*;
use crate::raw::memory::Block;
use crate::raw::objects::Keepsake;

pub const WIDE: usize = size_of::<crate::os::wchar_t>();
const IS_UTF16: bool = WIDE == 2;

pub fn bytes_at(start: Address, size: usize) -> PyResult {
    Ok(Bytes::from_vec(start.read(size)?).into())
}

/// Up to the first zero, and at most `limit` bytes.
pub fn terminated_bytes(start: Address, limit: Option<usize>) -> PyResult {
    bytes_at(start, start.text_length(limit))
}

pub fn from_wide(points: impl Iterator<Item = u32>) -> PyResult {
    let mut text = TextBuffer::default();
    let mut points = points.peekable();
    while let Some(mut point) = points.next() {
        if IS_UTF16
            && (0xD800..0xDC00).contains(&point)
            && let Some(low) = points.next_if(|next| (0xDC00..0xE000).contains(next))
        {
            point = 0x10000 + ((point & 0x3FF) << 10 | low & 0x3FF);
        }
        if point > char::MAX.into() {
            fail!(ValueError, "character U+{point:x} is not in range [U+0000; U+10ffff]");
        }
        text.try_reserve(char::MAX_LEN_UTF8)?;
        text.push(point);
    }
    Ok(text.try_finish()?.into())
}

pub fn wide_char(at: Address) -> u32 {
    if IS_UTF16 { u16::from_ne_bytes(at.read_array()).into() } else { u32::from_ne_bytes(at.read_array()) }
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

fn wide_units(text: &Str) -> impl Iterator<Item = u32> {
    let units = |point: u32| match point.checked_sub(0x10000).filter(|_| IS_UTF16) {
        Some(beyond) => [Some(0xD800 | beyond >> 10), Some(0xDC00 | beyond & 0x3FF)],
        None => [Some(point), None],
    };
    text.code_points().flat_map(units).flatten()
}

/// In `wchar_t`s.
pub fn wide_length(text: &Str) -> usize {
    if IS_UTF16 { wide_units(text).count() } else { text.len() }
}

/// Adds a zero if there is room for one.
pub fn write_wide(start: Address, room: usize, text: &Str) {
    for (index, point) in wide_units(text).chain([0]).take(room).enumerate() {
        start.plus(index * WIDE).write(&point.to_le_bytes()[..WIDE]);
    }
}

/// A terminated copy, and the object that keeps it.
pub fn wide_copy(text: &Str) -> PyResult<(Address, Value)> {
    let block = Block::new((wide_length(text) + 1) * WIDE, WIDE)?;
    write_wide(block.start(), wide_length(text), text);
    Ok((block.start(), Keepsake::of_block(block)))
}

pub fn expect_str(value: &Value) -> PyResult<&Obj<Str>> {
    value
        .downcast()
        .ok_or_else(|| error!(TypeError, "unicode string expected instead of {} instance", value.type_name()))
}
