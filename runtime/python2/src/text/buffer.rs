//! `buffer`, a read-only window on the bytes of another object.

use ophid_runtime::buffer::{Buffer, BytesLike, Store, flags};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::sequence::{Subscript, repetitions};

use super::convert::{self, from_bytes, is_unicode};
use crate::numbers::c_long;

pub static BUFFER: TypeDef = TypeDef::of::<Window>("buffer")
    .doc("buffer(object[, offset[, size]])\n\nA read-only view of some of the bytes of an object.")
    .members(&[methods::MEMBERS])
    .sequence();

#[derive(Trace, Payload)]
#[payload(BUFFER)]
struct Window {
    base: Value,
    /// The base, or its bytes if it is a string.
    source: Value,
    offset: usize,
    /// `None` reaches to the end, even after the base has grown.
    size: Option<usize>,
}

impl Window {
    /// `read` must run no Python code.
    fn read<R>(&self, read: impl FnOnce(&[u8]) -> R) -> PyResult<R> {
        let source = BytesLike::of(&self.source)?;
        let bytes = source.bytes();
        let rest = bytes.get(self.offset..).unwrap_or_default();
        Ok(read(&rest[..rest.len().min(self.size.unwrap_or(usize::MAX))]))
    }
}

/// A `unicode` shows its storage, which in Python 2 has four bytes for each character.
fn source_of(object: &Value) -> PyResult {
    let bytes = match object.downcast::<Str>() {
        Some(text) if is_unicode(object) => text.code_points().flat_map(u32::to_ne_bytes).collect(),
        Some(_) => convert::to_bytes(object)?,
        None if Buffer::is_supported(object) => return Ok(object.clone()),
        None => fail!(TypeError, "buffer object expected"),
    };
    Ok(Bytes::from_vec(bytes).into())
}

#[builtins("buffer")]
mod methods {
    use super::*;

    #[def("__new__(cls, object, offset=0, size=-1, /)")]
    fn new(_class: &Obj<Class>, object: &Value, offset: &Value, size: &Value) -> PyResult {
        let Ok(offset) = usize::try_from(c_long(offset)?) else { fail!(ValueError, "offset must be zero or positive") };
        let size = match c_long(size)? {
            -1 => None,
            ..-1 => fail!(ValueError, "size must be zero or positive"),
            size => Some(size as usize),
        };
        Ok(Value::new(match object.downcast::<Window>() {
            Some(outer) => Window {
                base: outer.base.clone(),
                source: outer.source.clone(),
                offset: outer.offset.saturating_add(offset),
                size: outer.size.map(|most| most.saturating_sub(offset)).into_iter().chain(size).min(),
            },
            None => Window { base: object.clone(), source: source_of(object)?, offset, size },
        }))
    }

    #[def("__len__(self, /)")]
    fn len(this: &Obj<Window>) -> PyResult<usize> {
        this.read(<[u8]>::len)
    }

    #[def("__str__(self, /)")]
    fn str(this: &Obj<Window>) -> PyResult<Obj<Str>> {
        this.read(from_bytes)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Window>) -> String {
        let (base, size, own) =
            (this.base.identity(), this.size.map_or(-1, |size| size as i64), this.as_value().identity());
        format!("<read-only buffer for {base:#x}, size {size}, offset {} at {own:#x}>", this.offset)
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Window>) -> PyResult<i64> {
        this.read(|bytes| from_bytes(bytes).hash())
    }

    #[comparisons]
    fn compare(this: &Obj<Window>, other: &Value, op: CompareOp) -> PyResult {
        let Some(other) = other.downcast::<Window>() else { return Ok(Value::NOT_IMPLEMENTED) };
        let other = other.read(<[u8]>::to_vec)?;
        this.read(|bytes| op.test(bytes, &other).into())
    }

    #[def("__getitem__(self, key, /)")]
    fn get_item(this: &Obj<Window>, key: &Value) -> PyResult<Obj<Str>> {
        let Some(key) = Subscript::find(key)? else { fail!(TypeError, "sequence index must be integer") };
        this.read(|bytes| match key {
            Subscript::Index(index) => {
                let byte = bytes.get(ops::fast::position(index, bytes.len()));
                byte.map(|byte| from_bytes(&[*byte])).ok_or_else(|| error!(IndexError, "buffer index out of range"))
            }
            Subscript::Slice(bounds) => Ok(from_bytes(&Store::select(bytes, bounds.fit(bytes.len()), 1)?)),
        })?
    }

    #[def("__setitem__(self, /, *args)")]
    #[def("__delitem__(self, /, *args)")]
    fn change(_this: &Value, _args: &[Value]) -> PyResult<()> {
        fail!(TypeError, "buffer is read-only")
    }

    #[def("__add__(self, value, /)")]
    fn add(this: &Obj<Window>, other: &Value) -> PyResult {
        let Some(more) = convert::find_bytes(other)? else {
            fail!(TypeError, "bad argument type for built-in operation")
        };
        this.read(|bytes| if bytes.is_empty() { other.clone() } else { from_bytes(&[bytes, &more].concat()).into() })
    }

    #[def("__mul__(self, value, /)")]
    #[def("__rmul__(self, value, /)")]
    fn repeat(this: &Obj<Window>, count: &Value) -> PyResult<Obj<Str>> {
        let times = repetitions(count)?;
        Ok(from_bytes(&this.read(|bytes| Store::repeated(bytes, times))??))
    }

    /// Return a view of a copy of the bytes.
    #[def("__buffer__(self, flags, /)")]
    fn lend(this: &Obj<Window>, wanted: i64) -> PyResult<Buffer> {
        if wanted & flags::WRITABLE != 0 {
            fail!(BufferError, "Object is not writable.");
        }
        Ok(Buffer::of_bytes(&this.read(Bytes::from_slice)?))
    }
}
