//! The iterators that need never end: `count`, `cycle` and `repeat`.

use std::cell::Cell;

use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::iterators::refuse_keywords;
use ophid_runtime::types::{complex, sequence};

use super::define;

pub static COUNT: TypeDef =
    define::<Count>("itertools.count", &[count::MEMBERS]).doc("Evenly spaced numbers, from start on.");
pub static CYCLE: TypeDef =
    define::<Cycle>("itertools.cycle", &[cycle::MEMBERS]).doc("The items of an iterable, over and over.");
pub static REPEAT: TypeDef =
    define::<Repeat>("itertools.repeat", &[repeat::MEMBERS]).doc("The same object, endlessly or a number of times.");

/// The call that would make it.
fn show(this: &Value, first: Value, second: Option<Value>) -> PyResult {
    sequence::show(&format!("{}(", this.class().name()), &mut std::iter::once(first).chain(second), ")")
}

#[derive(Trace, Payload)]
#[payload(COUNT)]
struct Count {
    next: Slot<Value>,
    step: Value,
}

impl Iterate for Count {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        Ok(Some(this.next.replace(ops::binary(BinaryOp::Add, &this.next.get(), &this.step)?)))
    }
}

#[builtins("itertools.count")]
mod count {
    use super::*;

    fn is_one(step: &Value) -> bool {
        IntRef::of(step).and_then(IntRef::to_i64) == Some(1)
    }

    fn is_number(value: &Value) -> bool {
        [Special::Index, Special::Int, Special::Float].into_iter().any(|method| value.special(method).is_some())
            || value.is_instance(&complex::COMPLEX)
    }

    #[def("__new__(cls, start=0, step=1)")]
    fn new(class: &Obj<Class>, start: &Value, step: &Value) -> PyResult<Obj<Count>> {
        if !is_number(start) || !is_number(step) {
            fail!(TypeError, "a number is required");
        }
        let (start, step) = match IntRef::of(start).filter(|_| is_one(step)) {
            Some(start) => (start.to_value(), 1.into()),
            None => (start.clone(), step.clone()),
        };
        Obj::with_class(class, Count { next: Slot::new(start), step })
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Count>) -> PyResult {
        show(this.as_value(), this.next.get(), Some(this.step.clone()).filter(|step| !is_one(step)))
    }
}

#[derive(Trace, Payload)]
#[payload(CYCLE)]
struct Cycle {
    iterator: Slot<Option<Value>>,
    seen: Obj<List>,
    index: Cell<usize>,
}

impl Iterate for Cycle {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        if let Some(iterator) = this.iterator.get() {
            if let Some(item) = ops::next(&iterator)? {
                this.seen.push(item.clone());
                return Ok(Some(item));
            }
            this.iterator.set(None);
        }
        let index = if this.index.get() < this.seen.len() { this.index.get() } else { 0 };
        this.index.set(index + 1);
        Ok(this.seen.get(index))
    }
}

#[builtins("itertools.cycle")]
mod cycle {
    use super::*;

    #[def("__new__(cls, iterable, /, **kwargs)")]
    fn new(class: &Obj<Class>, iterable: &Value, keywords: Keywords) -> PyResult<Obj<Cycle>> {
        refuse_keywords(keywords, class, &CYCLE, Special::Init)?;
        let iterator = Slot::new(Some(ops::iter(iterable)?));
        Obj::with_class(class, Cycle { iterator, seen: List::from_vec(Vec::new()), index: Cell::new(0) })
    }
}

#[derive(Trace, Payload)]
#[payload(REPEAT)]
struct Repeat {
    item: Value,
    remaining: Cell<Option<i64>>,
}

impl Iterate for Repeat {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        if this.remaining.get() == Some(0) {
            return Ok(None);
        }
        this.remaining.set(this.remaining.get().map(|remaining| remaining - 1));
        Ok(Some(this.item.clone()))
    }
}

#[builtins("itertools.repeat")]
mod repeat {
    use super::*;

    #[def("__new__(cls, object, times=...)")]
    fn new(class: &Obj<Class>, item: &Value, times: Option<i64>) -> PyResult<Obj<Repeat>> {
        Obj::with_class(class, Repeat { item: item.clone(), remaining: Cell::new(times.map(|times| times.max(0))) })
    }

    #[def("__length_hint__(self, /)")]
    fn length_hint(this: &Obj<Repeat>) -> PyResult<i64> {
        this.remaining.get().ok_or_else(|| error!(TypeError, "len() of unsized object"))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Repeat>) -> PyResult {
        show(this.as_value(), this.item.clone(), this.remaining.get().map(Value::from))
    }
}
