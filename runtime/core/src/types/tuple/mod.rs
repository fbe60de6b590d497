//! `tuple`

mod iterator;
pub mod record;

pub(crate) use iterator::over as iterator;

use super::iterators::refuse_keywords;
use super::sequence::{self, Subscript};
use crate::memory::ensure_room;
use crate::ops::fast::position;
use crate::prelude::*;

pub static TUPLE: TypeDef = TypeDef::of::<Tuple>("tuple")
    .matches_as(Collection::Sequence)
    .doc("An immutable sequence: empty, or of the items of an iterable.")
    .core(Core::Tuple)
    .converts(|iterable| from_iterable(iterable).map(Value::from))
    .members(&[methods::MEMBERS])
    .subclassable()
    .sequence();

const PRIME_1: u64 = 11_400_714_785_074_694_791;
const PRIME_2: u64 = 14_029_467_366_897_019_727;
const PRIME_5: u64 = 2_870_177_450_012_600_261;

/// CPython's numbers, on which the order of a set of tuples depends: one round of xxHash for each item.
#[inline]
pub fn hash(items: &[Value]) -> PyResult<i64> {
    hash_with_suffix(items, items.len() as u64 ^ (PRIME_5 ^ 3_527_539))
}

/// [`hash`], which the tuple keeps.
#[inline]
pub(crate) fn kept_hash(tuple: &Tuple) -> PyResult<i64> {
    if tuple.hash.get() == 0 {
        tuple.hash.set(hash(tuple)?);
    }
    Ok(tuple.hash.get())
}

pub(super) fn hash_with_suffix(items: &[Value], suffix: u64) -> PyResult<i64> {
    #[inline(never)]
    fn hash_item(item: &Value) -> PyResult<i64> {
        crate::exec::stack::check(" while hashing a tuple")?;
        ops::hash(item)
    }
    let mut state = PRIME_5;
    for item in items {
        let hash = ops::known_hash(item).map_or_else(|| hash_item(item), Ok)?;
        state = state.wrapping_add((hash as u64).wrapping_mul(PRIME_2)).rotate_left(31).wrapping_mul(PRIME_1);
    }
    Ok(match state.wrapping_add(suffix) as i64 {
        -1 => 1_546_275_796,
        hash => hash,
    })
}

/// `tuple(iterable)`
pub fn from_iterable(iterable: &Value) -> PyResult<Obj<Tuple>> {
    if let Some(list) = iterable.exact::<List>() {
        return ensure_room(list.scan(size_of_val)).map(|()| list.scan(Tuple::from_slice));
    }
    iterable.exact().cloned().map_or_else(|| ops::to_vec(iterable).and_then(Tuple::try_from_vec), Ok)
}

/// `tuple[key]`
#[inline(never)]
pub fn get_item(tuple: &Obj<Tuple>, key: &Value) -> PyResult {
    let span = match Subscript::of(key, "tuple")? {
        Subscript::Index(index) => {
            let item = tuple.get(position(index, tuple.len())).cloned();
            return item.ok_or_else(|| error!(IndexError, "tuple index out of range"));
        }
        Subscript::Slice(bounds) => bounds.fit(tuple.len()),
    };
    ensure_room(if span.count == tuple.len() && span.step == 1 { 0 } else { span.count * size_of::<Value>() })?;
    Ok(Value::from(match span.as_range() {
        Some(_) if span.count == tuple.len() => to_exact(tuple),
        Some(range) => Tuple::from_slice(&tuple[range]),
        None => Tuple::try_from_vec(sequence::select(tuple, span))?,
    }))
}

/// The same items, not in an instance of a subclass.
fn to_exact(tuple: &Obj<Tuple>) -> Obj<Tuple> {
    tuple.as_value().exact().cloned().unwrap_or_else(|| Tuple::from_slice(tuple))
}

#[builtins("tuple")]
mod methods {
    use super::*;

    #[def("__new__(cls, iterable=..., /, **kwargs)")]
    #[shown_as("(cls, iterable=(), /)")]
    fn new(class: &Obj<Class>, iterable: Option<&Value>, keywords: Keywords) -> PyResult<Obj<Tuple>> {
        refuse_keywords(keywords, class, &TUPLE, Special::Init)?;
        if !std::ptr::eq(class.def(), &TUPLE) {
            fail!(TypeError, "tuple.__new__({0}) is not safe, use {0}.__new__()", class.message_name());
        }
        let items = iterable.map_or_else(|| Ok(Tuple::empty().clone()), from_iterable)?;
        if class.is_native() { Ok(items) } else { Tuple::with_class(class, &items) }
    }

    #[def("__len__(self, /)")]
    fn len(this: &Obj<Tuple>) -> usize {
        this.len()
    }

    #[def("__getitem__(self, key, /)")]
    fn get(this: &Obj<Tuple>, key: &Value) -> PyResult {
        get_item(this, key)
    }

    #[def("__contains__(self, key, /)")]
    fn contains(this: &Obj<Tuple>, item: &Value) -> PyResult<bool> {
        Ok(sequence::find(&**this, item, 0, usize::MAX)?.is_some())
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<Tuple>) -> Value {
        iterator::over(this)
    }

    #[def("__add__(self, value, /)")]
    fn add(this: &Obj<Tuple>, other: &Value) -> PyResult<Obj<Tuple>> {
        match other.downcast::<Tuple>() {
            Some(other) if other.is_empty() => Ok(to_exact(this)),
            Some(other) if this.is_empty() => Ok(to_exact(other)),
            Some(other) => sequence::concatenate(&**this, other).and_then(Tuple::try_from_vec),
            None => fail!(TypeError, "can only concatenate tuple (not \"{}\") to tuple", other.type_name()),
        }
    }

    #[def("__mul__(self, value, /)")]
    #[def("__rmul__(self, value, /)")]
    fn repeat(this: &Obj<Tuple>, count: &Value) -> PyResult<Obj<Tuple>> {
        match sequence::repetitions(count)? {
            1 => Ok(to_exact(this)),
            count => sequence::repeat(&**this, count).and_then(Tuple::try_from_vec),
        }
    }

    #[comparisons]
    fn compare(this: &Obj<Tuple>, other: &Value, op: CompareOp) -> PyResult {
        other.downcast::<Tuple>().map_or(Ok(Value::NOT_IMPLEMENTED), |other| sequence::compare(&**this, other, op))
    }

    #[def("__hash__(self, /)")]
    fn hash_method(this: &Obj<Tuple>) -> PyResult<i64> {
        kept_hash(this)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Tuple>) -> PyResult {
        let Some(_guard) = ops::ReprGuard::enter(this.as_value()) else { return Ok("(...)".into()) };
        sequence::show("(", &mut this.iter().cloned(), if this.len() == 1 { ",)" } else { ")" })
    }

    #[def("__getnewargs__(self, /)")]
    fn new_args(this: &Obj<Tuple>) -> Obj<Tuple> {
        Tuple::of([to_exact(this).into()])
    }

    /// Its size in memory, in bytes.
    #[def("__sizeof__(self, /)")]
    fn size(this: &Obj<Tuple>) -> usize {
        32 + size_of_val(this.as_slice())
    }

    /// The type with its parameters, as in tuple[int, str].
    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        crate::types::class::generic_alias(class, key)
    }

    /// The index of the first item that equals a value.
    #[def("index(self, value, start=0, stop=..., /)")]
    fn index(this: &Obj<Tuple>, value: &Value, start: &Value, stop: Option<&Value>) -> PyResult<usize> {
        sequence::index(&**this, value, start, stop, "tuple")
    }

    /// How many items equal a value.
    #[def("count(self, value, /)")]
    fn count(this: &Obj<Tuple>, value: &Value) -> PyResult<usize> {
        sequence::count(&**this, value)
    }
}
