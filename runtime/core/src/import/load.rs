//! Brings in one module that is not yet in `sys.modules`: finds its spec, makes it and runs it.

use super::importers::{self, Importer};
use super::spec::{self, Origin};
use super::{PROGRAM, Program, import_error, modules, optional_attribute};
use crate::modules::{builtins, sys};
use crate::prelude::*;
use crate::types::module;
use crate::types::str::intern;

/// Makes `builtins` and an empty `__main__`, whose globals it gives.
pub fn prepare_main(program: &'static Program) -> PyResult<Obj<Dict>> {
    PROGRAM.set(program);
    let builtins = adopt(&builtins::MODULE, builtins::unfinished_dict())?;
    let compiling = program.compiler.map_or(&builtins::WITHOUT_COMPILER, |compiler| compiler.builtins);
    compiling.add_members(&builtins, builtins::unfinished_dict())?;
    let globals = Dict::new();
    modules().set_name(name!("__main__"), module::create(name!("__main__"), globals.clone()));
    globals.set_name(name!("__loader__"), importers::bundle_importer().clone());
    globals.set_name(name!("__builtins__"), builtins);
    Ok(globals)
}

/// The `__file__` of the program's script.
pub fn main_file() -> PyResult<String> {
    importers::expect_embedded(name!("__main__")).map(|source| source.filename())
}

pub fn run_main(globals: &Obj<Dict>) -> PyResult<()> {
    let source = importers::expect_embedded(name!("__main__"))?;
    globals.set_name(name!("__file__"), source.filename().into());
    globals.set_name(name!("__cached__"), Value::NONE);
    // A module of a package that is run as the program.
    if let Some((package, _)) = source.entry.path.rsplit_once('/') {
        let package = package.replace('/', ".");
        super::module(&package)?;
        globals.set_name(name!("__package__"), package.into());
    }
    source.run(globals)
}

/// Makes a module around globals that the runtime itself reads.
pub fn adopt(native: &crate::modules::NativeModule, globals: &Obj<Dict>) -> PyResult {
    let (name, loader) = (intern::text(native.name), importers::builtin_importer());
    let module = module::create(&name, globals.clone());
    globals.set_name(name!("__package__"), "".into());
    globals.set_name(name!("__loader__"), loader.clone());
    globals.set_name(name!("__spec__"), spec::genuine(spec::create(&name, loader, Origin::BuiltIn, None))?);
    modules().set_name(&name, module.clone());
    native.fill(&module, globals)?;
    Ok(module)
}

/// Asks each finder on `sys.meta_path`.
pub fn find_spec(name: &Obj<Str>, path: &Value) -> PyResult<Option<Value>> {
    let finders = match sys::peek().map(|sys| sys.get_name(name!("meta_path"))) {
        None => importers::default_meta_path(),
        Some(Some(finders)) if !finders.is_none() => ops::to_vec(&finders)?,
        Some(_) => {
            let message = "sys.meta_path is None, Python is likely shutting down".to_owned();
            return Err(import_error(&exc::ImportError, message, &[]));
        }
    };
    for finder in finders {
        let spec = match finder.downcast::<Importer>() {
            Some(importer) => importer.find(name, path)?,
            None => match ops::find_attr(&finder, name!("find_spec"))? {
                Some(find) => Some(ops::call(&find, [name.as_value(), path, &Value::NONE])?),
                None => None,
            },
        };
        if let Some(spec) = spec.filter(|spec| !spec.is_none()) {
            return Ok(Some(spec));
        }
    }
    Ok(None)
}

/// Gives what `sys.modules` holds afterwards, since a module may put something else in its place.
pub fn load(spec: &Value) -> PyResult {
    let (name, loader) = (ops::get_attr(spec, name!("name"))?, ops::get_attr(spec, name!("loader"))?);
    let module = create(spec, &name, &loader)?;
    ops::set_attr(spec, name!("_initializing"), &Value::TRUE)?;
    modules().insert(&name, module.clone())?;
    let outcome = match loader.downcast::<Importer>() {
        Some(importer) => importer.execute(&module),
        None if loader.is_none() => Ok(()),
        None => ops::call_method(&loader, name!("exec_module"), [&module]).map(drop),
    };
    let outcome = outcome.map_err(Raised::catch);
    ops::set_attr(spec, name!("_initializing"), &Value::FALSE)?;
    let module = modules().remove(&name)?;
    outcome.map_err(exceptions::restore)?;
    let module = module.ok_or_else(|| exceptions::raise_with(&exc::KeyError, std::slice::from_ref(&name)))?;
    // It moves to the end, so that it is emptied at exit before the modules that it imported.
    modules().insert(&name, module.clone())?;
    Ok(module)
}

/// A finder leaves a namespace package without a loader.
fn give_namespace_loader(spec: &Value, folders: &Value) -> PyResult {
    let class = ops::get_attr(&super::module("_frozen_importlib_external")?, name!("NamespaceLoader"))?;
    let loader = ops::call_method(&class, name!("__new__"), [&class])?;
    ops::set_attr(&loader, name!("_path"), folders)?;
    ops::set_attr(spec, name!("loader"), &loader).map(|()| loader)
}

/// `importlib.util.module_from_spec`
fn create(spec: &Value, name: &Value, loader: &Value) -> PyResult {
    let folders = optional_attribute(spec, name!("submodule_search_locations"))?;
    if let Some(folders) = folders.as_ref().filter(|_| loader.is_none()) {
        let module = create(spec, name, &give_namespace_loader(spec, folders)?)?;
        return ops::set_attr(&module, name!("__file__"), &Value::NONE).map(|()| module);
    }
    let own = match loader.downcast::<Importer>() {
        Some(importer) => importer.create(spec)?,
        None if loader.is_none() => {
            return Err(import_error(&exc::ImportError, "missing loader".to_owned(), &[(name!("name"), name)]));
        }
        None => match ops::find_attr(loader, name!("create_module"))? {
            Some(create) => ops::call(&create, [spec])?,
            None => {
                let message = "loaders that define exec_module() must also define create_module()".to_owned();
                return Err(import_error(&exc::ImportError, message, &[]));
            }
        },
    };
    let is_blank = own.is_none();
    let module = if is_blank { module::create(&ops::str(name)?, Dict::new()) } else { own };
    let (file, cached) = match spec::location(spec)? {
        Some(file) => (Some(file), optional_attribute(spec, name!("cached"))?),
        None => (None, None),
    };
    ops::set_attr(&module, name!("__spec__"), spec).unless(&exc::AttributeError)?;
    let attributes = [
        (name!("__name__"), Some(name.clone())),
        (name!("__loader__"), Some(loader.clone())),
        (name!("__package__"), Some(ops::get_attr(spec, name!("parent"))?)),
        (name!("__path__"), folders),
        (name!("__file__"), file),
        (name!("__cached__"), cached),
    ];
    for (name, value) in attributes {
        if let Some(value) = value
            && (is_blank || optional_attribute(&module, name)?.is_none())
        {
            ops::set_attr(&module, name, &value).unless(&exc::AttributeError)?;
        }
    }
    Ok(module)
}
