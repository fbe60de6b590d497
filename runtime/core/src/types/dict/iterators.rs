//! The iterators over a dict's keys, values and items, in both directions.

use std::cell::Cell;

use crate::memory::Ref;
use crate::prelude::*;
use crate::types::iterators::{NextPair, builtin};

#[derive(Clone, Copy, PartialEq, Eq, Trace)]
pub enum Part {
    Keys,
    Values,
    Items,
}

const fn define(name: &'static str) -> TypeDef {
    TypeDef::of::<DictIterator>(name).members(&[methods::MEMBERS]).iterator::<DictIterator>()
}

static KEY_ITERATOR: TypeDef = define("dict_keyiterator");
static VALUE_ITERATOR: TypeDef = define("dict_valueiterator");
static ITEM_ITERATOR: TypeDef = define("dict_itemiterator");
static BACKWARD: [TypeDef; 3] =
    [define("dict_reversekeyiterator"), define("dict_reversevalueiterator"), define("dict_reverseitemiterator")];

#[derive(Trace, Payload)]
#[payload(KEY_ITERATOR)]
struct DictIterator {
    dict: Slot<Option<Obj<Dict>>>,
    position: Cell<usize>,
    /// The length that the dict must keep. One that no dict has, once it has changed.
    length: Cell<usize>,
    remaining: Cell<usize>,
    part: Part,
    is_backward: bool,
}

fn start(def: &'static TypeDef, dict: &Obj<Dict>, part: Part, is_backward: bool) -> Value {
    let (position, length) = (Cell::new(if is_backward { dict.end() } else { 0 }), Cell::new(dict.len()));
    let dict = Slot::new(Some(dict.clone()));
    Obj::with_def(def, DictIterator { dict, position, remaining: length.clone(), length, part, is_backward }).into()
}

pub fn forward(dict: &Obj<Dict>, part: Part) -> Value {
    start([&KEY_ITERATOR, &VALUE_ITERATOR, &ITEM_ITERATOR][part as usize], dict, part, false)
}

pub fn backward(dict: &Obj<Dict>, part: Part) -> Value {
    start(&BACKWARD[part as usize], dict, part, true)
}

pub(crate) fn pair_maker(iterator: &Value) -> Option<NextPair> {
    iterator.downcast::<DictIterator>().filter(|iterator| iterator.part == Part::Items)?;
    Some(|this| this.downcast().map_or(Ok(None), DictIterator::pair))
}

impl Iterate for DictIterator {
    #[inline(always)]
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        match this.usual_next() {
            found @ Some(_) => Ok(found),
            None => DictIterator::any_next(this.borrowed()),
        }
    }
}

impl DictIterator {
    /// The next key or value, going forward, if nothing is in the way.
    #[inline(always)]
    fn usual_next(&self) -> Option<Value> {
        let (position, remaining) = (self.position.get(), self.remaining.get().checked_sub(1)?);
        let is_usual =
            |dict: &&Obj<Dict>| dict.len() == self.length.get() && !self.is_backward && self.part != Part::Items;
        let found =
            self.dict.peek(|dict| dict.as_ref().filter(is_usual)?.part_at(position, self.part == Part::Keys))?;
        self.position.set(position + 1);
        self.remaining.set(remaining);
        Some(found)
    }

    #[inline(never)]
    fn any_next(this: Ref<Obj<Self>>) -> PyResult<Option<Value>> {
        Ok(DictIterator::pair(&this)?.map(|[key, value]| match this.part {
            Part::Keys => key,
            Part::Values => value,
            Part::Items => (key, value).into(),
        }))
    }

    #[inline(always)]
    fn pair(this: &Obj<Self>) -> PyResult<Option<[Value; 2]>> {
        let Some(dict) = this.dict.get() else { return Ok(None) };
        if dict.len() != this.length.get() {
            this.length.set(usize::MAX);
            fail!(RuntimeError, "dictionary changed size during iteration");
        }
        let position = this.position.get();
        let found = match this.is_backward {
            true if position > dict.end() => None,
            true => dict.item_before(position),
            false => dict.item_from(position),
        };
        let Some((position, item)) = found else {
            this.dict.set(None);
            return Ok(None);
        };
        if this.remaining.get() == 0 {
            this.dict.set(None);
            fail!(RuntimeError, "dictionary keys changed during iteration");
        }
        this.position.set(position + usize::from(!this.is_backward));
        this.remaining.set(this.remaining.get() - 1);
        Ok(Some([item.key, item.value]))
    }
}

#[builtins]
mod methods {
    use super::*;

    #[def("__length_hint__(self, /)")]
    fn length_hint(this: &Obj<DictIterator>) -> usize {
        if this.dict.get().is_some_and(|dict| dict.len() == this.length.get()) { this.remaining.get() } else { 0 }
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<DictIterator>) -> PyResult<(Value, Obj<Tuple>)> {
        let (position, length, remaining) = (this.position.clone(), this.length.clone(), this.remaining.clone());
        let copy = DictIterator { dict: Slot::new(this.dict.get()), position, length, remaining, ..**this };
        Ok((builtin(name!("iter"))?, Tuple::of([ops::to_vec(&Value::new(copy))?.into()])))
    }
}
