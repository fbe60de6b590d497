//! The iterator of strings and buffers, which goes by position and sees changes.

use std::cell::Cell;

use crate::call::Member;
use crate::prelude::*;
use crate::types::iterators;

/// Gives the item at a position, which for a `str` is in bytes, and the next position.
pub type Step = fn(&Value, usize) -> PyResult<Option<(Value, usize)>>;

/// What a type says about its iterator.
pub struct Walk {
    /// Has the payload [`Cursor`].
    pub def: &'static TypeDef,
    pub step: Step,
    pub length: fn(&Value) -> Option<usize>,
}

#[derive(Trace, Payload)]
#[payload(crate::types::str::STR_ITERATOR)]
pub struct Cursor {
    /// Empty once it is exhausted.
    sequence: Slot<Option<Value>>,
    position: Cell<usize>,
    walk: &'static Walk,
}

impl Walk {
    pub fn start(&'static self, sequence: &Value) -> Obj<Cursor> {
        Obj::with_def(
            self.def,
            Cursor { sequence: Slot::new(Some(sequence.clone())), position: Cell::new(0), walk: self },
        )
    }
}

impl Cursor {
    /// The type of an iterator that can be pickled.
    pub const fn type_def(name: &'static str) -> TypeDef {
        const MEMBERS: &[&[Member]] = &[methods::MEMBERS];
        TypeDef::of::<Cursor>(name).members(MEMBERS).iterator::<Cursor>()
    }

    fn index(&self, sequence: &Value) -> usize {
        sequence.downcast::<Str>().map_or(self.position.get(), |text| text.char_index(self.position.get()))
    }

    fn length(&self, sequence: &Value) -> usize {
        (self.walk.length)(sequence).unwrap_or_default()
    }
}

impl Iterate for Cursor {
    #[inline]
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let Some(sequence) = this.sequence.get() else { return Ok(None) };
        let Some((item, next)) = (this.walk.step)(&sequence, this.position.get())? else {
            this.sequence.set(None);
            return Ok(None);
        };
        this.position.set(next);
        Ok(Some(item))
    }
}

#[builtins]
mod methods {
    use super::*;

    /// Return the number of items that are left.
    #[def("__length_hint__(self, /)")]
    fn length_hint(this: &Obj<Cursor>) -> usize {
        this.sequence.get().map_or(0, |sequence| this.length(&sequence).saturating_sub(this.index(&sequence)))
    }

    /// Return what pickle needs to make it again.
    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Cursor>) -> PyResult {
        let iter = iterators::builtin(name!("iter"))?;
        let index = this.sequence.get().map_or(0, |sequence| this.index(&sequence));
        let empty = if this.walk.def.name().starts_with("str") { "".into() } else { Tuple::empty().to_value() };
        Ok(iterators::reduce_at(iter, this.sequence.get(), index as i64, empty))
    }

    /// Move to an index.
    #[def("__setstate__(self, index, /)")]
    fn set_state(this: &Obj<Cursor>, index: i64) {
        if let Some(sequence) = this.sequence.get() {
            let index = (index.max(0) as usize).min(this.length(&sequence));
            this.position.set(sequence.downcast::<Str>().map_or(index, |text| text.byte_offset(index)));
        }
    }
}
