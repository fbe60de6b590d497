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

/// Calls a macro with all the intrinsics and their operands.
#[macro_export]
macro_rules! for_each_intrinsic {
    ($all:ident) => {
        $all! {
            import_name(module, names, level)
            import_from(module, name)
            import_star(module)
            class_builder()
            namespace()
            load_name_or_cell(namespace, name, cell)
            load_name_or_global(namespace, name)
            call_super(callee, class_cell, first)
            assertion_error()
            not_implemented_error()
            display(value)
            iter(iterable)
            list_append(list, item)
            set_add(set, item)
            dict_insert(dict, key, value)
            aiter(iterable)
            anext(iterator)
            stop_async_iteration()
            len(object)
            match_sequence(subject, length, or_more)
            match_mapping(subject, length)
            match_keys(subject, keys)
            match_class(subject, class, positional, names)
            split_exception(exception, class)
            raise_unhandled(original, raised)
            type_parameter(kind, name, bound, constraints, default)
            type_alias(name, parameters, value)
            generic_base(parameters)
            template(strings, fields)
        }
    };
}
