//! The specs of the modules that the program carries. They spare it importing `importlib`.

use super::{optional_attribute, split_name};
use crate::object::instance;
use crate::prelude::*;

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
        (name!("has_location"), has_location.into()),
        (name!("cached"), Value::NONE),
        (name!("_uninitialized_submodules"), Vec::new().into()),
    ];
    for (name, value) in attributes {
        instance::set(&spec, name, value);
    }
    spec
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
