//! Literals, displays and f-strings.

use crate::prelude::*;
use crate::types::slice::Slice;
use crate::types::str::intern;
use crate::types::{self, dict};

#[inline(always)]
pub fn int(int: i64) -> Value {
    int.into()
}

#[inline(always)]
pub fn float(float: f64) -> Value {
    float.into()
}

#[inline(always)]
pub fn bool(truth: bool) -> Value {
    truth.into()
}

/// Each name is followed by a space.
pub fn names(names: &str) -> Obj<Tuple> {
    Tuple::from_vec(names.split_terminator(' ').map(|name| intern::text(name).into()).collect())
}

pub fn slice(start: Value, stop: Value, step: Value) -> Value {
    Value::new(Slice { start, stop, step })
}

pub fn tuple<const N: usize>(items: [Value; N]) -> Value {
    Tuple::of(items).into()
}

pub fn list<const N: usize>(items: [Value; N]) -> Value {
    let mut list = crate::memory::short_vec(N);
    list.extend(items);
    list.into()
}

/// A list display of constants, which are in a tuple.
pub fn list_of(constants: &Value) -> PyResult {
    ops::to_vec(constants).map(Value::from)
}

/// A display of literals, whose lists and dicts are new at every depth.
pub fn copy_of(model: &Value) -> PyResult {
    let copies = |items: &[Value]| items.iter().map(copy_of).collect::<PyResult<Vec<_>>>();
    Ok(if let Some(list) = model.downcast::<List>() {
        copies(&list.to_vec())?.into()
    } else if let Some(tuple) = model.downcast::<Tuple>() {
        let items = copies(tuple)?;
        let is_constant = items.iter().zip(tuple.iter()).all(|(copy, item)| copy.is(item));
        if is_constant { model.clone() } else { Tuple::from_vec(items).into() }
    } else if let Some(dict) = model.downcast::<Dict>() {
        let copy = dict.copy();
        for item in dict.items().filter(|item| item.value.is_heap() && item.value.exact::<Str>().is_none()) {
            copy.insert_hashed(&item.key, item.hash, copy_of(&item.value)?)?;
        }
        copy.into()
    } else {
        model.clone()
    })
}

pub fn set<const N: usize>(items: [Value; N]) -> PyResult {
    types::set::from_items(&items)
}

pub fn dict<const N: usize>(items: [[Value; 2]; N]) -> PyResult {
    dict_from_flat(items.as_flattened())
}

/// A dict display of constants, which are in a tuple.
pub fn dict_of(constants: &Value) -> PyResult {
    dict_from_flat(&ops::to_vec(constants)?)
}

/// Keys and values take turns.
pub fn dict_from_flat(flat: &[Value]) -> PyResult {
    let dict = Dict::new();
    flat.as_chunks().0.iter().try_for_each(|[key, value]| dict.insert(key, value.clone()))?;
    Ok(dict.into())
}

/// An f-string, from its literal pieces and its formatted fields.
pub fn join<const N: usize>(pieces: [Value; N]) -> PyResult {
    join_all(&pieces)
}

pub fn join_all(pieces: &[Value]) -> PyResult {
    let texts = pieces.iter().filter_map(Value::downcast::<Str>);
    let joined = Str::allocate_joined(texts)?;
    // The shortest strings exist only once.
    Ok(if joined.len() <= 1 { Str::from_bytes(joined.as_bytes()).into() } else { joined.into() })
}

pub fn starred(iterable: &Value) -> PyResult<Vec<Value>> {
    if !ops::is_iterable(iterable) {
        fail!(TypeError, "Value after * must be an iterable, not {}", iterable.type_name());
    }
    ops::to_vec(iterable)
}

/// A list or tuple display with `*`.
#[derive(Default)]
pub struct Items(Vec<Value>);

impl Items {
    pub fn one(mut self, item: Value) -> Self {
        self.0.push(item);
        self
    }

    pub fn star(mut self, iterable: Value) -> PyResult<Self> {
        let mut items = starred(&iterable)?;
        crate::memory::try_reserve(&mut self.0, items.len())?;
        self.0.append(&mut items);
        Ok(self)
    }

    pub fn into_list(self) -> Value {
        self.0.into()
    }

    pub fn into_tuple(self) -> Value {
        Tuple::from_vec(self.0).into()
    }
}

/// A set display with `*`, which continues the set of the items before that.
pub struct SetItems(pub Value);

impl SetItems {
    pub fn one(self, item: Value) -> PyResult<Self> {
        types::set::add(&self.0, &item).map(|()| self)
    }

    pub fn star(self, iterable: Value) -> PyResult<Self> {
        types::set::update(&self.0, &iterable).map(|()| self)
    }

    pub fn into_set(self) -> Value {
        self.0
    }
}

/// A dict display with `**`, which continues the dict of the items before that.
pub struct DictItems(pub Value);

impl DictItems {
    pub fn pair(self, key: Value, value: Value) -> PyResult<Self> {
        ops::set_item(&self.0, &key, &value).map(|()| self)
    }

    pub fn double_star(self, mapping: Value) -> PyResult<Self> {
        if let (Some(dict), Some(_)) = (self.0.exact(), mapping.exact::<Dict>()) {
            dict::update(dict, &mapping)?;
        } else if !dict::for_each_item(&mapping, |key, value| ops::set_item(&self.0, &key, &value))? {
            fail!(TypeError, "'{}' object is not a mapping", mapping.type_name());
        }
        Ok(self)
    }

    pub fn into_dict(self) -> Value {
        self.0
    }
}
