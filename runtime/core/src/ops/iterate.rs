//! The iterator protocol, and unpacking.

use crate::exec::{interrupt, stack};
use crate::memory::{Ref, shapes};
use crate::prelude::*;

/// Whether [`iter`] has a method to try.
#[inline]
pub fn is_iterable(object: &Value) -> bool {
    object.with_class(|class| class.has_special(Special::Iter)) || is_indexed(object)
}

/// Whether its `__getitem__` may take positions.
pub fn is_indexed(object: &Value) -> bool {
    let Some(method) = object.special(Special::GetItem) else { return false };
    let owner = method.downcast::<crate::call::MethodDescriptor>().map(|method| method.owner.class());
    !object.class().def().is_keyed && !owner.and_then(|owner| owner.foreign()).is_some_and(|foreign| foreign.is_keyed)
}

pub fn iter(object: &Value) -> PyResult {
    if let Some(list) = object.exact::<List>() {
        return Ok(crate::types::list::iterator(list));
    } else if let Some(tuple) = object.exact::<Tuple>() {
        return Ok(crate::types::tuple::iterator(tuple));
    } else if object.exact::<crate::exec::generator::Generator>().is_some() {
        return Ok(object.clone());
    } else if let Some(set) = crate::types::set::Set::plain(object) {
        return Ok(crate::types::set::iterator::over(set));
    }
    match object.special(Special::Iter) {
        Some(method) if !method.is_none() => {
            let iterator = ops::call_unbound(method, Args::new(std::slice::from_ref(object)))?;
            if shapes::info(iterator.shape()).next.is_none() && iterator.special(Special::Next).is_none() {
                fail!(TypeError, "iter() returned non-iterator of type '{}'", iterator.type_name());
            }
            Ok(iterator)
        }
        None if is_indexed(object) => Ok(crate::types::iterators::by_index(object.clone())),
        _ => fail!(TypeError, "'{}' object is not iterable", object.type_name()),
    }
}

/// Whether a compiled loop goes through it by position, and so makes no iterator.
#[inline]
pub(crate) fn is_counted_through(object: &Value) -> bool {
    object.exact::<List>().is_some()
        || object.exact::<Tuple>().is_some()
        || object.downcast::<List>().is_some()
            && object.is_known_to(|protocol| protocol.plain_iter)
            && object.special(Special::Next).is_none()
        || object.exact::<Str>().is_some_and(|text| text.is_ascii())
        || object.exact::<crate::types::bytes::Bytes>().is_some()
}

/// `None` instead of `StopIteration`.
#[inline(always)]
pub fn next(iterator: &Value) -> PyResult<Option<Value>> {
    // Built-in iterators can be wrapped in each other to any depth.
    stack::check("")?;
    shapes::info(iterator.shape()).next.unwrap_or(next_by_method)(iterator.borrowed())
}

fn next_by_method(iterator: Ref) -> PyResult<Option<Value>> {
    match ops::call_special(&iterator, Special::Next, []).unless(&exc::StopIteration)? {
        Some(None) => fail!(TypeError, "'{}' object is not an iterator", iterator.type_name()),
        item => Ok(item.flatten()),
    }
}

/// How an adapter treats the `StopIteration` that ends it.
pub trait End {
    fn next(iterator: &Value) -> PyResult<Option<Value>>;

    /// The result of a function that the adapter calls for an item.
    fn result<T>(result: PyResult<T>) -> PyResult<Option<T>>;
}

/// It becomes `None`, and is not made at all where that can be spared.
pub struct Silently;

/// It stays an exception, unless it is a bare one that a built-in iterator has not made yet.
pub struct WithStop;

impl End for Silently {
    #[inline(always)]
    fn next(iterator: &Value) -> PyResult<Option<Value>> {
        next(iterator)
    }

    #[inline(always)]
    fn result<T>(result: PyResult<T>) -> PyResult<Option<T>> {
        result.unless(&exc::StopIteration)
    }
}

impl End for WithStop {
    fn next(iterator: &Value) -> PyResult<Option<Value>> {
        stack::check("")?;
        match iterator.with_class(|class| class.def().next_or_stop.filter(|_| class.is_native())) {
            Some(next) => next(iterator.borrowed()),
            None => {
                ops::call_special(iterator, Special::Next, [])?.map_or_else(|| next(iterator), |item| Ok(Some(item)))
            }
        }
    }

    #[inline(always)]
    fn result<T>(result: PyResult<T>) -> PyResult<Option<T>> {
        result.map(Some)
    }
}

/// The items of an iterable, for a Rust loop. Lists and tuples need no iterator object.
pub struct Iter {
    source: Value,
    /// `None` if the source is an iterator.
    index: Option<usize>,
}

#[inline]
pub fn items(iterable: &Value) -> PyResult<Iter> {
    if iterable.exact::<List>().is_some() || iterable.exact::<Tuple>().is_some() {
        return Ok(Iter { source: iterable.clone(), index: Some(0) });
    }
    Ok(Iter { source: iter(iterable)?, index: None })
}

impl Iterator for Iter {
    type Item = PyResult;

    #[inline]
    fn next(&mut self) -> Option<PyResult> {
        let Some(index) = &mut self.index else {
            return interrupt::poll().and_then(|()| next(&self.source)).transpose();
        };
        let item = match self.source.exact::<List>() {
            Some(list) => list.get(*index),
            None => self.source.exact::<Tuple>()?.get(*index).cloned(),
        };
        *index += 1;
        item.map(Ok)
    }
}

/// `list(iterable)`
#[inline]
pub fn to_vec(iterable: &Value) -> PyResult<Vec<Value>> {
    if let Some(list) = iterable.exact::<List>() {
        return list.try_to_vec();
    } else if let Some(tuple) = iterable.exact::<Tuple>() {
        return crate::memory::ensure_room(size_of_val(tuple.as_slice())).map(|()| tuple.to_vec());
    }
    collect(iterable)
}

fn collect(iterable: &Value) -> PyResult<Vec<Value>> {
    let items = items(iterable)?;
    let mut collected = match ops::length_hint(iterable)? {
        Some(length @ 33..) => crate::memory::try_vec(length)?,
        length => crate::memory::short_vec(length.unwrap_or(16)),
    };
    for item in items {
        crate::memory::try_push(&mut collected, item?)?;
    }
    Ok(collected)
}

fn items_to_unpack(iterable: &Value) -> PyResult<Iter> {
    if iterable.exact::<Tuple>().is_none() && !is_iterable(iterable) {
        fail!(TypeError, "cannot unpack non-iterable {} object", iterable.type_name());
    }
    items(iterable)
}

/// Fills `targets`, which must be as many as the items.
pub fn unpack(iterable: &Value, targets: &mut [Value]) -> PyResult<()> {
    // Dropping what a target held could change the list.
    let are_empty = targets.iter().all(|target| !target.is_heap());
    if let Some(list) = iterable.exact::<List>().filter(|list| are_empty && list.len() == targets.len()) {
        list.scan(|items| targets.clone_from_slice(items));
        return Ok(());
    }
    let (mut items, expected) = (items_to_unpack(iterable)?, targets.len());
    for (got, target) in targets.iter_mut().enumerate() {
        let too_few = || fail!(ValueError, "not enough values to unpack (expected {expected}, got {got})");
        *target = items.next().unwrap_or_else(too_few)?;
    }
    if items.next().transpose()?.is_none() {
        return Ok(());
    }
    if items.index.is_some() || iterable.exact::<Dict>().is_some() {
        fail!(ValueError, "too many values to unpack (expected {expected}, got {})", ops::len(iterable)?);
    }
    fail!(ValueError, "too many values to unpack (expected {expected})")
}

/// Fills `targets`, of which the one at `star` takes a list of the items that the others leave.
pub fn unpack_starred(iterable: &Value, targets: &mut [Value], star: usize) -> PyResult<()> {
    let mut items: Vec<Value> = items_to_unpack(iterable)?.collect::<PyResult<_>>()?;
    let (least, got) = (targets.len() - 1, items.len());
    if got < least {
        fail!(ValueError, "not enough values to unpack (expected at least {least}, got {got})");
    }
    let rest: Vec<Value> = items.drain(star..star + got - least).collect();
    items.insert(star, rest.into());
    targets.swap_with_slice(&mut items);
    Ok(())
}
