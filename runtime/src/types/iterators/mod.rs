//! The iterators that belong to no container.

use std::cell::Cell;

use crate::prelude::*;

static INDEX_ITERATOR: TypeDef = TypeDef::of::<IndexIterator>("iterator").iterator::<IndexIterator>();

#[derive(Trace, Payload)]
#[payload(INDEX_ITERATOR)]
struct IndexIterator {
    sequence: Slot<Option<Value>>,
    index: Cell<i64>,
}

/// Iterates over an object that has only `__getitem__`.
pub fn by_index(sequence: Value) -> Value {
    Value::new(IndexIterator { sequence: Slot::new(Some(sequence)), index: Cell::new(0) })
}

impl Iterate for IndexIterator {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let Some(sequence) = this.sequence.get() else { return Ok(None) };
        let item = ops::get_item(&sequence, &this.index.get().into())
            .unless(&exc::IndexError)
            .unless(&exc::StopIteration)?
            .flatten();
        match item {
            Some(_) => this.index.set(this.index.get() + 1),
            None => this.sequence.set(None),
        }
        Ok(item)
    }
}
