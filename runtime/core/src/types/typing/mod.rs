//! The objects that stand for types: `list[int]`, `int | str`, type parameters and aliases.
//!
//! Where CPython's versions call into `typing.py`, so do these if the program carries that module. A program that
//! never imports it gets the same results from the simpler rules here.

pub mod alias;
mod deferred;
pub mod generic;
pub mod param_spec;
pub mod parameter;
mod substitute;
pub mod type_alias;
pub mod union;
mod variadic;

use super::object::find_text_attribute;
use super::singletons::NONE_TYPE;
use crate::exec::thread;
use crate::import;
use crate::prelude::*;

/// A global of `typing.py`. `None` if the program does not carry that module.
fn library(name: &Obj<Str>) -> PyResult<Option<Value>> {
    let module = import::module("typing").unless(&exc::ModuleNotFoundError)?;
    module.map(|module| ops::get_attr(&module, name)).transpose()
}

/// The items of a subscript.
pub fn as_tuple(key: &Value) -> Obj<Tuple> {
    key.downcast().cloned().unwrap_or_else(|| Tuple::of([key.clone()]))
}

fn none_as_type(value: &Value) -> Value {
    if value.is_none() { NONE_TYPE.class().to_value() } else { value.clone() }
}

/// Refuses, with `complaint`, what cannot be a type.
fn checked_type(value: &Value, complaint: &str) -> PyResult {
    if union::is_operand(value) {
        return Ok(none_as_type(value));
    }
    match library(name!("_type_check"))? {
        Some(check) => ops::call(&check, [value, &complaint.into()]),
        None if value.exact::<Tuple>().is_some() => fail!(TypeError, "{complaint} Got {}.", ops::repr(value)?),
        None => Ok(value.clone()),
    }
}

/// A type as an annotation spells it.
fn spelling(value: &Value) -> PyResult<String> {
    if value.is(&Value::ELLIPSIS) {
        return Ok("...".to_owned());
    } else if NONE_TYPE.class().is(value) {
        return Ok("None".to_owned());
    }
    let has = |name| PyResult::Ok(ops::find_attr(value, name)?.is_some());
    if !(has(name!("__origin__"))? && has(name!("__args__"))?)
        && let Some(qualname) = ops::find_attr(value, name!("__qualname__"))?
        && let Some(module) = find_text_attribute(value, name!("__module__"))?
    {
        let qualname = ops::str(&qualname)?;
        return Ok(if *module == *"builtins" { qualname.to_string() } else { format!("{module}.{qualname}") });
    }
    Ok(ops::repr(value)?.to_string())
}

fn spell_all(values: &[Value], separator: &str, spell: fn(&Value) -> PyResult<String>) -> PyResult<String> {
    Ok(values.iter().map(spell).collect::<PyResult<Vec<_>>>()?.join(separator))
}

/// The name of the module whose code is running.
fn calling_module() -> Value {
    thread::with_frame(|frame| Some(frame?.running_function().module.get())).unwrap_or_default()
}

/// The `__module__` of instances that have none of their own.
fn belong_to_typing(dict: &Obj<Dict>) {
    dict.set_name(name!("__module__"), "typing".into());
}

fn checked_name(maker: &str, name: &Value) -> PyResult<Obj<Str>> {
    let not_text = || error!(TypeError, "{maker}() argument 'name' must be str, not {}", name.type_name());
    name.downcast().cloned().ok_or_else(not_text)
}

#[builtins]
mod final_instances {
    use crate::prelude::*;

    #[def("__mro_entries__(self, bases, /)")]
    fn refuse_subclass(this: &Value, _: &Value) -> PyResult {
        fail!(TypeError, "Cannot subclass an instance of {}", this.class().name())
    }
}
