//! Direct access to one value in a table.

use std::ffi::{CStr, c_int};
use std::ptr::null_mut;
use std::rc::Rc;

use libsqlite3_sys as sys;
use ophid_runtime::prelude::*;

use super::database::{Database, Resource};

pub struct Blob {
    database: Rc<Database>,
    raw: *mut sys::sqlite3_blob,
    pub size: usize,
}

impl Blob {
    /// The place is a schema, a table and a column.
    pub fn open(database: &Rc<Database>, place: [&CStr; 3], row: i64, is_writable: bool) -> PyResult<Self> {
        let (turn, mut raw, [schema, table, column]) = (database.enter()?, null_mut(), place.map(CStr::as_ptr));
        // SAFETY: the database is open, and the names are C strings.
        let open =
            || unsafe { sys::sqlite3_blob_open(turn.raw, schema, table, column, row, is_writable.into(), &mut raw) };
        turn.check(turn.blocking(open))?;
        database.resources.borrow_mut().insert(Resource::Blob(raw));
        // SAFETY: the blob has just been opened.
        Ok(Blob { database: database.clone(), raw, size: unsafe { sys::sqlite3_blob_bytes(raw) } as usize })
    }

    pub fn read(&self, start: usize, size: usize) -> PyResult<Vec<u8>> {
        let (turn, mut bytes) = (self.database.enter()?, vec![0u8; size.min(self.size)]);
        // SAFETY: the blob lives while its database is open, and checks the range.
        turn.check(unsafe {
            sys::sqlite3_blob_read(self.raw, bytes.as_mut_ptr().cast(), bytes.len() as c_int, start as c_int)
        })?;
        Ok(bytes)
    }

    pub fn write(&self, start: usize, bytes: &[u8]) -> PyResult<()> {
        if start + bytes.len() > self.size {
            fail!(ValueError, "data longer than blob length");
        }
        let turn = self.database.enter()?;
        // SAFETY: the blob lives while its database is open.
        turn.check(unsafe {
            sys::sqlite3_blob_write(self.raw, bytes.as_ptr().cast(), bytes.len() as c_int, start as c_int)
        })
    }
}

impl Drop for Blob {
    fn drop(&mut self) {
        if let Some(turn) = self.database.enter_or_abandon(Resource::Blob(self.raw)) {
            turn.free(Resource::Blob(self.raw));
        }
    }
}
