//! The module `_py2`, through which the standard modules, which are written in Python 3, reach Python 2.

use ophid_runtime::import::Folder;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::os::path;
use ophid_runtime::prelude::*;
use ophid_runtime::types::method::METHOD;

use crate::statements::execution;
use crate::{builtins, classes, errors, file, imports, numbers, text};

pub static MODULE: NativeModule = NativeModule {
    name: "_py2",
    doc: "Python 2's types and rules, for its standard modules.",
    functions: &[functions::MEMBERS, text::LIBRARY],
    types: &[
        &text::UNICODE,
        &text::BASESTRING,
        &text::BUFFER,
        &numbers::LONG,
        &file::FILE,
        &classes::CLASSOBJ,
        &METHOD,
        &errors::IO_ERROR,
        &errors::OS_ERROR,
    ],
    init,
};

static GLOBALS: Lazy<Obj<Dict>> = Lazy::new();

/// `path` or another of the importer's attributes of `sys`, which the program may have replaced.
pub(crate) fn get(name: &Obj<Str>) -> Value {
    GLOBALS.peek().and_then(|globals| globals.get_name(name)).unwrap_or_default()
}

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    GLOBALS.get(|| globals.clone());
    let folders = [path::folder(Folder::Program), &imports::standard_folder(), path::folder(Folder::Packages)];
    globals.set_name(name!("path"), Vec::from(folders.map(|it| text::from_bytes(it.as_bytes()).into())).into());
    globals.set_name(name!("meta_path"), Vec::<Value>::new().into());
    globals.set_name(name!("path_hooks"), Vec::<Value>::new().into());
    globals.set_name(name!("path_importer_cache"), Dict::new().into());
    globals.set_name(name!("modules"), imports::modules().to_value());
    globals.set_name(name!("builtins"), builtins::module().clone());
    globals.set_name(name!("instance"), classes::root().to_value());
    Ok(())
}

#[builtins("_py2")]
mod functions {
    use super::*;

    /// Makes a class follow the rules of Python 2, and returns it.
    #[def("new_style(target, /)")]
    fn new_style(class: &Obj<Class>) -> PyResult<Obj<Class>> {
        if class.is_native() {
            fail!(TypeError, "'{}' is built in", class.name());
        }
        classes::adopt(class, true);
        Ok(class.clone())
    }

    /// Sets an attribute of a class, even of a built-in one.
    #[def("patch(target, name, value, /)")]
    fn patch(class: &Obj<Class>, name: &str, value: &Value) {
        crate::patch::set(class, name, value.clone());
    }

    /// Python 2's `type(object)`.
    #[def("type_of(object, /)")]
    fn type_of(object: &Value) -> Obj<Class> {
        classes::type_of(object)
    }

    /// Classic division.
    #[def("divide(left, right, /)")]
    fn divide(left: &Value, right: &Value) -> PyResult {
        classes::divide(left, right, false)
    }

    /// The `exec` statement.
    #[def("execute(code, globals, locals=None, /)")]
    fn execute(code: &Value, globals: &Value, locals: Option<&Value>) -> PyResult<()> {
        execution::execute(code, Some(globals), locals)
    }

    /// The class, the value and the traceback of the last exception that a running function has caught.
    #[def("exc_info()")]
    fn exc_info() -> (Value, Value, Value) {
        errors::exc_info()
    }

    /// Forgets that exception.
    #[def("exc_clear()")]
    fn exc_clear() {
        errors::clear();
    }

    /// What a handler in Python 2 gets for the exception.
    #[def("visible(exception, /)")]
    fn visible(exception: &Value) -> Value {
        exception.downcast().map_or_else(|| exception.clone(), errors::visible)
    }

    /// Whether Python 2's `except classes` takes the exception.
    #[def("catches(exception, classes, /)")]
    fn catches(exception: &Value, classes: &Value) -> PyResult<bool> {
        errors::catches(&visible(exception), classes)
    }

    /// What Python 3 can raise in the place of a Python 2 exception.
    #[def("carrier(exception, /)")]
    fn carrier(object: &Value) -> PyResult<Obj<Exception>> {
        errors::carrier(object)
    }

    /// Runs a file as the module of this name, and returns that.
    #[def("load_source(name, file, is_package=False)")]
    fn load_source(name: &Obj<Str>, file: &Obj<Str>, is_package: bool) -> PyResult {
        imports::load_source(name, file, is_package)
    }

    /// The file of the first module of this name in the folders and whether it is a package, or None.
    #[def("find_source(name, folders, /)")]
    fn find_source(name: &str, folders: &Value) -> PyResult<Option<(Obj<Str>, bool)>> {
        ops::items(folders)?
            .find_map(|folder| folder.and_then(|it| imports::find_source(name, &it)).transpose())
            .transpose()
    }
}
