//! Class statements, the scopes inside them, and `super()`.

use crate::exceptions::unbound_free;
use crate::exec::Frame;
use crate::object::instance;
use crate::prelude::*;
use crate::types::cell::Cell;
use crate::types::super_object::{SUPER, Super};

pub fn class_builder(frame: &Frame) -> PyResult {
    let builder = frame.running_function().builtins().get_name(name!("__build_class__"));
    builder.ok_or_else(|| error!(NameError, "__build_class__ not found"))
}

pub fn namespace(frame: &Frame) -> PyResult {
    frame.namespace().ok_or_else(|| error!(SystemError, "no locals found"))
}

fn find(mapping: &Value, name: &Value) -> PyResult<Option<Value>> {
    mapping.exact::<Dict>().map_or_else(|| ops::get_item(mapping, name).unless(&exc::KeyError), |dict| dict.get(name))
}

pub fn load_name_or_cell(_: &Frame, namespace: &Value, name: &Value, cell: &Value) -> PyResult {
    let found = find(namespace, name)?.or_else(|| cell.downcast::<Cell>()?.0.get());
    found.map_or_else(|| Err(unbound_free(&ops::str(name)?.to_string())), Ok)
}

pub fn load_name_or_global(frame: &Frame, namespace: &Value, name: &Value) -> PyResult {
    for scope in [namespace, frame.globals().as_value(), frame.running_function().builtins().as_value()] {
        if let Some(found) = find(scope, name)? {
            return Ok(found);
        }
    }
    let exception = Exception::new(&exc::NameError, &[format!("name '{}' is not defined", ops::str(name)?).into()]);
    instance::set_field(exception.as_value(), 0, Some(name.clone()));
    Err(exceptions::raise(exception))
}

pub fn call_super(_: &Frame, callee: &Value, class_cell: &Value, first: &Value) -> PyResult {
    if SUPER.class().is(callee) { Super::in_method(class_cell, first).map(Value::new) } else { ops::call(callee, []) }
}
