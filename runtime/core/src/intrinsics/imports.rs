//! The `import` statement.

use crate::exec::Frame;
use crate::import;
use crate::prelude::*;

pub fn import_name(frame: &Frame, module: &Value, names: &Value, level: &Value) -> PyResult {
    let Some(importer) = frame.running_function().builtins().get_name(name!("__import__")) else {
        fail!(ImportError, "__import__ not found");
    };
    ops::call(&importer, [module, frame.globals().as_value(), &frame.namespace().unwrap_or_default(), names, level])
}

pub fn import_from(_: &Frame, module: &Value, name: &Value) -> PyResult {
    import::member(module, &ops::str(name)?)
}

pub fn import_star(frame: &Frame, module: &Value) -> PyResult {
    import::all_from(module, &frame.namespace().unwrap_or_else(|| frame.globals().to_value())).map(Value::from)
}
