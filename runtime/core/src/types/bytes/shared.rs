//! The methods that `bytes` and `bytearray` have and `str` has not, or has in its own way.

use super::hex::{self, Grouping};
use super::{BYTES, Bytes, to_byte};
use crate::buffer::{BytesLike, Store};
use crate::call::Member;
use crate::codecs::{self, Name};
use crate::memory::try_vec;
use crate::ops::fast::position;
use crate::prelude::*;
use crate::types::bytearray::{BYTEARRAY, ByteArray};
use crate::types::sequence::{Subscript, repetitions};
use crate::types::str::TextBuffer;
use crate::types::strings::{self, Text, owned_by, replace};

type Table = [Member; methods::MEMBERS.len()];

pub static BYTES_METHODS: Table = owned_by(methods::MEMBERS, "bytes");
pub static BYTEARRAY_METHODS: Table = owned_by(methods::MEMBERS, "bytearray");

/// A `bytearray` escapes an apostrophe even between double quotes.
pub fn push_literal(bytes: &[u8], is_bytearray: bool, output: &mut TextBuffer) {
    let quote = TextBuffer::quote_for(bytes);
    output.push_bytes(&[b'b', quote]);
    bytes
        .iter()
        .for_each(|byte| output.push_quoted((*byte).into(), Some(if is_bytearray { b'\'' } else { quote }), false));
    output.push(quote.into());
}

#[builtins]
mod methods {
    use super::*;

    #[def("__getitem__(self, key, /)")]
    fn get_item(this: Text, key: &Value) -> PyResult {
        let is_array = matches!(this, Text::Array(_));
        let Some(key) = Subscript::find(key)? else {
            let sort = if is_array { "bytearray" } else { "byte" };
            fail!(TypeError, "{sort} indices must be integers or slices, not {}", key.type_name());
        };
        let bytes = this.bytes();
        match key {
            Subscript::Index(index) => match bytes.get(position(index, bytes.len())) {
                Some(byte) => Ok((*byte).into()),
                None => fail!(IndexError, "{}index out of range", if is_array { "bytearray " } else { "" }),
            },
            Subscript::Slice(bounds) => {
                let span = bounds.fit(bytes.len());
                let stepped = || this.make(Store::select(&bytes, span, 1)?);
                span.as_range().map_or_else(stepped, |range| this.try_part(&bytes[range]))
            }
        }
    }

    #[def("__contains__(self, key, /)")]
    fn contains(this: Text, key: &Value) -> PyResult<bool> {
        let _pin = this.pin();
        if key.special(Special::Index).is_some()
            && let Some(byte) = to_byte(key).unless(&exc::TypeError)?
        {
            return Ok(this.bytes().contains(&byte));
        }
        let needle = BytesLike::of(key)?;
        Ok(strings::find(&this.bytes(), &needle.bytes()).is_some())
    }

    #[def("__add__(self, value, /)")]
    fn add(this: Text, other: &Value) -> PyResult {
        let Some(more) = BytesLike::find(other).unless(&exc::BufferError)?.flatten() else {
            fail!(TypeError, "can't concat {} to {}", other.type_name(), this.as_value().type_name());
        };
        let (bytes, more) = (this.bytes(), more.bytes());
        if more.is_empty() {
            return Ok(this.unchanged());
        }
        let mut result = try_vec(bytes.len() + more.len())?;
        result.extend_from_slice(&bytes);
        result.extend_from_slice(&more);
        this.make(result)
    }

    #[def("__mul__(self, value, /)")]
    #[def("__rmul__(self, value, /)")]
    fn repeat(this: Text, count: &Value) -> PyResult {
        match repetitions(count)? {
            1 => Ok(this.unchanged()),
            times if matches!(this, Text::Bytes(_)) && this.len().saturating_mul(times) > isize::MAX as usize => {
                fail!(OverflowError, "repeated bytes are too long")
            }
            times => this.make(Store::repeated(&this.bytes(), times)?),
        }
    }

    #[operators(Mod)]
    fn percent(template: &Value, args: &Value, _op: BinaryOp) -> PyResult {
        let Some(this) = Text::of(template).filter(|this| !this.is_str()) else { return Ok(Value::NOT_IMPLEMENTED) };
        let template = BytesLike::of(template)?;
        this.make(crate::format::percent_bytes(&template.bytes(), args)?)
    }

    /// Return the text that the bytes stand for in an encoding.
    #[def("decode(self, /, encoding=..., errors=...)")]
    fn decode(this: Text, encoding: Option<Name>, errors: Option<Name>) -> PyResult<Obj<Str>> {
        codecs::decode(&this.bytes(), Name::or_utf8(encoding), Name::or_strict(errors))
    }

    /// Put new in place of old, at most count times.
    #[def("replace(self, old, new, count=-1, /)")]
    fn replace(this: Text, old: BytesLike, new: BytesLike, count: i64) -> PyResult {
        replace::replace(this, &old.bytes(), &new.bytes(), count)
    }

    /// Return two hexadecimal digits for each byte, with sep between the groups.
    ///
    /// >>> b'abc'.hex('-', 2)
    /// '61-6263'
    #[def("hex(self, /, sep=..., bytes_per_sep=1)")]
    fn to_hex(this: Text, separator: Option<&Value>, size: i64) -> PyResult<Obj<Str>> {
        let _pin = this.pin();
        Str::ensure_room(4 * this.len())?;
        Ok(Grouping::new(separator, size)?.encode(&this.bytes()))
    }

    /// Read pairs of hexadecimal digits, with any white space between the pairs.
    #[def("fromhex(cls, string, /)")]
    fn from_hex(class: &Obj<Class>, source: &Value) -> PyResult {
        let (bytes, is_array) = (hex::decode(source)?, class.is_subclass(BYTEARRAY.class()));
        let plain = if is_array { ByteArray::from_vec(bytes).into() } else { Bytes::from_vec(bytes).into() };
        if class.is(BYTES.class()) || class.is(BYTEARRAY.class()) {
            Ok(plain)
        } else {
            ops::call(class.as_value(), [&plain])
        }
    }

    /// Return the table for translate that maps each byte of frm to the one at its place in to.
    #[def("maketrans(frm, to, /)")]
    fn maketrans(from: BytesLike, to: BytesLike) -> PyResult<Obj<Bytes>> {
        let (from, to, mut table) = (from.bytes(), to.bytes(), Vec::from_iter(0..=u8::MAX));
        if from.len() != to.len() {
            fail!(ValueError, "maketrans arguments must have same length");
        }
        from.iter().zip(to.iter()).for_each(|(old, new)| table[usize::from(*old)] = *new);
        Ok(Bytes::from_vec(table))
    }

    /// Leave out the bytes in delete, and replace the others through a table of 256.
    #[def("translate(self, table, /, delete=...)")]
    fn translate(this: Text, table: Option<BytesLike>, deleted: Option<&Value>) -> PyResult {
        let table = match table {
            Some(table) => (*table.bytes()).try_into().ok(),
            None => Some(std::array::from_fn::<_, 256, _>(|byte| byte as u8)),
        };
        let Some(table) = table else { fail!(ValueError, "translation table must be 256 characters long") };
        this.ensure_room_for_copy()?;
        let deleted = deleted.map(BytesLike::of).transpose()?;
        let (bytes, map) = (this.bytes(), |byte: &u8| table[usize::from(*byte)]);
        let Some(deleted) = deleted else { return this.make(bytes.iter().map(map).collect()) };
        let mut is_kept = [true; 256];
        deleted.bytes().iter().for_each(|byte| is_kept[usize::from(*byte)] = false);
        this.make(bytes.iter().filter(|byte| is_kept[usize::from(**byte)]).map(map).collect())
    }
}
