//! An open database.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::ffi::{CStr, c_int};
use std::ptr::{null, null_mut};
use std::rc::Rc;
use std::time::Duration;

use libsqlite3_sys as sys;
use ophid_runtime::exec::mutex::ReentrantMutex;
use ophid_runtime::exec::{interrupt, lock};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use super::callbacks::Callbacks;
use super::statement::Cache;
use crate::errors::{self, misuse};

/// What must be given back before the database can close.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Resource {
    Statement(*mut sys::sqlite3_stmt),
    Blob(*mut sys::sqlite3_blob),
}

pub struct Database {
    /// Null once it is closed.
    raw: Cell<*mut sys::sqlite3>,
    turn: ReentrantMutex,
    pub(super) resources: RefCell<HashSet<Resource>>,
    /// Resources that were dropped during another thread's turn.
    abandoned: RefCell<Vec<Resource>>,
    pub(super) cache: Cache,
    pub callbacks: Callbacks,
}

/// While it lasts, the database is open and no other thread uses it.
pub(super) struct Turn<'a> {
    database: &'a Database,
    pub raw: *mut sys::sqlite3,
}

struct AnyThread<T>(T);

// SAFETY: it only passes a closure to `lock::released`, which runs it on the same thread.
unsafe impl<T> Send for AnyThread<T> {}

impl<T: FnOnce() -> c_int> AnyThread<T> {
    fn call(self) -> c_int {
        self.0()
    }
}

impl Turn<'_> {
    /// `call` must do nothing but call SQLite.
    pub fn blocking(&self, call: impl FnOnce() -> c_int) -> c_int {
        let call = AnyThread(call);
        if self.database.callbacks.are_in_use() { call.call() } else { lock::released(|| call.call()) }
    }

    #[cold]
    pub fn failure(&self) -> Raised {
        // SAFETY: the database is open, and its message is a C string.
        let (code, message) =
            unsafe { (sys::sqlite3_extended_errcode(self.raw), super::string(sys::sqlite3_errmsg(self.raw))) };
        errors::failure(code, &message.unwrap_or_default())
    }

    pub fn check(&self, code: c_int) -> PyResult<()> {
        if code == sys::SQLITE_OK { Ok(()) } else { Err(self.failure()) }
    }

    pub fn free(&self, resource: Resource) {
        if self.database.resources.borrow_mut().remove(&resource) {
            // SAFETY: the resource was still listed, and its only owner has given it up.
            unsafe {
                match resource {
                    Resource::Statement(raw) => sys::sqlite3_finalize(raw),
                    Resource::Blob(raw) => sys::sqlite3_blob_close(raw),
                }
            };
        }
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        if !self.database.abandoned.borrow().is_empty() && self.database.is_open() {
            self.database.abandoned.take().into_iter().for_each(|resource| self.free(resource));
        }
        self.database.turn.release();
    }
}

impl Database {
    pub fn open(path: &CStr, is_uri: bool, timeout: Duration, cache_size: usize) -> PyResult<Rc<Self>> {
        let flags = sys::SQLITE_OPEN_READWRITE | sys::SQLITE_OPEN_CREATE | sys::SQLITE_OPEN_NOMUTEX;
        let (mut raw, flags) = (null_mut(), if is_uri { flags | sys::SQLITE_OPEN_URI } else { flags });
        // SAFETY: the path is a C string.
        let code = unsafe { sys::sqlite3_open_v2(path.as_ptr(), &mut raw, flags, null()) };
        if raw.is_null() {
            return Err(exceptions::memory_error());
        }
        let database = Rc::new(Database {
            raw: raw.into(),
            turn: ReentrantMutex::default(),
            resources: RefCell::default(),
            abandoned: RefCell::default(),
            cache: Cache::new(cache_size),
            callbacks: Callbacks::new(timeout),
        });
        database.enter()?.check(code)?;
        // SAFETY: the database is open, and not shared yet.
        unsafe { sys::sqlite3_busy_timeout(raw, timeout.as_millis().try_into().unwrap_or(c_int::MAX)) };
        // The bundled library has them on, unlike SQLite's own default.
        database.configure(sys::SQLITE_DBCONFIG_ENABLE_FKEY, Some(false))?;
        Ok(database)
    }

    pub fn is_open(&self) -> bool {
        !self.raw.get().is_null()
    }

    #[inline]
    pub(super) fn enter(&self) -> PyResult<Turn<'_>> {
        self.turn.acquire(None)?;
        let turn = Turn { database: self, raw: self.raw.get() };
        if self.is_open() { Ok(turn) } else { misuse("Cannot operate on a closed database.") }
    }

    /// For a destructor, which can neither wait nor raise. Without a turn, the resource is freed later.
    pub(super) fn enter_or_abandon(&self, resource: Resource) -> Option<Turn<'_>> {
        if self.is_open() && self.turn.acquire(Some(Duration::ZERO)).is_ok_and(|is_acquired| is_acquired) {
            return Some(Turn { database: self, raw: self.raw.get() });
        }
        self.abandoned.borrow_mut().push(resource);
        None
    }

    pub fn close(&self) -> PyResult<()> {
        if self.turn.is_owned() {
            return misuse("Cannot close the database connection from within a callback function.");
        } else if self.is_open() {
            self.shut(&self.enter()?);
        }
        Ok(())
    }

    fn shut(&self, turn: &Turn) {
        self.raw.set(null_mut());
        let resources = self.resources.borrow().clone();
        resources.into_iter().for_each(|resource| turn.free(resource));
        // SAFETY: nothing of the database is left, and nobody can enter it again.
        unsafe { sys::sqlite3_close(turn.raw) };
        drop(self.callbacks.callables.take());
    }

    pub fn interrupt(&self) {
        if self.is_open() {
            // SAFETY: any thread may do this while the database is open, and closing needs the global lock.
            unsafe { sys::sqlite3_interrupt(self.raw.get()) }
        }
    }

    fn ask<T>(&self, question: unsafe extern "C" fn(*mut sys::sqlite3) -> T) -> PyResult<T> {
        // SAFETY: each question only reads the open database.
        self.enter().map(|turn| unsafe { question(turn.raw) })
    }

    pub fn is_in_transaction(&self) -> PyResult<bool> {
        Ok(self.ask(sys::sqlite3_get_autocommit)? == 0)
    }

    pub fn changes(&self) -> PyResult<i64> {
        self.ask(sys::sqlite3_changes64)
    }

    pub fn total_changes(&self) -> PyResult<i64> {
        self.ask(sys::sqlite3_total_changes64)
    }

    pub fn last_row_id(&self) -> PyResult<i64> {
        self.ask(sys::sqlite3_last_insert_rowid)
    }

    /// Gives the limit as it was; a negative one changes nothing.
    pub fn limit(&self, category: i32, limit: i32) -> PyResult<i32> {
        // SAFETY: the database is open, and checks the category.
        match self.enter().map(|turn| unsafe { sys::sqlite3_limit(turn.raw, category, limit) })? {
            ..0 => misuse("'category' is out of bounds"),
            before => Ok(before),
        }
    }

    /// Gives the switch as it is afterwards.
    pub fn configure(&self, switch: i32, is_on: Option<bool>) -> PyResult<bool> {
        if crate::constants::SWITCHES.iter().all(|(_, known)| *known != switch) {
            fail!(ValueError, "unknown config 'op': {switch}");
        }
        let (turn, mut now): (_, c_int) = (self.enter()?, 0);
        // SAFETY: each of the switches takes an `int` and a pointer to one.
        turn.check(unsafe { sys::sqlite3_db_config(turn.raw, switch, is_on.map_or(-1, c_int::from), &raw mut now) })?;
        Ok(now != 0)
    }

    /// Runs each statement to its end.
    pub fn run(&self, script: &CStr) -> PyResult<()> {
        let turn = self.enter()?;
        // SAFETY: the database is open, and the script is a C string.
        turn.check(
            turn.blocking(|| unsafe { sys::sqlite3_exec(turn.raw, script.as_ptr(), None, null_mut(), null_mut()) }),
        )
    }

    pub fn serialize(&self, schema: &CStr) -> PyResult<Option<Obj<Bytes>>> {
        let (turn, mut size) = (self.enter()?, -1);
        // SAFETY: the result is null or holds `size` bytes, and is ours to free.
        unsafe {
            let data = sys::sqlite3_serialize(turn.raw, schema.as_ptr(), &mut size, 0);
            let bytes = (!data.is_null()).then(|| Bytes::from_slice(std::slice::from_raw_parts(data, size as usize)));
            sys::sqlite3_free(data.cast());
            Ok(bytes)
        }
    }

    pub fn deserialize(&self, schema: &CStr, content: &[u8]) -> PyResult<()> {
        const FLAGS: u32 = sys::SQLITE_DESERIALIZE_FREEONCLOSE | sys::SQLITE_DESERIALIZE_RESIZEABLE;
        let (turn, size) = (self.enter()?, content.len() as i64);
        // SAFETY: the copy has room for the content, and SQLite takes it over.
        turn.check(unsafe {
            let copy = sys::sqlite3_malloc64(content.len().max(1) as u64).cast::<u8>();
            if copy.is_null() {
                return Err(exceptions::memory_error());
            }
            copy.copy_from_nonoverlapping(content.as_ptr(), content.len());
            sys::sqlite3_deserialize(turn.raw, schema.as_ptr(), copy, size, size, FLAGS)
        })
    }

    /// `progress` gets the status of each step, and the numbers of pages left and in all.
    pub fn back_up(
        &self,
        schema: &CStr,
        target: &Database,
        pages: i32,
        pause: Duration,
        progress: impl Fn([i32; 3]) -> PyResult<()>,
    ) -> PyResult<()> {
        let (from, to) = (self.enter()?, target.enter()?);
        // SAFETY: both databases stay open until the backup is finished below.
        let backup = unsafe { sys::sqlite3_backup_init(to.raw, c"main".as_ptr(), from.raw, schema.as_ptr()) };
        if backup.is_null() {
            return Err(to.failure());
        }
        let outcome = loop {
            // SAFETY: the backup is in progress.
            let step = || unsafe { sys::sqlite3_backup_step(backup, pages) };
            let status = if target.callbacks.are_in_use() { step() } else { from.blocking(step) };
            // SAFETY: as above.
            let counts =
                unsafe { [status, sys::sqlite3_backup_remaining(backup), sys::sqlite3_backup_pagecount(backup)] };
            match (progress(counts).and_then(|()| interrupt::poll()), status) {
                (Ok(()), sys::SQLITE_OK) => {}
                (Ok(()), sys::SQLITE_BUSY | sys::SQLITE_LOCKED) => lock::released(|| std::thread::sleep(pause)),
                (outcome, _) => break outcome,
            }
        };
        // SAFETY: as above; it is not used again.
        let code = unsafe { sys::sqlite3_backup_finish(backup) };
        outcome.and_then(|()| to.check(code))
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        if self.is_open() && self.turn.acquire(Some(Duration::ZERO)).is_ok() {
            self.shut(&Turn { database: self, raw: self.raw.get() });
        }
    }
}
