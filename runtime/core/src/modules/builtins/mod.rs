//! The `builtins` module.

mod asynchronous;
mod interactive;
mod io;
mod iteration;
mod numbers;
mod objects;
mod text;
mod without_compiler;

pub use objects::sorted_names;
pub(crate) use without_compiler::WITHOUT_COMPILER;

use std::cell::Cell;

use super::NativeModule;
use crate::memory::Locked;
use crate::prelude::*;
use crate::types;

pub const DOC: &str = "Built-in functions, types, exceptions and other objects.";

pub static MODULE: NativeModule = NativeModule {
    name: "builtins",
    doc: DOC,
    functions: &[
        // Objects, classes and imports
        objects::MEMBERS,
        // Numbers
        numbers::MEMBERS,
        // Text
        text::functions::MEMBERS,
        // Iteration
        iteration::functions::MEMBERS,
        asynchronous::functions::MEMBERS,
        // Input and output
        io::functions::MEMBERS,
    ],
    types: &[
        // Objects and classes
        &types::object::OBJECT,
        &types::class::TYPE,
        // Numbers
        &types::int::INT,
        &types::int::BOOL,
        &types::float::FLOAT,
        // Text
        &types::str::STR,
        &types::bytes::BYTES,
        // Containers and iteration
        &types::list::LIST,
        &types::tuple::TUPLE,
        &types::dict::DICT,
        &types::range::RANGE,
        &types::slice::SLICE,
        &types::set::SET,
        &types::iterators::ENUMERATE,
        &types::iterators::MAP,
        &types::iterators::REVERSED,
        &types::iterators::ZIP,
    ],
    init,
};

/// Made only by [`complete`], as the exceptions are.
static LATE_TYPES: &[&TypeDef] = &[
    &types::super_object::SUPER,
    &types::descriptors::PROPERTY,
    &types::descriptors::CLASS_METHOD,
    &types::descriptors::STATIC_METHOD,
    &types::complex::COMPLEX,
    &types::bytearray::BYTEARRAY,
    &types::memoryview::MEMORYVIEW,
    &types::set::FROZENSET,
    &types::iterators::FILTER,
];

/// How many names there are before the program adds any. Zero until the module is [complete].
static ORIGINAL_NAMES: Locked<Cell<usize>> = Locked::new(Cell::new(0));

/// The module's globals.
pub fn dict() -> &'static Obj<Dict> {
    complete();
    unfinished_dict()
}

/// [`dict`] for whoever does not look inside, or calls [`complete`] before giving up on a name.
pub(crate) fn unfinished_dict() -> &'static Obj<Dict> {
    static DICT: Lazy<Obj<Dict>> = Lazy::new();
    DICT.get(Dict::new)
}

/// Adds the classes that a short script seldom names, and whose making is half of a start's work. Whatever could show
/// their absence calls this first: a missing global, `Function::builtins`, an attribute of a module, `__subclasses__`.
#[inline]
pub(crate) fn complete() {
    #[cold]
    fn add_classes(globals: &Obj<Dict>) {
        for def in LATE_TYPES.iter().chain(exc::ALL) {
            globals.set_name(&def.class().name(), def.class().to_value());
        }
        for alias in exc::OS_ERROR_ALIASES {
            globals.set_name(&types::str::intern::text(alias), exc::OSError.class().to_value());
        }
        interactive::add_to(globals);
        ORIGINAL_NAMES.set(globals.len());
    }
    if ORIGINAL_NAMES.get() == 0 {
        add_classes(unfinished_dict());
    }
}

/// Takes out what the program has added.
pub(crate) fn forget_added() {
    while dict().len() > ORIGINAL_NAMES.get() {
        dict().pop_last();
    }
}

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    globals.set_name(name!("NotImplemented"), Value::NOT_IMPLEMENTED);
    globals.set_name(name!("Ellipsis"), Value::ELLIPSIS);
    globals.set_name(name!("open"), crate::io::open_function().clone());
    globals.set_name(name!("None"), Value::NONE);
    globals.set_name(name!("False"), Value::FALSE);
    globals.set_name(name!("True"), Value::TRUE);
    globals.set_name(name!("__debug__"), Value::TRUE);
    Ok(())
}
