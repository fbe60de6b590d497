//! A string as a sequence of characters.

use super::{STR_ASCII_ITERATOR, STR_ITERATOR, TextBuffer};
use crate::buffer::Store;
use crate::object::Items;
use crate::ops::fast::position;
use crate::prelude::*;
use crate::types::sequence::{Subscript, repetitions};
use crate::types::slice::Span;
use crate::types::strings;
use crate::types::strings::iterator::{Cursor, Walk};

pub(super) const ITEMS: Items = Items {
    len: |this| this.downcast::<Str>().map(|text| text.len()),
    get: |this, index| this.downcast::<Str>()?.get(index),
    set: |_, _, _| false,
};

static ASCII_WALK: Walk = Walk { def: &STR_ASCII_ITERATOR, step, length };
static WIDE_WALK: Walk = Walk { def: &STR_ITERATOR, step, length };

fn step(text: &Value, offset: usize) -> PyResult<Option<(Value, usize)>> {
    Ok(text.downcast::<Str>().and_then(|text| text.character_at(offset)))
}

fn length(text: &Value) -> Option<usize> {
    text.downcast::<Str>().map(|text| text.len())
}

impl Str {
    /// The character that starts at a byte offset, and where it ends.
    #[inline]
    fn character_at(&self, offset: usize) -> Option<(Value, usize)> {
        let end = offset + (self.as_bytes().get(offset)?.leading_ones() as usize).max(1);
        Some((Str::from_character(self.as_bytes().get(offset..end)?).into(), end))
    }

    /// `text[index]`
    #[inline]
    pub fn get(&self, index: i64) -> Option<Value> {
        Some(self.character_at(self.byte_offset(position(index, self.len())))?.0)
    }
}

impl Obj<Str> {
    /// `text[slice]`
    pub fn select(&self, span: Span) -> PyResult<Obj<Str>> {
        match span.as_range() {
            Some(range) if range.len() == self.len() => Ok(self.to_exact()),
            Some(range) => Str::try_from_counted(
                &self.as_bytes()[self.byte_offset(range.start)..self.byte_offset(range.end)],
                span.count,
            ),
            None if self.is_ascii() => Str::try_from_counted(&Store::select(self.as_bytes(), span, 1)?, span.count),
            None if span.step == -1 && span.count > 0 => {
                let last = span.start as usize;
                reversed(
                    &self.as_bytes()[self.byte_offset(last + 1 - span.count)..self.byte_offset(last + 1)],
                    span.count,
                )
            }
            None => {
                Str::ensure_room(span.count * 4)?;
                let mut result = TextBuffer::with_capacity(span.count);
                let points =
                    span.positions().map(|index| super::code_points(&self.as_bytes()[self.byte_offset(index)..]));
                points.filter_map(|mut points| points.next()).for_each(|point| result.push(point));
                result.try_finish()
            }
        }
    }

    /// `self + other`
    #[inline]
    pub fn concat(&self, other: &Obj<Str>) -> PyResult<Obj<Str>> {
        if self.is_empty() || other.is_empty() {
            return Ok(if self.is_empty() { other } else { self }.to_exact());
        }
        // Whole words, which hashing can read back at once.
        if let Some(short) = self.as_short().zip(other.as_short()).and_then(|(first, second)| first.followed_by(second))
        {
            return Ok(Str::allocate_short(short, self.len() + other.len()));
        }
        Str::ensure_room(self.as_bytes().len() + other.as_bytes().len())?;
        Ok(Str::allocate([self.as_bytes(), other.as_bytes()], self.len() + other.len()))
    }
}

fn reversed(text: &[u8], chars: usize) -> PyResult<Obj<Str>> {
    Str::try_filled(text.len(), chars, |mut out| {
        let mut rest = text;
        macro_rules! take {
            ($size:literal) => {{
                let (Some((character, after)), Some((before, place))) =
                    (rest.split_first_chunk::<$size>(), out.split_last_chunk_mut())
                else {
                    return;
                };
                (*place, rest, out) = (*character, after, before);
            }};
        }
        while let Some(lead) = rest.first() {
            match lead {
                ..0x80 => take!(1),
                0x80..0xE0 => take!(2),
                0xE0..0xF0 => take!(3),
                _ => take!(4),
            }
        }
    })
}

#[builtins("str")]
pub(super) mod methods {
    use super::*;

    #[def("__getitem__(self, key, /)")]
    fn get_item(this: &Obj<Str>, key: &Value) -> PyResult {
        match Subscript::find(key)? {
            Some(Subscript::Index(index)) => {
                this.get(index).ok_or_else(|| error!(IndexError, "string index out of range"))
            }
            Some(Subscript::Slice(bounds)) => this.select(bounds.fit(this.len())).map(Value::from),
            None => fail!(TypeError, "string indices must be integers, not '{}'", key.type_name()),
        }
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<Str>) -> Obj<Cursor> {
        if this.is_ascii() { &ASCII_WALK } else { &WIDE_WALK }.start(this.as_value())
    }

    #[def("__contains__(self, key, /)")]
    fn contains(this: &Obj<Str>, key: &Value) -> PyResult<bool> {
        let Some(needle) = key.downcast::<Str>() else {
            fail!(TypeError, "'in <string>' requires string as left operand, not {}", key.type_name());
        };
        Ok(strings::find(this.as_bytes(), needle.as_bytes()).is_some())
    }

    #[def("__add__(self, value, /)")]
    fn add(this: &Obj<Str>, other: &Value) -> PyResult<Obj<Str>> {
        let refuse = || error!(TypeError, "can only concatenate str (not \"{}\") to str", other.type_name());
        this.concat(other.downcast().ok_or_else(refuse)?)
    }

    #[def("__mul__(self, value, /)")]
    #[def("__rmul__(self, value, /)")]
    fn repeat(this: &Obj<Str>, count: &Value) -> PyResult<Obj<Str>> {
        match repetitions(count)? {
            1 => Ok(this.to_exact()),
            times if this.len().saturating_mul(times) > isize::MAX as usize => {
                fail!(OverflowError, "repeated string is too long")
            }
            times => Str::try_from_counted(&Store::repeated(this.as_bytes(), times)?, this.len() * times),
        }
    }

    #[comparisons]
    fn compare(this: &Obj<Str>, other: &Value, op: CompareOp) -> Value {
        other
            .downcast::<Str>()
            .map_or(Value::NOT_IMPLEMENTED, |other| op.test(this.as_bytes(), other.as_bytes()).into())
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Str>) -> i64 {
        this.hash()
    }
}
