//! Safe wrappers of SQLite's C interface. All of the crate's `unsafe` code is here.
//!
//! One thread at a time uses a database, by taking its turn. It lets go of the global lock for long calls only if the
//! database has no callbacks, which need that lock.

#![allow(unsafe_code)]

mod blob;
mod callbacks;
mod database;
mod statement;

use std::ffi::{CStr, c_char, c_int, c_void};

use libsqlite3_sys as sys;

pub use self::blob::Blob;
pub use self::callbacks::{FunctionKind, Hook, report_callback_errors};
pub use self::database::Database;
pub use self::statement::Statement;

/// A value as SQLite holds it.
#[derive(Clone, Copy)]
pub enum Datum<'a> {
    Null,
    Integer(i64),
    Real(f64),
    Text(&'a [u8]),
    Blob(&'a [u8]),
}

/// # Safety
/// Unless it is null, `start` must point to `length` bytes that last.
unsafe fn bytes<'a>(start: *const c_void, length: c_int) -> &'a [u8] {
    // SAFETY: the caller's promise.
    if start.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(start.cast(), length as usize) } }
}

/// # Safety
/// Unless it is null, `text` must be a C string.
unsafe fn string(text: *const c_char) -> Option<String> {
    // SAFETY: the caller's promise.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned())
}

/// # Safety
/// The value must stay as it is while the result is in use, and no other thread may use its database.
unsafe fn datum<'a>(value: *mut sys::sqlite3_value, as_blob: bool) -> Datum<'a> {
    // SAFETY: the caller's promise. The length is asked for after any conversion.
    unsafe {
        match sys::sqlite3_value_type(value) {
            sys::SQLITE_NULL => Datum::Null,
            sys::SQLITE_INTEGER if !as_blob => Datum::Integer(sys::sqlite3_value_int64(value)),
            sys::SQLITE_FLOAT if !as_blob => Datum::Real(sys::sqlite3_value_double(value)),
            sys::SQLITE_TEXT if !as_blob => {
                Datum::Text(bytes(sys::sqlite3_value_text(value).cast(), sys::sqlite3_value_bytes(value)))
            }
            _ => Datum::Blob(bytes(sys::sqlite3_value_blob(value), sys::sqlite3_value_bytes(value))),
        }
    }
}

pub fn version() -> Option<String> {
    // SAFETY: the version is a static C string.
    unsafe { string(sys::sqlite3_libversion()) }
}

pub fn is_complete(sql: &CStr) -> bool {
    // SAFETY: it only reads the string.
    unsafe { sys::sqlite3_complete(sql.as_ptr()) != 0 }
}
