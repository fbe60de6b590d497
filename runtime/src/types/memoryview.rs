//! `memoryview`, in one dimension.

use std::cell::{Cell, Ref, RefCell};

use super::bytes::Bytes;
use super::bytes::hex::Grouping;
use super::int::IntRef;
use super::strings;
use super::strings::iterator::{Cursor, Walk};
use crate::buffer::{Buffer, Format, Item, Packed, flags};
use crate::object::{Collection, Items};
use crate::ops::fast::position;
use crate::prelude::*;
use crate::types::sequence::Subscript;

pub static MEMORYVIEW: TypeDef = TypeDef::of::<MemoryView>("memoryview")
    .matches_as(Collection::Sequence)
    .doc("A view of the bytes of another object, without a copy.")
    .members(&[sequence::MEMBERS, methods::MEMBERS])
    .items(Items {
        get: |this, index| this.downcast::<MemoryView>()?.get_simply(index),
        set: |this, index, value| {
            this.downcast::<MemoryView>().and_then(|this| this.set_simply(index, &value)).is_some()
        },
    })
    .has_weakrefs()
    .matches_as(Collection::Sequence);

static MEMORY_ITERATOR: TypeDef = TypeDef::of::<Cursor>("memory_iterator").iterator::<Cursor>();

static WALK: Walk = Walk {
    def: &MEMORY_ITERATOR,
    step: |this, index| {
        Ok(this.downcast::<MemoryView>().map_or(Ok(None), |this| this.get(index))?.map(|item| (item, index + 1)))
    },
    length: |_| None,
};

#[derive(Trace, Payload)]
#[payload(MEMORYVIEW)]
pub struct MemoryView {
    /// Empty once it is released.
    buffer: RefCell<Option<Buffer>>,
    hash: Cell<Option<i64>>,
}

impl MemoryView {
    pub fn new(buffer: Buffer) -> MemoryView {
        MemoryView { buffer: RefCell::new(Some(buffer)), hash: Cell::new(None) }
    }

    /// Run no Python code while it is borrowed.
    #[inline]
    fn held(&self) -> PyResult<Ref<'_, Buffer>> {
        Ref::filter_map(self.buffer.borrow(), Option::as_ref)
            .map_err(|_| error!(ValueError, "operation forbidden on released memoryview object"))
    }

    /// Another buffer of the same items, which outlives a release of the view.
    pub fn buffer(&self) -> PyResult<Buffer> {
        self.held().map(|buffer| buffer.clone())
    }

    pub fn buffer_if_held(&self) -> Option<Buffer> {
        self.buffer.borrow().clone()
    }

    pub fn release(&self) {
        drop(self.buffer.try_borrow_mut().map(|mut buffer| buffer.take()));
    }

    fn count(&self) -> PyResult<usize> {
        Ok(self.held()?.layout.count)
    }

    fn get(&self, index: usize) -> PyResult<Option<Value>> {
        let buffer = self.held()?;
        if buffer.format().item == Item::Character {
            fail!(NotImplementedError, "memoryview: format w not supported");
        }
        (index < buffer.layout.count).then(|| buffer.get(index)).transpose()
    }

    /// The buffer and the position, if an index is a plain case.
    #[inline]
    fn place(&self, index: i64) -> Option<(Ref<'_, Buffer>, usize)> {
        let buffer = Ref::filter_map(self.buffer.borrow(), Option::as_ref).ok()?;
        let index = position(index, buffer.layout.count);
        (index < buffer.layout.count && buffer.format().item != Item::Character).then_some((buffer, index))
    }

    fn get_simply(&self, index: i64) -> Option<Value> {
        self.place(index).and_then(|(buffer, index)| buffer.get(index).ok())
    }

    fn set_simply(&self, index: i64, value: &Value) -> Option<()> {
        self.place(index).and_then(|(buffer, index)| buffer.set_simply(index, value))
    }

    fn locate(&self, index: i64) -> PyResult<usize> {
        let count = self.count()?;
        Some(position(index, count))
            .filter(|index| *index < count)
            .ok_or_else(|| error!(IndexError, "index out of bounds on dimension 1"))
    }

    /// The indices between two bounds at which the item equals `value`.
    fn find(&self, value: &Value, start: i64, stop: i64) -> PyResult<impl Iterator<Item = PyResult<usize>>> {
        let count = self.count()?;
        let test = move |index| Ok(ops::equal(&self.get(index)?.unwrap_or_default(), value)?.then_some(index));
        Ok((strings::clamp(start, count)..strings::clamp(stop, count)).filter_map(move |index| test(index).transpose()))
    }
}

fn parse_key(key: &Value) -> PyResult<Subscript> {
    let is_index = |part: &Value| part.special(Special::Index).is_some();
    let key = match key.downcast::<Tuple>().map(|tuple| tuple.as_slice()) {
        Some([]) => fail!(NotImplementedError, "sub-views are not implemented"),
        Some([index]) if is_index(index) => index,
        Some(parts) if parts.iter().all(is_index) => {
            fail!(TypeError, "cannot index 1-dimension view with {}-element tuple", parts.len())
        }
        Some(parts) if parts.iter().all(|part| part.downcast::<super::slice::Slice>().is_some()) => {
            fail!(NotImplementedError, "multi-dimensional slicing is not implemented")
        }
        _ => key,
    };
    Subscript::find(key)?.ok_or_else(|| error!(TypeError, "memoryview: invalid slice key"))
}

fn pack(format: Format, value: &Value) -> PyResult<Packed> {
    let first = |byte| [byte, 0, 0, 0, 0, 0, 0, 0];
    let packed = match format.item {
        Item::Character => fail!(NotImplementedError, "memoryview: format w not supported"),
        Item::Bool => Some(Some(first(ops::truth(value)?.into()))),
        Item::Byte => {
            value.downcast::<Bytes>().map(|bytes| <[u8; 1]>::try_from(bytes.as_slice()).ok().map(|[byte]| first(byte)))
        }
        item => item.pack_number(value).unless(&exc::OverflowError).map(Option::flatten).unless(&exc::TypeError)?,
    };
    let packed = packed.ok_or_else(|| error!(TypeError, "memoryview: invalid type for format '{}'", format.code))?;
    packed.ok_or_else(|| error!(ValueError, "memoryview: invalid value for format '{}'", format.code))
}

fn is_byte_format(format: Format) -> bool {
    matches!(format.code, 'B' | 'b' | 'c')
}

fn have_equal_items(left: &Buffer, right: &Buffer) -> PyResult<bool> {
    let (count, item) = (left.layout.count, left.format().item);
    if count != right.layout.count || [item, right.format().item].contains(&Item::Character) {
        return Ok(false);
    }
    if item == right.format().item && !item.is_float() && item != Item::Bool {
        return Ok(left.to_vec() == right.to_vec());
    }
    (0..count).try_fold(true, |same, index| {
        Ok(same && ops::compare_truth(CompareOp::Eq, &left.get(index)?, &right.get(index)?)?)
    })
}

/// The number of items that the `shape` of a cast asks for.
fn count_in_shape(shape: &Value) -> PyResult<i64> {
    if shape.downcast::<List>().is_none() && shape.downcast::<Tuple>().is_none() {
        fail!(TypeError, "shape must be a list or a tuple");
    }
    let [count] = &ops::to_vec(shape)?[..] else {
        fail!(NotImplementedError, "memoryview: only one dimension is supported")
    };
    if IntRef::of(count).is_none() {
        fail!(TypeError, "memoryview.cast(): elements of shape must be integers");
    }
    let count = Some(ops::to_i64(count)?).filter(|count| *count > 0);
    count.ok_or_else(|| error!(ValueError, "memoryview.cast(): elements of shape must be integers > 0"))
}

#[builtins("memoryview")]
mod sequence {
    use super::*;

    #[def("__len__(self, /)")]
    fn len(this: &Obj<MemoryView>) -> PyResult<usize> {
        this.count()
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<MemoryView>) -> PyResult<Obj<Cursor>> {
        this.count().map(|_| WALK.start(this.as_value()))
    }

    #[def("__getitem__(self, key, /)")]
    fn get_item(this: &Obj<MemoryView>, key: &Value) -> PyResult {
        let mut buffer = this.buffer()?;
        match parse_key(key)? {
            Subscript::Index(index) => this.get(this.locate(index)?).map(Option::unwrap_or_default),
            Subscript::Slice(bounds) => {
                buffer.layout.select(bounds.fit(buffer.layout.count));
                Ok(buffer.into())
            }
        }
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set_item(this: &Obj<MemoryView>, key: &Value, value: &Value) -> PyResult<()> {
        let layout = this.held()?.layout;
        if layout.is_readonly {
            fail!(TypeError, "cannot modify read-only memory");
        }
        let bounds = match parse_key(key)? {
            Subscript::Slice(bounds) => bounds,
            Subscript::Index(index) => {
                let (index, packed) = (this.locate(index)?, pack(layout.format, value)?);
                return this.held()?.put(index, &packed[..layout.format.size()]);
            }
        };
        let Some(source) = Buffer::find(value, flags::FULL_READONLY)? else {
            fail!(TypeError, "a bytes-like object is required, not '{}'", value.type_name());
        };
        let mut target = this.buffer()?;
        target.layout.select(bounds.fit(layout.count));
        if source.format().code != layout.format.code || source.layout.count != target.layout.count {
            fail!(ValueError, "memoryview assignment: lvalue and rvalue have different structures");
        }
        target.put(0, &source.to_vec())
    }

    #[def("__delitem__(self, key, /)")]
    fn del_item(this: &Obj<MemoryView>, _key: &Value) -> PyResult<()> {
        let is_readonly = this.held()?.layout.is_readonly;
        fail!(TypeError, "cannot {} memory", if is_readonly { "modify read-only" } else { "delete" })
    }

    #[comparisons]
    fn compare(this: &Obj<MemoryView>, other: &Value, op: CompareOp) -> PyResult {
        if !op.is_equality() {
            return Ok(Value::NOT_IMPLEMENTED);
        }
        let is_released = |view: &Obj<MemoryView>| view.buffer.borrow().is_none();
        let is_equal = match this.buffer_if_held().filter(|_| !other.downcast().is_some_and(is_released)) {
            None => this.is(other),
            Some(own) => match Buffer::find(other, flags::FULL_READONLY).unless(&exc::Exception)?.flatten() {
                Some(other) => have_equal_items(&own, &other)?,
                None => return Ok(Value::NOT_IMPLEMENTED),
            },
        };
        Ok((is_equal == (op == CompareOp::Eq)).into())
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<MemoryView>) -> PyResult<Option<i64>> {
        if this.hash.get().is_none() {
            let buffer = this.buffer()?;
            if !buffer.layout.is_readonly {
                fail!(ValueError, "cannot hash writable memoryview object");
            }
            if !is_byte_format(buffer.format()) {
                fail!(ValueError, "memoryview: hashing is restricted to formats 'B', 'b' or 'c'");
            }
            ops::hash(buffer.exporter())?;
            this.hash.set(Some(ops::hash_bytes(&buffer.to_vec())));
        }
        Ok(this.hash.get())
    }

    /// Count the items that equal a value.
    #[def("count(self, value, /)")]
    fn count(this: &Obj<MemoryView>, value: &Value) -> PyResult<usize> {
        this.find(value, 0, i64::MAX)?.try_fold(0, |count, found| found.map(|_| count + 1))
    }

    /// Return the first index of a value between start and stop, or raise ValueError.
    #[def("index(self, value, start=0, stop=9223372036854775807, /)")]
    fn index(this: &Obj<MemoryView>, value: &Value, start: &Value, stop: &Value) -> PyResult<usize> {
        let found = this.find(value, ops::to_index(start, None)?, ops::to_index(stop, None)?)?.next();
        found.unwrap_or_else(|| Err(error!(ValueError, "memoryview.index(x): x not found")))
    }

    /// Return the items in a list.
    #[def("tolist(self, /)")]
    fn to_list(this: &Obj<MemoryView>) -> PyResult<Vec<Value>> {
        (0..this.count()?).map(|index| this.get(index).map(Option::unwrap_or_default)).collect()
    }

    /// Name the type of its items.
    #[def("__class_getitem__(cls, key, /)")]
    fn class_get_item(class: &Obj<Class>, key: &Value) -> PyResult {
        crate::types::class::generic_alias(class, key)
    }
}

#[builtins("memoryview")]
mod methods {
    use super::*;

    #[def("__new__(cls, object)")]
    fn new(class: &Obj<Class>, object: &Value) -> PyResult<Buffer> {
        from_flags(class, object, flags::FULL_READONLY)
    }

    /// Make a view that asks the object for its buffer with these flags.
    #[def("_from_flags(cls, object, flags)")]
    fn from_flags(_class: &Obj<Class>, object: &Value, flags: i64) -> PyResult<Buffer> {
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
        let mut buffer = this.buffer()?;
        if !buffer.is_contiguous() {
            fail!(TypeError, "memoryview: casts are restricted to C-contiguous views");
        }
        if shape.is_some() && buffer.size() == 0 {
            fail!(TypeError, "memoryview: cannot cast view with zeros in shape or strides");
        }
        let (count, code) = (shape.map(count_in_shape).transpose()?, format.strip_prefix('@').unwrap_or(format));
        let Some(new) = code.parse().ok().and_then(Format::of).filter(|new| new.item != Item::Character) else {
            fail!(
                ValueError,
                "memoryview: destination format must be a native single character format prefixed with an optional '@'"
            );
        };
        if !is_byte_format(new) && !is_byte_format(buffer.format()) {
            fail!(TypeError, "memoryview: cannot cast between two non-byte formats");
        }
        if !buffer.size().is_multiple_of(new.size()) {
            fail!(TypeError, "memoryview: length is not a multiple of itemsize");
        }
        buffer.layout.cast(Format { is_marked: code != format, ..new });
        if count.is_some_and(|count| count as usize != buffer.layout.count) {
            fail!(TypeError, "memoryview: product(shape) * itemsize != buffer size");
        }
        Ok(buffer)
    }

    /// Return another view of the same items.
    #[def("__buffer__(self, flags, /)")]
    fn lend(this: &Obj<MemoryView>, wanted: i64) -> PyResult<Buffer> {
        let buffer = this.buffer()?;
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
    fn release(this: &Obj<MemoryView>) {
        this.release();
    }

    /// Return the view itself.
    #[def("__enter__(self, /)")]
    fn enter(this: &Obj<MemoryView>) -> PyResult {
        this.count().map(|_| this.to_value())
    }

    /// Release the view.
    #[def("__exit__(self, /, *exc_info)")]
    fn exit(this: &Obj<MemoryView>, _details: &[Value]) {
        this.release();
    }

    /// Return a copy of the bytes.
    #[def("tobytes(self, /, order=None)")]
    fn to_bytes(this: &Obj<MemoryView>, order: Option<&str>) -> PyResult<Obj<Bytes>> {
        let bytes = this.held()?.to_vec();
        if !matches!(order, None | Some("C" | "F" | "A")) {
            fail!(ValueError, "order must be 'C', 'F' or 'A'");
        }
        Ok(Bytes::from_vec(bytes))
    }

    /// Return two hexadecimal digits for each byte, with sep between the groups.
    #[def("hex(self, /, sep=..., bytes_per_sep=1)")]
    fn hex(this: &Obj<MemoryView>, separator: Option<&Value>, size: i64) -> PyResult<Obj<Str>> {
        let bytes = this.held()?.to_vec();
        Ok(Grouping::new(separator, size)?.encode(&bytes))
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
        let format = this.held()?.format();
        Ok(format!("{}{}", if format.is_marked { "@" } else { "" }, format.code))
    }

    /// The number of dimensions.
    #[getter("ndim")]
    fn ndim(this: &Obj<MemoryView>) -> PyResult<i64> {
        this.count().map(|_| 1)
    }

    /// The number of items in each dimension.
    #[getter("shape")]
    fn shape(this: &Obj<MemoryView>) -> PyResult<Obj<Tuple>> {
        Ok(Tuple::of([this.count()?.into()]))
    }

    /// The bytes from one item to the next in each dimension.
    #[getter("strides")]
    fn strides(this: &Obj<MemoryView>) -> PyResult<Obj<Tuple>> {
        let stride = this.held()?.layout.stride;
        Ok(Tuple::of([stride.into()]))
    }

    /// Empty, since no dimension holds pointers.
    #[getter("suboffsets")]
    fn suboffsets(this: &Obj<MemoryView>) -> PyResult<Obj<Tuple>> {
        this.count().map(|_| Tuple::empty().clone())
    }

    /// Whether the items follow one another without gaps.
    #[getter("contiguous")]
    #[getter("c_contiguous")]
    #[getter("f_contiguous")]
    fn contiguous(this: &Obj<MemoryView>) -> PyResult<bool> {
        Ok(this.held()?.is_contiguous())
    }
}
