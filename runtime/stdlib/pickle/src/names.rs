//! The dotted names by which a pickle refers to classes and functions, and the tables that stand in for them.

use ophid_runtime::import;
use ophid_runtime::prelude::*;

use crate::errors::type_of;

/// A dict of the standard library.
pub struct Table {
    module: &'static str,
    name: &'static str,
    dict: Lazy<Obj<Dict>>,
}

pub static REDUCERS: Table = Table::new("copyreg", "dispatch_table");
pub static EXTENSION_CODES: Table = Table::new("copyreg", "_extension_registry");
pub static EXTENSION_NAMES: Table = Table::new("copyreg", "_inverted_registry");
pub static EXTENSION_OBJECTS: Table = Table::new("copyreg", "_extension_cache");

impl Table {
    const fn new(module: &'static str, name: &'static str) -> Table {
        Table { module, name, dict: Lazy::new() }
    }

    pub fn dict(&self) -> PyResult<&Obj<Dict>> {
        if let Some(dict) = self.dict.peek() {
            return Ok(dict);
        }
        let Table { module, name, .. } = self;
        match ops::get_attr(&import::module(module)?, &Str::from_text(name))?.into_obj() {
            Ok(dict) => Ok(self.dict.get(|| dict)),
            Err(other) => fail!(RuntimeError, "{module}.{name} should be a dict, not {}", type_of(&other)),
        }
    }
}

/// A module, and a name in it.
#[derive(Clone)]
pub struct Global {
    pub module: Obj<Str>,
    pub name: Obj<Str>,
}

impl Global {
    pub fn from_pair(pair: &Value) -> Option<Global> {
        let [module, name] = pair.downcast::<Tuple>()?.as_slice() else { return None };
        Some(Global { module: module.downcast::<Str>()?.clone(), name: name.downcast::<Str>()?.clone() })
    }

    pub fn to_pair(&self) -> Value {
        (self.module.clone(), self.name.clone()).into()
    }
}

/// What has moved between Python 2 and Python 3.
pub struct Renaming {
    globals: Table,
    modules: Table,
}

pub static FROM_PYTHON_2: Renaming = Renaming::new("NAME_MAPPING", "IMPORT_MAPPING");
pub static TO_PYTHON_2: Renaming = Renaming::new("REVERSE_NAME_MAPPING", "REVERSE_IMPORT_MAPPING");

impl Renaming {
    const fn new(globals: &'static str, modules: &'static str) -> Renaming {
        Renaming { globals: Table::new("_compat_pickle", globals), modules: Table::new("_compat_pickle", modules) }
    }

    pub fn apply(&self, global: Global) -> PyResult<Global> {
        let renamed = if let Some(pair) = self.globals.dict()?.get(&global.to_pair())? {
            Global::from_pair(&pair)
        } else if let Some(module) = self.modules.dict()?.get(global.module.as_value())? {
            module.into_obj().ok().map(|module| Global { module, ..global })
        } else {
            Some(global)
        };
        renamed
            .ok_or_else(|| error!(RuntimeError, "the mappings of _compat_pickle should hold strings, or pairs of them"))
    }
}

pub fn parts(path: &Obj<Str>) -> impl Iterator<Item = Obj<Str>> {
    let whole = path.as_bytes();
    whole.split(|byte| *byte == b'.').map(|part| if part.len() == whole.len() { path.clone() } else { path.part(part) })
}

pub fn follow(module: &Value, path: &Obj<Str>) -> PyResult {
    parts(path).try_fold(module.clone(), |owner, name| ops::get_attr(&owner, &name))
}
