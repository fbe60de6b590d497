//! The specs of the modules that the program carries. Until `importlib` is imported, a class of our own
//! stands in for its `ModuleSpec`, and keeps the same attributes.

use std::cell::RefCell;

use super::{modules, optional_attribute, split_name};
use crate::memory::Locked;
use crate::object::instance;
use crate::prelude::*;
use crate::types::module;

static SPEC: TypeDef = TypeDef::of::<Spec>("_frozen_importlib.ModuleSpec")
    .doc("What the import system knows about a module.")
    .members(&[methods::MEMBERS])
    .has_dict()
    .has_weakrefs();

#[derive(Trace, Payload)]
#[payload(SPEC)]
struct Spec;

pub enum Origin {
    BuiltIn,
    File(String),
    Namespace,
}

/// `folders` make it a package.
pub fn create(name: &Obj<Str>, loader: &Value, origin: Origin, folders: Option<Vec<Value>>) -> Value {
    let spec = Value::new(Spec);
    let (origin, has_location) = match origin {
        Origin::BuiltIn => ("built-in".into(), false),
        Origin::File(path) => (path.into(), true),
        Origin::Namespace => (Value::NONE, false),
    };
    let attributes = [
        (name!("name"), name.to_value()),
        (name!("loader"), loader.clone()),
        (name!("origin"), origin),
        (name!("loader_state"), Value::NONE),
        (name!("submodule_search_locations"), folders.into()),
        (name!("_set_fileattr"), has_location.into()),
        (name!("_cached"), Value::NONE),
        (name!("_uninitialized_submodules"), Vec::new().into()),
    ];
    for (name, value) in attributes {
        instance::set(&spec, name, value);
    }
    spec
}

/// `importlib`'s class.
static CLASS: Locked<RefCell<Option<Value>>> = Locked::new(RefCell::new(None));

/// The same spec in `importlib`'s class, if that is there. The two share their attributes, since an import may be
/// under way with the first.
pub fn genuine(spec: Value) -> PyResult {
    let (Some(class), Some(_)) = (CLASS.borrow().clone(), spec.downcast::<Spec>()) else { return Ok(spec) };
    let genuine = ops::call_method(&class, name!("__new__"), [&class])?;
    instance::dict(&spec).into_iter().for_each(|attributes| instance::replace_dict(&genuine, attributes));
    Ok(genuine)
}

pub fn use_class(class: &Value) -> PyResult<()> {
    CLASS.replace(Some(class.clone()));
    let loaded = ops::to_vec(&ops::call_method(modules().as_value(), name!("values"), [])?)?;
    for globals in loaded.iter().filter_map(module::globals) {
        if let Some(spec) = globals.get_name(name!("__spec__")) {
            globals.set_name(name!("__spec__"), genuine(spec)?);
        }
    }
    Ok(())
}

pub fn has_flag(spec: &Value, flag: &Obj<Str>) -> PyResult<bool> {
    ops::find_attr(spec, flag)?.map_or(Ok(false), |flag| ops::truth(&flag))
}

/// The file that a module comes from, if it has one.
pub fn location(spec: &Value) -> PyResult<Option<Value>> {
    if has_flag(spec, name!("has_location"))? { optional_attribute(spec, name!("origin")) } else { Ok(None) }
}

/// The submodules of a package that are being imported.
pub fn unfinished_submodules(spec: &Value) -> PyResult<Option<Obj<List>>> {
    Ok(ops::find_attr(spec, name!("_uninitialized_submodules"))?.and_then(|names| names.into_obj().ok()))
}

#[builtins("ModuleSpec")]
mod methods {
    use super::*;

    /// The package that relative imports in the module start from.
    #[getter("parent")]
    fn parent(this: &Value) -> PyResult<Obj<Str>> {
        let name = ops::str(&ops::get_attr(this, name!("name"))?)?;
        let is_package = optional_attribute(this, name!("submodule_search_locations"))?.is_some();
        Ok(if is_package { name } else { split_name(&name).0 })
    }

    /// Whether the origin is a file.
    #[getter("has_location")]
    fn has_location(this: &Value) -> PyResult {
        ops::get_attr(this, name!("_set_fileattr"))
    }

    /// None, since no file caches the module's code.
    #[getter("cached")]
    fn cached(_: &Value) {}

    #[def("__repr__(self, /)")]
    fn repr(this: &Value) -> PyResult<String> {
        let mut parts = Vec::new();
        for name in [name!("name"), name!("loader"), name!("origin"), name!("submodule_search_locations")] {
            let value = ops::get_attr(this, name)?;
            if parts.len() < 2 || !value.is_none() {
                parts.push(format!("{name}={}", ops::repr(&value)?));
            }
        }
        Ok(format!("ModuleSpec({})", parts.join(", ")))
    }
}
