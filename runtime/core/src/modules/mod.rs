//! The modules that every program has, and how a module is written in Rust.

pub(crate) mod atexit;
pub mod builtins;
pub(crate) mod gc;
pub mod sys;
mod typing;
mod weakref;

use crate::call::{Builtin, Member};
use crate::prelude::*;
use crate::types::str::intern;

/// Each also needs a row in the compiler's `PROVIDED`.
pub(crate) static ALWAYS_PRESENT: &[&NativeModule] = &[
    // The system
    &atexit::MODULE,
    &builtins::MODULE,
    &gc::MODULE,
    &crate::import::IMP,
    &crate::io::MODULE,
    &sys::MODULE,
    // Objects
    &typing::MODULE,
    &weakref::MODULE,
    // Text
    &crate::codecs::MODULE,
];

pub struct NativeModule {
    pub name: &'static str,
    pub doc: &'static str,
    /// Tables made by `#[builtins]`.
    pub functions: &'static [&'static [Member]],
    /// Each goes by the last part of its name.
    pub types: &'static [&'static TypeDef],
    /// Adds any other globals.
    pub init: fn(&Obj<Dict>) -> PyResult<()>,
}

impl NativeModule {
    /// Puts its content into the globals of `module`.
    pub fn fill(&self, module: &Value, globals: &Obj<Dict>) -> PyResult<()> {
        globals.set_name(name!("__doc__"), self.doc.into());
        self.add_members(module, globals)
    }

    pub(crate) fn add_members(&self, module: &Value, globals: &Obj<Dict>) -> PyResult<()> {
        for member in self.functions.iter().copied().flatten() {
            if let Member::Native(native) = member {
                globals.set_name(&intern::text(native.name), Builtin::unbound(native, module.clone()));
            }
        }
        for def in self.types {
            globals.set_name(&def.class().name(), def.class().to_value());
        }
        crate::cache::Known::register(self.name, globals);
        (self.init)(globals)
    }
}
