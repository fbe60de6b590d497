//! Containers: `object[key]`, `in` and `len`.

use super::fast::position;
use crate::prelude::*;
use crate::types::class::TYPE;
use crate::types::set::Set;
use crate::types::slice::Slice;
use crate::types::{list, tuple};

pub fn get_item(object: &Value, key: &Value) -> PyResult {
    key.as_small_int().and_then(|index| get_indexed(object, index)).map_or_else(|| get_by_key(object, key), Ok)
}

#[inline(always)]
fn get_by_key(object: &Value, key: &Value) -> PyResult {
    if let Some(dict) = object.exact::<Dict>() {
        get_from_dict(dict, key)
    } else if let Some(list) = object.exact::<List>() {
        list::get_item(list, key)
    } else if let Some(tuple) = object.exact::<Tuple>() {
        tuple::get_item(tuple, key)
    } else if let Some(result) = object.subscript_shortcut().and_then(|shortcut| shortcut(object, key)) {
        result
    } else {
        get_by_method(object, key)
    }
}

#[inline(never)]
fn get_from_dict(dict: &Dict, key: &Value) -> PyResult {
    dict.get(key)?.ok_or_else(|| exceptions::raise_with(&exc::KeyError, std::slice::from_ref(key)))
}

#[inline(always)]
fn get_indexed(object: &Value, index: i64) -> Option<Value> {
    if let Some(tuple) = object.exact::<Tuple>() {
        tuple.get(position(index, tuple.len())).cloned()
    } else if let Some(list) = object.exact::<List>() {
        list.get(position(index, list.len()))
    } else {
        (object.item_shortcuts()?.get)(object.borrowed(), index)
    }
}

#[inline(never)]
fn get_by_method(object: &Value, key: &Value) -> PyResult {
    let shortcut = object.with_class(|class| class.def().subscripts.filter(|_| class.protocol().plain_get_item));
    if let Some(result) = shortcut.and_then(|shortcut| shortcut(object, key)) {
        return result;
    }
    ops::call_special(object, Special::GetItem, [key])?.map_or_else(|| get_from_class(object, key), Ok)
}

#[inline(never)]
fn get_from_class(object: &Value, key: &Value) -> PyResult {
    let Some(class) = object.downcast::<Class>() else {
        fail!(TypeError, "'{}' object is not subscriptable", object.type_name())
    };
    if class.is(TYPE.class()) {
        return crate::types::class::generic_alias(class, key);
    }
    match ops::find_attr(object, name!("__class_getitem__"))? {
        Some(method) if !method.is_none() => ops::call(&method, [key]),
        _ => fail!(TypeError, "type '{}' is not subscriptable", class.message_name()),
    }
}

/// `object[start:stop:step]`, which makes no slice object for a list or a string.
pub fn get_slice(object: &Value, slice: Slice) -> PyResult {
    if let Some(list) = object.exact::<List>() {
        list::get_slice(list, slice.bounds()?)
    } else if let Some(text) = object.exact::<Str>() {
        text.select(slice.bounds()?.fit(text.len())).map(Value::from)
    } else {
        get_item(object, &Value::new(slice))
    }
}

pub fn set_slice(object: &Value, slice: Slice, value: &Value) -> PyResult<()> {
    match object.exact::<List>() {
        Some(list) => list::set_slice(list, slice.bounds()?, value),
        None => set_item(object, &Value::new(slice), value),
    }
}

pub fn set_item(object: &Value, key: &Value, value: &Value) -> PyResult<()> {
    if let (Some(index), Some(items)) = (key.as_small_int(), object.item_shortcuts())
        && (items.set)(object.borrowed(), index, value.borrowed())
    {
        return Ok(());
    }
    set_by_key(object, key, value)
}

#[inline(never)]
fn set_by_key(object: &Value, key: &Value, value: &Value) -> PyResult<()> {
    let is_plain = || object.with_class(|class| class.protocol().stores_as_dict);
    if let Some(dict) = object.exact::<Dict>().or_else(|| object.downcast().filter(|_| is_plain())) {
        return dict.replace_quickly(key, value.clone()).map_or_else(|value| dict.insert(key, value), |_| Ok(()));
    } else if let Some(list) = object.exact::<List>() {
        return list::set_item(list, key, value);
    }
    let done = ops::call_special(object, Special::SetItem, [key, value])?;
    done.map(drop)
        .ok_or_else(|| unsupported(object, Special::SetItem, Special::DelItem, "does not support item assignment"))
}

pub fn del_item(object: &Value, key: &Value) -> PyResult<()> {
    if let Some(dict) = object.exact::<Dict>() {
        return dict.remove(key)?.map(drop).ok_or_else(|| crate::types::dict::key_error(key));
    } else if ops::call_special(object, Special::DelItem, [key])?.is_some() {
        return Ok(());
    }
    let is_sequence = key.special(Special::Index).is_some() && object.special(Special::Len).is_some();
    let complaint = if is_sequence { "doesn't support item deletion" } else { "does not support item deletion" };
    Err(unsupported(object, Special::DelItem, Special::SetItem, complaint))
}

#[cold]
fn unsupported(object: &Value, wanted: Special, twin: Special, complaint: &str) -> Raised {
    if object.special(twin).is_some() && !object.class().is_native() && object.class().foreign().is_none() {
        return error!(AttributeError, "{}", wanted.name());
    }
    error!(TypeError, "'{}' object {complaint}", object.type_name())
}

/// `item in container`
pub fn contains(container: &Value, item: &Value) -> PyResult<bool> {
    if let Some(dict) = container.exact::<Dict>() {
        return Ok(dict.get(item)?.is_some());
    }
    if let Some(set) = Set::plain(container) {
        return set.contains(item);
    } else if let (Some(text), Some(part)) = (container.exact::<Str>(), item.downcast::<Str>()) {
        return Ok(crate::types::strings::find(text.as_bytes(), part.as_bytes()).is_some());
    } else if let Some(tuple) = container.exact::<Tuple>() {
        return Ok(crate::types::sequence::find(&**tuple, item, 0, usize::MAX)?.is_some());
    }
    match container.special(Special::Contains) {
        Some(method) if method.is_none() => fail!(TypeError, "'{}' object is not a container", container.type_name()),
        Some(method) => {
            ops::truth(&ops::call_unbound(method, Args::from_refs(&[container.borrowed(), item.borrowed()]))?)
        }
        None => {
            let not_iterable =
                || error!(TypeError, "argument of type '{}' is not a container or iterable", container.type_name());
            for candidate in ops::items(container).unless(&exc::TypeError)?.ok_or_else(not_iterable)? {
                if ops::equal(&candidate?, item)? {
                    return Ok(true);
                }
            }
            Ok(false)
        }
    }
}

#[inline]
pub fn len(object: &Value) -> PyResult<usize> {
    super::fast::len(object).map_or_else(|| len_by_method(object), Ok)
}

#[inline(never)]
fn len_by_method(object: &Value) -> PyResult<usize> {
    if let Some(length) = object.item_shortcuts().and_then(|items| (items.len)(object.borrowed())) {
        return Ok(length);
    } else if let Some(set) = object.downcast::<Set>().filter(|_| object.with_class(|class| class.is_native())) {
        return Ok(set.len());
    }
    let Some(length) = ops::call_special(object, Special::Len, [])? else {
        fail!(TypeError, "object of type '{}' has no len()", object.type_name());
    };
    if let Some(length @ 0..) = length.as_small_int() {
        return Ok(length as usize);
    }
    let length = ops::index(&length)?;
    if ops::compare_truth(CompareOp::Lt, &length, &Value::from(0))? {
        fail!(ValueError, "__len__() should return >= 0");
    }
    Ok(ops::to_index(&length, Some(&exc::OverflowError))? as usize)
}

/// `operator.length_hint`. `None` if the object has no idea.
pub fn length_hint(object: &Value) -> PyResult<Option<usize>> {
    if object.special(Special::Len).is_some()
        && let Some(length) = len(object).unless(&exc::TypeError)?
    {
        return Ok(Some(length));
    }
    let hint = ops::call_special(object, Special::LengthHint, []).unless(&exc::TypeError)?.flatten();
    let Some(hint) = hint.filter(|hint| !hint.is_not_implemented()) else { return Ok(None) };
    if !hint.is_instance(&crate::types::int::INT) {
        fail!(TypeError, "__length_hint__ must be an integer, not {}", hint.type_name());
    }
    usize::try_from(ops::to_i64(&hint)?)
        .map(Some)
        .map_err(|_| error!(ValueError, "__length_hint__() should return >= 0"))
}
