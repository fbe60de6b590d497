//! The modules that a program carries, and importing them.

mod imp;
mod importers;
mod load;
mod lock;
mod members;
mod program;
mod resolve;
mod search_path;
mod spec;

use std::cell::Cell;

pub(crate) use imp::MODULE as IMP;
pub(crate) use importers::{default_meta_path, is_carried, native_names};
pub use load::main_file;
pub(crate) use load::{adopt, prepare_main, run_main};
pub use members::{all_from, member};
pub use program::{Compiler, Evaluator, Folder, Grafts, ModuleKind, Program, Source, embedded_code, graft, module_at};
pub(crate) use program::{embedded, evaluator, source_text};
pub use resolve::{absolute, import};

use crate::memory::Locked;
use crate::prelude::*;
use crate::types::str::intern;

static PROGRAM: Locked<Cell<&Program>> = Locked::new(Cell::new(&Program::EMPTY));

#[inline]
pub(crate) fn running() -> &'static Program {
    PROGRAM.get()
}

/// `sys.modules`
pub fn modules() -> &'static Obj<Dict> {
    static MODULES: Lazy<Obj<Dict>> = Lazy::new();
    MODULES.get(Dict::new)
}

/// Holds the lock on the whole import system meanwhile.
pub fn exclusively<T>(import: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    let is_acquired = lock::acquire(lock::whole())?;
    let result = import();
    if is_acquired {
        lock::release(lock::whole());
    }
    result
}

/// `importlib.import_module`, for an absolute name.
pub fn module(name: &str) -> PyResult {
    absolute(&intern::text(name))
}

/// Raises `ImportError` or a subclass.
#[cold]
fn import_error(class: &'static TypeDef, message: String, attributes: &[(&Obj<Str>, &Value)]) -> Raised {
    let made = ops::call(class.class().as_value(), [&message.into()]).and_then(|error| {
        attributes.iter().try_for_each(|(name, value)| ops::set_attr(&error, name, value))?;
        Ok(error)
    });
    made.map_or_else(|raised| raised, |error| exceptions::raise_value(&error, &[]))
}

fn split_path(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

/// The package, which may be empty, and the last part of a dotted name.
fn split_name(name: &Str) -> (Obj<Str>, Obj<Str>) {
    let name = name.as_bytes();
    let dot = memchr::memrchr(b'.', name);
    (Str::from_bytes(&name[..dot.unwrap_or(0)]), Str::from_bytes(&name[dot.map_or(0, |dot| dot + 1)..]))
}

fn join_names(package: &Str, name: &Str) -> Obj<Str> {
    Str::from_bytes(&[package.as_bytes(), b".", name.as_bytes()].concat())
}

/// An attribute that may be missing or `None`.
fn optional_attribute(object: &Value, name: &Obj<Str>) -> PyResult<Option<Value>> {
    Ok(ops::find_attr(object, name)?.filter(|value| !value.is_none()))
}
