//! Reading, writing and comparing the items of a view.

use std::ops::Range;

use super::{MemoryView, WALK, check_format, is_byte_format};
use crate::buffer::{Buffer, Format, Item, Packed, flags};
use crate::ops::fast::position;
use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::slice::Slice;
use crate::types::strings;
use crate::types::strings::iterator::Cursor;

/// The bytes of the item that a key names, which is no slice.
fn locate(view: &MemoryView, key: &Value) -> PyResult<Range<usize>> {
    let shape = view.held()?.layout.shape();
    let is_index = |part: &Value| part.special(Special::Index).is_some();
    let tuple = key.downcast::<Tuple>().map(|tuple| tuple.as_slice());
    let parts = match tuple {
        Some(parts @ []) => parts,
        _ if shape.is_empty() && key.is(&Value::ELLIPSIS) => &[],
        _ if shape.is_empty() => fail!(TypeError, "invalid indexing of 0-dim memory"),
        None if is_index(key) && shape.len() > 1 => {
            fail!(NotImplementedError, "multi-dimensional sub-views are not implemented")
        }
        None if is_index(key) => std::slice::from_ref(key),
        Some(parts) if parts.iter().all(is_index) => parts,
        Some(parts) if parts.iter().all(|part| part.downcast::<Slice>().is_some()) => {
            fail!(NotImplementedError, "multi-dimensional slicing is not implemented")
        }
        _ => fail!(TypeError, "memoryview: invalid slice key"),
    };
    if parts.len() < shape.len() {
        fail!(NotImplementedError, "sub-views are not implemented");
    } else if parts.len() > shape.len() {
        fail!(TypeError, "cannot index {}-dimension view with {}-element tuple", shape.len(), parts.len());
    }
    let mut indices = Vec::new();
    for (part, extent) in parts.iter().zip(shape) {
        let index = position(ops::to_index(part, Some(&exc::IndexError))?, extent);
        indices.push(index);
        if index >= extent {
            fail!(IndexError, "index out of bounds on dimension {}", indices.len());
        }
    }
    Ok(view.held()?.layout.item(&indices))
}

/// The rows that a key selects. `None` unless it is a slice and the view has rows.
fn select(view: &MemoryView, key: &Value) -> PyResult<Option<Buffer>> {
    let Some(slice) = key.downcast::<Slice>() else { return Ok(None) };
    let mut buffer = view.buffer()?;
    if buffer.layout.dimensions() == 0 {
        return Ok(None);
    }
    buffer.layout.select(slice.bounds()?.fit(buffer.layout.count));
    Ok(Some(buffer))
}

/// The number of items, for an operation that needs exactly one dimension.
fn flat_count(view: &MemoryView, on_scalar: &str, on_grid: &str) -> PyResult<usize> {
    let dimensions = view.held()?.layout.dimensions();
    match dimensions {
        0 => fail!(TypeError, "invalid {on_scalar} 0-dim memory"),
        1 => view.count(),
        _ => fail!(NotImplementedError, "multi-dimensional {on_grid} not implemented"),
    }
}

fn count_to_iterate(view: &MemoryView) -> PyResult<usize> {
    flat_count(view, "indexing of", "sub-views are")
}

/// The indices in a range at which the item equals `value`.
fn find(view: &MemoryView, value: &Value, range: Range<usize>) -> impl Iterator<Item = PyResult<usize>> {
    let test = move |index| Ok(ops::equal(&view.get(index)?.unwrap_or_default(), value)?.then_some(index));
    range.filter_map(move |index| test(index).transpose())
}

/// The items in contiguous bytes, in a list for each dimension.
fn nest(item: Item, bytes: &[u8], shape: &[usize]) -> PyResult {
    let Some((count, inner)) = shape.split_first() else { return item.unpack(bytes) };
    let mut rows = crate::memory::try_vec(*count)?;
    let size = item.size() * inner.iter().product::<usize>();
    for row in (0..*count).map(|index| &bytes[index * size..][..size]) {
        rows.push(if inner.is_empty() { item.unpack(row)? } else { nest(item, row, inner)? });
    }
    Ok(rows.into())
}

fn pack(format: Format, value: &Value) -> PyResult<Packed> {
    check_format(format)?;
    let first = |byte| [byte, 0, 0, 0, 0, 0, 0, 0];
    let packed = match format.item {
        Item::Bool => Some(Some(first(ops::truth(value)?.into()))),
        Item::Byte => {
            value.downcast::<Bytes>().map(|bytes| <[u8; 1]>::try_from(bytes.as_slice()).ok().map(|[byte]| first(byte)))
        }
        item => item.pack_number(value).unless(&exc::OverflowError).map(Option::flatten).unless(&exc::TypeError)?,
    };
    let packed = packed.ok_or_else(|| error!(TypeError, "memoryview: invalid type for format '{}'", format.code))?;
    packed.ok_or_else(|| error!(ValueError, "memoryview: invalid value for format '{}'", format.code))
}

fn have_equal_items(left: &Buffer, right: &Buffer) -> PyResult<bool> {
    let formats = left.format().comparable().zip(right.format().comparable());
    let Some(((first, is_first_swapped), (second, is_second_swapped))) =
        formats.filter(|_| left.layout.shape() == right.layout.shape())
    else {
        return Ok(false);
    };
    if (first, is_first_swapped) == (second, is_second_swapped) && !first.is_float() && first != Item::Bool {
        return Ok(left.scan(|left| right.scan(|right| left == right)));
    }
    let native = |buffer: &Buffer, is_swapped: bool| {
        let mut items = buffer.to_vec();
        items.chunks_mut(buffer.format().size()).filter(|_| is_swapped).for_each(<[u8]>::reverse);
        items
    };
    let (left, right) = (native(left, is_first_swapped), native(right, is_second_swapped));
    for (left, right) in left.chunks(first.size()).zip(right.chunks(second.size())) {
        if !ops::compare_truth(CompareOp::Eq, &first.unpack(left)?, &second.unpack(right)?)? {
            return Ok(false);
        }
    }
    Ok(true)
}

#[builtins("memoryview")]
pub(super) mod members {
    use super::*;

    #[def("__len__(self, /)")]
    fn len(this: &Obj<MemoryView>) -> PyResult<usize> {
        this.length()
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<MemoryView>) -> PyResult<Obj<Cursor>> {
        count_to_iterate(this).map(|_| WALK.start(this.as_value()))
    }

    #[def("__getitem__(self, key, /)")]
    fn get_item(this: &Obj<MemoryView>, key: &Value) -> PyResult {
        if let Some(rows) = select(this, key)? {
            return Ok(rows.into());
        } else if key.is(&Value::ELLIPSIS) && this.held()?.layout.dimensions() == 0 {
            return Ok(this.to_value());
        }
        let (place, buffer) = (locate(this, key)?, this.held()?);
        check_format(buffer.format())?;
        buffer.get(place)
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set_item(this: &Obj<MemoryView>, key: &Value, value: &Value) -> PyResult<()> {
        let layout = this.held()?.layout.clone();
        if layout.is_readonly {
            fail!(TypeError, "cannot modify read-only memory");
        }
        let Some(target) = select(this, key)? else {
            let (place, packed) = (locate(this, key)?, pack(layout.format, value)?);
            return this.held()?.put(place, &packed);
        };
        if layout.dimensions() > 1 {
            fail!(NotImplementedError, "memoryview slice assignments are currently restricted to ndim = 1");
        }
        let Some(source) = Buffer::find(value, flags::FULL_READONLY)? else {
            fail!(TypeError, "a bytes-like object is required, not '{}'", value.type_name());
        };
        // Converting the key or the value may have released the view.
        this.held()?;
        let has_same_shape = source.layout.dimensions() == 1 && source.layout.count == target.layout.count;
        if source.format().marked(false).text() != layout.format.marked(false).text() || !has_same_shape {
            fail!(ValueError, "memoryview assignment: lvalue and rvalue have different structures");
        }
        if source.shares_bytes_with(&target) {
            target.fill(&source.to_vec())
        } else {
            source.scan(|items| target.fill(items))
        }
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
            let buffer = this.lend()?;
            if !buffer.layout.is_readonly {
                fail!(ValueError, "cannot hash writable memoryview object");
            }
            if !is_byte_format(buffer.format()) {
                fail!(ValueError, "memoryview: hashing is restricted to formats 'B', 'b' or 'c'");
            }
            ops::hash(buffer.exporter())?;
            this.hash.set(Some(buffer.scan(ops::hash_bytes)));
        }
        Ok(this.hash.get())
    }

    /// Count the items that equal a value.
    #[def("count(self, value, /)")]
    fn count(this: &Obj<MemoryView>, value: &Value) -> PyResult<usize> {
        find(this, value, 0..count_to_iterate(this)?).try_fold(0, |count, found| found.map(|_| count + 1))
    }

    /// Return the first index of a value between start and stop, or raise ValueError.
    #[def("index(self, value, start=0, stop=9223372036854775807, /)")]
    fn index(this: &Obj<MemoryView>, value: &Value, start: &Value, stop: &Value) -> PyResult<usize> {
        let (start, stop) = (ops::to_index(start, None)?, ops::to_index(stop, None)?);
        let count = flat_count(this, "lookup on", "lookup is")?;
        let found = find(this, value, strings::clamp(start, count)..strings::clamp(stop, count)).next();
        found.unwrap_or_else(|| Err(error!(ValueError, "memoryview.index(x): x not found")))
    }

    /// Return the items in a list.
    #[def("tolist(self, /)")]
    fn to_list(this: &Obj<MemoryView>) -> PyResult {
        let buffer = this.held()?;
        check_format(buffer.format())?;
        buffer.scan(|bytes| nest(buffer.format().item, bytes, &buffer.layout.shape()))
    }

    /// Name the type of its items.
    #[def("__class_getitem__(cls, key, /)")]
    fn class_get_item(class: &Obj<Class>, key: &Value) -> PyResult {
        crate::types::class::generic_alias(class, key)
    }
}
