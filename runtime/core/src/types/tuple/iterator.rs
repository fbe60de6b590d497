//! The iterator of a tuple.

use std::cell::Cell;

use crate::prelude::*;
use crate::types::iterators::{builtin, reduce_at, saved_index};

static TUPLE_ITERATOR: TypeDef =
    TypeDef::of::<TupleIterator>("tuple_iterator").members(&[methods::MEMBERS]).iterator::<TupleIterator>();

#[derive(Trace, Payload)]
#[payload(TUPLE_ITERATOR)]
struct TupleIterator {
    tuple: Slot<Option<Obj<Tuple>>>,
    index: Cell<usize>,
}

pub fn over(tuple: &Obj<Tuple>) -> Value {
    Value::new(TupleIterator { tuple: Slot::new(Some(tuple.clone())), index: Cell::new(0) })
}

impl TupleIterator {
    fn length(&self) -> usize {
        self.tuple.get().map_or(0, |tuple| tuple.len())
    }
}

impl Iterate for TupleIterator {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let item = this.tuple.peek(|tuple| tuple.as_ref()?.get(this.index.get()).cloned());
        match item {
            Some(_) => this.index.set(this.index.get() + 1),
            None => this.tuple.set(None),
        }
        Ok(item)
    }
}

#[builtins("tuple_iterator")]
mod methods {
    use super::*;

    #[def("__length_hint__(self, /)")]
    fn length_hint(this: &Obj<TupleIterator>) -> usize {
        this.length().saturating_sub(this.index.get())
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<TupleIterator>) -> PyResult {
        let maker = builtin(name!("iter"))?;
        Ok(reduce_at(maker, this.tuple.get().map(Value::from), this.index.get() as i64, Tuple::empty().to_value()))
    }

    #[def("__setstate__(self, state, /)")]
    fn set_state(this: &Obj<TupleIterator>, state: &Value) -> PyResult<()> {
        saved_index(state).map(|index| this.index.set(this.length().min(index.max(0) as usize)))
    }
}
