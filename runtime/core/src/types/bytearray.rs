//! `bytearray`

use std::borrow::Cow;
use std::cell::Ref;

use super::bytes::{self, Bytes, to_byte};
use super::str::TextBuffer;
use super::strings;
use super::strings::iterator::{Cursor, Walk};
use crate::buffer::{self, Buffer, BytesLike, Exporter, Format, Store};
use crate::codecs::{self, Name};
use crate::object::Items;
use crate::ops::fast::position;
use crate::prelude::*;
use crate::types::sequence::{Subscript, repetitions};

pub static BYTEARRAY: TypeDef = TypeDef::of::<ByteArray>("bytearray")
    .doc("bytearray(source, encoding, errors)\n\nA mutable sequence of bytes, from what bytes() takes.")
    .members(&[&strings::BYTEARRAY_METHODS, &bytes::BYTEARRAY_METHODS, methods::MEMBERS])
    .items(Items {
        len: |this| this.downcast::<ByteArray>().map(|array| array.0.len()),
        get: |this, index| {
            this.downcast::<ByteArray>().inspect(|array| array.0.offer(&this))?.get(index).map(Value::from)
        },
        set: |this, index, value| {
            this.downcast::<ByteArray>()
                .inspect(|array| array.0.offer(&this))
                .and_then(|this| this.set(index, &value))
                .is_some()
        },
    })
    .subclassable()
    .unhashable()
    .sequence();

static BYTEARRAY_ITERATOR: TypeDef = Cursor::type_def("bytearray_iterator");

static WALK: Walk = Walk {
    def: &BYTEARRAY_ITERATOR,
    step: |this, index| {
        Ok(this.downcast::<ByteArray>().and_then(|this| Some((this.get(index as i64)?.into(), index + 1))))
    },
    length: |this| Some(this.downcast::<ByteArray>()?.0.len()),
};

#[derive(Trace, Payload)]
#[payload(BYTEARRAY)]
pub struct ByteArray(Store);

impl Exporter for ByteArray {
    #[inline]
    fn store(&self) -> &Store {
        &self.0
    }
}

impl ByteArray {
    pub fn from_vec(bytes: Vec<u8>) -> Obj<ByteArray> {
        Obj::new(ByteArray(Store::new(bytes)))
    }

    #[inline]
    pub fn read(&self) -> Ref<'_, [u8]> {
        self.0.read()
    }

    #[inline]
    pub fn get(&self, index: i64) -> Option<u8> {
        let bytes = self.read();
        bytes.get(position(index, bytes.len())).copied()
    }

    /// `None` unless it is a plain case.
    #[inline]
    pub fn set(&self, index: i64, value: &Value) -> Option<()> {
        let (byte, mut bytes) = (u8::try_from(value.as_small_int()?).ok()?, self.0.try_write()?);
        let index = position(index, bytes.len());
        bytes.get_mut(index).map(|place| *place = byte)
    }

    fn locate(&self, index: i64, operation: &str) -> PyResult<usize> {
        let index = Some(position(index, self.0.len())).filter(|index| *index < self.0.len());
        index.ok_or_else(|| error!(IndexError, "{operation} index out of range"))
    }

    /// Deletes without a value.
    fn assign(&self, key: &Value, value: Option<&Value>) -> PyResult<()> {
        match Subscript::find(key)? {
            Some(Subscript::Index(index)) => {
                let byte = value.map(to_byte).transpose()?;
                self.0.assign(strings::single(self.locate(index, "bytearray")?), 1, byte.as_slice())
            }
            Some(Subscript::Slice(bounds)) => {
                let new = value.map(slice_content).transpose()?.unwrap_or_default();
                let (span, size) = (bounds.fit(self.0.len()), new.len());
                if span.step != 1 && size != 0 && size != span.count {
                    fail!(
                        ValueError,
                        "attempt to assign bytes of size {size} to extended slice of size {}",
                        span.count
                    );
                }
                self.0.assign(span, 1, &new)
            }
            None => fail!(TypeError, "bytearray indices must be integers or slices, not {}", key.type_name()),
        }
    }
}

fn slice_content(value: &Value) -> PyResult<Cow<'_, [u8]>> {
    if let Some(bytes) = value.exact::<Bytes>() {
        return Ok(bytes.as_slice().into());
    }
    let is_number =
        [Special::Index, Special::Int, Special::Float].into_iter().any(|special| value.special(special).is_some());
    if is_number || value.downcast::<Str>().is_some() {
        fail!(TypeError, "can assign only bytes, buffers, or iterables of ints in range(0, 256)");
    }
    bytes::from_arguments(Some(value), None, None, "bytearray").map(Cow::from)
}

#[builtins("bytearray")]
mod methods {
    use super::*;

    #[def("__new__(cls, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _args: &[Value], _keywords: Keywords) -> PyResult<Obj<ByteArray>> {
        Obj::with_class(class, ByteArray(Store::default()))
    }

    #[def("__init__(self, /, source=..., encoding=..., errors=...)")]
    fn init(
        this: &Obj<ByteArray>,
        source: Option<&Value>,
        encoding: Option<Name>,
        errors: Option<Name>,
    ) -> PyResult<()> {
        this.0.repeat(0)?;
        let content = bytes::from_arguments(source, encoding, errors, "bytearray")?;
        if !content.is_empty() {
            *this.0.resize(0)? = content;
        }
        Ok(())
    }

    #[def("__repr__(self, /)")]
    #[def("__str__(self, /)")]
    fn repr(this: &Obj<ByteArray>) -> TextBuffer {
        let mut output = TextBuffer::default();
        write!(output, "{}(", this.as_value().class().name());
        bytes::push_literal(&this.read(), true, &mut output);
        output.push_text(")");
        output
    }

    #[comparisons]
    fn compare(this: &Obj<ByteArray>, other: &Value, op: CompareOp) -> PyResult {
        let other = BytesLike::find(other).unless(&exc::Exception)?.flatten();
        Ok(other.map_or(Value::NOT_IMPLEMENTED, |other| op.test(&*this.read(), &*other.bytes()).into()))
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Value) -> Obj<Cursor> {
        WALK.start(this)
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set_item(this: &Obj<ByteArray>, key: &Value, value: &Value) -> PyResult<()> {
        this.assign(key, Some(value))
    }

    #[def("__delitem__(self, key, /)")]
    fn del_item(this: &Obj<ByteArray>, key: &Value) -> PyResult<()> {
        this.assign(key, None)
    }

    #[def("__iadd__(self, value, /)")]
    fn add_in_place(this: &Obj<ByteArray>, other: &Value) -> PyResult {
        let Some(more) = BytesLike::find(other).unless(&exc::BufferError)?.flatten() else {
            fail!(TypeError, "can't concat {} to {}", other.type_name(), this.as_value().type_name());
        };
        this.0.append(&more.bytes()).map(|()| this.to_value())
    }

    #[def("__imul__(self, value, /)")]
    fn repeat_in_place(this: &Obj<ByteArray>, count: &Value) -> PyResult {
        this.0.repeat(repetitions(count)?).map(|()| this.to_value())
    }

    /// Add the bytes of a buffer, or the numbers of an iterable, at the end.
    #[def("extend(self, iterable_of_ints, /)")]
    fn extend(this: &Obj<ByteArray>, source: &Value) -> PyResult<()> {
        if let Some(bytes) = source.exact::<Bytes>() {
            return this.0.append(bytes.as_slice());
        }
        if source.downcast::<Str>().is_some_and(|text| !text.is_empty()) {
            fail!(TypeError, "expected iterable of integers; got: 'str'");
        }
        let more = bytes::collect(source, "byte")?;
        this.0.append(&more.ok_or_else(|| error!(TypeError, "can't extend bytearray with {}", source.type_name()))?)
    }

    /// Remove and return the byte at an index, by default the last.
    #[def("pop(self, index=-1, /)")]
    fn pop(this: &Obj<ByteArray>, index: i64) -> PyResult<u8> {
        if this.0.is_empty() {
            fail!(IndexError, "pop from empty bytearray");
        }
        let index = this.locate(index, "pop")?;
        let byte = this.read()[index];
        this.0.splice(index..index + 1, &[]).map(|()| byte)
    }

    /// Remove the first byte that has this value.
    #[def("remove(self, value, /)")]
    fn remove(this: &Obj<ByteArray>, value: &Value) -> PyResult<()> {
        let byte = to_byte(value)?;
        let Some(index) = memchr::memchr(byte, &this.read()) else { fail!(ValueError, "value not found in bytearray") };
        this.0.splice(index..index + 1, &[])
    }

    /// Cut it, or fill it with zeros, to a size.
    #[def("resize(self, size, /)")]
    fn resize(this: &Obj<ByteArray>, size: i64) -> PyResult<()> {
        let Ok(size) = usize::try_from(size) else {
            fail!(ValueError, "Can only resize to positive sizes, got {size}")
        };
        if size != this.0.len() {
            this.0.resize(size.saturating_sub(this.0.len()))?.resize(size, 0);
        }
        Ok(())
    }

    /// Return what pickle needs to make it again.
    #[def("__reduce_ex__(self, proto=0, /)")]
    fn reduce_ex(this: &Obj<ByteArray>, protocol: i64) -> PyResult<(Obj<Class>, Obj<Tuple>, Value)> {
        let state = ops::call_method(this.as_value(), name!("__getstate__"), [])?;
        let args = match &*this.read() {
            [] => Tuple::empty().clone(),
            bytes if protocol < 3 => Tuple::of([codecs::decode(bytes, "latin-1", "strict")?.into(), "latin-1".into()]),
            bytes => Tuple::of([Bytes::from_slice(bytes).into()]),
        };
        Ok((this.as_value().class(), args, state))
    }

    /// Return what pickle needs to make it again.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<ByteArray>) -> PyResult<(Obj<Class>, Obj<Tuple>, Value)> {
        reduce_ex(this, 2)
    }

    /// Add a byte at the end.
    #[def("append(self, item, /)")]
    fn append(this: &Obj<ByteArray>, item: &Value) -> PyResult<()> {
        this.0.append(&[to_byte(item)?])
    }

    /// Put a byte before an index.
    #[def("insert(self, index, item, /)")]
    fn insert(this: &Obj<ByteArray>, index: i64, item: &Value) -> PyResult<()> {
        let byte = to_byte(item)?;
        let index = strings::clamp(index, this.0.len());
        this.0.splice(index..index, &[byte])
    }

    /// Remove all bytes.
    #[def("clear(self, /)")]
    fn clear(this: &Obj<ByteArray>) -> PyResult<()> {
        this.0.repeat(0)
    }

    /// Return a copy.
    #[def("copy(self, /)")]
    fn copy(this: &Obj<ByteArray>) -> Obj<ByteArray> {
        ByteArray::from_vec(this.read().to_vec())
    }

    /// Reverse the order of the bytes in place.
    #[def("reverse(self, /)")]
    fn reverse(this: &Obj<ByteArray>) -> PyResult<()> {
        this.0.write().map(|mut bytes| bytes.reverse())
    }

    /// Return a view of the bytes.
    #[def("__buffer__(self, flags, /)")]
    fn lend(this: &Obj<ByteArray>, _flags: i64) -> Buffer {
        Buffer::export(this, Format::BYTE)
    }

    /// Release a view of the bytes.
    #[def("__release_buffer__(self, buffer, /)")]
    fn release(this: &Value, view: &Value) -> PyResult<()> {
        buffer::release_view(this, view)
    }

    /// Return the number of bytes that it has room for, with a final zero.
    #[def("__alloc__(self, /)")]
    fn allocated(this: &Obj<ByteArray>) -> usize {
        this.0.capacity() + usize::from(this.0.capacity() > 0)
    }

    /// Return its size in memory, in bytes.
    #[def("__sizeof__(self, /)")]
    fn size(this: &Obj<ByteArray>) -> usize {
        size_of::<Value>() + size_of::<ByteArray>() + this.0.capacity()
    }
}
