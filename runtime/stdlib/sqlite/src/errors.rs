//! The exceptions of the database interface.

use libsqlite3_sys as sys;
use ophid_runtime::prelude::*;

use crate::constants::RESULTS;

macro_rules! classes {
    ($($class:ident $name:literal $base:expr;)*) => {
        $(pub static $class: TypeDef = TypeDef::of::<Exception>($name).base(&$base).subclassable();)*

        static ALL: &[&TypeDef] = &[$(&$class),*];
    };
}

classes! {
    WARNING "sqlite3.Warning" exc::Exception;
    ERROR "sqlite3.Error" exc::Exception;
    INTERFACE "sqlite3.InterfaceError" ERROR;
    DATABASE "sqlite3.DatabaseError" ERROR;
    INTERNAL "sqlite3.InternalError" DATABASE;
    OPERATIONAL "sqlite3.OperationalError" DATABASE;
    PROGRAMMING "sqlite3.ProgrammingError" DATABASE;
    INTEGRITY "sqlite3.IntegrityError" DATABASE;
    DATA "sqlite3.DataError" DATABASE;
    NOT_SUPPORTED "sqlite3.NotSupportedError" DATABASE;
}

pub fn add_classes(namespace: &Obj<Dict>) {
    ALL.iter().for_each(|def| namespace.set_name(&def.class().name(), def.class().to_value()));
}

#[cold]
pub fn raise<T>(class: &'static TypeDef, message: &str) -> PyResult<T> {
    Err(exceptions::raise_with(class, &[message.into()]))
}

/// Raises `ProgrammingError`.
pub fn misuse<T>(message: &str) -> PyResult<T> {
    raise(&PROGRAMMING, message)
}

/// For one of SQLite's extended result codes.
#[cold]
pub fn failure(code: i32, message: &str) -> Raised {
    let class = match code & 0xFF {
        sys::SQLITE_NOMEM => return exceptions::memory_error(),
        sys::SQLITE_INTERNAL | sys::SQLITE_NOTFOUND => &INTERNAL,
        sys::SQLITE_CORRUPT => &DATABASE,
        sys::SQLITE_ERROR..=sys::SQLITE_SCHEMA => &OPERATIONAL,
        sys::SQLITE_TOOBIG => &DATA,
        sys::SQLITE_CONSTRAINT | sys::SQLITE_MISMATCH => &INTEGRITY,
        sys::SQLITE_MISUSE | sys::SQLITE_RANGE => &INTERFACE,
        _ => &DATABASE,
    };
    let exception = Exception::new(class, &[message.into()]);
    let name = RESULTS.iter().find(|(_, known)| *known == code).map_or("unknown", |(name, _)| name);
    let described = ops::set_attr(exception.as_value(), name!("sqlite_errorcode"), &code.into())
        .and_then(|()| ops::set_attr(exception.as_value(), name!("sqlite_errorname"), &name.into()));
    described.err().unwrap_or_else(|| exceptions::raise(exception))
}
