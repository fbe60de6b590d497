//! The iterators that belong to no container, and what all built-in iterators share.

mod adapters;
mod lockstep;
mod sources;

pub(crate) use adapters::enumerated;
pub use adapters::{ENUMERATE, FILTER};
pub(crate) use lockstep::take_listed_pairs;
pub use lockstep::{MAP, ZIP};
pub use sources::{REVERSED, by_calling, by_index};

use crate::ops::End;
use crate::prelude::*;

/// Gives the two parts of an iterator's next item, without the tuple.
pub type NextPair = fn(&Value) -> PyResult<Option<[Value; 2]>>;

/// `None` unless every item of the iterator is a pair that it makes itself.
#[inline(always)]
pub fn pair_maker(iterator: &Value) -> Option<NextPair> {
    let maker = super::dict::pair_maker(iterator)
        .or_else(|| adapters::pair_maker(iterator))
        .or_else(|| lockstep::pair_maker(iterator));
    maker.filter(|_| iterator.has_native_class())
}

/// A builtin of the running code, for `__reduce__`. Looking it up can run Python code, so do that before reading any state.
pub fn builtin(name: &Obj<Str>) -> PyResult {
    let current = crate::exec::thread::with_frame(|frame| Some(frame?.running_function().builtins().clone()));
    current
        .as_ref()
        .unwrap_or(crate::modules::builtins::dict())
        .get(name.as_value())?
        .ok_or_else(|| error!(AttributeError, "{name}"))
}

/// `__reduce__` for an iterator at an index of a sequence, which it has let go of if it is exhausted.
pub fn reduce_at(maker: Value, sequence: Option<Value>, index: i64, empty: Value) -> Value {
    match sequence {
        Some(sequence) => (maker, Tuple::of([sequence]), index).into(),
        None => (maker, Tuple::of([empty])).into(),
    }
}

/// The argument of `__setstate__` for such an iterator.
pub fn saved_index(state: &Value) -> PyResult<i64> {
    if !state.is_instance(&super::int::INT) {
        fail!(TypeError, "an integer is required");
    }
    ops::to_i64(state)
}

/// A constructor that takes no keywords lets them pass if a subclass overrides its `partner`, which may want them:
/// `__init__` for `__new__`, and the other way round.
#[inline]
pub fn refuse_keywords(keywords: Keywords, class: &Class, def: &'static TypeDef, partner: Special) -> PyResult<()> {
    if keywords.is_empty() { Ok(()) } else { require_override(class, def, partner) }
}

#[cold]
fn require_override(class: &Class, def: &'static TypeDef, method: Special) -> PyResult<()> {
    if class.shares(def.class(), method) {
        fail!(TypeError, "{}() takes no keyword arguments", def.class().name());
    }
    Ok(())
}

/// The result of a function that an iterator calls for an item. Its `StopIteration` ends the iteration.
#[inline(always)]
pub fn or_end<T>(result: PyResult<T>) -> PyResult<Option<T>> {
    ops::Silently::result(result)
}

/// The next item whose truth, or that of the predicate for it, is as wanted. `None` and `bool` are no predicates.
pub fn next_matching<E: End>(iterator: &Value, predicate: &Value, wanted: bool) -> PyResult<Option<Value>> {
    let tests_items = predicate.is_none() || super::int::BOOL.class().is(predicate);
    while let Some(item) = E::next(iterator)? {
        match E::result(if tests_items { ops::truth(&item) } else { holds(predicate, &item) })? {
            Some(truth) if truth == wanted => return Ok(Some(item)),
            Some(_) => crate::exec::interrupt::poll()?,
            None => break,
        }
    }
    Ok(None)
}

/// `bool(predicate(item))`
pub fn holds(predicate: &Value, item: &Value) -> PyResult<bool> {
    ops::truth(&ops::call(predicate, [item])?)
}
