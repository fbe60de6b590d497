//! The iterator of a `set` or `frozenset`.

use std::cell::Cell;

use super::Set;
use crate::prelude::*;
use crate::types::iterators::builtin;

static SET_ITERATOR: TypeDef =
    TypeDef::of::<SetIterator>("set_iterator").members(&[methods::MEMBERS]).iterator::<SetIterator>();

#[derive(Trace, Payload)]
#[payload(SET_ITERATOR)]
struct SetIterator {
    set: Slot<Option<Obj<Set>>>,
    position: Cell<usize>,
    /// The length that the set must keep. One that no set has, once it has changed.
    length: Cell<usize>,
    remaining: Cell<usize>,
}

pub fn over(set: &Obj<Set>) -> Value {
    let length = Cell::new(set.len());
    let set = Slot::new(Some(set.clone()));
    Value::new(SetIterator { set, position: Cell::new(0), remaining: length.clone(), length })
}

impl Iterate for SetIterator {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let mut position = this.position.get();
        let step = |set: &Obj<Set>| {
            set.read(|table| (table.len() == this.length.get()).then(|| table.next_entry(&mut position)))
        };
        let key = match this.set.peek(|set| set.as_ref().map(step)) {
            Some(Some(Some((key, _)))) => key,
            Some(None) => {
                this.length.set(usize::MAX);
                fail!(RuntimeError, "Set changed size during iteration");
            }
            _ => {
                this.set.set(None);
                return Ok(None);
            }
        };
        this.position.set(position);
        this.remaining.set(this.remaining.get().saturating_sub(1));
        Ok(Some(key))
    }
}

#[builtins("set_iterator")]
mod methods {
    use super::*;

    #[def("__length_hint__(self, /)")]
    fn length_hint(this: &Obj<SetIterator>) -> usize {
        if this.set.get().is_some_and(|set| set.len() == this.length.get()) { this.remaining.get() } else { 0 }
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<SetIterator>) -> PyResult<(Value, Obj<Tuple>)> {
        let (position, length, remaining) = (this.position.clone(), this.length.clone(), this.remaining.clone());
        let copy = SetIterator { set: Slot::new(this.set.get()), position, length, remaining };
        Ok((builtin(name!("iter"))?, Tuple::of([ops::to_vec(&Value::new(copy))?.into()])))
    }
}
