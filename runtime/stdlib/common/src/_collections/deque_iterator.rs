//! The iterators over a deque.

use std::cell::Cell;

use ophid_runtime::prelude::*;

use super::deque::{Deque, mutated};

const fn define(name: &'static str) -> TypeDef {
    TypeDef::of::<DequeIterator>(name).members(&[methods::MEMBERS]).iterator::<DequeIterator>()
}

pub static FORWARD: TypeDef = define("collections._deque_iterator");
pub static BACKWARD: TypeDef = define("collections._deque_reverse_iterator");

#[derive(Trace, Payload)]
#[payload(FORWARD)]
pub struct DequeIterator {
    deque: Obj<Deque>,
    version: usize,
    remaining: Cell<usize>,
    is_backward: bool,
}

pub fn start(deque: &Obj<Deque>, is_backward: bool) -> Obj<DequeIterator> {
    let (version, remaining) = (deque.version(), Cell::new(deque.len()));
    let def = if is_backward { &BACKWARD } else { &FORWARD };
    Obj::with_def(def, DequeIterator { deque: deque.clone(), version, remaining, is_backward })
}

impl Iterate for DequeIterator {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let remaining = this.remaining.get();
        if this.deque.version() != this.version && (remaining > 0 || !this.is_backward) {
            this.remaining.set(0);
            return Err(mutated(&exc::RuntimeError));
        } else if remaining == 0 {
            return Ok(None);
        }
        this.remaining.set(remaining - 1);
        Ok(this.deque.get(if this.is_backward { remaining - 1 } else { this.deque.len().wrapping_sub(remaining) }))
    }
}

#[builtins]
mod methods {
    use super::*;

    #[def("__new__(cls, deque, index=0, /)")]
    fn new(class: &Obj<Class>, deque: &Obj<Deque>, index: i64) -> Obj<DequeIterator> {
        let iterator = start(deque, class.is(BACKWARD.class()));
        iterator.remaining.set(deque.len().saturating_sub(index.max(0) as usize));
        iterator
    }

    #[def("__length_hint__(self, /)")]
    fn length_hint(this: &Obj<DequeIterator>) -> usize {
        this.remaining.get()
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<DequeIterator>) -> (Obj<Class>, (Obj<Deque>, usize)) {
        (this.as_value().class(), (this.deque.clone(), this.deque.len().saturating_sub(this.remaining.get())))
    }
}
