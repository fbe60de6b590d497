//! What `from module import …` takes from the module.

use super::{import_error, join_names, modules, optional_attribute, spec};
use crate::prelude::*;

/// `from module import name`
pub fn member(module: &Value, name: &Obj<Str>) -> PyResult {
    if let Some(member) = ops::find_attr(module, name)? {
        return Ok(member);
    }
    // In a circular import, a submodule is in `sys.modules` before its package has it as an attribute.
    let module_name = ops::find_attr(module, name!("__name__"))?.and_then(|name| name.into_obj::<Str>().ok());
    match module_name.as_ref().and_then(|package| modules().get_name(&join_names(package, name))) {
        Some(submodule) => Ok(submodule),
        None => refuse(module, module_name, name),
    }
}

#[cold]
fn refuse(module: &Value, module_name: Option<Obj<Str>>, name: &Obj<Str>) -> PyResult {
    let found = optional_attribute(module, name!("__spec__"))?.unwrap_or_default();
    let file =
        spec::location(&found)?.map_or_else(|| ops::find_attr(module, name!("__file__")), |file| Ok(Some(file)))?;
    let file = file.and_then(|file| file.into_obj::<Str>().ok());
    let shown = ops::repr(module_name.as_ref().unwrap_or(name!("<unknown module name>")).as_value())?;
    let place = file.as_ref().map(|file| format!(" ({file})"));
    let source = if spec::has_flag(&found, name!("_initializing"))? {
        let place = place.unwrap_or_default();
        format!("partially initialized module {shown} (most likely due to a circular import){place}")
    } else {
        format!("{shown}{}", place.as_deref().unwrap_or(" (unknown location)"))
    };
    let message = format!("cannot import name {} from {source}", ops::repr(name.as_value())?);
    let attributes =
        [(name!("name"), &module_name.into()), (name!("path"), &file.into()), (name!("name_from"), name.as_value())];
    Err(import_error(&exc::ImportError, message, &attributes))
}

/// `from module import *`
pub fn all_from(module: &Value, namespace: &Value) -> PyResult<()> {
    let (names, is_listed) = match ops::find_attr(module, name!("__all__"))? {
        Some(names) => (names, true),
        None => match ops::find_attr(module, name!("__dict__"))? {
            Some(globals) => (globals, false),
            None => fail!(ImportError, "from-import-* object has no __dict__ and no __all__"),
        },
    };
    for name in ops::to_vec(&names)? {
        let Some(name) = name.downcast::<Str>() else {
            let (role, place) = if is_listed { ("Item", "__all__") } else { ("Key", "__dict__") };
            let module = ops::str(&ops::get_attr(module, name!("__name__"))?)?;
            fail!(TypeError, "{role} in {module}.{place} must be str, not {}", name.type_name());
        };
        if is_listed || !name.as_bytes().starts_with(b"_") {
            ops::set_item(namespace, name.as_value(), &ops::get_attr(module, name)?)?;
        }
    }
    Ok(())
}
