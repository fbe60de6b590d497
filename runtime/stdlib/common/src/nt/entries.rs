//! What the listing of a folder tells about each file on Windows, which is most of its status.

use std::io;

use ophid_runtime::os::{self, bundle, path};
use ophid_runtime::prelude::*;
use ophid_runtime::types::tuple::record;

use super::folders::ENTRY;
use super::path::Path;
use super::status;
use crate::os::files::{self, Folder};
pub use crate::os::status::Kind::{Folder as FOLDER, Link as LINK, Regular as REGULAR};
use crate::os::status::{Kind, Status};
use crate::os::wide::Wide;

/// Whether a name can follow this byte at once.
pub fn ends_folder(last: u8) -> bool {
    path::is_separator(last) || last == b':'
}

pub fn open(path: &Path) -> PyResult<io::Result<Folder>> {
    let native = path.native.as_bytes();
    let pattern = match native.last() {
        // An empty path names nothing, and the system says so.
        None => &b""[..],
        Some(last) if ends_folder(*last) => b"*",
        Some(_) => br"\*",
    };
    let pattern = Wide::new(&[native, pattern].concat());
    os::blocking(|| Folder::list(&pattern))
}

#[derive(Trace, Payload)]
#[payload(ENTRY)]
pub struct Entry {
    pub name: Value,
    pub path: Value,
    #[untraced]
    listed: Status,
    inode: Slot<Option<Value>>,
    status: Slot<Option<Value>>,
    link_status: Slot<Option<Value>>,
}

impl Entry {
    pub fn new(folder: &Path, path: &[u8], found: &files::Entry) -> PyResult<Entry> {
        let [inode, status, link_status] = std::array::from_fn(|_| Slot::new(None));
        let (name, path) = (folder.alike(&found.name)?, folder.alike(path)?);
        Ok(Entry { name, path, listed: found.status, inode, status, link_status })
    }

    fn read(&self, follows: bool) -> PyResult<Status> {
        status::read(&Path { object: self.path.clone(), native: path::resolve(&self.path)?, file: None }, follows)
    }

    /// Only the open file tells it.
    pub fn inode(&self) -> PyResult {
        if !self.inode.is_some() {
            self.inode.set(Some(self.read(false)?.inode.into()));
        }
        Ok(self.inode.get().into())
    }

    pub fn is_junction(&self) -> bool {
        self.listed.is_junction()
    }

    pub fn status(&self, follows: bool) -> PyResult {
        let follows = follows && self.listed.kind == LINK;
        let known = if follows { &self.status } else { &self.link_status };
        if !known.is_some() {
            let status = if follows || bundle::find(&self.path)?.is_some() { self.read(follows)? } else { self.listed };
            known.set(Some(status::describe(&status)?));
        }
        Ok(known.get().into())
    }

    /// Asks the system only about the target of a link.
    pub fn has_kind(&self, kind: Kind, follows: bool) -> PyResult<bool> {
        if !follows || self.listed.kind != LINK {
            return Ok(self.listed.kind == kind);
        }
        let status = self.status(true).unless(&exc::FileNotFoundError)?;
        let mode = status.and_then(|status| record::field(&status, 0).as_small_int());
        Ok(mode.is_some_and(|mode| mode >> 12 == kind as i64))
    }
}
