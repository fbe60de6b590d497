//! Iterators that get their items from `__getitem__` or from a callable.

use std::cell::Cell;

use super::{builtin, or_end, reduce_at, refuse_keywords, saved_index};
use crate::prelude::*;

static INDEX_ITERATOR: TypeDef =
    TypeDef::of::<IndexIterator>("iterator").members(&[index_iterator::MEMBERS]).iterator::<IndexIterator>();
static CALL_ITERATOR: TypeDef =
    TypeDef::of::<CallIterator>("callable_iterator").members(&[call_iterator::MEMBERS]).iterator::<CallIterator>();
pub static REVERSED: TypeDef = TypeDef::of::<Reversed>("reversed")
    .doc("An iterator from the last item of a sequence to the first.")
    .members(&[reversed::MEMBERS])
    .iterator::<Reversed>()
    .subclassable();

#[derive(Trace)]
struct Cursor {
    sequence: Slot<Option<Value>>,
    index: Cell<i64>,
}

impl Cursor {
    fn new(sequence: Value, index: i64) -> Cursor {
        Cursor { sequence: Slot::new(Some(sequence)), index: Cell::new(index) }
    }

    fn step(&self, step: i64) -> PyResult<Option<Value>> {
        let item = match self.sequence.get().filter(|_| self.index.get() >= 0) {
            Some(sequence) => or_end(ops::get_item(&sequence, &self.index.get().into()).unless(&exc::IndexError))?,
            None => None,
        };
        match item {
            Some(Some(_)) => self.index.set(self.index.get().saturating_add(step)),
            _ => self.sequence.set(None),
        }
        Ok(item.flatten())
    }

    fn reduce(&self, maker: Value) -> Value {
        reduce_at(maker, self.sequence.get(), self.index.get(), Tuple::empty().to_value())
    }

    fn length(&self) -> PyResult<i64> {
        self.sequence.get().map_or(Ok(0), |sequence| Ok(ops::len(&sequence)? as i64))
    }
}

#[derive(Trace, Payload)]
#[payload(INDEX_ITERATOR)]
struct IndexIterator(Cursor);

/// Iterates over an object that has only `__getitem__`.
pub fn by_index(sequence: Value) -> Value {
    Value::new(IndexIterator(Cursor::new(sequence, 0)))
}

impl Iterate for IndexIterator {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        if this.0.index.get() == i64::MAX && this.0.sequence.is_some() {
            fail!(OverflowError, "iter index too large");
        }
        this.0.step(1)
    }
}

#[builtins("iterator")]
mod index_iterator {
    use super::*;

    #[def("__length_hint__(self, /)")]
    fn length_hint(this: &Obj<IndexIterator>) -> PyResult {
        if this.0.sequence.get().is_some_and(|sequence| sequence.special(Special::Len).is_none()) {
            return Ok(Value::NOT_IMPLEMENTED);
        }
        Ok((this.0.length()? - this.0.index.get()).max(0).into())
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<IndexIterator>) -> PyResult {
        Ok(this.0.reduce(builtin(name!("iter"))?))
    }

    #[def("__setstate__(self, state, /)")]
    fn set_state(this: &Obj<IndexIterator>, state: &Value) -> PyResult<()> {
        saved_index(state).map(|index| this.0.index.set(index.max(0)))
    }
}

#[derive(Trace, Payload)]
#[payload(REVERSED)]
struct Reversed(Cursor);

impl Iterate for Reversed {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        this.0.step(-1).inspect_err(|_| this.0.sequence.set(None))
    }
}

#[builtins("reversed")]
mod reversed {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    #[shown_as("(cls, sequence, /)")]
    fn new(class: &Obj<Class>, args: &[Value], keywords: Keywords) -> PyResult {
        refuse_keywords(keywords, class, &REVERSED, Special::Init)?;
        let [sequence] = args else { fail!(TypeError, "reversed expected 1 argument, got {}", args.len()) };
        match sequence.special(Special::Reversed) {
            Some(method) if !method.is_none() => ops::call_unbound(method, Args::new(args)),
            None if ops::is_indexed(sequence) => {
                let cursor = Cursor::new(sequence.clone(), ops::len(sequence)? as i64 - 1);
                Obj::with_class(class, Reversed(cursor)).map(Value::from)
            }
            _ => fail!(TypeError, "'{}' object is not reversible", sequence.type_name()),
        }
    }

    #[def("__length_hint__(self, /)")]
    fn length_hint(this: &Obj<Reversed>) -> PyResult<i64> {
        let remaining = this.0.index.get() + 1;
        Ok(if this.0.length()? < remaining { 0 } else { remaining })
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Reversed>) -> Value {
        this.0.reduce(this.as_value().class().into())
    }

    #[def("__setstate__(self, state, /)")]
    fn set_state(this: &Obj<Reversed>, state: &Value) -> PyResult<()> {
        this.0.index.set(saved_index(state)?.clamp(-1, this.0.length()? - 1));
        Ok(())
    }
}

#[derive(Trace, Payload)]
#[payload(CALL_ITERATOR)]
struct CallIterator {
    callable: Slot<Option<Value>>,
    sentinel: Slot<Option<Value>>,
}

/// `iter(callable, sentinel)`
pub fn by_calling(callable: Value, sentinel: Value) -> Value {
    Value::new(CallIterator { callable: Slot::new(Some(callable)), sentinel: Slot::new(Some(sentinel)) })
}

impl Iterate for CallIterator {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let Some(callable) = this.callable.get() else { return Ok(None) };
        if let (Some(item), Some(sentinel)) = (or_end(ops::call(&callable, []))?, this.sentinel.get())
            && !ops::equal(&sentinel, &item)?
        {
            return Ok(Some(item));
        }
        this.callable.set(None);
        this.sentinel.set(None);
        Ok(None)
    }
}

#[builtins("callable_iterator")]
mod call_iterator {
    use super::*;

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<CallIterator>) -> PyResult<(Value, Value)> {
        let maker = builtin(name!("iter"))?;
        let args = this.callable.get().zip(this.sentinel.get());
        Ok((maker, args.map_or_else(|| Tuple::of([Tuple::empty().to_value()]).into(), Value::from)))
    }
}
