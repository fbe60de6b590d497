//! Python 2's import statement. It has a table of modules and a search path of its own, so that a program's `queue`
//! and the library's never meet.

mod finding;
mod loading;

pub use finding::{find_source, standard_folder};
pub use loading::{install, load_source, move_to_end, new_module};

use ophid_runtime::exec::stack;
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::intern;

/// `sys.modules`
pub fn modules() -> &'static Obj<Dict> {
    static MODULES: Lazy<Obj<Dict>> = Lazy::new();
    MODULES.get(Dict::new)
}

/// A module, with its full name.
#[derive(Clone)]
struct Named {
    name: String,
    module: Value,
}

fn full_name(package: Option<&Named>, name: &str) -> String {
    package.map_or_else(|| name.to_owned(), |package| format!("{}.{name}", package.name))
}

/// The package that a relative import starts from. A level below zero means that the import may be absolute too.
fn own_package(globals: &Value, level: i64) -> PyResult<Option<Named>> {
    let Some(globals) = globals.downcast::<Dict>().filter(|_| level != 0) else { return Ok(None) };
    let text = |name| globals.get_name(name).and_then(|it| it.into_obj::<Str>().ok()).map(|it| it.to_string());
    let mut package = text(name!("__package__")).unwrap_or_else(|| {
        let name = text(name!("__name__")).unwrap_or_default();
        let is_package = globals.get_name(name!("__path__")).is_some();
        if is_package { name } else { name.rsplit_once('.').unwrap_or_default().0.to_owned() }
    });
    if package.is_empty() {
        return if level > 0 { fail!(ValueError, "Attempted relative import in non-package") } else { Ok(None) };
    }
    for _ in 1..level {
        package.truncate(
            package
                .rfind('.')
                .ok_or_else(|| error!(ValueError, "Attempted relative import beyond toplevel package"))?,
        );
    }
    match modules().get_name(&intern::text(&package)) {
        None if level > 0 => fail!(SystemError, "Parent module '{package}' not loaded, cannot perform relative import"),
        module => Ok(module.map(|module| Named { name: package, module })),
    }
}

/// Imports one module of a package, or one at the top. `None` if there is none.
fn import_part(package: Option<&Named>, part: &str) -> PyResult<Option<Named>> {
    let name = full_name(package, part);
    if let Some(module) = modules().get_name(&intern::text(&name)) {
        return Ok((!module.is_none()).then_some(Named { name, module }));
    }
    stack::check(" while importing")?;
    let Some(module) = finding::import(package, part, &name)? else { return Ok(None) };
    if let Some(package) = package {
        ops::set_attr(&package.module, &intern::text(part), &module)?;
    }
    Ok(Some(Named { name, module }))
}

/// Imports those of the names after `from package import` that are submodules.
fn import_listed(package: &Named, names: &Value, is_all: bool) -> PyResult<()> {
    for name in ops::items(names)? {
        let name = name?;
        let Some(name) = name.downcast::<Str>() else {
            fail!(TypeError, "Item in ``from list'' must be str, not {}", name.type_name())
        };
        if **name != *"*" && ops::find_attr(&package.module, name)?.is_none() {
            import_part(Some(package), &name.to_string())?;
        } else if **name == *"*"
            && !is_all
            && let Some(all) = ops::find_attr(&package.module, name!("__all__"))?
        {
            import_listed(package, &all, true)?;
        }
    }
    Ok(())
}

fn import(name: &str, globals: &Value, names: &Value, level: i64) -> PyResult {
    if name.contains('/') {
        fail!(ImportError, "Import by filename is not supported.");
    }
    let package = own_package(globals, level)?;
    let (mut first, mut last, mut rest) = (None, package.clone(), name);
    while !rest.is_empty() {
        let (part, after) = rest.split_once('.').unwrap_or((rest, ""));
        if part.is_empty() {
            fail!(ValueError, "Empty module name");
        }
        let mut found = import_part(last.as_ref(), part)?;
        if found.is_none() && first.is_none() && level < 0 && package.is_some() {
            found = import_part(None, part)?;
            // This spares the next such import the search.
            found
                .iter()
                .for_each(|_| modules().set_name(&intern::text(&full_name(package.as_ref(), part)), Value::NONE));
        }
        let found = found.ok_or_else(|| crate::errors::settled(error!(ImportError, "No module named {rest}")))?;
        first.get_or_insert_with(|| found.module.clone());
        (last, rest) = (Some(found), after);
    }
    let last = last.ok_or_else(|| error!(ValueError, "Empty module name"))?;
    if !ops::truth(names)? {
        return Ok(first.unwrap_or(last.module));
    } else if ops::find_attr(&last.module, name!("__path__"))?.is_some() {
        import_listed(&last, names, false)?;
    }
    Ok(last.module)
}

#[builtins]
pub mod functions {
    use super::*;

    /// Does what an import statement does. A level of -1 tries the caller's package first.
    #[def("__import__(name, globals=None, locals=None, fromlist=None, level=-1)")]
    fn import(name: &str, globals: &Value, _: &Value, names: &Value, level: i64) -> PyResult {
        ophid_runtime::import::exclusively(|| super::import(name, globals, names, level))
    }

    /// Runs a module's code again, in the same namespace.
    #[def("reload(module, /)")]
    fn reload(module: &Value) -> PyResult {
        let Some(globals) = ophid_runtime::types::module::globals(module) else {
            fail!(TypeError, "reload() argument must be module")
        };
        let name = ops::str(&globals.get_name(name!("__name__")).unwrap_or_default())?;
        if !modules().get_name(&name).is_some_and(|known| known.is(module)) {
            fail!(ImportError, "reload(): module {name} not in sys.modules");
        }
        let full = name.to_string();
        let (package, part) = full.rsplit_once('.').unwrap_or(("", &full));
        let package =
            modules().get_name(&intern::text(package)).map(|module| Named { name: package.to_owned(), module });
        finding::import(package.as_ref(), part, &full)?.ok_or_else(|| error!(ImportError, "No module named {part}"))
    }
}
