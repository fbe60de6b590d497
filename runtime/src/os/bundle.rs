//! What lies in the virtual folders: the program's modules and data files, which are read from the executable itself.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Seek, Write};
use std::os::fd::{FromRawFd, IntoRawFd, RawFd};

use ophid_bytecode::content::Content;

use super::{checked, path};
use crate::import::{self, Folder, ModuleKind};
use crate::memory::Locked;
use crate::prelude::*;

pub enum Item {
    File(Content<'static>),
    /// The names in it, each with whether it is a folder too.
    Folder(BTreeMap<&'static str, bool>),
}

/// `None` for any path at which nothing is embedded. [`path::resolve`] says where that leads.
pub fn find(path: &Value) -> PyResult<Option<Item>> {
    Ok(find_native(&path::native(path)?))
}

/// The current folder, if it is a virtual one. The system's is then the real folder behind it.
static CURRENT: Locked<RefCell<Option<Vec<u8>>>> = Locked::new(RefCell::new(None));

pub fn current_folder() -> Option<Vec<u8>> {
    CURRENT.borrow().clone()
}

fn from_current(native: &[u8]) -> Option<Vec<u8>> {
    CURRENT.borrow().as_ref().filter(|_| !native.starts_with(b"/")).map(|folder| [folder, &b"/"[..], native].concat())
}

/// Notes that the current folder has changed, to this path or to an open folder.
pub fn enter(native: Option<&[u8]>) {
    let absolute = native.map(|native| path::normalized(&from_current(native).unwrap_or_else(|| native.to_vec())));
    CURRENT.take();
    CURRENT.replace(absolute.filter(|folder| matches!(find_native(folder), Some(Item::Folder(_)))));
}

pub fn find_native(native: &[u8]) -> Option<Item> {
    let absolute = from_current(native).filter(|_| !native.is_empty());
    let native = absolute.as_deref().unwrap_or(native);
    if !native.starts_with(path::executable().as_encoded_bytes()) {
        return None;
    }
    let native = path::normalized(native);
    let within = |folder: Folder| match native.strip_prefix(path::folder(folder).as_bytes())? {
        [] => Some((folder, &[][..])),
        rest => Some((folder, rest.strip_prefix(b"/")?)),
    };
    let Some((folder, wanted)) = Folder::ALL.into_iter().find_map(within) else {
        let libraries =
            [Folder::Standard, Folder::Packages].map(|it| path::folder(it).rsplit_once('/').unwrap_or_default());
        return (libraries[0].0.as_bytes() == native).then(|| Item::Folder(libraries.map(|it| (it.1, true)).into()));
    };
    let (mut file, mut names) = (None, wanted.is_empty().then(BTreeMap::new));
    for entry in import::embedded().map(|embedded| embedded.entry).filter(|entry| entry.folder == folder) {
        let is_folder = entry.kind == Some(ModuleKind::NamespacePackage);
        let rest = entry.path.as_bytes().starts_with(wanted).then(|| entry.path.get(wanted.len()..)).flatten();
        match rest {
            Some("") if is_folder => drop(names.get_or_insert_default()),
            // A module whose file differs from its decoded text also has a data entry, which comes later.
            Some("") => file = Some(entry.content),
            Some(rest) if let Some(rest) = rest.strip_prefix('/').or(wanted.is_empty().then_some(rest)) => {
                let (name, is_folder) = rest.split_once('/').map_or((rest, is_folder), |(name, _)| (name, true));
                names.get_or_insert_default().insert(name, is_folder);
            }
            _ => {}
        }
    }
    file.map(Item::File).or(names.map(Item::Folder))
}

/// A number that tells embedded files apart, as an inode's does real ones.
pub fn inode(native: &[u8]) -> u64 {
    ops::hash_bytes(&path::normalized(from_current(native).as_deref().unwrap_or(native))).cast_unsigned() >> 1
}

/// A descriptor for an embedded file, if `path` names one and `flags` ask only to read it.
pub fn open(path: &Value, flags: i32) -> PyResult<Option<RawFd>> {
    if flags & (libc::O_ACCMODE | libc::O_TRUNC | libc::O_DIRECTORY) != libc::O_RDONLY {
        return Ok(None);
    }
    let Some(Item::File(content)) = find(path)? else { return Ok(None) };
    let Some(content) = content.bytes() else { return Ok(None) };
    let fill = |mut file: File| file.write_all(&content).and_then(|()| file.rewind()).map(|()| file.into_raw_fd());
    nameless_file().and_then(fill).map(Some).map_err(|error| exceptions::os_error(&error, &[path]))
}

#[cfg(target_os = "linux")]
fn nameless_file() -> io::Result<File> {
    // SAFETY: the name ends in a zero, and nothing else owns the new descriptor.
    unsafe { checked(libc::memfd_create(c"bundle".as_ptr(), libc::MFD_CLOEXEC)).map(|file| File::from_raw_fd(file)) }
}

#[cfg(not(target_os = "linux"))]
fn nameless_file() -> io::Result<File> {
    let mut name = *b"/tmp/bundle-XXXXXX\0";
    // SAFETY: the name is writable and ends in a zero, and nothing else owns the new descriptor.
    unsafe {
        let file = File::from_raw_fd(checked(libc::mkstemp(name.as_mut_ptr().cast()))?);
        checked(libc::unlink(name.as_ptr().cast())).map(|_| file)
    }
}
