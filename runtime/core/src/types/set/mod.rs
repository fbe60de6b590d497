//! `set` and `frozenset`

mod algebra;
pub(crate) mod iterator;
mod storage;
mod table;

pub use storage::Set;

use super::iterators::refuse_keywords;
use super::{dict, sequence};
use crate::prelude::*;
use table::Table;

pub static SET: TypeDef = TypeDef::of::<Set>("set")
    .doc("A mutable, unordered collection of distinct hashable objects.")
    .members(&[common::MEMBERS, mutable::MEMBERS])
    .converts(|iterable| Set::of(iterable).map(Value::new))
    .subclassable()
    .has_weakrefs()
    .unhashable();
pub static FROZENSET: TypeDef = TypeDef::of::<Set>("frozenset")
    .doc("An immutable, unordered collection of distinct hashable objects.")
    .members(&[common::MEMBERS, frozen::MEMBERS])
    .converts(|iterable| match iterable.has_class(FROZENSET.class()) {
        true => Ok(iterable.clone()),
        false => Set::of(iterable).map(|set| set.freeze().into()),
    })
    .subclassable()
    .has_weakrefs();

/// `{*items}`
pub fn from_items(items: &[Value]) -> PyResult {
    Set::of_items(items).map(|set| Obj::new_inline(set).into())
}

fn under_construction(set: &Value) -> PyResult<&Obj<Set>> {
    set.downcast().ok_or_else(|| error!(SystemError, "a set display is building a '{}'", set.type_name()))
}

/// Adds to the set that a display or a comprehension is building.
pub fn add(set: &Value, item: &Value) -> PyResult<()> {
    under_construction(set)?.add(item)
}

/// Likewise for `*iterable`.
pub fn update(set: &Value, iterable: &Value) -> PyResult<()> {
    under_construction(set)?.update(iterable)
}

/// A `set` or a `frozenset`, whichever `model` is or derives from.
fn like(model: &Obj<Set>, content: Set) -> Value {
    Obj::with_def(model.as_value().with_class(|class| class.def()), content).into()
}

/// Combines `this` with each of the others in turn, into a new set.
fn fold(this: &Set, op: BinaryOp, others: &[Value]) -> PyResult<Set> {
    let (result, rest) = match (op, others) {
        (BinaryOp::And, [first, rest @ ..]) => (this.intersection(first)?, rest),
        (BinaryOp::Sub, [first, rest @ ..]) => (this.difference(first)?, rest),
        (BinaryOp::Xor, [first, rest @ ..]) => (this.symmetric_difference(first)?, rest),
        _ => (this.copy()?, others),
    };
    let is_this = |other: &Value| other.downcast::<Set>().is_some_and(|other| std::ptr::eq(this, &**other));
    rest.iter().filter(|other| op != BinaryOp::Or || !is_this(other)).try_for_each(|other| result.apply(op, other))?;
    Ok(result)
}

#[builtins("set")]
mod common {
    use super::*;

    #[def("__len__(self, /)")]
    fn len(this: &Obj<Set>) -> usize {
        this.len()
    }

    #[def("__contains__(self, key, /)")]
    fn contains(this: &Obj<Set>, key: &Value) -> PyResult<bool> {
        this.contains(key)
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<Set>) -> Value {
        iterator::over(this)
    }

    #[comparisons]
    fn compare(this: &Obj<Set>, other: &Value, op: CompareOp) -> PyResult {
        let Some(other) = other.downcast::<Set>() else { return Ok(Value::NOT_IMPLEMENTED) };
        let test = if op == CompareOp::Ne { CompareOp::Eq } else { op };
        let (part, whole) = if matches!(op, CompareOp::Gt | CompareOp::Ge) { (other, this) } else { (this, other) };
        let holds = test.test(&this.len(), &other.len()) && part.is_subset(whole)?;
        Ok((holds == (test == op)).into())
    }

    #[operators(And, Or, Sub, Xor)]
    fn combine(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
        let (Some(left), Some(_)) = (left.downcast::<Set>(), right.downcast::<Set>()) else {
            return Ok(Value::NOT_IMPLEMENTED);
        };
        Ok(like(left, fold(left, op, std::slice::from_ref(right))?))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Set>) -> PyResult {
        let (value, name) = (this.as_value(), this.as_value().type_name());
        let Some(_guard) = ops::ReprGuard::enter(value) else { return Ok(format!("{name}(...)").into()) };
        let mut keys = this.entries().map(|(key, _)| key).collect::<Vec<_>>().into_iter();
        match value.exact::<Set>() {
            _ if this.is_empty() => Ok(format!("{name}()").into()),
            Some(_) => sequence::show("{", &mut keys, "}"),
            None => sequence::show(&format!("{name}({{"), &mut keys, "})"),
        }
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Value) -> PyResult {
        let args = Tuple::of([ops::to_vec(this)?.into()]);
        Ok((this.class(), args, ops::call_method(this, name!("__getstate__"), [])?).into())
    }

    /// Its size in memory, in bytes.
    #[def("__sizeof__(self, /)")]
    fn size(this: &Obj<Set>) -> usize {
        16 + size_of::<Set>() + this.read(Table::storage_size)
    }

    /// The type with its parameter, as in set[int].
    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        crate::types::class::generic_alias(class, key)
    }

    /// A set of the same elements.
    #[def("copy(self, /)")]
    fn copy(this: &Obj<Set>) -> PyResult {
        Ok(if this.as_value().class().is(FROZENSET.class()) { this.to_value() } else { like(this, this.copy()?) })
    }

    /// A new set of what is in this one or in any of the others.
    #[def("union(self, /, *others)")]
    fn union(this: &Obj<Set>, others: &[Value]) -> PyResult {
        Ok(like(this, fold(this, BinaryOp::Or, others)?))
    }

    /// A new set of what is in this one and in all of the others.
    #[def("intersection(self, /, *others)")]
    fn intersection(this: &Obj<Set>, others: &[Value]) -> PyResult {
        Ok(like(this, fold(this, BinaryOp::And, others)?))
    }

    /// A new set of what is in this one and in none of the others.
    #[def("difference(self, /, *others)")]
    fn difference(this: &Obj<Set>, others: &[Value]) -> PyResult {
        Ok(like(this, fold(this, BinaryOp::Sub, others)?))
    }

    /// A new set of what is in exactly one of the two.
    #[def("symmetric_difference(self, other, /)")]
    fn symmetric_difference(this: &Obj<Set>, other: &Value) -> PyResult {
        Ok(like(this, this.symmetric_difference(other)?))
    }

    /// Whether the other has every element of this set.
    #[def("issubset(self, other, /)")]
    fn is_subset(this: &Obj<Set>, other: &Value) -> PyResult<bool> {
        match other.downcast::<Set>() {
            Some(other) => this.is_subset(other),
            None => Ok(this.intersection(other)?.len() == this.len()),
        }
    }

    /// Whether this set has every element of the other.
    #[def("issuperset(self, other, /)")]
    fn is_superset(this: &Obj<Set>, other: &Value) -> PyResult<bool> {
        this.is_superset(other)
    }

    /// Whether the two have no element in common.
    #[def("isdisjoint(self, other, /)")]
    fn is_disjoint(this: &Obj<Set>, other: &Value) -> PyResult<bool> {
        this.is_disjoint(other)
    }
}

#[builtins("frozenset")]
mod frozen {
    use super::*;

    #[def("__new__(cls, iterable=..., /, **kwargs)")]
    #[shown_as("(cls, iterable=(), /)")]
    fn new(class: &Obj<Class>, iterable: Option<&Value>, keywords: Keywords) -> PyResult {
        refuse_keywords(keywords, class, &FROZENSET, Special::Init)?;
        match iterable {
            Some(same) if class.is_native() && same.class().is(class) => Ok(same.clone()),
            _ => Ok(Obj::with_class(class, iterable.map(Set::of).transpose()?.unwrap_or_default())?.into()),
        }
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Set>) -> i64 {
        this.kept_hash()
    }
}

#[builtins("set")]
mod mutable {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    #[shown_as("(cls, iterable=(), /)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Set>> {
        Obj::with_class(class, Set::default())
    }

    #[def("__init__(self, iterable=..., /)")]
    #[shown_as("(self, iterable=(), /)")]
    fn init(this: &Obj<Set>, iterable: Option<&Value>) -> PyResult<()> {
        this.clear();
        iterable.map_or(Ok(()), |iterable| this.update(iterable))
    }

    fn in_place(this: &Obj<Set>, op: BinaryOp, other: &Value) -> PyResult {
        if other.downcast::<Set>().is_none() {
            return Ok(Value::NOT_IMPLEMENTED);
        }
        this.apply(op, other).map(|()| this.to_value())
    }

    #[def("__iand__(self, value, /)")]
    fn and_in_place(this: &Obj<Set>, other: &Value) -> PyResult {
        in_place(this, BinaryOp::And, other)
    }

    #[def("__ior__(self, value, /)")]
    fn or_in_place(this: &Obj<Set>, other: &Value) -> PyResult {
        in_place(this, BinaryOp::Or, other)
    }

    #[def("__isub__(self, value, /)")]
    fn subtract_in_place(this: &Obj<Set>, other: &Value) -> PyResult {
        in_place(this, BinaryOp::Sub, other)
    }

    #[def("__ixor__(self, value, /)")]
    fn xor_in_place(this: &Obj<Set>, other: &Value) -> PyResult {
        in_place(this, BinaryOp::Xor, other)
    }

    /// Adds an element, unless an equal one is there.
    #[def("add(self, object, /)")]
    fn add(this: &Obj<Set>, key: &Value) -> PyResult<()> {
        this.add(key)
    }

    /// Removes an element, if it is there.
    #[def("discard(self, object, /)")]
    fn discard(this: &Obj<Set>, key: &Value) -> PyResult<()> {
        this.discard(key).map(drop)
    }

    /// Removes an element, or raises KeyError.
    #[def("remove(self, object, /)")]
    fn remove(this: &Obj<Set>, key: &Value) -> PyResult<()> {
        if this.discard(key)? { Ok(()) } else { Err(dict::key_error(key)) }
    }

    /// Removes and returns some element.
    #[def("pop(self, /)")]
    fn pop(this: &Obj<Set>) -> PyResult {
        this.change(Table::pop).ok_or_else(|| error!(KeyError, "pop from an empty set"))
    }

    /// Removes every element.
    #[def("clear(self, /)")]
    fn clear(this: &Obj<Set>) {
        this.clear();
    }

    /// Adds the elements of all the others.
    #[def("update(self, /, *others)")]
    fn update(this: &Obj<Set>, others: &[Value]) -> PyResult<()> {
        others.iter().try_for_each(|other| this.update(other))
    }

    /// Keeps only what is in all of the others.
    #[def("intersection_update(self, /, *others)")]
    fn intersection_update(this: &Obj<Set>, others: &[Value]) -> PyResult<()> {
        fold(this, BinaryOp::And, others).map(|common| this.become_like(common))
    }

    /// Removes the elements of all the others.
    #[def("difference_update(self, /, *others)")]
    fn difference_update(this: &Obj<Set>, others: &[Value]) -> PyResult<()> {
        others.iter().try_for_each(|other| this.apply(BinaryOp::Sub, other))
    }

    /// Keeps what is in exactly one of the two.
    #[def("symmetric_difference_update(self, other, /)")]
    fn symmetric_difference_update(this: &Obj<Set>, other: &Value) -> PyResult<()> {
        this.apply(BinaryOp::Xor, other)
    }
}
