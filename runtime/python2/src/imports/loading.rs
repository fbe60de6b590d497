//! Makes a module that has been found, runs it, and enters it in the tables.

use ophid_frontend::Mode;
use ophid_runtime::import;
use ophid_runtime::modules::sys;
use ophid_runtime::os::path;
use ophid_runtime::prelude::*;
use ophid_runtime::types::function::Function;
use ophid_runtime::types::module::{self, MODULE};
use ophid_runtime::types::object::OBJECT;
use ophid_runtime::types::str::intern;

use super::finding::{STANDARD, embedded_code};
use super::modules;
use crate::statements::execution::{self, Namespaces};
use crate::{file, patch, text};

pub fn install() {
    patch::add(&MODULE, of_module::MEMBERS);
    patch::wrap(&MODULE, "__init__", |original, args| {
        let globals = args.positional().first().and_then(module::globals).filter(|_| crate::is_calling());
        let result = ops::call_args(original, args)?;
        for name in [name!("__loader__"), name!("__spec__"), name!("__package__")] {
            globals.as_ref().and_then(|globals| globals.remove_name(name));
        }
        Ok(result)
    });
}

pub fn new_module(name: &Obj<Str>, globals: Obj<Dict>) -> Value {
    let module = module::create(name, globals.clone());
    [name!("__loader__"), name!("__spec__")].into_iter().for_each(|name| drop(globals.remove_name(name)));
    module
}

/// The library finds a class's module by its name, so it is told too, unless it has a module of that name itself.
fn enter(name: &Obj<Str>, module: Option<&Value>) -> PyResult<()> {
    let top = Value::from(name.to_string().split('.').next().unwrap_or_default());
    let is_taken = ops::contains(&sys::get("stdlib_module_names").unwrap_or_default(), &top)?;
    for table in [Some(modules()), (!is_taken).then(import::modules)].into_iter().flatten() {
        match module {
            Some(module) => table.set_name(name, module.clone()),
            None => drop(table.remove_name(name)),
        }
    }
    Ok(())
}

/// At exit the modules are emptied from the last to the first, so each must come after those that it uses.
pub fn move_to_end(name: &Obj<Str>) {
    import::modules().remove_name(name).into_iter().for_each(|module| import::modules().set_name(name, module));
}

/// Runs a file as the module `name`, in the namespace that it has if it has been imported before.
pub fn load_source(name: &Obj<Str>, file: &Obj<Str>, is_package: bool) -> PyResult {
    let code = match embedded_code(&path::encode(file)?)? {
        Some(code) => code,
        None => {
            let content =
                ops::call_method(&ops::call(file::FILE.class().as_value(), [file.as_value()])?, name!("read"), [])?;
            execution::compile_file(&text::to_bytes(&content)?, file, Mode::Module, 0)?
        }
    };
    let earlier = modules().get_name(name).filter(|earlier| module::globals(earlier).is_some());
    let module = earlier.clone().unwrap_or_else(|| new_module(name, Dict::new()));
    let globals = module::globals(&module).unwrap_or_else(Dict::new);
    globals.set_name(name!("__file__"), file.to_value());
    if is_package {
        let file = file.to_string();
        let folder = file.rsplit_once(['/', path::SEPARATOR]).unwrap_or_default().0;
        globals.set_name(name!("__path__"), vec![folder.into()].into());
    }
    enter(name, Some(&module))?;
    if let Err(raised) = (Namespaces { locals: globals.to_value(), globals }).run(code) {
        let error = raised.catch();
        enter(name, earlier.as_ref())?;
        return Err(exceptions::restore(error));
    }
    move_to_end(name);
    modules().get_name(name).ok_or_else(|| error!(ImportError, "Loaded module {name} not found in sys.modules"))
}

/// Gives a standard module, and what it defines, the name under which Python 2 knows them.
pub(super) fn adopt_standard(name: &str, module: Value) -> PyResult {
    let name = intern::text(name);
    let is_inner = |name: Option<Value>| {
        name.is_some_and(|name| {
            name.downcast::<Str>().is_some_and(|name| name.as_bytes().starts_with(STANDARD.as_bytes()))
        })
    };
    for item in module::globals(&module).iter().flat_map(|globals| globals.items()) {
        if let Some(class) =
            item.value.downcast::<Class>().filter(|class| is_inner(class.dict().get_name(name!("__module__"))))
        {
            class.set_own(name!("__module__"), Some(name.to_value()));
        } else if let Some(function) = item.value.downcast::<Function>().filter(|it| is_inner(Some(it.module.get()))) {
            function.module.set(name.to_value());
        }
    }
    if let Some(globals) = module::globals(&module).filter(|globals| is_inner(globals.get_name(name!("__name__")))) {
        // Only its annotations name these, and `import *` must not take them.
        for hint in ["Any", "Callable", "Iterable", "Iterator", "NoReturn"].map(intern::text) {
            if globals.get_name(&hint).is_some_and(|value| OBJECT.class().is(&value)) {
                globals.remove_name(&hint);
            }
        }
        globals.set_name(name!("__name__"), name.to_value());
    }
    enter(&name, Some(&module)).map(|()| module)
}

#[builtins("module")]
mod of_module {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Value) -> String {
        let text = |name| module::globals(this)?.get_name(name)?.into_obj::<Str>().ok();
        let name = text(name!("__name__")).unwrap_or_else(|| name!("?").clone());
        match text(name!("__file__")) {
            Some(file) => format!("<module '{name}' from '{file}'>"),
            None => format!("<module '{name}' (built-in)>"),
        }
    }
}
