//! What a traceback adds to the message about a name that was not found.

use super::quietly;
use crate::exceptions::classes::lookup::{attribute_error, import_error, name_error};
use crate::exceptions::closest_name;
use crate::exceptions::traceback::entries;
use crate::exec::FrameObject;
use crate::modules::{builtins, sys};
use crate::prelude::*;
use crate::types::cell::Cell;

pub fn for_exception(exception: &Obj<Exception>) -> String {
    let name = |class, field| {
        exception.field(field).filter(|_| exception.as_value().is_instance(class))?.into_obj::<Str>().ok()
    };
    let frame = entries(exception.traceback.get()).last().map(|entry| entry.frame.clone());
    let locals = frame.as_deref().map(locals).unwrap_or_default();
    let receiver = locals.iter().find(|(name, _)| name == "self").map(|(_, value)| value);
    let offer = |name: Option<String>| name.map(|name| format!(". Did you mean: '{name}'?")).unwrap_or_default();
    if let Some(wrong) = name(&exc::AttributeError, attribute_error::NAME) {
        let object = exception.field(attribute_error::OBJECT).unwrap_or_default();
        offer(closest_attribute(&wrong, &object, receiver.is_some_and(|receiver| receiver.is(&object))))
    } else if let Some(wrong) = name(&exc::ImportError, import_error::NAME_FROM) {
        let module = exception.field(import_error::NAME).and_then(|name| quietly(crate::import::modules().get(&name))?);
        offer(module.and_then(|module| closest_attribute(&wrong, &module, false)))
    } else if let Some(wrong) = name(&exc::NameError, name_error::NAME) {
        let is_attribute = receiver.and_then(|receiver| quietly(ops::find_attr(receiver, &wrong))?).is_some();
        let names = frame.map(|frame| visible_names(&frame, &locals)).unwrap_or_default();
        let closest = || closest_name(&wrong.to_string(), &names).map(str::to_owned);
        let hint = offer(if is_attribute { Some(format!("self.{wrong}")) } else { closest() });
        let modules = sys::get("stdlib_module_names");
        if modules.and_then(|modules| quietly(ops::contains(&modules, wrong.as_value()))) != Some(true) {
            return hint;
        }
        format!("{hint}{} you forget to import '{wrong}'?", if hint.is_empty() { ". Did" } else { " Or did" })
    } else {
        String::new()
    }
}

/// The variables that have a value.
fn locals(frame: &FrameObject) -> Vec<(String, Value)> {
    let code = frame.code();
    let content = |cell: &Value| {
        cell.downcast::<Cell>().map_or_else(|| cell.clone(), |cell| cell.0.get().unwrap_or(Value::UNBOUND))
    };
    let own = code.variables.iter().zip(frame.variables()).filter(|(variable, _)| !variable.is_hidden);
    let own = own.map(|(variable, slot)| (&variable.name, if variable.is_cell { content(&slot) } else { slot }));
    let free = code.free.iter().zip(frame.function.closure.iter().map(content));
    own.chain(free).filter(|(_, value)| !value.is_unbound()).map(|(name, value)| (name.to_string(), value)).collect()
}

fn visible_names(frame: &FrameObject, locals: &[(String, Value)]) -> Vec<String> {
    let globals = frame.function.globals.items().chain(frame.function.builtins().items());
    let globals = globals.filter_map(|item| item.key.downcast::<Str>().map(ToString::to_string));
    locals.iter().map(|(name, _)| name.clone()).chain(globals).collect()
}

/// Private names are offered only for a private one, or inside the object's own method.
fn closest_attribute(wrong: &Obj<Str>, object: &Value, is_inside: bool) -> Option<String> {
    let listed =
        quietly(ops::call(&builtins::dict().get_name(name!("dir"))?, [object]).and_then(|all| ops::to_vec(&all)))?;
    let wrong = wrong.to_string();
    let names = listed.iter().filter_map(Value::downcast::<Str>).map(ToString::to_string);
    let names: Vec<String> =
        names.filter(|name| is_inside || wrong.starts_with('_') || !name.starts_with('_')).collect();
    closest_name(&wrong, &names).map(str::to_owned)
}
