//! The real folders that a program adds to `sys.path` or to a package's `__path__`. `importlib` searches those, and is
//! imported only when there are some.

use std::cell::RefCell;

use super::{Folder, modules};
use crate::memory::Locked;
use crate::modules::sys;
use crate::os::path;
use crate::prelude::*;

static PATH_FINDER: Locked<RefCell<Option<Value>>> = Locked::new(RefCell::new(None));

pub fn use_finder(finder: &Value) {
    PATH_FINDER.replace(Some(finder.clone()));
}

/// `path` is a package's, or `None` for `sys.path`.
fn has_added_entry(path: &Value) -> PyResult<bool> {
    let entries =
        if path.is_none() { sys::peek().and_then(|sys| sys.get_name(name!("path"))) } else { Some(path.clone()) };
    let is_original = |entry: &Str| {
        let mut rests = Folder::ALL.iter().filter_map(|it| entry.as_bytes().strip_prefix(path::folder(*it).as_bytes()));
        rests.any(|rest| rest.is_empty() || !path.is_none() && !rest.contains(&b'.'))
    };
    let entries =
        entries.filter(|entries| !entries.is_none()).map_or(Ok(Vec::new()), |entries| ops::to_vec(&entries))?;
    Ok(entries.iter().any(|entry| entry.downcast::<Str>().is_some_and(|entry| !is_original(entry))))
}

/// What a search of the whole path in its order finds, if that may differ from what the executable carries.
pub fn find_spec(name: &Obj<Str>, path: &Value) -> PyResult<Option<Value>> {
    let is_bootstrap = name.as_bytes().starts_with(b"_frozen_importlib") || **name == *"zipimport";
    if is_bootstrap || super::native_names().any(|native| **name == *native) || !has_added_entry(path)? {
        return Ok(None);
    }
    if modules().get_name(name!("_frozen_importlib")).is_none() {
        super::module("_frozen_importlib").unless(&exc::ModuleNotFoundError)?;
    }
    let Some(finder) = PATH_FINDER.borrow().clone() else { return Ok(None) };
    Ok(Some(ops::call_method(&finder, name!("find_spec"), [name.as_value(), path])?).filter(|spec| !spec.is_none()))
}
