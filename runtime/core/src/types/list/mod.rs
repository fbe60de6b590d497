//! `list`

mod iterators;
mod merge;
mod sort;

pub(crate) use iterators::forward as iterator;
pub use iterators::{LIST_ITERATOR, ListIterator};
pub use sort::sort;

use super::iterators::refuse_keywords;
use super::sequence::{self, Subscript};
use super::slice::{Bounds, Span};
use crate::memory::ensure_room;
use crate::ops::fast::position;
use crate::prelude::*;

pub static LIST: TypeDef = TypeDef::of::<List>("list")
    .matches_as(Collection::Sequence)
    .doc("A mutable sequence: empty, or of the items of an iterable.")
    .core(Core::List)
    .converts(|iterable| ops::to_vec(iterable).map(Value::from))
    .members(&[methods::MEMBERS])
    .subclassable()
    .sequence()
    .unhashable();

/// `list[key]`
#[inline(never)]
pub fn get_item(list: &Obj<List>, key: &Value) -> PyResult {
    match Subscript::of(key, "list")? {
        Subscript::Index(index) => {
            list.get(position(index, list.len())).ok_or_else(|| error!(IndexError, "list index out of range"))
        }
        Subscript::Slice(bounds) => get_slice(list, bounds),
    }
}

#[inline(always)]
pub(crate) fn get_slice(list: &Obj<List>, bounds: Bounds) -> PyResult {
    select(list, bounds).map(Value::from)
}

#[inline(always)]
pub(crate) fn select(list: &List, bounds: Bounds) -> PyResult<Vec<Value>> {
    let span = bounds.fit(list.len());
    ensure_room(span.count * size_of::<Value>())?;
    Ok(list.scan(
        #[inline(always)]
        |items| sequence::select(items, span),
    ))
}

/// `list[key] = value`
pub fn set_item(list: &Obj<List>, key: &Value, value: &Value) -> PyResult<()> {
    match Subscript::of(key, "list")? {
        Subscript::Index(index) => {
            list.replace(position(index, list.len()), value.clone()).map(drop).map_err(|_| no_such_place())
        }
        Subscript::Slice(bounds) => set_slice(list, bounds, value),
    }
}

#[cold]
fn no_such_place() -> Raised {
    error!(IndexError, "list assignment index out of range")
}

#[inline(always)]
pub(crate) fn set_slice(list: &Obj<List>, bounds: Bounds, value: &Value) -> PyResult<()> {
    if let (Some(range), Some(new)) = (bounds.fit(list.len()).as_range(), value.exact::<List>())
        && list.overwrite(range, new)
    {
        return Ok(());
    } else if value.exact::<List>().is_none() && !ops::is_iterable(value) {
        fail!(TypeError, "must assign iterable to extended slice");
    }
    assign(list, bounds, ops::to_vec(value)?)
}

/// `list[bounds] = new`
#[inline(always)]
pub(crate) fn assign(list: &List, bounds: Bounds, new: Vec<Value>) -> PyResult<()> {
    let span = bounds.fit(list.len());
    let Some(range) = span.as_range() else { return assign_extended(list, span, new) };
    list.reserve(new.len().saturating_sub(range.len()))?;
    crate::memory::recycle(list.splice(range, new));
    Ok(())
}

#[inline(never)]
fn assign_extended(list: &List, span: Span, mut new: Vec<Value>) -> PyResult<()> {
    if new.len() != span.count {
        fail!(ValueError, "attempt to assign sequence of size {} to extended slice of size {}", new.len(), span.count);
    }
    // The old items are dropped only once every new one is in place.
    for (position, item) in span.positions().zip(&mut new) {
        *item = list.replace(position, std::mem::take(item)).unwrap_or_default();
    }
    Ok(())
}

pub fn extend(list: &Obj<List>, iterable: &Value) -> PyResult<()> {
    if let Some(other) = iterable.exact::<List>().or(list.is(iterable).then_some(list)) {
        list.reserve(other.len())?;
        list.extend_from_list(other);
    } else if let Some(tuple) = iterable.exact::<Tuple>() {
        list.reserve(tuple.len())?;
        list.extend_from_slice(tuple);
    } else {
        let items = ops::items(iterable)?;
        // A hint that cannot even be added to the length is taken for a wrong one.
        let hint = ops::length_hint(iterable)?.filter(|hint| hint + list.len() <= isize::MAX as usize);
        list.reserve(hint.unwrap_or(0))?;
        for item in items {
            list.try_push(item?).map_err(|_| exceptions::memory_error())?;
        }
    }
    Ok(())
}

fn clear(list: &List) {
    list.swap(Vec::new()).into_iter().rev().for_each(drop);
}

#[builtins("list")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    #[shown_as("(cls, iterable=(), /)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<List>> {
        List::with_class(class)
    }

    #[def("__init__(self, iterable=..., /, **kwargs)")]
    #[shown_as("(self, iterable=(), /)")]
    fn init(this: &Obj<List>, iterable: Option<&Value>, keywords: Keywords) -> PyResult<()> {
        if !keywords.is_empty() {
            refuse_keywords(keywords, &this.as_value().class(), &LIST, Special::New)?;
        }
        clear(this);
        iterable.map_or(Ok(()), |iterable| extend(this, iterable))
    }

    #[def("__len__(self, /)")]
    fn len(this: &Obj<List>) -> usize {
        this.len()
    }

    #[def("__getitem__(self, key, /)")]
    fn get(this: &Obj<List>, key: &Value) -> PyResult {
        get_item(this, key)
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set(this: &Obj<List>, key: &Value, value: &Value) -> PyResult<()> {
        set_item(this, key, value)
    }

    #[def("__delitem__(self, key, /)")]
    fn delete(this: &Obj<List>, key: &Value) -> PyResult<()> {
        let span = match Subscript::of(key, "list")? {
            Subscript::Index(index) => {
                return this.remove(position(index, this.len())).map(drop).ok_or_else(no_such_place);
            }
            Subscript::Slice(bounds) => bounds.fit(this.len()),
        };
        match span.as_range() {
            Some(range) => this.splice(range, Vec::new()),
            None if span.step > 0 => this.remove_each(span.positions()),
            None => this.remove_each(span.positions().rev()),
        };
        Ok(())
    }

    #[def("__contains__(self, key, /)")]
    fn contains(this: &Obj<List>, item: &Value) -> PyResult<bool> {
        Ok(sequence::find(&**this, item, 0, usize::MAX)?.is_some())
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<List>) -> Value {
        iterators::forward(this)
    }

    /// An iterator from the last item to the first.
    #[def("__reversed__(self, /)")]
    fn reversed(this: &Obj<List>) -> Value {
        iterators::backward(this)
    }

    #[def("__add__(self, value, /)")]
    fn add(this: &Obj<List>, other: &Value) -> PyResult<Vec<Value>> {
        let Some(other) = other.downcast::<List>() else {
            fail!(TypeError, "can only concatenate list (not \"{}\") to list", other.type_name())
        };
        sequence::concatenate(&**this, other)
    }

    #[def("__iadd__(self, value, /)")]
    fn add_in_place(this: &Obj<List>, other: &Value) -> PyResult {
        extend(this, other).map(|()| this.to_value())
    }

    #[def("__mul__(self, value, /)")]
    #[def("__rmul__(self, value, /)")]
    fn repeat(this: &Obj<List>, count: &Value) -> PyResult<Vec<Value>> {
        sequence::repeat(&**this, sequence::repetitions(count)?)
    }

    #[def("__imul__(self, value, /)")]
    fn repeat_in_place(this: &Obj<List>, count: &Value) -> PyResult {
        let count = sequence::repetitions(count)?;
        if count != 1 {
            this.swap(sequence::repeat(&**this, count)?);
        }
        Ok(this.to_value())
    }

    #[comparisons]
    fn compare(this: &Obj<List>, other: &Value, op: CompareOp) -> PyResult {
        match other.downcast::<List>() {
            Some(other) if op.is_equality() && this.len() != other.len() => Ok((op == CompareOp::Ne).into()),
            Some(other) => sequence::compare(&**this, other, op),
            None => Ok(Value::NOT_IMPLEMENTED),
        }
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<List>) -> PyResult {
        let Some(_guard) = ops::ReprGuard::enter(this.as_value()) else { return Ok("[...]".into()) };
        sequence::show("[", &mut this.iter(), "]")
    }

    /// Its size in memory, in bytes.
    #[def("__sizeof__(self, /)")]
    fn size(this: &Obj<List>) -> usize {
        40 + this.capacity() * size_of::<Value>()
    }

    /// The type with its parameters, as in list[int].
    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        crate::types::class::generic_alias(class, key)
    }

    /// Adds an item at the end.
    #[def("append(self, object, /)")]
    fn append(this: &Obj<List>, item: &Value) -> PyResult<()> {
        this.try_push(item.clone()).map_err(|_| exceptions::memory_error())
    }

    /// Adds the items of an iterable at the end.
    #[def("extend(self, iterable, /)")]
    fn extend_method(this: &Obj<List>, iterable: &Value) -> PyResult<()> {
        extend(this, iterable)
    }

    /// Puts an item before the one at an index.
    #[def("insert(self, index, object, /)")]
    fn insert(this: &Obj<List>, index: i64, item: &Value) -> PyResult<()> {
        this.reserve(1)?;
        this.insert(if index < 0 { (index + this.len() as i64).max(0) } else { index } as usize, item.clone());
        Ok(())
    }

    /// Removes and returns the item at an index, by default the last.
    #[def("pop(self, index=-1, /)")]
    fn pop(this: &Obj<List>, index: i64) -> PyResult {
        match if index == -1 { this.pop() } else { this.remove(position(index, this.len())) } {
            Some(item) => Ok(item),
            None if this.is_empty() => fail!(IndexError, "pop from empty list"),
            None => fail!(IndexError, "pop index out of range"),
        }
    }

    /// Removes the first item that equals a value.
    #[def("remove(self, value, /)")]
    fn remove(this: &Obj<List>, value: &Value) -> PyResult<()> {
        let Some(position) = sequence::find(&**this, value, 0, usize::MAX)? else {
            fail!(ValueError, "list.remove(x): x not in list")
        };
        this.remove(position);
        Ok(())
    }

    /// Removes every item.
    #[def("clear(self, /)")]
    fn clear_method(this: &Obj<List>) {
        clear(this);
    }

    /// A new list of the same items.
    #[def("copy(self, /)")]
    fn copy(this: &Obj<List>) -> PyResult<Vec<Value>> {
        this.try_to_vec()
    }

    /// The index of the first item that equals a value.
    #[def("index(self, value, start=0, stop=..., /)")]
    fn index(this: &Obj<List>, value: &Value, start: &Value, stop: Option<&Value>) -> PyResult<usize> {
        sequence::index(&**this, value, start, stop, "list")
    }

    /// How many items equal a value.
    #[def("count(self, value, /)")]
    fn count(this: &Obj<List>, value: &Value) -> PyResult<usize> {
        sequence::count(&**this, value)
    }

    /// Reverses the list in place.
    #[def("reverse(self, /)")]
    fn reverse(this: &Obj<List>) {
        this.reverse();
    }

    /// Sorts the list in place. Equal items keep their order.
    #[def("sort(self, /, *, key=None, reverse=False)")]
    fn sort_method(this: &Obj<List>, key: Option<&Value>, reverse: bool) -> PyResult<()> {
        // The list looks empty meanwhile, and any change leaves it with an allocation.
        let mut items = this.swap(Vec::new());
        let sorted = sort(&mut items, key, reverse);
        let intruders = this.swap(items);
        if sorted.is_ok() && intruders.capacity() > 0 {
            fail!(ValueError, "list modified during sort");
        }
        sorted
    }
}
