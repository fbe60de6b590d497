//! `dict`

mod iterators;
pub mod views;

pub(crate) use iterators::pair_maker;

use super::set::Set;
use super::str::TextBuffer;
use crate::prelude::*;
pub use iterators::Part;

pub static DICT: TypeDef = TypeDef::of::<Dict>("dict")
    .matches_as(Collection::Mapping)
    .doc("A mutable mapping that keeps the order of insertion: from a mapping or from pairs, then from keywords.")
    .core(Core::Dict)
    .converts(convert)
    .subscripts(subscript)
    .members(&[methods::MEMBERS])
    .subclassable()
    .unhashable();

pub fn subscript(this: &Value, key: &Value) -> Option<PyResult> {
    Some(methods::get_item(this.downcast()?, key))
}

/// The storage of a dict whose class leaves iteration as it is, and so can be read directly.
fn plain(mapping: &Value) -> Option<&Obj<Dict>> {
    mapping.exact().or_else(|| mapping.downcast().filter(|_| mapping.class().shares(DICT.class(), Special::Iter)))
}

fn check_unchanged(dict: &Dict, length: usize) -> PyResult<()> {
    if dict.len() == length { Ok(()) } else { fail!(RuntimeError, "dict mutated during update") }
}

/// Passes each key and value of a mapping to `take`, as `**mapping` does. Tells whether it is a mapping at all.
pub fn for_each_item(mapping: &Value, mut take: impl FnMut(Value, Value) -> PyResult<()>) -> PyResult<bool> {
    if let Some(dict) = plain(mapping) {
        let length = dict.len();
        for item in dict.items() {
            take(item.key, item.value)?;
            check_unchanged(dict, length)?;
        }
        return Ok(true);
    }
    let Some(keys) = ops::find_attr(mapping, name!("keys"))? else { return Ok(false) };
    let keys = ops::call(&keys, [])?;
    if !ops::is_iterable(&keys) {
        fail!(TypeError, "{}.keys() returned a non-iterable (type {})", mapping.type_name(), keys.type_name());
    }
    for key in ops::to_vec(&keys)? {
        let value = ops::get_item(mapping, &key)?;
        take(key, value)?;
    }
    Ok(true)
}

/// `dict(source)`
fn convert(source: &Value) -> PyResult {
    let dict = Dict::new();
    update(&dict, source).map(|()| dict.into())
}

/// `dict.update(source)`, from a mapping or from an iterable of pairs.
pub fn update(dict: &Obj<Dict>, source: &Value) -> PyResult<()> {
    if let Some(other) = plain(source) {
        return merge(dict, other);
    }
    super::iterators::take_listed_pairs(source, |keys, values| dict.start_with_names(keys, values));
    if let Some(next_pair) = super::iterators::pair_maker(source) {
        while let Some([key, value]) = next_pair(source)? {
            dict.gather(key, value)?;
            crate::exec::interrupt::poll()?;
        }
        return Ok(());
    }
    if for_each_item(source, |key, value| dict.insert(&key, value))? {
        return Ok(());
    }
    for (index, pair) in ops::items(source)?.enumerate() {
        let pair = as_tuple(&pair?).map_err(|raised| note_element(raised, index))?;
        let [key, value] = pair.as_slice() else {
            fail!(ValueError, "dictionary update sequence element #{index} has length {}; 2 is required", pair.len())
        };
        dict.insert(key, value.clone())?;
    }
    Ok(())
}

fn merge(dict: &Obj<Dict>, other: &Obj<Dict>) -> PyResult<()> {
    crate::memory::ensure_room(if dict.is_empty() { other.storage_size() } else { 0 })?;
    let length = other.len();
    if dict.is_empty() {
        dict.copy_from(other);
    } else if !dict.is(other) {
        for item in other.items() {
            dict.insert_hashed(&item.key, item.hash, item.value)?;
            check_unchanged(other, length)?;
        }
    }
    Ok(())
}

fn as_tuple(pair: &Value) -> PyResult<Obj<Tuple>> {
    if pair.exact::<Tuple>().is_none() && !ops::is_iterable(pair) {
        fail!(TypeError, "object is not iterable");
    }
    super::tuple::from_iterable(pair)
}

#[cold]
fn note_element(raised: Raised, index: usize) -> Raised {
    if !raised.is(&exc::TypeError) {
        return raised;
    }
    let exception = raised.catch();
    let note = format!("Cannot convert dictionary update sequence element #{index} to a sequence");
    ops::call_method(exception.as_value(), name!("add_note"), [&note.into()])
        .err()
        .unwrap_or_else(|| exceptions::restore(exception))
}

#[cold]
pub fn key_error(key: &Value) -> Raised {
    exceptions::raise_with(&exc::KeyError, std::slice::from_ref(key))
}

/// Keys and values take turns.
pub fn from_flat(flat: &[Value]) -> PyResult {
    let dict = Dict::new();
    flat.as_chunks().0.iter().try_for_each(|[key, value]| dict.insert(key, value.clone()))?;
    Ok(dict.into())
}

pub fn equal(left: &Dict, right: &Dict) -> PyResult<bool> {
    if left.len() != right.len() {
        return Ok(false);
    }
    for item in left.items() {
        match right.get_hashed(&item.key, item.hash)? {
            Some(value) if ops::equal(&item.value, &value)? => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}

#[builtins("dict")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Dict>> {
        Obj::with_class(class, Dict::default())
    }

    /// Stores the items of a mapping or of an iterable of pairs, then the keywords.
    #[def("__init__(self, source=..., /, **kwargs)")]
    #[def("update(self, source=..., /, **kwargs)")]
    fn update_method(this: &Obj<Dict>, source: Option<&Value>, keywords: Keywords) -> PyResult<()> {
        source.map_or(Ok(()), |source| update(this, source))?;
        keywords.iter().try_for_each(|(name, value)| this.insert(name.as_value(), value.clone()))
    }

    /// A new mapping in which each key of an iterable has the same value.
    #[def("fromkeys(cls, iterable, value=None, /)")]
    fn from_keys(class: &Value, keys: &Value, value: &Value) -> PyResult {
        let mapping = ops::call(class, [])?;
        match (mapping.exact::<Dict>(), keys.exact::<Dict>(), Set::plain(keys)) {
            (Some(dict), Some(keys), _) => {
                keys.items().try_for_each(|item| dict.insert_hashed(&item.key, item.hash, value.clone()))?;
            }
            (Some(dict), _, Some(keys)) => {
                keys.entries().try_for_each(|(key, hash)| dict.insert_hashed(&key, hash, value.clone()))?;
            }
            _ => ops::items(keys)?.try_for_each(|key| ops::set_item(&mapping, &key?, value))?,
        }
        Ok(mapping)
    }

    #[def("__len__(self, /)")]
    fn len(this: &Obj<Dict>) -> usize {
        this.len()
    }

    #[def("__getitem__(self, key, /)")]
    pub fn get_item(this: &Obj<Dict>, key: &Value) -> PyResult {
        match this.get(key)? {
            Some(value) => Ok(value),
            None => ops::call_special(this.as_value(), Special::Missing, [key])?.ok_or_else(|| key_error(key)),
        }
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set_item(this: &Obj<Dict>, key: &Value, value: &Value) -> PyResult<()> {
        this.insert(key, value.clone())
    }

    #[def("__delitem__(self, key, /)")]
    fn delete(this: &Obj<Dict>, key: &Value) -> PyResult<()> {
        this.remove(key)?.map(drop).ok_or_else(|| key_error(key))
    }

    #[def("__contains__(self, key, /)")]
    fn contains(this: &Obj<Dict>, key: &Value) -> PyResult<bool> {
        Ok(this.get(key)?.is_some())
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<Dict>) -> Value {
        iterators::forward(this, Part::Keys)
    }

    /// An iterator over the keys, newest first.
    #[def("__reversed__(self, /)")]
    fn reversed(this: &Obj<Dict>) -> Value {
        iterators::backward(this, Part::Keys)
    }

    #[comparisons]
    fn compare(this: &Obj<Dict>, other: &Value, op: CompareOp) -> PyResult {
        match other.downcast::<Dict>() {
            Some(other) if op.is_equality() => Ok((equal(this, other)? == (op == CompareOp::Eq)).into()),
            _ => Ok(Value::NOT_IMPLEMENTED),
        }
    }

    #[operators(Or)]
    fn union(left: &Value, right: &Value, _: BinaryOp) -> PyResult {
        let (Some(left), Some(_)) = (left.downcast::<Dict>(), right.downcast::<Dict>()) else {
            return Ok(Value::NOT_IMPLEMENTED);
        };
        union_in_place(&copy(left)?, right)
    }

    #[def("__ior__(self, value, /)")]
    fn union_in_place(this: &Obj<Dict>, other: &Value) -> PyResult {
        update(this, other).map(|()| this.to_value())
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Dict>) -> PyResult {
        let Some(_guard) = ops::ReprGuard::enter(this.as_value()) else { return Ok("{...}".into()) };
        let mut text = TextBuffer::default();
        text.push_text("{");
        for (index, item) in this.items().enumerate() {
            text.push_text(if index > 0 { ", " } else { "" });
            text.try_push_str(&*ops::repr(&item.key)?)?;
            text.push_text(": ");
            text.try_push_str(&*ops::repr(&item.value)?)?;
        }
        text.push_text("}");
        text.try_finish().map(Value::from)
    }

    /// Its size in memory, in bytes.
    #[def("__sizeof__(self, /)")]
    fn size(this: &Obj<Dict>) -> usize {
        48 + this.storage_size()
    }

    /// The type with its parameters, as in dict[str, int].
    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        crate::types::class::generic_alias(class, key)
    }

    /// The value of a key, or the default if it has none.
    #[def("get(self, key, default=None, /)")]
    fn get(this: &Obj<Dict>, key: &Value, default: &Value) -> PyResult {
        Ok(this.get(key)?.unwrap_or_else(|| default.clone()))
    }

    /// The value of a key, which is first given the default if it has none.
    #[def("setdefault(self, key, default=None, /)")]
    fn set_default(this: &Obj<Dict>, key: &Value, default: &Value) -> PyResult {
        this.get_or_insert(key, default)
    }

    /// Removes a key and returns its value. For a missing key, gives the default or raises KeyError.
    #[def("pop(self, key, default=..., /)")]
    fn pop(this: &Obj<Dict>, key: &Value, default: Option<&Value>) -> PyResult {
        let removed = if this.is_empty() { None } else { this.remove(key)? };
        removed.or_else(|| default.cloned()).ok_or_else(|| key_error(key))
    }

    /// Removes the newest key, and returns it with its value.
    #[def("popitem(self, /)")]
    fn pop_item(this: &Obj<Dict>) -> PyResult<(Value, Value)> {
        this.pop_last().ok_or_else(|| error!(KeyError, "popitem(): dictionary is empty"))
    }

    /// Removes every key.
    #[def("clear(self, /)")]
    fn clear(this: &Obj<Dict>) {
        this.clear();
    }

    /// A new dict of the same items.
    #[def("copy(self, /)")]
    fn copy(this: &Obj<Dict>) -> PyResult<Obj<Dict>> {
        let copy = Dict::new();
        if this.is_empty() { Ok(copy) } else { update(&copy, this.as_value()).map(|()| copy) }
    }

    /// A live, set-like view of the keys.
    #[def("keys(self, /)")]
    fn keys(this: &Obj<Dict>) -> Value {
        views::of(this, Part::Keys)
    }

    /// A live view of the values.
    #[def("values(self, /)")]
    fn values(this: &Obj<Dict>) -> Value {
        views::of(this, Part::Values)
    }

    /// A live, set-like view of the pairs of key and value.
    #[def("items(self, /)")]
    fn items(this: &Obj<Dict>) -> Value {
        views::of(this, Part::Items)
    }
}
