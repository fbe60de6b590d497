//! Finding and counting.

use std::ops::Range;

use memchr::memmem;

use super::Text;
use crate::buffer::BytesLike;
use crate::prelude::*;
use crate::types::bytes::to_byte;
use crate::types::slice;

/// Under this length, preparing a search costs more than it saves.
const SHORT: usize = 128;

#[inline]
pub fn find(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    match needle {
        [] => Some(0),
        [byte] if haystack.len() <= 8 => haystack.iter().position(|candidate| candidate == byte),
        [byte] => memchr::memchr(*byte, haystack),
        [first, ..] if haystack.len() < SHORT => {
            memchr::memchr_iter(*first, haystack).find(|start| haystack[*start..].starts_with(needle))
        }
        _ => memmem::find(haystack, needle),
    }
}

pub(super) fn rfind(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    if let [byte] = needle { memchr::memrchr(*byte, haystack) } else { memmem::rfind(haystack, needle) }
}

/// Visits the first `limit` places, none overlapping, where a needle that is not empty starts.
#[inline]
pub(super) fn for_each_match(haystack: &[u8], needle: &[u8], limit: usize, mut visit: impl FnMut(usize)) {
    let finder = (needle.len() > 1 && haystack.len() >= SHORT).then(|| Box::new(memmem::Finder::new(needle)));
    let mut from = 0;
    for _ in 0..limit {
        let rest = &haystack[from..];
        let Some(offset) = finder.as_ref().map_or_else(|| find(rest, needle), |finder| finder.find(rest)) else {
            break;
        };
        visit(from + offset);
        from += offset + needle.len();
    }
}

/// The arguments `start` and `end`.
#[derive(Clone, Copy)]
pub(super) struct Window(Option<i64>, Option<i64>);

impl Window {
    #[inline(always)]
    pub fn new(start: &Value, end: &Value) -> PyResult<Window> {
        Ok(Window(slice::bound(start)?, slice::bound(end)?))
    }

    /// In bytes. `None` if it starts after its end, where not even the empty string is found.
    #[inline(always)]
    fn range(self, this: Text) -> Option<Range<usize>> {
        let length = this.len() as i64;
        let fit = |index: i64| if index < 0 { (index + length).max(0) } else { index };
        let (start, end) = (self.0.map_or(0, fit), self.1.map_or(length, fit).min(length));
        let offset = |index: i64| this.wide().map_or(index as usize, |text| text.byte_offset(index as usize));
        (start <= end).then(|| offset(start)..offset(end))
    }
}

static EVERY_BYTE: [u8; 256] = {
    let (mut bytes, mut index) = ([0; 256], 0);
    while index < 256 {
        bytes[index] = index as u8;
        index += 1;
    }
    bytes
};

/// What is looked for, which among bytes may be one number.
#[inline(always)]
fn needle<'a>(this: Text, value: &'a Value, method: &str) -> PyResult<BytesLike<'a>> {
    value
        .downcast::<Str>()
        .filter(|_| this.is_str())
        .map_or_else(|| any_needle(this, value, method), |text| Ok(text.as_bytes().into()))
}

#[inline(never)]
fn any_needle<'a>(this: Text, value: &'a Value, method: &str) -> PyResult<BytesLike<'a>> {
    match this.find_operand(value)? {
        Some(needle) => Ok(needle),
        None if this.is_str() => {
            fail!(TypeError, "{method}() argument 1 must be str, not {}", super::methods::kind(value))
        }
        None if value.special(Special::Index).is_some() => {
            let _pin = this.pin();
            Ok(EVERY_BYTE[usize::from(to_byte(value)?)..][..1].into())
        }
        None => fail!(TypeError, "argument should be integer or bytes-like object, not '{}'", value.type_name()),
    }
}

/// In characters. A method whose name starts with `r` finds the last place.
#[inline(always)]
pub(super) fn position(this: Text, sub: &Value, window: Window, method: &str) -> PyResult<Option<usize>> {
    let (needle, search) = (needle(this, sub, method)?, if let [b'r', ..] = method.as_bytes() { rfind } else { find });
    let Some(range) = window.range(this) else { return Ok(None) };
    let offset = search(&this.bytes()[range.clone()], &needle.bytes()).map(|offset| range.start + offset);
    Ok(offset.map(|offset| this.wide().map_or(offset, |text| text.char_index(offset))))
}

pub(super) fn count(this: Text, sub: &Value, window: Window) -> PyResult<usize> {
    let needle = needle(this, sub, "count")?;
    let Some(range) = window.range(this) else { return Ok(0) };
    let haystack = &this.bytes()[range.clone()];
    Ok(match &*needle.bytes() {
        [] => 1 + this.wide().map_or(range.len(), |text| text.char_index(range.end) - text.char_index(range.start)),
        [byte] => memchr::memchr_iter(*byte, haystack).count(),
        needle => {
            let mut count = 0;
            for_each_match(haystack, needle, usize::MAX, |_| count += 1);
            count
        }
    })
}

/// `startswith` or `endswith`, by `method`.
#[inline(always)]
pub(super) fn has_affix(this: Text, affixes: &Value, window: Window, method: &str) -> PyResult<bool> {
    match (this, affixes.downcast::<Str>()) {
        (Text::Str(text), Some(affix)) => {
            Ok(window.range(this).is_some_and(|range| is_affix(&text.as_bytes()[range], affix.as_bytes(), method)))
        }
        _ => has_any_affix(this, affixes, window, method),
    }
}

/// One byte settles most cases without a call.
#[inline(always)]
fn is_affix(text: &[u8], affix: &[u8], method: &str) -> bool {
    affix.is_empty()
        || match method.as_bytes() {
            [b's', ..] => text.first() == affix.first() && text.starts_with(affix),
            _ => text.last() == affix.last() && text.ends_with(affix),
        }
}

#[inline(never)]
fn has_any_affix(this: Text, affixes: &Value, window: Window, method: &str) -> PyResult<bool> {
    let tuple = affixes.downcast::<Tuple>();
    for affix in tuple.map_or(std::slice::from_ref(affixes), |tuple| tuple.as_slice()) {
        let affix = match this.find_operand(affix)? {
            Some(affix) => affix,
            None if tuple.is_some() => this.operand(affix, || {
                error!(TypeError, "tuple for {method} must only contain str, not {}", affix.type_name())
            })?,
            None => {
                let (sort, actual) = (if this.is_str() { "str" } else { "bytes" }, affix.type_name());
                fail!(TypeError, "{method} first arg must be {sort} or a tuple of {sort}, not {actual}")
            }
        };
        let Some(range) = window.range(this) else { continue };
        if is_affix(&this.bytes()[range], &affix.bytes(), method) {
            return Ok(true);
        }
    }
    Ok(false)
}
