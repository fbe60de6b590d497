//! `list`

use std::cell::Cell;

use crate::prelude::*;

pub static LIST: TypeDef = TypeDef::of::<List>("list").core(Core::List).subclassable().sequence().unhashable();
pub static LIST_ITERATOR: TypeDef =
    TypeDef::of::<ListIterator>("list_iterator").core(Core::ListIterator).iterator::<ListIterator>();

#[derive(Trace, Payload)]
#[payload(LIST_ITERATOR, core = ListIterator)]
pub struct ListIterator {
    list: Slot<Option<Obj<List>>>,
    index: Cell<usize>,
}

impl Iterate for ListIterator {
    #[inline]
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let item = this.list.peek(|list| list.as_ref()?.get(this.index.get()));
        match item {
            Some(_) => this.index.set(this.index.get() + 1),
            None => this.list.set(None),
        }
        Ok(item)
    }
}
