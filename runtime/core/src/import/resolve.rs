//! From the name in an `import` statement to a module, by way of its packages.

use ophid_bytecode::standard;

use super::{import_error, importers, join_names, load, lock, modules, optional_attribute, spec, split_name};
use crate::exec::stack;
use crate::modules::sys;
use crate::prelude::*;

/// `builtins.__import__`
pub fn import(name: &Obj<Str>, globals: &Value, names: &Value, level: i64) -> PyResult {
    let full_name = match level {
        ..0 => fail!(ValueError, "level must be >= 0"),
        0 => name.clone(),
        _ => relative_name(name, globals, level)?,
    };
    let module = absolute(&full_name)?;
    if ops::truth(names)? {
        if ops::find_attr(&module, name!("__path__"))?.is_some() {
            import_listed(&module, names, false)?;
        }
        return Ok(module);
    }
    // `import a.b.c` binds `a`.
    let Some(dot) = memchr::memchr(b'.', name.as_bytes()) else { return Ok(module) };
    let full_name = full_name.as_bytes();
    absolute(&Str::from_bytes(&full_name[..full_name.len() - (name.as_bytes().len() - dot)]))
}

/// Imports a module and the packages around it, unless they have been.
pub fn absolute(name: &Obj<Str>) -> PyResult {
    if !name.is_empty() {
        lock::wait(name)?;
    }
    match modules().get_name(name) {
        Some(module) if !module.is_none() => Ok(module),
        Some(_) => Err(not_found(name, format!("import of {name} halted; None in sys.modules"))),
        None if name.is_empty() => fail!(ValueError, "Empty module name"),
        None if **name == *"sys" => Ok(sys::module().clone()),
        None => {
            let is_acquired = lock::acquire(name)?;
            let module = find_and_load(name).map_err(Raised::catch);
            if is_acquired {
                lock::release(name);
            }
            module.map_err(exceptions::restore)
        }
    }
}

fn not_found(name: &Obj<Str>, message: String) -> Raised {
    import_error(&exc::ModuleNotFoundError, message, &[(name!("name"), name.as_value())])
}

/// How to come by a module, if it is a standard one that the build has left out.
#[cold]
pub(super) fn advice(name: &Str) -> String {
    let left_out = name.as_str().filter(|text| standard::is_provided(text) && !importers::is_carried(name));
    left_out.map_or_else(String::new, |name| format!("; build the program with `--include-module {name}` to add it"))
}

fn find_and_load(name: &Obj<Str>) -> PyResult {
    stack::check(" while importing")?;
    let missing = |reason: &str| {
        let shown = ops::repr(name.as_value());
        shown.map_or_else(|raised| raised, |shown| not_found(name, format!("No module named {shown}{reason}")))
    };
    let (package_name, last) = split_name(name);
    if package_name.is_empty() {
        return load::load(&load::find_spec(name, &Value::NONE)?.ok_or_else(|| missing(&advice(name)))?);
    }
    let package = modules().get_name(&package_name).map_or_else(|| absolute(&package_name), Ok)?;
    // The package may have imported it.
    if let Some(module) = modules().get_name(name) {
        return Ok(module);
    }
    let Some(path) = ops::find_attr(&package, name!("__path__"))? else {
        return Err(missing(&format!("; {} is not a package", ops::repr(package_name.as_value())?)));
    };
    let found = load::find_spec(name, &path)?.ok_or_else(|| missing(""))?;
    let package_spec = optional_attribute(&package, name!("__spec__"))?.unwrap_or_default();
    let unfinished = spec::unfinished_submodules(&package_spec)?;
    unfinished.iter().for_each(|names| names.push(last.to_value()));
    let module = load::load(&found);
    unfinished.and_then(|names| names.pop());
    let module = module?;
    let package = modules().get_name(&package_name).unwrap_or(package);
    ops::set_attr(&package, &last, &module).unless(&exc::AttributeError)?;
    Ok(module)
}

/// Imports those of the names after `from package import` that are submodules.
fn import_listed(package: &Value, names: &Value, is_all: bool) -> PyResult<()> {
    let package_name = || ops::str(&ops::get_attr(package, name!("__name__"))?);
    for name in ops::items(names)? {
        let name = name?;
        let Some(name) = name.downcast::<Str>() else {
            let place = if is_all { format!("{}.__all__", package_name()?) } else { "``from list''".to_owned() };
            fail!(TypeError, "Item in {place} must be str, not {}", name.class().name());
        };
        if **name == *"*" {
            if !is_all && let Some(all) = ops::find_attr(package, name!("__all__"))? {
                import_listed(package, &all, true)?;
            }
        } else if ops::find_attr(package, name)?.is_none() {
            import_if_present(&join_names(&*package_name()?, name))?;
        }
    }
    Ok(())
}

fn import_if_present(name: &Obj<Str>) -> PyResult<()> {
    let error = match absolute(name) {
        Err(raised) if raised.is(&exc::ModuleNotFoundError) => raised.catch(),
        outcome => return outcome.map(drop),
    };
    let is_about_it = ops::equal(&ops::get_attr(error.as_value(), name!("name"))?, name.as_value())?;
    let is_blocked = modules().get_name(name).is_some_and(|module| module.is_none());
    if is_about_it && !is_blocked { Ok(()) } else { Err(exceptions::restore(error)) }
}

fn relative_name(name: &Obj<Str>, globals: &Value, level: i64) -> PyResult<Obj<Str>> {
    let refuse = |reason: &str| import_error(&exc::ImportError, format!("attempted relative import {reason}"), &[]);
    let mut base = own_package(globals)?;
    if base.is_empty() {
        return Err(refuse("with no known parent package"));
    }
    for _ in 1..level {
        base = split_name(&base).0;
        if base.is_empty() {
            return Err(refuse("beyond top-level package"));
        }
    }
    Ok(if name.is_empty() { base } else { join_names(&base, name) })
}

/// The package of the module that has these globals.
fn own_package(globals: &Value) -> PyResult<Obj<Str>> {
    let Some(globals) = globals.downcast::<Dict>() else { fail!(TypeError, "globals must be a dict") };
    let given = |name| globals.get_name(name).filter(|value| !value.is_none());
    let text = |value: Value, what| value.into_obj::<Str>().map_err(|_| error!(TypeError, "{what} must be a string"));
    if let Some(package) = given(name!("__package__")) {
        return text(package, "package");
    }
    if let Some(spec) = given(name!("__spec__")) {
        return text(ops::get_attr(&spec, name!("parent"))?, "__spec__.parent");
    }
    let guess = "can't resolve package from __spec__ or __package__, falling back on __name__ and __path__";
    exceptions::warn(&exc::ImportWarning, guess, 1)?;
    let name = globals.get_name(name!("__name__")).ok_or_else(|| error!(KeyError, "'__name__' not in globals"))?;
    let name = text(name, "__name__")?;
    Ok(if globals.get_name(name!("__path__")).is_some() { name } else { split_name(&name).0 })
}
