//! `_csv`: rows of delimited text.

mod dialect;
mod reader;
mod writer;

use std::cell::Cell;

use dialect::{Dialect, Quoting};
use ophid_runtime::memory::Locked;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;

use crate::error_class::ErrorClass;

pub static MODULE: NativeModule = NativeModule {
    name: "_csv",
    doc: "Reads and writes rows of delimited text.",
    functions: &[functions::MEMBERS],
    types: &[&dialect::DIALECT],
    init: |globals| {
        globals.set_name(name!("Reader"), reader::READER.class().to_value());
        globals.set_name(name!("Writer"), writer::WRITER.class().to_value());
        globals.set_name(name!("_dialects"), registry().to_value());
        for (quoting, name) in Quoting::NAMED {
            globals.insert(&name.into(), (quoting as i64).into())?;
        }
        ERROR.add_to(globals)
    },
};

static ERROR: ErrorClass = ErrorClass::new("_csv", "Error", &exc::Exception);

/// In characters.
static FIELD_LIMIT: Locked<Cell<i64>> = Locked::new(Cell::new(128 << 10));

fn registry() -> &'static Obj<Dict> {
    static REGISTRY: Lazy<Obj<Dict>> = Lazy::new();
    REGISTRY.get(Dict::new)
}

fn unknown_dialect() -> Raised {
    ERROR.raise("unknown dialect")
}

fn registered(name: &Value) -> PyResult {
    registry().get(name)?.ok_or_else(unknown_dialect)
}

#[builtins("_csv")]
mod functions {
    use super::*;

    /// An iterator over the rows that some lines hold, each a list of fields.
    #[def("reader(iterable, dialect=..., /, **fmtparams)")]
    fn reader(lines: &Value, base: Option<&Value>, options: Keywords) -> PyResult {
        Ok(reader::create(ops::iter(lines)?, Dialect::derive(base, options)?))
    }

    /// An object that writes rows to a file.
    #[def("writer(fileobj, dialect=..., /, **fmtparams)")]
    fn writer(file: &Value, base: Option<&Value>, options: Keywords) -> PyResult {
        let Some(write) = ops::find_attr(file, name!("write"))?.filter(ops::is_callable) else {
            fail!(TypeError, "argument 1 must have a \"write\" method");
        };
        Ok(writer::create(write, Dialect::derive(base, options)?))
    }

    /// Give a dialect a name.
    #[def("register_dialect(name, dialect=..., /, **fmtparams)")]
    fn register(name: &Value, base: Option<&Value>, options: Keywords) -> PyResult<()> {
        if name.downcast::<Str>().is_none() {
            fail!(TypeError, "dialect name must be a string");
        }
        registry().insert(name, Dialect::derive(base, options)?.into())
    }

    /// Forget the dialect of this name.
    #[def("unregister_dialect(name)")]
    fn unregister(name: &Value) -> PyResult<()> {
        registry().remove(name)?.map(drop).ok_or_else(unknown_dialect)
    }

    /// The dialect of this name.
    #[def("get_dialect(name)")]
    fn get(name: &Value) -> PyResult {
        registered(name)
    }

    /// The names of the dialects.
    #[def("list_dialects()")]
    fn names() -> Vec<Value> {
        registry().items().map(|item| item.key).collect()
    }

    /// Return the most characters that a field may have, and change that if a limit is given.
    #[def("field_size_limit(new_limit=...)")]
    fn field_limit(limit: Option<&Value>) -> PyResult<i64> {
        match limit {
            None => Ok(FIELD_LIMIT.get()),
            Some(limit) if IntRef::exact(limit).is_some() => Ok(FIELD_LIMIT.replace(ops::to_i64(limit)?)),
            Some(_) => fail!(TypeError, "limit must be an integer"),
        }
    }
}
