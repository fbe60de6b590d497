//! Prepared statements, and the cache of those that are idle.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ffi::{c_char, c_int};
use std::ptr::null_mut;
use std::rc::Rc;

use libsqlite3_sys as sys;
use ophid_runtime::prelude::*;

use super::Datum;
use super::database::{Database, Resource};
use crate::errors::{self, misuse};

#[derive(Clone, Copy)]
struct Prepared {
    /// Null for text without a statement, which SQLite's functions accept.
    raw: *mut sys::sqlite3_stmt,
    changes_rows: bool,
    last_use: u64,
}

pub(super) struct Cache {
    idle: RefCell<HashMap<String, Prepared>>,
    capacity: usize,
    clock: Cell<u64>,
}

impl Cache {
    pub fn new(capacity: usize) -> Self {
        Cache { idle: RefCell::default(), capacity, clock: 0.into() }
    }

    /// Gives the statement that has to go instead.
    fn keep(&self, sql: String, prepared: Prepared) -> Option<Prepared> {
        let mut idle = self.idle.borrow_mut();
        let last_use = self.clock.replace(self.clock.get() + 1);
        let twin = idle.insert(sql, Prepared { last_use, ..prepared });
        if idle.len() <= self.capacity {
            return twin;
        }
        let oldest = idle.iter().min_by_key(|(_, prepared)| prepared.last_use)?.0.clone();
        idle.remove(&oldest)
    }
}

/// Goes back to the cache when it is dropped.
pub struct Statement {
    pub database: Rc<Database>,
    sql: String,
    prepared: Prepared,
}

/// From the first token on.
fn skip_blanks(mut sql: &str) -> &str {
    loop {
        sql = sql.trim_ascii_start();
        let end = match sql.as_bytes() {
            [b'-', b'-', ..] => "\n",
            [b'/', b'*', ..] => "*/",
            _ => return sql,
        };
        sql = sql[2..].split_once(end).map_or("", |(_, rest)| rest);
    }
}

impl Database {
    pub fn check_length(&self, sql: &[u8]) -> PyResult<()> {
        let limit = self.limit(sys::SQLITE_LIMIT_SQL_LENGTH, -1)? as usize;
        if sql.len() > limit { errors::raise(&errors::DATA, "query string is too large") } else { Ok(()) }
    }

    pub fn prepare(self: &Rc<Self>, sql: &str) -> PyResult<Statement> {
        let turn = self.enter()?;
        if let Some((sql, prepared)) = self.cache.idle.borrow_mut().remove_entry(sql) {
            return Ok(Statement { database: self.clone(), sql, prepared });
        }
        self.check_length(sql.as_bytes())?;
        let Ok(text) = std::ffi::CString::new(sql) else { return misuse("the query contains a null character") };
        let (mut raw, mut tail) = (null_mut(), text.as_ptr());
        // SAFETY: the database is open, and the text is a C string.
        let prepare = || unsafe { sys::sqlite3_prepare_v2(turn.raw, text.as_ptr(), -1, &mut raw, &mut tail) };
        turn.check(turn.blocking(prepare))?;
        self.resources.borrow_mut().insert(Resource::Statement(raw));
        if !sql.get(tail.addr() - text.as_ptr().addr()..).is_some_and(|rest| skip_blanks(rest).is_empty()) {
            turn.free(Resource::Statement(raw));
            return misuse("You can only execute one statement at a time.");
        }
        let starts_with =
            |word: &&str| skip_blanks(sql).get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        let changes_rows = ["insert", "update", "delete", "replace"].iter().any(starts_with);
        Ok(Statement { database: self.clone(), sql: sql.into(), prepared: Prepared { raw, changes_rows, last_use: 0 } })
    }
}

impl Statement {
    pub fn changes_rows(&self) -> bool {
        self.prepared.changes_rows
    }

    fn ask(&self, question: unsafe extern "C" fn(*mut sys::sqlite3_stmt) -> c_int) -> PyResult<usize> {
        // SAFETY: the statement lives while its database is open.
        self.database.enter().map(|_turn| unsafe { question(self.prepared.raw) } as usize)
    }

    fn ask_about(
        &self,
        index: usize,
        question: unsafe extern "C" fn(*mut sys::sqlite3_stmt, c_int) -> *const c_char,
    ) -> PyResult<Option<String>> {
        // SAFETY: as above. SQLite checks the index, and answers with a C string or null.
        self.database.enter().map(|_turn| unsafe { super::string(question(self.prepared.raw, index as c_int)) })
    }

    pub fn is_read_only(&self) -> PyResult<bool> {
        Ok(self.ask(sys::sqlite3_stmt_readonly)? != 0)
    }

    pub fn parameter_count(&self) -> PyResult<usize> {
        self.ask(sys::sqlite3_bind_parameter_count)
    }

    pub fn column_count(&self) -> PyResult<usize> {
        self.ask(sys::sqlite3_column_count)
    }

    /// Parameters count from one.
    pub fn parameter_name(&self, number: usize) -> PyResult<Option<String>> {
        self.ask_about(number, sys::sqlite3_bind_parameter_name)
    }

    pub fn column_name(&self, index: usize) -> PyResult<String> {
        self.ask_about(index, sys::sqlite3_column_name)?.ok_or_else(exceptions::memory_error)
    }

    pub fn column_type(&self, index: usize) -> PyResult<Option<String>> {
        self.ask_about(index, sys::sqlite3_column_decltype)
    }

    pub fn bind(&self, number: usize, datum: Datum) -> PyResult<()> {
        let (turn, raw, number) = (self.database.enter()?, self.prepared.raw, number as c_int);
        // SAFETY: the statement lives while its database is open, and copies the bytes.
        turn.check(unsafe {
            match datum {
                Datum::Null => sys::sqlite3_bind_null(raw, number),
                Datum::Integer(integer) => sys::sqlite3_bind_int64(raw, number, integer),
                Datum::Real(real) => sys::sqlite3_bind_double(raw, number, real),
                Datum::Text(text) => {
                    let (start, size) = (text.as_ptr().cast(), text.len() as u64);
                    sys::sqlite3_bind_text64(raw, number, start, size, sys::SQLITE_TRANSIENT(), sys::SQLITE_UTF8 as u8)
                }
                Datum::Blob(blob) => sys::sqlite3_bind_blob64(
                    raw,
                    number,
                    blob.as_ptr().cast(),
                    blob.len() as u64,
                    sys::SQLITE_TRANSIENT(),
                ),
            }
        })
    }

    /// Whether there is a row. If not, the statement is ready to run again.
    pub fn step(&mut self) -> PyResult<bool> {
        let (turn, raw) = (self.database.enter()?, self.prepared.raw);
        // SAFETY: the statement lives while its database is open, and no callback can reach it.
        let step = || if raw.is_null() { sys::SQLITE_DONE } else { unsafe { sys::sqlite3_step(raw) } };
        let outcome = match turn.blocking(step) {
            sys::SQLITE_ROW => return Ok(true),
            sys::SQLITE_DONE => Ok(false),
            _ => Err(turn.failure()),
        };
        // SAFETY: as above.
        unsafe { sys::sqlite3_reset(raw) };
        outcome
    }

    /// Lends a value of the current row.
    pub fn column<R>(&mut self, index: usize, as_blob: bool, read: impl FnOnce(Datum) -> R) -> PyResult<R> {
        let _turn = self.database.enter()?;
        // SAFETY: the turn keeps the database open and to this thread, and the borrow keeps the statement on its row.
        Ok(read(unsafe { super::datum(sys::sqlite3_column_value(self.prepared.raw, index as c_int), as_blob) }))
    }
}

impl Drop for Statement {
    fn drop(&mut self) {
        let Some(turn) = self.database.enter_or_abandon(Resource::Statement(self.prepared.raw)) else { return };
        // SAFETY: the statement lives while its database is open.
        unsafe { sys::sqlite3_reset(self.prepared.raw) };
        if let Some(evicted) = self.database.cache.keep(std::mem::take(&mut self.sql), self.prepared) {
            turn.free(Resource::Statement(evicted.raw));
        }
    }
}
