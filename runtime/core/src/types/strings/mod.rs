//! What `str`, `bytes` and `bytearray` share. All three are bytes underneath, and in a `str` that is not ASCII a
//! character may take several.

mod case;
pub mod iterator;
mod methods;
pub(super) mod pad;
pub(super) mod replace;
mod search;
pub(super) mod split;

pub(super) use methods::{BYTEARRAY_METHODS, BYTES_METHODS, STR_METHODS};
pub use search::find;

use super::bytearray::ByteArray;
use super::bytes::Bytes;
use super::slice::Span;
use crate::buffer::{Borrowed, Buffer, BytesLike, Format};
use crate::call::{Member, Native};
use crate::prelude::*;

/// The receiver of a shared method.
#[derive(Clone, Copy)]
pub(super) enum Text<'a> {
    Str(&'a Obj<Str>),
    Bytes(&'a Obj<Bytes>),
    Array(&'a Obj<ByteArray>),
}

impl<'a> FromArg<'a> for Text<'a> {
    #[inline]
    fn from_arg(value: &'a Value, place: Place) -> PyResult<Self> {
        Text::of(value).ok_or_else(|| place.wrong_type("str, bytes or bytearray", value))
    }
}

impl<'a> Text<'a> {
    #[inline]
    pub fn of(value: &'a Value) -> Option<Self> {
        (value.downcast().map(Text::Str))
            .or_else(|| value.downcast().map(Text::Bytes))
            .or_else(|| value.downcast().map(Text::Array))
    }

    #[inline]
    pub fn bytes(self) -> Borrowed<'a> {
        match self {
            Text::Str(text) => Borrowed::Plain(text.as_bytes()),
            Text::Bytes(bytes) => Borrowed::Plain(bytes.as_slice()),
            Text::Array(array) => Borrowed::Shared(array.read()),
        }
    }

    #[inline]
    pub fn as_value(self) -> &'a Value {
        match self {
            Text::Str(text) => text.as_value(),
            Text::Bytes(bytes) => bytes.as_value(),
            Text::Array(array) => array.as_value(),
        }
    }

    #[inline]
    pub fn is_str(self) -> bool {
        matches!(self, Text::Str(_))
    }

    /// Keeps a `bytearray` from changing its size, while an argument's conversion may run Python code.
    #[inline]
    pub fn pin(self) -> Option<Buffer> {
        if let Text::Array(array) = self { Some(Buffer::export(array, Format::BYTE)) } else { None }
    }

    /// The string, if some of its characters take several bytes.
    #[inline]
    pub fn wide(self) -> Option<&'a Obj<Str>> {
        match self {
            Text::Str(text) if !text.is_ascii() => Some(text),
            _ => None,
        }
    }

    /// In characters.
    #[inline]
    pub fn len(self) -> usize {
        self.wide().map_or_else(|| self.bytes().len(), |text| text.len())
    }

    /// An object of the same built-in type for a part of the content.
    #[inline]
    pub fn part(self, bytes: &[u8]) -> Value {
        match self {
            Text::Str(text) if bytes.len() == text.as_bytes().len() => text.to_exact().into(),
            Text::Str(text) => text.part(bytes).into(),
            Text::Bytes(whole) if bytes.len() == whole.as_slice().len() => whole.to_exact().into(),
            Text::Bytes(_) => Bytes::from_slice(bytes).into(),
            Text::Array(_) => ByteArray::from_vec(bytes.to_vec()).into(),
        }
    }

    /// [`Text::part`] for one of any length.
    #[inline]
    pub fn try_part(self, bytes: &[u8]) -> PyResult {
        let is_copy = matches!(self, Text::Array(_)) || bytes.len() < self.bytes().len();
        Str::ensure_room(if is_copy { bytes.len() } else { 0 }).map(|()| self.part(bytes))
    }

    /// Raises `MemoryError` unless a copy of it can be made now.
    #[inline]
    pub fn ensure_room_for_copy(self) -> PyResult<()> {
        Str::ensure_room(self.bytes().len())
    }

    /// The result of a method that found nothing to change.
    pub fn unchanged(self) -> Value {
        self.part(&self.bytes())
    }

    /// An object of the same built-in type for any content.
    #[inline]
    pub fn make(self, bytes: Vec<u8>) -> PyResult {
        Ok(match self {
            Text::Str(_) => Str::ensure_room(bytes.len()).map(|()| Str::from_bytes(&bytes))?.into(),
            Text::Bytes(_) => Bytes::from_vec(bytes).into(),
            Text::Array(_) => ByteArray::from_vec(bytes).into(),
        })
    }

    /// An object of the same built-in type, size and length, whose content `fill` writes.
    #[inline]
    pub fn make_like(self, fill: impl FnOnce(&mut [u8])) -> PyResult {
        let size = self.bytes().len();
        if let Text::Str(text) = self {
            return Str::try_filled(size, text.len(), fill).map(Value::from);
        }
        let mut bytes = Str::ensure_room(size).map(|()| vec![0; size])?;
        fill(&mut bytes);
        self.make(bytes)
    }

    /// A second string of the same sort. `None` if `value` is none.
    #[inline]
    pub fn find_operand(self, value: &Value) -> PyResult<Option<BytesLike<'_>>> {
        if self.is_str() {
            Ok(value.downcast::<Str>().map(|text| text.as_bytes().into()))
        } else {
            let _pin = self.pin();
            BytesLike::find(value)
        }
    }

    /// `refuse` raises what `str` does for anything else.
    #[inline]
    pub fn operand(self, value: &Value, refuse: impl FnOnce() -> Raised) -> PyResult<BytesLike<'_>> {
        if self.is_str() {
            return self.find_operand(value)?.ok_or_else(refuse);
        }
        let _pin = self.pin();
        BytesLike::of(value)
    }
}

/// The slice that selects one existing item.
pub fn single(position: usize) -> Span {
    Span { start: position as i64, step: 1, count: 1 }
}

/// A table of methods again, with another type's name for its error messages.
pub(super) const fn owned_by<const N: usize>(members: &'static [Member], owner: &'static str) -> [Member; N] {
    let mut copies = [const { Member::Setter { name: "", set: |_, _| Ok(()) } }; N];
    let mut index = 0;
    while index < N {
        let Member::Native(native) = &members[index] else { panic!("only methods are shared") };
        copies[index] = Member::Native(Native { owner, ..*native });
        index += 1;
    }
    copies
}

/// The nearest place in a sequence, or its end, for an index that may be negative.
pub fn clamp(index: i64, length: usize) -> usize {
    (if index < 0 { index + length as i64 } else { index }).clamp(0, length as i64) as usize
}
