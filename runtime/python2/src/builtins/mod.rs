//! The module `__builtin__`.

mod attributes;
mod iteration;

use ophid_runtime::cache::Known;
use ophid_runtime::call::{Builtin, Member};
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::{STR, intern};
use ophid_runtime::types::{self, range};

use crate::statements::{self, execution};
use crate::{errors, file, imports, numbers, text};

/// What is the same object as in Python 3.
const SHARED: &str = "Ellipsis False None NotImplemented True __debug__ abs all any bin bool bytearray classmethod \
    complex copyright credits delattr dict divmod enumerate exit float frozenset globals hash help id int iter len license \
    list max memoryview min next object ord property quit repr reversed set slice staticmethod str super tuple type";

/// A builtin of Python 3.
pub fn modern(name: &str) -> Value {
    ophid_runtime::modules::builtins::dict().get_name(&intern::text(name)).unwrap_or_default()
}

pub fn dict() -> &'static Obj<Dict> {
    static DICT: Lazy<Obj<Dict>> = Lazy::new();
    DICT.get(Dict::new)
}

pub fn module() -> &'static Value {
    static MODULE: Lazy<Value> = Lazy::new();
    MODULE.get(|| imports::new_module(name!("__builtin__"), dict().clone()))
}

/// Whether it is one of the names that stand for syntax.
pub fn is_lowered_to(name: &Obj<Str>) -> bool {
    name.as_bytes().starts_with(b"_py2_") || **name == *"__build_class__"
}

pub fn install() {
    let (module, globals) = (module(), dict());
    let set = |name: &str, value| globals.set_name(&intern::text(name), value);
    let modern = ophid_runtime::modules::builtins::dict();
    for name in SHARED.split(' ').map(intern::text) {
        modern.get_name(&name).into_iter().for_each(|value| globals.set_name(&name, value));
    }
    let tables = [
        attributes::functions::MEMBERS,
        iteration::functions::MEMBERS,
        execution::functions::MEMBERS,
        imports::functions::MEMBERS,
        errors::statements::MEMBERS,
        text::FUNCTIONS,
        numbers::FUNCTIONS,
        file::FUNCTIONS,
    ];
    for member in tables.into_iter().chain(statements::TABLES).flatten() {
        if let Member::Native(native) = member {
            set(native.name, Builtin::unbound(native, module.clone()));
        }
    }
    let defs = [&text::UNICODE, &text::BASESTRING, &text::BUFFER, &numbers::LONG, &file::FILE, &range::RANGE];
    for class in defs.into_iter().chain(errors::names()).map(TypeDef::class) {
        globals.set_name(&class.name(), class.to_value());
    }
    set("bytes", STR.class().to_value());
    set("__doc__", "Built-in functions, types, exceptions and other objects.".into());
    Known::register("__builtin__", globals);

    // Nothing may take `type(object)` for the object's class any more.
    let without_type = modern.copy();
    without_type.remove_name(&types::class::TYPE.class().name());
    Known::register("builtins", &without_type);
}
