//! The module and its functions.

use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::intern;

use crate::arguments::{self, Text};
use crate::connection::{Autocommit, CONNECTION};
use crate::{blob, constants, cursor, errors, os, row, values};

pub static MODULE: NativeModule = NativeModule {
    name: "_sqlite3",
    doc: "The DB-API for SQLite.",
    functions: &[functions::MEMBERS],
    types: &[&CONNECTION, &cursor::CURSOR, &row::ROW, &blob::BLOB, &values::PROTOCOL],
    init,
};

/// Where `connect` takes its factory by position.
const FACTORY_POSITION: usize = 5;

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    let own = [
        ("PARSE_DECLTYPES", cursor::PARSE_DECLTYPES),
        ("PARSE_COLNAMES", cursor::PARSE_COLNAMES),
        ("LEGACY_TRANSACTION_CONTROL", Autocommit::Legacy as i32),
        ("threadsafety", 3),
    ];
    for &(name, number) in [constants::RESULTS, constants::OTHERS, constants::SWITCHES, &own].into_iter().flatten() {
        globals.set_name(&intern::text(name), number.into());
    }
    errors::add_classes(globals);
    globals.set_name(name!("sqlite_version"), os::version().into());
    globals.set_name(name!("adapters"), values::adapters().to_value());
    globals.set_name(name!("converters"), values::converters().to_value());
    Ok(())
}

#[builtins("_sqlite3")]
mod functions {
    use super::*;

    /// Opens a database. Takes the arguments of Connection; `factory` is called with them instead, if it is given.
    #[def("connect(*args, **kwargs)")]
    fn connect(args: &[Value], keywords: Keywords) -> PyResult {
        arguments::expect_keywords("sqlite3.connect", args)?;
        let factory = args.get(FACTORY_POSITION).or(keywords.get("factory")).unwrap_or(CONNECTION.class().as_value());
        ArgBuffer::from_parts(args, keywords).pass(|args| ops::call_args(factory, args))
    }

    /// Whether the text ends with a whole statement.
    #[def("complete_statement(statement)")]
    fn complete_statement(Text(sql): Text) -> bool {
        os::is_complete(&sql)
    }

    /// Chooses whether exceptions in callbacks go to sys.unraisablehook.
    #[def("enable_callback_tracebacks(enable, /)")]
    fn enable_callback_tracebacks(is_on: bool) {
        os::report_callback_errors(is_on);
    }

    /// Sets what turns instances of a class into values that SQLite can store.
    #[def("register_adapter(type, adapter, /)")]
    fn register_adapter(class: &Value, adapter: &Value) -> PyResult<()> {
        values::register_adapter(class, adapter)
    }

    /// Sets what turns the bytes of values of a type into objects.
    #[def("register_converter(typename, converter, /)")]
    fn register_converter(name: &Obj<Str>, converter: &Value) -> PyResult<()> {
        values::converters().insert(&ops::call_method(name.as_value(), name!("upper"), [])?, converter.clone())
    }

    /// The object as its adapter makes it, or else `alt`.
    #[def("adapt(obj, proto=..., alt=..., /)")]
    fn adapt(object: &Value, protocol: Option<&Value>, fallback: Option<&Value>) -> PyResult {
        let adapted = values::adapt(object, protocol.unwrap_or(values::PROTOCOL.class().as_value()))?;
        adapted.or(fallback.cloned()).map_or_else(|| errors::misuse("can't adapt"), Ok)
    }
}
