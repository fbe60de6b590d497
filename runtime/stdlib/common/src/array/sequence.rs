//! An array as a mutable sequence.

use ophid_runtime::buffer::Store;
use ophid_runtime::prelude::*;
use ophid_runtime::types::sequence::{Subscript, repetitions};
use ophid_runtime::types::strings::iterator::{Cursor, Walk};
use ophid_runtime::types::strings::{clamp, single};

use super::Array;

static ITERATOR: TypeDef = Cursor::type_def("array.arrayiterator");

static WALK: Walk = Walk {
    def: &ITERATOR,
    step: |this, index| {
        Ok(this.downcast::<Array>().map_or(Ok(None), |this| this.item(index))?.map(|item| (item, index + 1)))
    },
    length: |this| Some(this.downcast::<Array>()?.len()),
};

fn subscript(key: &Value) -> PyResult<Subscript> {
    Subscript::find(key)?.ok_or_else(|| error!(TypeError, "array indices must be integers"))
}

impl Array {
    fn locate(&self, index: i64, operation: &str) -> PyResult<usize> {
        Some(self.position(index))
            .filter(|index| *index < self.len())
            .ok_or_else(|| error!(IndexError, "{operation} index out of range"))
    }

    /// A copy, since the other array may be this one.
    fn content_of(&self, other: &Array, complaint: &str) -> PyResult<Vec<u8>> {
        if other.typecode != self.typecode {
            fail!(TypeError, "{complaint}");
        }
        Ok(other.bytes().to_vec())
    }

    fn delete(&self, index: usize) -> PyResult<()> {
        self.store.assign(single(index), self.item_size(), &[])
    }

    /// Deletes without a value.
    fn assign(&self, key: &Value, value: Option<&Value>) -> PyResult<()> {
        let size = self.item_size();
        match (subscript(key)?, value) {
            (Subscript::Index(index), None) => self.delete(self.locate(index, "array assignment")?),
            (Subscript::Index(index), Some(value)) => {
                let index = self.locate(index, "array assignment")? as i64;
                // Converting the value can shorten the array.
                let packed = self.pack(value)?;
                self.store.assign(single(self.locate(index, "array assignment")?), size, &packed[..size])
            }
            (Subscript::Slice(bounds), None) => self.store.assign(bounds.fit(self.len()), size, &[]),
            (Subscript::Slice(bounds), Some(value)) => {
                let Some(other) = value.downcast::<Array>() else {
                    fail!(TypeError, "can only assign array (not \"{}\") to array slice", value.type_name());
                };
                let new = self.content_of(other, "bad argument type for built-in operation")?;
                let (span, count) = (bounds.fit(self.len()), other.len());
                if span.step != 1 && count != 0 && count != span.count {
                    fail!(
                        ValueError,
                        "attempt to assign array of size {count} to extended slice of size {}",
                        span.count
                    );
                }
                self.store.assign(span, size, &new)
            }
        }
    }

    /// The first index in a range of an item that equals `value`.
    fn find(&self, value: &Value, start: usize, stop: usize) -> PyResult<Option<usize>> {
        for (index, item) in (start..stop).zip(self.items(start)) {
            if ops::equal(&item?, value)? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }
}

#[builtins("array")]
pub(super) mod methods {
    use super::*;

    #[def("__len__(self, /)")]
    fn len(this: &Obj<Array>) -> usize {
        this.len()
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Value) -> Obj<Cursor> {
        WALK.start(this)
    }

    #[def("__getitem__(self, key, /)")]
    fn get_item(this: &Obj<Array>, key: &Value) -> PyResult {
        Ok(match subscript(key)? {
            Subscript::Index(index) => this.item(this.locate(index, "array")?)?.unwrap_or_default(),
            Subscript::Slice(bounds) => {
                this.with_bytes(Store::select(&this.bytes(), bounds.fit(this.len()), this.item_size())?).into()
            }
        })
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set_item(this: &Obj<Array>, key: &Value, value: &Value) -> PyResult<()> {
        this.assign(key, Some(value))
    }

    #[def("__delitem__(self, key, /)")]
    fn del_item(this: &Obj<Array>, key: &Value) -> PyResult<()> {
        this.assign(key, None)
    }

    #[def("__contains__(self, key, /)")]
    fn contains(this: &Obj<Array>, value: &Value) -> PyResult<bool> {
        Ok(this.find(value, 0, usize::MAX)?.is_some())
    }

    #[comparisons]
    fn compare(this: &Obj<Array>, other: &Value, op: CompareOp) -> PyResult {
        let Some(other) = other.downcast::<Array>() else { return Ok(Value::NOT_IMPLEMENTED) };
        if op.is_equality() && this.format.item == other.format.item && !this.format.item.is_float() {
            return Ok(op.test(&*this.bytes(), &*other.bytes()).into());
        }
        for (left, right) in this.items(0).zip(other.items(0)) {
            let (left, right) = (left?, right?);
            if !ops::equal(&left, &right)? {
                return ops::compare(op, &left, &right);
            }
        }
        Ok(op.test(&this.len(), &other.len()).into())
    }

    #[def("__add__(self, value, /)")]
    fn add(this: &Obj<Array>, other: &Value) -> PyResult<Obj<Array>> {
        let Some(other) = other.downcast::<Array>() else {
            fail!(TypeError, "can only append array (not \"{}\") to array", other.type_name());
        };
        let (sum, more) = (
            this.with_bytes(this.bytes().to_vec()),
            this.content_of(other, "bad argument type for built-in operation")?,
        );
        sum.store.append(&more).map(|()| sum)
    }

    #[def("__iadd__(self, value, /)")]
    fn add_in_place(this: &Obj<Array>, other: &Value) -> PyResult {
        if other.downcast::<Array>().is_none() {
            fail!(TypeError, "can only extend array with array (not \"{}\")", other.type_name());
        }
        extend(this, other).map(|()| this.to_value())
    }

    #[def("__mul__(self, value, /)")]
    #[def("__rmul__(self, value, /)")]
    fn repeat(this: &Obj<Array>, count: &Value) -> PyResult<Obj<Array>> {
        let times = repetitions(count)?;
        Ok(this.with_bytes(Store::repeated(&this.bytes(), times)?))
    }

    #[def("__imul__(self, value, /)")]
    fn repeat_in_place(this: &Obj<Array>, count: &Value) -> PyResult {
        this.store.repeat(repetitions(count)?).map(|()| this.to_value())
    }

    /// Add an item at the end.
    #[def("append(self, v, /)")]
    fn append(this: &Obj<Array>, value: &Value) -> PyResult<()> {
        this.push(value)
    }

    /// Add the items of an iterable at the end.
    #[def("extend(self, bb, /)")]
    fn extend(this: &Obj<Array>, source: &Value) -> PyResult<()> {
        match source.downcast::<Array>() {
            Some(other) => this.store.append(&this.content_of(other, "can only extend with array of same kind")?),
            None => this.push_all(source),
        }
    }

    /// Put an item before an index.
    #[def("insert(self, i, v, /)")]
    fn insert(this: &Obj<Array>, index: i64, value: &Value) -> PyResult<()> {
        let (packed, size) = (this.pack(value)?, this.item_size());
        let offset = clamp(index, this.len()) * size;
        this.store.splice(offset..offset, &packed[..size])
    }

    /// Remove and return the item at an index, by default the last.
    #[def("pop(self, i=-1, /)")]
    fn pop(this: &Obj<Array>, index: i64) -> PyResult<Option<Value>> {
        if this.store.is_empty() {
            fail!(IndexError, "pop from empty array");
        }
        let index = this.locate(index, "pop")?;
        let item = this.item(index)?;
        this.delete(index).map(|()| item)
    }

    /// Remove the first item that equals a value.
    #[def("remove(self, v, /)")]
    fn remove(this: &Obj<Array>, value: &Value) -> PyResult<()> {
        match this.find(value, 0, usize::MAX)? {
            Some(index) if index < this.len() => this.delete(index),
            Some(_) => Ok(()),
            None => fail!(ValueError, "array.remove(x): x not in array"),
        }
    }

    /// Return the first index of a value between start and stop, or raise ValueError.
    #[def("index(self, v, start=0, stop=9223372036854775807, /)")]
    fn index(this: &Obj<Array>, value: &Value, start: &Value, stop: &Value) -> PyResult<usize> {
        let (start, stop) = (ops::to_index(start, None)?, ops::to_index(stop, None)?);
        this.find(value, clamp(start, this.len()), clamp(stop, this.len()))?
            .ok_or_else(|| error!(ValueError, "array.index(x): x not in array"))
    }

    /// Count the items that equal a value.
    #[def("count(self, v, /)")]
    fn count(this: &Obj<Array>, value: &Value) -> PyResult<usize> {
        this.items(0).try_fold(0, |count, item| Ok(count + usize::from(ops::equal(&item?, value)?)))
    }

    /// Remove all items.
    #[def("clear(self, /)")]
    fn clear(this: &Obj<Array>) -> PyResult<()> {
        this.store.repeat(0)
    }

    /// Reverse the order of the items in place.
    #[def("reverse(self, /)")]
    fn reverse(this: &Obj<Array>) -> PyResult<()> {
        this.store.write()?.reverse();
        this.swap_bytes()
    }
}
