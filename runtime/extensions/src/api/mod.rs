//! The functions of the C API, by subject. The documentation of CPython describes each.

mod arguments;
pub mod buffers;
mod building;
mod bytes;
mod callables;
pub mod calls;
mod capsules;
mod codecs;
mod datetime;
mod dicts;
mod errors;
mod floats;
mod formatting;
mod frames;
mod imports;
pub mod integers;
mod lists;
mod locks;
pub mod memory;
pub mod modules;
mod numbers;
pub mod objects;
pub mod sequences;
mod sets;
mod strings;
mod system;
mod threads;
mod tuples;
mod types;
mod writers;

use ophid_runtime::import;
use ophid_runtime::memory::ArgBuffer;

use crate::prelude::*;

/// Calls a method of a built-in type, whatever the receiver's class has in its place.
fn call_native<const N: usize>(def: &'static TypeDef, name: &Obj<Str>, args: [&Value; N]) -> PyResult {
    ops::call(&def.class().lookup(name).ok_or_else(bad_call)?, args)
}

fn construct<const N: usize>(def: &'static TypeDef, args: [&Value; N]) -> PyResult {
    ops::call(def.class().as_value(), args)
}

fn builtin(name: &Obj<Str>) -> PyResult {
    ophid_runtime::modules::builtins::dict()
        .get_name(name)
        .ok_or_else(|| error!(NameError, "name '{name}' is not defined"))
}

fn imported(module: &str, name: &Obj<Str>) -> PyResult {
    ops::get_attr(&import::module(module)?, name)
}

fn call_with_keyword(callee: &Value, args: &[Value], name: &Obj<Str>, value: Value) -> PyResult {
    let mut buffer = ArgBuffer::from_parts(args, Keywords::default());
    buffer.push_keyword(name.clone(), value);
    buffer.pass(|args| ops::call_args(callee, args))
}

/// For the functions that give 1 and a new reference, or 0 and null.
fn found(result: PyResult<Option<Value>>, mut out: Out<Option<Owned>>) -> PyResult<bool> {
    out.put(None);
    let value = result?;
    let is_found = value.is_some();
    if out.is_wanted() {
        out.put(value.map(crate::mirror::give));
    }
    Ok(is_found)
}

/// For the functions that never fail.
fn quietly<T: Default>(result: PyResult<T>) -> PyResult<T> {
    Ok(result.map_err(Raised::catch).unwrap_or_default())
}

/// Defines functions that differ only in a few constants.
macro_rules! family {
    (fn $parameters:tt -> $result:ty = $helper:ident $arguments:tt; $($name:ident => $constant:expr,)*) => {
        $(crate::api::family!(@one $name $parameters $result, $helper $arguments $constant);)*
    };
    (@one $name:ident ($($parameter:tt)*) $result:ty, $helper:ident ($($argument:expr),*) $constant:expr) => {
        #[exported]
        #[allow(non_snake_case)]
        mod $name {
            use super::*;

            fn $name($($parameter)*) -> $result {
                $helper($constant, $($argument),*)
            }
        }
    };
}
use family;
