//! What the listing of a folder tells about each file on Unix.

use std::ffi::{CString, c_int};
use std::io;

pub use libc::{DT_DIR as FOLDER, DT_LNK as LINK, DT_REG as REGULAR};
use ophid_runtime::os::{self, bundle};
use ophid_runtime::prelude::*;
use ophid_runtime::types::tuple::record;

use super::folders::ENTRY;
use super::path::{Base, Path};
use super::status;
use crate::os::calls;
use crate::os::files::{self, Folder};

/// Whether a name can follow this byte at once.
pub fn ends_folder(last: u8) -> bool {
    last == b'/'
}

pub fn open(path: &Path) -> PyResult<io::Result<Folder>> {
    let flags = libc::O_RDONLY | libc::O_DIRECTORY | libc::O_CLOEXEC;
    let (file, native) = (path.file, &path.native);
    let file = os::blocking(|| match file {
        Some(file) => files::duplicate(file),
        None => calls::openat(libc::AT_FDCWD, native, flags, 0).map(|file| file as c_int),
    })?;
    Ok(file.and_then(Folder::adopt))
}

#[derive(Trace, Payload)]
#[payload(ENTRY)]
pub struct Entry {
    pub name: Value,
    pub path: Value,
    base: i32,
    inode: u64,
    kind: u8,
    status: Slot<Option<Value>>,
    link_status: Slot<Option<Value>>,
}

impl Entry {
    pub fn new(listed: &Path, path: &[u8], found: &files::Entry) -> PyResult<Entry> {
        Ok(Entry {
            name: listed.alike(&found.name)?,
            path: listed.alike(path)?,
            base: listed.file.unwrap_or(libc::AT_FDCWD),
            inode: if found.inode == 0 { bundle::inode(path) } else { found.inode },
            kind: found.kind,
            status: Slot::new(None),
            link_status: Slot::new(None),
        })
    }

    pub fn inode(&self) -> PyResult {
        Ok(self.inode.into())
    }

    pub fn is_junction(&self) -> bool {
        false
    }

    pub fn status(&self, follows: bool) -> PyResult {
        let follows = follows && self.has_kind(libc::DT_LNK, false)?;
        let (known, flags) = if follows { (&self.status, 0) } else { (&self.link_status, libc::AT_SYMLINK_NOFOLLOW) };
        if !known.is_some() {
            let native: CString = os::path::resolve(&self.path)?;
            known.set(Some(match bundle::find(&self.path)?.filter(|_| self.base == libc::AT_FDCWD) {
                Some(item) => status::of_embedded(&item, &self.path)?,
                None => status::read(&self.path, None, Base(self.base), &native, flags)?,
            }));
        }
        Ok(known.get().into())
    }

    /// Asks the system only if the listing did not tell.
    pub fn has_kind(&self, kind: u8, follows: bool) -> PyResult<bool> {
        if self.kind != libc::DT_UNKNOWN && !(follows && self.kind == libc::DT_LNK) {
            return Ok(self.kind == kind);
        }
        let status = self.status(follows).unless(&exc::FileNotFoundError)?;
        // A kind is the top four bits of a mode.
        Ok(status
            .and_then(|status| record::field(&status, 0).as_small_int())
            .is_some_and(|mode| mode >> 12 == kind.into()))
    }
}
