//! The operations that the front end desugars to. The HIR's `Intrinsic` documents each.

mod asynchronous;
mod classes;
mod groups;
mod imports;
mod matching;
mod template;
mod typing;

pub use asynchronous::{aiter, anext, stop_async_iteration};
pub use classes::{call_super, class_builder, load_name_or_cell, load_name_or_global, namespace};
pub use groups::{raise_unhandled, split_exception};
pub use imports::{import_from, import_name, import_star};
pub use matching::{len, match_class, match_keys, match_mapping, match_sequence};
pub use template::template;
pub use typing::{generic_base, type_alias, type_parameter};

use crate::exec::Frame;
use crate::prelude::*;

pub fn assertion_error(_: &Frame) -> PyResult {
    Ok(exc::AssertionError.class().to_value())
}

pub fn not_implemented_error(_: &Frame) -> PyResult {
    Ok(exc::NotImplementedError.class().to_value())
}

pub fn display(_: &Frame, value: &Value) -> PyResult {
    let hook = crate::modules::sys::get("displayhook").ok_or_else(|| error!(RuntimeError, "lost sys.displayhook"))?;
    ops::call(&hook, [value])
}

pub fn iter(_: &Frame, iterable: &Value) -> PyResult {
    ops::iter(iterable)
}

#[inline(always)]
pub fn list_append(_: &Frame, list: &Value, item: &Value) -> PyResult {
    list.downcast::<List>().into_iter().for_each(|list| list.push(item.clone()));
    Ok(Value::NONE)
}

pub fn set_add(_: &Frame, set: &Value, item: &Value) -> PyResult {
    // A program can rebind the set in which a module notes its annotations.
    if !set.is_instance(&crate::types::set::SET) {
        fail!(TypeError, "expected a set, not {}", set.type_name());
    }
    crate::types::set::add(set, item).map(Value::from)
}

pub fn dict_insert(_: &Frame, dict: &Value, key: &Value, value: &Value) -> PyResult {
    match dict.exact::<Dict>() {
        Some(dict) => dict.gather(key.clone(), value.clone()),
        None => ops::set_item(dict, key, value),
    }
    .map(Value::from)
}
