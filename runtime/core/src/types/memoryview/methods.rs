//! Making, converting, describing and releasing a view.

use super::{MemoryView, cast};
use crate::buffer::{Buffer, flags};
use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::bytes::hex::Grouping;

fn tuple_of(numbers: Vec<impl Into<Value>>) -> Obj<Tuple> {
    Tuple::from_vec(numbers.into_iter().map(Into::into).collect())
}

#[builtins("memoryview")]
pub(super) mod members {
    use super::*;

    #[def("__new__(cls, object)")]
    fn new(class: &Obj<Class>, object: &Value) -> PyResult<Buffer> {
        from_flags(class, object, flags::FULL_READONLY)
    }

    /// Make a view that asks the object for its buffer with these flags.
    #[def("_from_flags(cls, object, flags)")]
    fn from_flags(_class: &Obj<Class>, object: &Value, flags: i64) -> PyResult<Buffer> {
        if let Some(view) = object.downcast::<MemoryView>() {
            return view.buffer();
        }
        let refuse = || error!(TypeError, "memoryview: a bytes-like object is required, not '{}'", object.type_name());
        Buffer::find(object, flags)?.ok_or_else(refuse)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<MemoryView>) -> String {
        let state = if this.buffer.borrow().is_some() { "" } else { "released " };
        format!("<{state}memory at {:#x}>", this.as_value().identity())
    }

    /// Return a view of the same bytes as items of another format.
    #[def("cast(self, /, format, shape=...)")]
    fn cast(this: &Obj<MemoryView>, format: &str, shape: Option<&Value>) -> PyResult<Buffer> {
        cast::cast(this.buffer()?, format, shape)
    }

    /// Return another view of the same items.
    #[def("__buffer__(self, flags, /)")]
    fn lend(this: &Obj<MemoryView>, wanted: i64) -> PyResult<Buffer> {
        let buffer = this.lend()?;
        if wanted & flags::WRITABLE != 0 && buffer.layout.is_readonly {
            fail!(BufferError, "memoryview: underlying buffer is not writable");
        }
        if wanted & flags::STRIDES != flags::STRIDES && !buffer.is_contiguous() {
            fail!(BufferError, "memoryview: underlying buffer is not C-contiguous");
        }
        Ok(buffer)
    }

    /// Release a view that came from this one.
    #[def("__release_buffer__(self, buffer, /)")]
    fn release_buffer(_this: &Value, view: &Obj<MemoryView>) {
        view.release();
    }

    /// Give the buffer back to its object.
    #[def("release(self, /)")]
    fn release(this: &Obj<MemoryView>) -> PyResult<()> {
        this.release_unless_lent()
    }

    /// Return the view itself.
    #[def("__enter__(self, /)")]
    fn enter(this: &Obj<MemoryView>) -> PyResult {
        this.count().map(|_| this.to_value())
    }

    /// Release the view.
    #[def("__exit__(self, /, *exc_info)")]
    fn exit(this: &Obj<MemoryView>, _details: &[Value]) -> PyResult<()> {
        this.release_unless_lent()
    }

    /// Return a copy of the bytes.
    #[def("tobytes(self, /, order=None)")]
    fn to_bytes(this: &Obj<MemoryView>, order: Option<&str>) -> PyResult<Obj<Bytes>> {
        let buffer = this.held()?;
        Ok(Bytes::from_vec(match order {
            Some("F") if buffer.layout.dimensions() > 1 => cast::in_column_order(&buffer),
            Some("A") if !buffer.is_contiguous() && buffer.is_column_major() => cast::in_column_order(&buffer),
            None | Some("C" | "F" | "A") => buffer.to_vec(),
            Some(_) => fail!(ValueError, "order must be 'C', 'F' or 'A'"),
        }))
    }

    /// Return two hexadecimal digits for each byte, with sep between the groups.
    ///
    /// >>> memoryview(b'abc').hex(':')
    /// '61:62:63'
    #[def("hex(self, /, sep=..., bytes_per_sep=1)")]
    fn hex(this: &Obj<MemoryView>, separator: Option<&Value>, size: i64) -> PyResult<Obj<Str>> {
        let (buffer, grouping) = (this.lend()?, Grouping::new(separator, size)?);
        Ok(buffer.scan(|bytes| grouping.encode(bytes)))
    }

    /// Return a view of the same items that cannot change them.
    #[def("toreadonly(self, /)")]
    fn to_readonly(this: &Obj<MemoryView>) -> PyResult<Buffer> {
        let mut buffer = this.buffer()?;
        buffer.layout.is_readonly = true;
        Ok(buffer)
    }

    /// The object whose bytes it shows.
    #[getter("obj")]
    fn obj(this: &Obj<MemoryView>) -> PyResult<Value> {
        Ok(this.held()?.exporter().clone())
    }

    /// The size of all items, in bytes.
    #[getter("nbytes")]
    fn nbytes(this: &Obj<MemoryView>) -> PyResult<usize> {
        Ok(this.held()?.size())
    }

    /// Whether it cannot change the items.
    #[getter("readonly")]
    fn readonly(this: &Obj<MemoryView>) -> PyResult<bool> {
        Ok(this.held()?.layout.is_readonly)
    }

    /// The size of one item, in bytes.
    #[getter("itemsize")]
    fn itemsize(this: &Obj<MemoryView>) -> PyResult<usize> {
        Ok(this.held()?.format().size())
    }

    /// The format of an item, as the struct module writes it.
    #[getter("format")]
    fn format(this: &Obj<MemoryView>) -> PyResult<String> {
        Ok(this.held()?.format().text())
    }

    /// The number of dimensions.
    #[getter("ndim")]
    fn ndim(this: &Obj<MemoryView>) -> PyResult<usize> {
        Ok(this.held()?.layout.dimensions())
    }

    /// The number of items in each dimension.
    #[getter("shape")]
    fn shape(this: &Obj<MemoryView>) -> PyResult<Obj<Tuple>> {
        Ok(tuple_of(this.held()?.layout.shape()))
    }

    /// The bytes from one item to the next in each dimension.
    #[getter("strides")]
    fn strides(this: &Obj<MemoryView>) -> PyResult<Obj<Tuple>> {
        Ok(tuple_of(this.held()?.layout.strides()))
    }

    /// Empty, since no dimension holds pointers.
    #[getter("suboffsets")]
    fn suboffsets(this: &Obj<MemoryView>) -> PyResult<Obj<Tuple>> {
        this.count().map(|_| Tuple::empty().clone())
    }

    /// Whether the items follow one another without gaps, in either order.
    #[getter("contiguous")]
    fn contiguous_either_way(this: &Obj<MemoryView>) -> PyResult<bool> {
        Ok(contiguous(this)? || column_major(this)?)
    }

    /// Whether the items follow one another without gaps, the last index changing fastest.
    #[getter("c_contiguous")]
    fn contiguous(this: &Obj<MemoryView>) -> PyResult<bool> {
        Ok(this.held()?.is_contiguous())
    }

    /// Whether the items follow one another without gaps, the first index changing fastest.
    #[getter("f_contiguous")]
    fn column_major(this: &Obj<MemoryView>) -> PyResult<bool> {
        Ok(this.held()?.layout.is_column_major())
    }
}
