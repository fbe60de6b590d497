//! Looks for a module: among the built-in ones, through `sys.meta_path`, and in each entry of a path.

use ophid_runtime::import::{self, Folder};
use ophid_runtime::os::{bundle, path};
use ophid_runtime::prelude::*;
use ophid_runtime::types::code::Code;
use ophid_runtime::types::str::intern;

use super::{Named, loading};
use crate::_py2;

/// CPython finds these before it looks in any folder.
const BUILT_IN: &str = "errno exceptions gc imp marshal posix pwd signal sys thread";

/// The package of the library that holds Python 2's standard modules.
pub(super) const STANDARD: &str = "_python2";

/// The entry of `sys.path` that stands for the standard modules.
pub fn standard_folder() -> String {
    path::in_folder(Folder::Standard, STANDARD)
}

/// The code that the executable carries for a file.
pub(super) fn embedded_code(file: &[u8]) -> PyResult<Option<Obj<Code>>> {
    import::embedded_code(&Str::from_text(&String::from_utf8_lossy(&path::normalized(file))))
}

/// The file of a package or a module in a folder, and whether it is a package.
pub fn find_source(part: &str, folder: &Value) -> PyResult<Option<(Obj<Str>, bool)>> {
    let Some(folder) = folder.downcast::<Str>() else { return Ok(None) };
    let mut stem = path::encode(folder)?;
    stem.extend(stem.last().is_some_and(|last| !path::is_separator(*last)).then_some(path::SEPARATOR as u8));
    stem.extend(path::encode(&Str::from_text(part))?);
    for (native, is_package) in [(path::joined(&stem, b"__init__.py"), true), ([&stem[..], b".py"].concat(), false)] {
        let file = path::decode_native(&native)?;
        let is_on_disk = || path::resolve(file.as_value()).map_err(Raised::catch).is_ok_and(|real| path::exists(&real));
        if embedded_code(&native)?.is_some()
            || matches!(bundle::find_native(&native), Some(bundle::Item::File(_)))
            || is_on_disk()
        {
            return Ok(Some((file, is_package)));
        }
    }
    Ok(None)
}

/// Imports a module of the library. `None` if Python 2 has no such one here.
fn import_standard(name: &str) -> PyResult<Option<Value>> {
    if name.split('.').any(|part| part.starts_with('_') && !part.ends_with("__")) {
        return Ok(None);
    }
    let inner = format!("{STANDARD}.{name}");
    let error = match import::module(&inner) {
        Err(raised) if raised.is(&exc::ModuleNotFoundError) => raised.catch(),
        module => return loading::adopt_standard(name, module?).map(Some),
    };
    let is_about_it = ops::equal(&ops::get_attr(error.as_value(), name!("name"))?, &inner.into())?;
    if is_about_it { Ok(None) } else { Err(exceptions::restore(error)) }
}

fn by_finders(name: &str, folders: &Value) -> PyResult<Option<Value>> {
    let name = Value::from(name);
    for finder in ops::to_vec(&_py2::get(name!("meta_path")))? {
        let loader = ops::call_method(&finder, name!("find_module"), [&name, folders])?;
        if let found @ Some(_) = load_with(&loader, &name)? {
            return Ok(found);
        }
    }
    Ok(None)
}

/// What one of `sys.path_hooks` makes of an entry of a path.
fn importer_for(entry: &Value) -> PyResult<Option<Value>> {
    let (hooks, cache) = (ops::to_vec(&_py2::get(name!("path_hooks")))?, _py2::get(name!("path_importer_cache")));
    if let Some(known) = ops::get_item(&cache, entry).unless(&exc::KeyError)? {
        return Ok(Some(known).filter(|known| !known.is_none()));
    }
    let importer =
        hooks.iter().find_map(|hook| ops::call(hook, [entry]).unless(&exc::ImportError).transpose()).transpose()?;
    ops::set_item(&cache, entry, &importer.clone().into()).map(|()| importer)
}

fn load_with(loader: &Value, name: &Value) -> PyResult<Option<Value>> {
    (!loader.is_none()).then(|| ops::call_method(loader, name!("load_module"), [name])).transpose()
}

/// Finds and runs the module `name`, which is `part` of the package.
pub(super) fn import(package: Option<&Named>, part: &str, name: &str) -> PyResult<Option<Value>> {
    let is_standard = |package: &Named| {
        let inner = import::modules().get_name(&intern::text(&format!("{STANDARD}.{}", package.name)));
        inner.is_some_and(|inner| inner.is(&package.module))
    };
    let folders = match package {
        Some(package) if is_standard(package) => return import_standard(name),
        Some(package) => match ops::find_attr(&package.module, name!("__path__"))? {
            None => return Ok(None),
            folders => folders,
        },
        None => None,
    };
    if let found @ Some(_) = by_finders(name, &folders.clone().unwrap_or_default())? {
        return Ok(found);
    } else if folders.is_none() && BUILT_IN.split(' ').any(|built_in| built_in == name) {
        return import_standard(name);
    }
    let standard = path::decode(standard_folder().as_ref())?;
    for folder in ops::to_vec(&folders.unwrap_or_else(|| _py2::get(name!("path"))))? {
        let found = match folder.downcast::<Str>() {
            Some(folder) if **folder == *standard => import_standard(name)?,
            Some(_) if let Some(importer) = importer_for(&folder)? => {
                load_with(&ops::call_method(&importer, name!("find_module"), [&name.into()])?, &name.into())?
            }
            _ => find_source(part, &folder)?
                .map(|(file, is_package)| loading::load_source(&intern::text(name), &file, is_package))
                .transpose()?,
        };
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}
