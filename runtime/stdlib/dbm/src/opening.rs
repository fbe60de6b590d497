//! Opens and locks a database's file.

use std::ffi::OsStr;
use std::fs::{File, OpenOptions, TryLockError};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use ophid_runtime::os;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::format::{Database, Fault, Outcome};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
    Create,
    Replace,
}

#[derive(Clone, Copy)]
pub struct Options {
    pub access: Access,
    pub permissions: u32,
    pub locks: bool,
    /// After every change.
    pub syncs: bool,
}

impl Options {
    pub fn new(flag: char, permissions: i64) -> PyResult<Option<Options>> {
        let permissions = os::c_int(permissions)? as u32;
        let access = match flag {
            'r' => Access::Read,
            'w' => Access::Write,
            'c' => Access::Create,
            'n' => Access::Replace,
            _ => return Ok(None),
        };
        Ok(Some(Options { access, permissions, locks: false, syncs: false }))
    }

    pub fn creates(self) -> bool {
        matches!(self.access, Access::Create | Access::Replace)
    }

    pub fn for_file(self) -> OpenOptions {
        let mut options = File::options();
        options.read(true).write(self.access != Access::Read).create(self.creates()).mode(self.permissions);
        options
    }

    pub fn lock(self, file: &File) -> Outcome {
        let outcome = match self.access {
            _ if !self.locks => return Ok(()),
            Access::Read => file.try_lock_shared(),
            _ => file.try_lock(),
        };
        outcome.map_err(|failure| match failure {
            TryLockError::WouldBlock => io::Error::from_raw_os_error(libc::EWOULDBLOCK).into(),
            TryLockError::Error(error) => error.into(),
        })
    }

    pub fn open(self, path: &Path) -> Outcome<Database> {
        let file = self.for_file().open(path)?;
        self.lock(&file)?;
        if self.access == Access::Replace {
            file.set_len(0)?;
        }
        match (file.metadata()?.len(), self.access) {
            (0, Access::Read) => Err(Fault::Refused("Empty database")),
            (0, _) => Database::create(file, None),
            _ => Database::open(file),
        }
    }
}

/// An embedded database can only be read, so a real one behind it comes first.
pub fn system_path(filename: &Value, suffix: &str, options: Options) -> PyResult<PathBuf> {
    let named = Value::from(Bytes::from_vec([&os::path::native(filename)?, suffix.as_bytes()].concat()));
    let mut path = os::path::resolve(&named)?;
    if !os::path::exists(&path) {
        match options.access {
            Access::Read => path = os::copies::for_reading(&named)?,
            Access::Write | Access::Create if os::bundle::find(&named)?.is_some() => {
                return Err(exceptions::os_error(&io::Error::from_raw_os_error(libc::EROFS), &[filename]));
            }
            _ => os::bundle::prepare_to_create(&named)?,
        }
    }
    Ok(OsStr::from_bytes(path.as_bytes()).into())
}
