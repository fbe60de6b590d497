//! `bytes`, and what `bytearray` shares with it alone.

mod construct;
pub mod hex;
mod shared;

use std::cell::Cell;

pub(super) use construct::{collect, from_arguments};
pub use construct::{from_object, to_byte};
pub(super) use shared::{BYTEARRAY_METHODS, push_literal};

use super::strings::iterator::{Cursor, Walk};
use crate::buffer::{Buffer, flags};
use crate::codecs::Name;
use crate::object::Items;
use crate::ops::fast::position;
use crate::prelude::*;
use crate::types::str::TextBuffer;

pub static BYTES: TypeDef = TypeDef::of::<Bytes>("bytes")
    .doc("bytes(source, encoding, errors)\n\nAn immutable sequence of bytes, from a size, numbers, a buffer or text.")
    .members(&[&super::strings::BYTES_METHODS, &shared::BYTES_METHODS, methods::MEMBERS])
    .items(Items {
        len: |this| this.downcast::<Bytes>().map(|bytes| bytes.as_slice().len()),
        get: |this, index| this.downcast::<Bytes>()?.get(index).map(Value::from),
        set: |_, _, _| false,
    })
    .subclassable()
    .sequence();

static BYTES_ITERATOR: TypeDef = Cursor::type_def("bytes_iterator");

static WALK: Walk = Walk {
    def: &BYTES_ITERATOR,
    step: |this, index| {
        Ok(this.downcast::<Bytes>().and_then(|this| Some(((*this.content.get(index)?).into(), index + 1))))
    },
    length: |this| Some(this.downcast::<Bytes>()?.content.len()),
};

#[derive(Trace, Payload)]
#[payload(BYTES)]
pub struct Bytes {
    content: Box<[u8]>,
    /// Zero until it is computed.
    hash: Cell<i64>,
}

impl Bytes {
    fn new(content: Box<[u8]>) -> Bytes {
        Bytes { content, hash: Cell::new(0) }
    }

    /// The empty one and those of one byte exist only once.
    #[inline]
    pub fn from_slice(bytes: &[u8]) -> Obj<Bytes> {
        static SHORT: [Lazy<Obj<Bytes>>; 257] = [const { Lazy::new() }; 257];
        let make = || Obj::new(Bytes::new(bytes.into()));
        match bytes {
            [] => SHORT[256].get(make).clone(),
            [byte] => SHORT[usize::from(*byte)].get(make).clone(),
            _ => make(),
        }
    }

    pub fn from_vec(bytes: Vec<u8>) -> Obj<Bytes> {
        if bytes.len() <= 1 { Bytes::from_slice(&bytes) } else { Obj::new(Bytes::new(bytes.into())) }
    }

    #[inline]
    pub fn as_slice(&self) -> &[u8] {
        &self.content
    }

    #[inline]
    pub fn get(&self, index: i64) -> Option<u8> {
        self.content.get(position(index, self.content.len())).copied()
    }

    pub fn hash(&self) -> i64 {
        if self.hash.get() == 0 {
            self.hash.set(ops::hash_bytes(&self.content));
        }
        self.hash.get()
    }
}

impl Obj<Bytes> {
    /// Copies the bytes only if something else holds them too.
    pub fn into_vec(self) -> PyResult<Vec<u8>> {
        let mut this = Value::from(self);
        if let Some(only) = this.unique_payload::<Bytes>() {
            return Ok(std::mem::take(&mut only.content).into_vec());
        }
        let bytes = this.downcast::<Bytes>().map_or(&[][..], |this| this.as_slice());
        crate::memory::ensure_room(bytes.len()).map(|()| bytes.to_vec())
    }

    /// The same bytes, not as an instance of a subclass.
    pub fn to_exact(&self) -> Obj<Bytes> {
        self.as_value().exact().cloned().unwrap_or_else(|| Bytes::from_slice(&self.content))
    }
}

#[builtins("bytes")]
mod methods {
    use super::*;

    #[def("__new__(cls, source=..., encoding=..., errors=...)")]
    fn new(
        class: &Obj<Class>,
        source: Option<&Value>,
        encoding: Option<Name>,
        errors: Option<Name>,
    ) -> PyResult<Obj<Bytes>> {
        let converted = match source.filter(|_| encoding.is_none() && errors.is_none()) {
            Some(source) => construct::by_method(source)?,
            None => None,
        };
        let bytes = match converted {
            Some(bytes) => bytes,
            None => Bytes::from_vec(from_arguments(source, encoding, errors, "bytes")?),
        };
        if class.is(BYTES.class()) { Ok(bytes) } else { Obj::with_class(class, Bytes::new(bytes.content.clone())) }
    }

    #[def("__repr__(self, /)")]
    #[def("__str__(self, /)")]
    fn repr(this: &Obj<Bytes>) -> PyResult<Obj<Str>> {
        let mut output = TextBuffer::default();
        output.try_reserve(this.content.len())?;
        push_literal(&this.content, false, &mut output);
        output.try_finish()
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Bytes>) -> i64 {
        this.hash()
    }

    #[comparisons]
    fn compare(this: &Obj<Bytes>, other: &Value, op: CompareOp) -> Value {
        match other.downcast::<Bytes>() {
            Some(other) if other.is(this) => op.accepts(std::cmp::Ordering::Equal).into(),
            Some(other) => op.test(&this.content, &other.content).into(),
            None => Value::NOT_IMPLEMENTED,
        }
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Value) -> Obj<Cursor> {
        WALK.start(this)
    }

    /// Return the same bytes, not as an instance of a subclass.
    #[def("__bytes__(self, /)")]
    fn bytes(this: &Obj<Bytes>) -> Obj<Bytes> {
        this.to_exact()
    }

    /// Return a view of the bytes.
    #[def("__buffer__(self, flags, /)")]
    fn buffer(this: &Obj<Bytes>, wanted: i64) -> PyResult<Buffer> {
        if wanted & flags::WRITABLE != 0 {
            fail!(BufferError, "Object is not writable.");
        }
        Ok(Buffer::of_bytes(this))
    }

    /// Return the arguments that make it again.
    #[def("__getnewargs__(self, /)")]
    fn new_args(this: &Obj<Bytes>) -> Obj<Tuple> {
        Tuple::of([Bytes::from_slice(&this.content).into()])
    }

    /// Return its size in memory, in bytes.
    #[def("__sizeof__(self, /)")]
    fn size(this: &Obj<Bytes>) -> usize {
        size_of::<Value>() + size_of::<Bytes>() + this.content.len()
    }
}
