//! What the objects of both modules share: they map bytes to bytes.

use std::cell::RefCell;
use std::io;
use std::path::PathBuf;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::os;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::dict::key_error;

use crate::format::{Database, Fault, Outcome};
use crate::opening::{Access, Options};

pub const CANNOT_DELETE: &str = "cannot delete item from database";

/// The exception and the messages of one module.
pub struct Dialect {
    pub class: &'static TypeDef,
    pub error: &'static TypeDef,
    pub name: &'static str,
    pub wrong_key: &'static str,
    pub wrong_value: &'static str,
    pub cannot_store: &'static str,
    pub cannot_delete: &'static str,
}

impl Dialect {
    #[cold]
    pub fn raise(&self, fault: Fault, filename: Option<&Value>) -> Raised {
        let message = match fault {
            Fault::System(error) if error.kind() == io::ErrorKind::OutOfMemory => return exceptions::memory_error(),
            Fault::System(error) => {
                let mut args = os::failure(error).catch().args().to_vec();
                args.extend(filename.filter(|_| args.len() == 2).cloned());
                return exceptions::raise_value(self.error.class().as_value(), &args);
            }
            Fault::Damaged(damage) => format!("The database is damaged: {damage}"),
            Fault::Refused(reason) => reason.into(),
        };
        exceptions::raise_value(self.error.class().as_value(), &[message.into()])
    }
}

#[derive(Trace, Payload)]
#[payload(crate::_gdbm::GDBM)]
pub struct Mapping {
    dialect: &'static Dialect,
    #[untraced]
    pub options: Options,
    #[untraced]
    pub path: PathBuf,
    /// `None` once it is closed.
    #[untraced]
    database: RefCell<Option<Database>>,
}

/// A string stands for its UTF-8.
pub fn datum(object: &Value) -> PyResult<BytesLike<'_>> {
    match object.downcast::<Str>() {
        Some(text) => Ok(text.to_utf8()?.as_bytes().into()),
        None if object.downcast::<Bytes>().is_some() => BytesLike::of(object),
        None => {
            BytesLike::of(object)?;
            fail!(TypeError, "argument must be read-only bytes-like object, not {}", object.type_name())
        }
    }
}

fn datum_or<'a>(object: &'a Value, complaint: &str) -> PyResult<BytesLike<'a>> {
    datum(object).unless(&exc::Exception)?.ok_or_else(|| error!(TypeError, "{complaint}"))
}

pub fn to_value(bytes: Vec<u8>) -> Value {
    Bytes::from_slice(&bytes).into()
}

impl Mapping {
    pub fn create(dialect: &'static Dialect, options: Options, path: PathBuf, database: Database) -> Value {
        Obj::with_def(dialect.class, Mapping { dialect, options, path, database: Some(database).into() }).into()
    }

    /// `work` runs no Python code.
    pub fn with<R>(&self, work: impl FnOnce(&mut Database) -> Outcome<R>) -> PyResult<R> {
        let Some(outcome) = self.database.borrow_mut().as_mut().map(work) else {
            let message = format!("{} object has already been closed", self.dialect.name.to_uppercase());
            return Err(exceptions::raise_value(self.dialect.error.class().as_value(), &[message.into()]));
        };
        outcome.map_err(|fault| self.dialect.raise(fault, None))
    }

    pub fn change<R>(&self, refusal: &'static str, work: impl FnOnce(&mut Database) -> Outcome<R>) -> PyResult<R> {
        self.with(|database| {
            if self.options.access == Access::Read {
                return Err(Fault::Refused(refusal));
            }
            let result = work(database)?;
            if self.options.syncs {
                database.file().sync_all()?;
            }
            Ok(result)
        })
    }

    pub fn find(&self, key: &Value) -> PyResult<Option<Value>> {
        let key = datum(key)?;
        Ok(self.with(|database| database.get(&key.bytes()))?.map(to_value))
    }

    pub fn set_default(&self, key: &Value, default: &Value) -> PyResult {
        self.find(key)?.map_or_else(|| self.store(key, default).map(|()| default.clone()), Ok)
    }

    fn store(&self, key: &Value, value: &Value) -> PyResult<()> {
        let (key, value) = (datum_or(key, self.dialect.wrong_key)?, datum_or(value, self.dialect.wrong_value)?);
        self.change(self.dialect.cannot_store, |database| database.set(&key.bytes(), &value.bytes()))
    }
}

#[builtins]
pub mod methods {
    use super::*;

    /// Closes the database, once its changes are on the disk.
    #[def("close(self, /)")]
    fn close(this: &Obj<Mapping>) -> PyResult<()> {
        let written = this.database.take().filter(|_| this.options.access != Access::Read);
        written.map_or(Ok(()), |mut database| database.sync()).map_err(|fault| this.dialect.raise(fault, None))
    }

    /// A list of all keys.
    #[def("keys(self, /)")]
    fn keys(this: &Obj<Mapping>) -> PyResult<Vec<Value>> {
        Ok(this.with(|database| database.keys())?.into_iter().map(to_value).collect())
    }

    /// The value for a key, or the default.
    #[def("get(self, key, default=None, /)")]
    fn get(this: &Obj<Mapping>, key: &Value, default: &Value) -> PyResult {
        Ok(this.find(key)?.unwrap_or_else(|| default.clone()))
    }

    /// Removes all records.
    #[def("clear(self, /)")]
    fn clear(this: &Obj<Mapping>) -> PyResult<()> {
        this.change(CANNOT_DELETE, |database| {
            database.keys()?.iter().try_for_each(|key| database.remove(key).map(drop))
        })
    }

    #[def("__getitem__(self, key, /)")]
    fn get_item(this: &Obj<Mapping>, key: &Value) -> PyResult {
        this.find(key)?.ok_or_else(|| key_error(key))
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set_item(this: &Obj<Mapping>, key: &Value, value: &Value) -> PyResult<()> {
        this.store(key, value)
    }

    #[def("__delitem__(self, key, /)")]
    fn delete_item(this: &Obj<Mapping>, key: &Value) -> PyResult<()> {
        let bytes = datum_or(key, this.dialect.wrong_key)?;
        let was_there = this.change(this.dialect.cannot_delete, |database| database.remove(&bytes.bytes()))?;
        if was_there { Ok(()) } else { Err(key_error(key)) }
    }

    #[def("__contains__(self, key, /)")]
    fn contains(this: &Obj<Mapping>, key: &Value) -> PyResult<bool> {
        if key.downcast::<Str>().is_none() && key.downcast::<Bytes>().is_none() {
            fail!(TypeError, "{} key must be bytes or string, not {}", this.dialect.name, key.type_name());
        }
        let key = datum(key)?;
        this.with(|database| database.contains(&key.bytes()))
    }

    #[def("__len__(self, /)")]
    fn length(this: &Obj<Mapping>) -> PyResult<usize> {
        this.with(Database::count)
    }

    #[def("__bool__(self, /)")]
    fn truth(this: &Obj<Mapping>) -> PyResult<bool> {
        this.with(|database| Ok(database.key_after(None)?.is_some()))
    }

    #[def("__enter__(self, /)")]
    fn enter(this: &Obj<Mapping>) -> Value {
        this.to_value()
    }

    #[def("__exit__(self, /, *args)")]
    fn exit(this: &Obj<Mapping>, _: &[Value]) -> PyResult<()> {
        close(this)
    }
}
