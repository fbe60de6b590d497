//! The modules that a program carries, and importing them.

mod importers;
mod load;
mod members;
mod resolve;
mod spec;

use std::cell::Cell;

pub(crate) use importers::{default_meta_path, native_names};
pub(crate) use load::{adopt, forget_added_builtins, run_main};
pub use members::{all_from, member};
pub use resolve::{absolute, import};

use crate::compiled::Def;
use crate::memory::Locked;
use crate::modules::NativeModule;
use crate::prelude::*;
use crate::types::str::intern;

static PROGRAM: Locked<Cell<&Program>> = Locked::new(Cell::new(&Program { modules: &[], native_modules: &[] }));

/// `sys.modules`
pub fn modules() -> &'static Obj<Dict> {
    static MODULES: Lazy<Obj<Dict>> = Lazy::new();
    MODULES.get(Dict::new)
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

pub struct Program {
    /// `__main__` first.
    pub modules: &'static [&'static Source],
    /// Beside those that every program has.
    pub native_modules: &'static [&'static NativeModule],
}

/// One of the program's own modules.
pub struct Source {
    /// The dotted name.
    pub name: &'static str,
    /// Relative to the script's folder, with `/`. For a namespace package, its folder.
    pub path: &'static str,
    pub kind: SourceKind,
    pub text: &'static str,
    pub body: &'static Def,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SourceKind {
    Module,
    Package,
    /// A folder without `__init__.py`.
    NamespacePackage,
}

impl Source {
    /// What `__file__` and tracebacks show.
    pub fn filename(&self) -> String {
        format!("{}/{}", crate::os::path::bundle(), self.path)
    }

    /// The folder that holds a package's modules.
    fn package_folder(&self) -> Option<String> {
        match self.kind {
            SourceKind::Module => None,
            SourceKind::Package => Some(split_path(&self.filename()).0.to_owned()),
            SourceKind::NamespacePackage => Some(self.filename()),
        }
    }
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
