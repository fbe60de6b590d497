//! `object.name`, with the hooks that a class may define.

use crate::object::attribute;
use crate::prelude::*;

/// Stops short of `__getattr__`. `None` if it found nothing, and has not raised for that.
fn search(object: &Value, name: &Obj<Str>) -> PyResult<Option<Value>> {
    match object.downcast::<Class>() {
        _ if !object.class().protocol().plain_get => {
            ops::call_special(object, Special::GetAttribute, [name.as_value()])
        }
        Some(class) => attribute::find_on_class(class, name),
        None => attribute::find_on_instance(object, name),
    }
}

pub fn get_attr(object: &Value, name: &Obj<Str>) -> PyResult {
    match search(object, name) {
        Ok(Some(found)) => Ok(found),
        Ok(None) => get_attr_by_hook(object, name),
        Err(raised) => attr_fallback(object, name, raised),
    }
}

fn ask_hook(object: &Value, name: &Obj<Str>) -> PyResult<Option<Value>> {
    ops::call_special(object, Special::GetAttr, [name.as_value()])
}

/// What is left of [`get_attr`] once the search has found nothing.
pub(crate) fn get_attr_by_hook(object: &Value, name: &Obj<Str>) -> PyResult {
    let found = ask_hook(object, name).map_err(|raised| attribute::locate(raised, object, name))?;
    found.ok_or_else(|| attribute::missing(object, name))
}

/// Gives `__getattr__` its turn after an `AttributeError`.
#[cold]
pub(crate) fn attr_fallback(object: &Value, name: &Obj<Str>, raised: Raised) -> PyResult {
    if !raised.is(&exc::AttributeError) || object.special(Special::GetAttr).is_none() {
        return Err(attribute::locate(raised, object, name));
    }
    raised.catch();
    get_attr_by_hook(object, name)
}

/// `None` instead of an `AttributeError`, which it usually need not even make.
pub fn find_attr(object: &Value, name: &Obj<Str>) -> PyResult<Option<Value>> {
    if crate::types::module::is_without_hooks(object) {
        return attribute::find_plainly(object, &object.class(), name)
            .unless(&exc::AttributeError)
            .map(Option::flatten);
    }
    match search(object, name).unless(&exc::AttributeError)?.flatten() {
        None => find_attr_by_hook(object, name),
        found => Ok(found),
    }
}

/// Likewise for [`get_attr_by_hook`].
pub(crate) fn find_attr_by_hook(object: &Value, name: &Obj<Str>) -> PyResult<Option<Value>> {
    Ok(ask_hook(object, name).unless(&exc::AttributeError)?.flatten())
}

pub fn set_attr(object: &Value, name: &Obj<Str>, value: &Value) -> PyResult<()> {
    store(object, name, Some(value))
}

pub fn del_attr(object: &Value, name: &Obj<Str>) -> PyResult<()> {
    store(object, name, None)
}

fn store(object: &Value, name: &Obj<Str>, value: Option<&Value>) -> PyResult<()> {
    match (object.class().protocol().plain_set, value, object.downcast::<Class>()) {
        (false, Some(value), _) => ops::call_special(object, Special::SetAttr, [name.as_value(), value]).map(drop),
        (false, None, _) => ops::call_special(object, Special::DelAttr, [name.as_value()]).map(drop),
        (true, _, Some(class)) => attribute::store_on_class(class, name, value),
        (true, _, None) => attribute::store_on_instance(object, name, value),
    }
}
