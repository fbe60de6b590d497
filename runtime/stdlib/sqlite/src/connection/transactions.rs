//! When transactions begin and end.

use std::ffi::CStr;

use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;

use super::Connection;
use crate::os::Database;

const LEVELS: [(&str, &CStr); 4] = [
    ("", c"BEGIN "),
    ("DEFERRED", c"BEGIN DEFERRED"),
    ("IMMEDIATE", c"BEGIN IMMEDIATE"),
    ("EXCLUSIVE", c"BEGIN EXCLUSIVE"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Autocommit {
    /// The isolation level decides.
    Legacy = -1,
    /// A transaction is always open.
    Off,
    On,
}

impl FromArg<'_> for Autocommit {
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        match value.as_bool() {
            Some(true) => Ok(Autocommit::On),
            Some(false) => Ok(Autocommit::Off),
            None if IntRef::of(value).and_then(IntRef::to_i64) == Some(Autocommit::Legacy as i64) => {
                Ok(Autocommit::Legacy)
            }
            None => fail!(ValueError, "autocommit must be True, False, or sqlite3.LEGACY_TRANSACTION_CONTROL"),
        }
    }
}

pub fn isolation_level(value: &Value) -> PyResult<Option<&'static str>> {
    if value.is_none() {
        return Ok(None);
    }
    let Some(wanted) = value.downcast::<Str>() else { fail!(TypeError, "isolation_level must be str or None") };
    match LEVELS.iter().find(|(level, _)| level.as_bytes().eq_ignore_ascii_case(wanted.as_bytes())) {
        Some((level, _)) => Ok(Some(level)),
        None => fail!(ValueError, "isolation_level string must be '', 'DEFERRED', 'IMMEDIATE', or 'EXCLUSIVE'"),
    }
}

impl Connection {
    /// Before a statement that changes rows.
    pub fn begin_implicitly(&self, database: &Database) -> PyResult<()> {
        if self.autocommit.get() != Autocommit::Legacy || database.is_in_transaction()? {
            return Ok(());
        }
        let level = LEVELS.iter().find(|(level, _)| Some(*level) == self.isolation_level.get());
        level.map_or(Ok(()), |(_, begin)| database.run(begin))
    }

    /// Before a script.
    pub fn commit_implicitly(&self) -> PyResult<()> {
        if self.autocommit.get() == Autocommit::Legacy { self.end_transaction(c"COMMIT") } else { Ok(()) }
    }

    fn end_transaction(&self, command: &CStr) -> PyResult<()> {
        let database = self.database()?;
        match self.autocommit.get() {
            Autocommit::Legacy if database.is_in_transaction()? => database.run(command),
            Autocommit::Off => database.run(command).and_then(|()| database.run(c"BEGIN")),
            _ => Ok(()),
        }
    }
}

#[builtins("sqlite3.Connection")]
pub mod methods {
    use super::*;

    /// Commits the open transaction, if there is one.
    #[def("commit(self, /)")]
    fn commit(this: &Obj<Connection>) -> PyResult<()> {
        this.end_transaction(c"COMMIT")
    }

    /// Undoes the open transaction, if there is one.
    #[def("rollback(self, /)")]
    fn rollback(this: &Obj<Connection>) -> PyResult<()> {
        this.end_transaction(c"ROLLBACK")
    }

    #[def("__enter__(self, /)")]
    fn enter(this: &Obj<Connection>) -> PyResult<Obj<Connection>> {
        this.open_database().map(|_| this.clone())
    }

    /// Commits, unless there is an exception.
    #[def("__exit__(self, type, value, traceback, /)")]
    fn exit(this: &Obj<Connection>, class: &Value, _: &Value, _: &Value) -> PyResult<bool> {
        if !class.is_none() {
            rollback(this)?;
        } else if let Err(first) = commit(this).map_err(Raised::catch) {
            let Err(second) = rollback(this).map_err(Raised::catch) else { return Err(exceptions::restore(first)) };
            second.chain_to(first);
            return Err(exceptions::restore(second));
        }
        Ok(false)
    }

    #[getter("in_transaction")]
    fn in_transaction(this: &Obj<Connection>) -> PyResult<bool> {
        this.open_database()?.is_in_transaction()
    }

    #[getter("isolation_level")]
    fn level(this: &Obj<Connection>) -> PyResult<Option<&'static str>> {
        this.open_database().map(|_| this.isolation_level.get())
    }

    #[setter("isolation_level")]
    fn set_level(this: &Obj<Connection>, level: Option<&Value>) -> PyResult<()> {
        let Some(level) = level else { fail!(AttributeError, "cannot delete attribute") };
        this.isolation_level.set(isolation_level(level)?);
        if level.is_none() { commit(this) } else { Ok(()) }
    }

    #[getter("autocommit")]
    fn autocommit(this: &Obj<Connection>) -> PyResult {
        this.database()?;
        Ok(match this.autocommit.get() {
            Autocommit::Legacy => (Autocommit::Legacy as i64).into(),
            mode => (mode == Autocommit::On).into(),
        })
    }

    #[setter("autocommit")]
    fn set_autocommit(this: &Obj<Connection>, mode: Option<Autocommit>) -> PyResult<()> {
        let Some(mode) = mode else { fail!(AttributeError, "cannot delete autocommit attribute") };
        let database = this.database()?;
        this.autocommit.set(mode);
        match (mode, database.is_in_transaction()?) {
            (Autocommit::On, true) => database.run(c"COMMIT"),
            (Autocommit::Off, false) => database.run(c"BEGIN"),
            _ => Ok(()),
        }
    }
}
