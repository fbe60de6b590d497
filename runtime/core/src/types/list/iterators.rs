//! The iterators of a list.

use std::cell::Cell;

use crate::prelude::*;
use crate::types::iterators::{builtin, reduce_at, saved_index};

pub static LIST_ITERATOR: TypeDef = TypeDef::of::<ListIterator>("list_iterator")
    .core(Core::ListIterator)
    .members(&[forward_methods::MEMBERS])
    .iterator::<ListIterator>();
static REVERSE_ITERATOR: TypeDef = TypeDef::of::<ReverseIterator>("list_reverseiterator")
    .members(&[backward_methods::MEMBERS])
    .iterator::<ReverseIterator>();

#[derive(Trace, Payload)]
#[payload(LIST_ITERATOR, core = ListIterator)]
pub struct ListIterator {
    list: Slot<Option<Obj<List>>>,
    index: Cell<usize>,
}

#[derive(Trace, Payload)]
#[payload(REVERSE_ITERATOR)]
struct ReverseIterator {
    list: Slot<Option<Obj<List>>>,
    index: Cell<i64>,
}

pub(crate) fn forward(list: &Obj<List>) -> Value {
    Value::new(ListIterator { list: Slot::new(Some(list.clone())), index: Cell::new(0) })
}

pub(super) fn backward(list: &Obj<List>) -> Value {
    Value::new(ReverseIterator { list: Slot::new(Some(list.clone())), index: Cell::new(list.len() as i64 - 1) })
}

impl ListIterator {
    /// Lends the items that are left to `read`, which must run no Python code.
    #[inline(always)]
    pub(crate) fn scan_rest<R>(&self, read: impl FnOnce(&[Value]) -> R) -> Option<R> {
        self.list.peek(|list| list.as_ref()?.scan(|items| items.get(self.index.get()..).map(read)))
    }

    #[inline(always)]
    pub(crate) fn skip(&self, count: usize) {
        self.index.set(self.index.get() + count);
    }
}

impl Iterate for ListIterator {
    #[inline(always)]
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let item = this.list.peek(|list| list.as_ref()?.get(this.index.get()));
        match item {
            Some(_) => this.index.set(this.index.get() + 1),
            None => this.list.set(None),
        }
        Ok(item)
    }
}

impl Iterate for ReverseIterator {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let item = this.list.peek(|list| list.as_ref()?.get(this.index.get() as usize));
        match item {
            Some(_) => this.index.set(this.index.get() - 1),
            None => this.list.set(None),
        }
        Ok(item)
    }
}

#[builtins("list_iterator")]
mod forward_methods {
    use super::*;

    #[def("__length_hint__(self, /)")]
    fn length_hint(this: &Obj<ListIterator>) -> usize {
        this.list.get().map_or(0, |list| list.len().saturating_sub(this.index.get()))
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<ListIterator>) -> PyResult {
        let maker = builtin(name!("iter"))?;
        Ok(reduce_at(maker, this.list.get().map(Value::from), this.index.get() as i64, Vec::new().into()))
    }

    #[def("__setstate__(self, state, /)")]
    fn set_state(this: &Obj<ListIterator>, state: &Value) -> PyResult<()> {
        match (usize::try_from(saved_index(state)?), this.list.get()) {
            (Ok(index), Some(list)) => this.index.set(index.min(list.len())),
            _ => this.list.set(None),
        }
        Ok(())
    }
}

#[builtins("list_reverseiterator")]
mod backward_methods {
    use super::*;

    #[def("__length_hint__(self, /)")]
    fn length_hint(this: &Obj<ReverseIterator>) -> i64 {
        let remaining = this.index.get() + 1;
        if this.list.get().is_some_and(|list| list.len() as i64 >= remaining) { remaining } else { 0 }
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<ReverseIterator>) -> PyResult {
        let maker = builtin(name!("reversed"))?;
        let list = this.list.get().filter(|_| this.index.get() >= 0);
        Ok(reduce_at(maker, list.map(Value::from), this.index.get(), Vec::new().into()))
    }

    #[def("__setstate__(self, state, /)")]
    fn set_state(this: &Obj<ReverseIterator>, state: &Value) -> PyResult<()> {
        let index = saved_index(state)?;
        this.index.set(index.clamp(-1, this.list.get().map_or(0, |list| list.len()) as i64 - 1));
        Ok(())
    }
}
