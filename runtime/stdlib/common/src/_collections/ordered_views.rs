//! The views of an `OrderedDict`, and its iterators, which notice any change of order.

use std::cell::Cell;

use ophid_runtime::prelude::*;
use ophid_runtime::types::dict::Part;
use ophid_runtime::types::dict::views::{self, View};
use ophid_runtime::types::iterators::builtin;

const fn define(name: &'static str, base: &'static TypeDef) -> TypeDef {
    TypeDef::of::<View>(name).base(base).members(&[view::MEMBERS])
}

static VIEWS: [TypeDef; 3] =
    [define("odict_keys", &views::KEYS), define("odict_values", &views::VALUES), define("odict_items", &views::ITEMS)];
static ITERATOR: TypeDef =
    TypeDef::of::<OrderedIterator>("odict_iterator").members(&[iterator::MEMBERS]).iterator::<OrderedIterator>();

pub fn of(dict: &Obj<Dict>, part: Part) -> Value {
    Obj::with_def(&VIEWS[part as usize], View { dict: dict.clone(), part }).into()
}

#[cold]
pub fn mutated() -> Raised {
    error!(RuntimeError, "OrderedDict mutated during iteration")
}

#[derive(Trace, Payload)]
#[payload(ITERATOR)]
struct OrderedIterator {
    dict: Slot<Option<Obj<Dict>>>,
    position: Cell<usize>,
    remaining: Cell<usize>,
    version: u32,
    part: Part,
    is_backward: bool,
}

pub fn iterate(dict: &Obj<Dict>, part: Part, is_backward: bool) -> Value {
    let position = Cell::new(if is_backward { dict.end() } else { dict.start() });
    let (remaining, version) = (Cell::new(dict.len()), dict.version());
    Value::new(OrderedIterator { dict: Slot::new(Some(dict.clone())), position, remaining, version, part, is_backward })
}

impl Iterate for OrderedIterator {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        // A change after the last key has been given goes unnoticed, as in CPython.
        let Some(dict) = this.dict.take().filter(|_| this.remaining.get() > 0) else { return Ok(None) };
        let position = this.position.get();
        let found = if this.is_backward { dict.item_before(position) } else { dict.item_from(position) };
        let (position, item) = found.filter(|_| dict.version() == this.version).ok_or_else(mutated)?;
        this.position.set(position + usize::from(!this.is_backward));
        this.remaining.set(this.remaining.get() - 1);
        this.dict.set(Some(dict));
        Ok(Some(match this.part {
            Part::Keys => item.key,
            Part::Values => item.value,
            Part::Items => (item.key, item.value).into(),
        }))
    }
}

#[builtins]
mod view {
    use super::*;

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<View>) -> Value {
        iterate(&this.dict, this.part, false)
    }

    /// An iterator that starts with the last key.
    #[def("__reversed__(self, /)")]
    fn reversed(this: &Obj<View>) -> Value {
        iterate(&this.dict, this.part, true)
    }
}

#[builtins]
mod iterator {
    use super::*;

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<OrderedIterator>) -> PyResult<(Value, Obj<Tuple>)> {
        let (position, remaining) = (this.position.clone(), this.remaining.clone());
        let copy = OrderedIterator { dict: Slot::new(this.dict.get()), position, remaining, ..**this };
        Ok((builtin(name!("iter"))?, Tuple::of([ops::to_vec(&Value::new(copy))?.into()])))
    }
}
