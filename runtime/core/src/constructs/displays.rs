//! Literals, displays and f-strings.

use crate::prelude::*;
use crate::types::dict;
use crate::types::slice::Slice;
use crate::types::str::intern;

/// Each name is followed by a space.
pub fn names(names: &str) -> Obj<Tuple> {
    Tuple::from_vec(names.split_terminator(' ').map(|name| intern::text(name).into()).collect())
}

pub fn slice(start: Value, stop: Value, step: Value) -> Value {
    Value::new(Slice { start, stop, step })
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

/// A dict display of constants, which are in a tuple.
pub fn dict_of(constants: &Value) -> PyResult {
    dict::from_flat(&ops::to_vec(constants)?)
}

/// An f-string, from its literal pieces and its formatted fields.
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

/// Adds `*iterable` to the list that a display or a call is gathering.
pub fn extend_list(list: &Value, iterable: &Value) -> PyResult<()> {
    let items = starred(iterable)?;
    list.downcast::<List>().map_or(Ok(()), |list| list.reserve(items.len()).map(|()| list.extend_from_slice(&items)))
}

/// Adds `**mapping` to the dict that a display is gathering.
pub fn merge_dict(target: &Value, mapping: &Value) -> PyResult<()> {
    if let (Some(dict), Some(_)) = (target.exact(), mapping.exact::<Dict>()) {
        dict::update(dict, mapping)?;
    } else if !dict::for_each_item(mapping, |key, value| ops::set_item(target, &key, &value))? {
        fail!(TypeError, "'{}' object is not a mapping", mapping.type_name());
    }
    Ok(())
}

/// A field of an f-string.
#[inline]
pub fn format_field(value: &Value, spec: Option<&Value>) -> PyResult {
    match spec {
        None if value.exact::<Str>().is_some() => Ok(value.clone()),
        None => ops::format(value, Str::empty()).map(Value::from),
        Some(spec) => ops::format(value, &ops::str(spec)?).map(Value::from),
    }
}
