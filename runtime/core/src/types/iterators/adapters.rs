//! `enumerate` and `filter`

use super::{NextPair, next_matching, refuse_keywords};
use crate::object::Adapt;
use crate::ops::{End, Silently};
use crate::prelude::*;

pub static ENUMERATE: TypeDef = TypeDef::of::<Enumerate>("enumerate")
    .doc("Pairs each item of an iterable with a count, which begins at start.")
    .members(&[enumerate::MEMBERS])
    .iterator::<Enumerate>()
    .subclassable();
pub static FILTER: TypeDef = TypeDef::of::<Filter>("filter")
    .doc("The items for which a function is true, or with None for it, those that are true themselves.")
    .members(&[filter::MEMBERS])
    .iterator::<Filter>()
    .subclassable();

#[derive(Trace, Payload)]
#[payload(ENUMERATE)]
struct Enumerate {
    iterator: Value,
    #[untraced]
    count: Slot<Value>,
}

impl Adapt for Enumerate {
    fn step<E: End>(this: &Obj<Self>) -> PyResult<Option<Value>> {
        Ok(Enumerate::pair::<E>(this)?.map(|pair| Tuple::of(pair).into()))
    }
}

pub(super) fn pair_maker(iterator: &Value) -> Option<NextPair> {
    iterator.downcast::<Enumerate>()?;
    Some(|this| this.downcast().map_or(Ok(None), Enumerate::pair::<Silently>))
}

impl Enumerate {
    #[inline(always)]
    fn pair<E: End>(this: &Obj<Self>) -> PyResult<Option<[Value; 2]>> {
        let Some(item) = E::next(&this.iterator)? else { return Ok(None) };
        let next = this.count.peek(|count| ops::fast::ints(BinaryOp::Add, count.as_small_int()?, 1));
        let count =
            this.count.replace(next.map_or_else(|| ops::binary(BinaryOp::Add, &this.count.get(), &1.into()), Ok)?);
        Ok(Some([count, item]))
    }
}

#[builtins("enumerate")]
mod enumerate {
    use super::*;

    #[def("__new__(cls, iterable=..., start=0)")]
    #[shown_as("(cls, iterable, start=0)")]
    fn new(class: &Obj<Class>, iterable: Option<&Value>, start: &Value) -> PyResult<Obj<Enumerate>> {
        let Some(iterable) = iterable else { fail!(TypeError, "enumerate() missing required argument 'iterable'") };
        Obj::with_class(class, Enumerate { count: Slot::new(ops::index(start)?), iterator: ops::iter(iterable)? })
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Enumerate>) -> Value {
        (this.as_value().class(), (this.iterator.clone(), this.count.get())).into()
    }

    /// The type with its parameter, as in enumerate[str].
    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        crate::types::class::generic_alias(class, key)
    }
}

#[derive(Trace, Payload)]
#[payload(FILTER)]
struct Filter {
    predicate: Value,
    iterator: Value,
}

impl Adapt for Filter {
    fn step<E: End>(this: &Obj<Self>) -> PyResult<Option<Value>> {
        next_matching::<E>(&this.iterator, &this.predicate, true)
    }
}

#[builtins("filter")]
mod filter {
    use super::*;

    #[def("__new__(cls, function, iterable, /, **kwargs)")]
    #[shown_as("(cls, function, iterable, /)")]
    fn new(class: &Obj<Class>, predicate: &Value, iterable: &Value, keywords: Keywords) -> PyResult<Obj<Filter>> {
        refuse_keywords(keywords, class, &FILTER, Special::Init)?;
        Obj::with_class(class, Filter { predicate: predicate.clone(), iterator: ops::iter(iterable)? })
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Filter>) -> Value {
        (this.as_value().class(), (this.predicate.clone(), this.iterator.clone())).into()
    }
}

/// `enumerate(iterator, count)`, which does not ask the iterator for one.
pub(crate) fn enumerated(iterator: Value, count: i64) -> Value {
    Value::new(Enumerate { iterator, count: Slot::new(count.into()) })
}
