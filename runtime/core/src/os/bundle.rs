//! What lies in the virtual folders: the program's modules and data files, which are read from the executable itself.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Seek, Write};

use ophid_bytecode::content::Content;

use super::file::{self, Descriptor};
pub use super::system::nameless_file;
use super::system::path::{is_same_place, respelled};
use super::{copies, errno, errno_error, path, system};
use crate::import::{self, Folder, ModuleKind};
use crate::memory::Locked;
use crate::prelude::*;

pub enum Item {
    File(EmbeddedFile),
    /// The names in it, each with whether it is a folder too.
    Folder(BTreeMap<&'static str, bool>),
}

#[derive(Clone, Copy)]
pub struct EmbeddedFile {
    content: Content<'static>,
    pub is_executable: bool,
}

impl EmbeddedFile {
    /// `None` for source that the executable does not carry.
    pub fn bytes(self) -> Option<Cow<'static, [u8]>> {
        self.content.bytes()
    }

    pub fn size(self) -> usize {
        self.content.len()
    }

    pub fn permissions(self) -> u32 {
        if self.is_executable { 0o755 } else { 0o644 }
    }
}

/// `None` for any path at which nothing is embedded. [`path::resolve`] says where that leads.
pub fn find(path: &Value) -> PyResult<Option<Item>> {
    Ok(find_native(&path::native(path)?))
}

/// The current folder, if it is a virtual one. The system's is then the real folder behind it, or else a copy.
static CURRENT: Locked<RefCell<Option<Vec<u8>>>> = Locked::new(RefCell::new(None));

pub fn current_folder() -> Option<Vec<u8>> {
    CURRENT.borrow().clone()
}

/// The plain, absolute spelling of a path, if it may lie in a virtual folder.
pub(super) fn locate(native: &[u8]) -> Option<Vec<u8>> {
    let current = CURRENT.borrow();
    let joined = current.as_ref().filter(|_| !native.is_empty() && !path::is_absolute(native));
    let joined = joined.map(|folder| path::joined(folder, native)).or_else(|| path::made_absolute(native));
    let joined = joined.or_else(|| copies::lost_original(native));
    let native = respelled(joined.as_deref().unwrap_or(native));
    native.starts_with(path::executable().as_encoded_bytes()).then(|| path::normalized(&native))
}

/// Notes that the current folder has changed, to this path or to an open folder.
pub fn enter(native: Option<&[u8]>) {
    CURRENT.replace(native.and_then(locate).filter(|folder| matches!(find_native(folder), Some(Item::Folder(_)))));
}

pub fn find_native(native: &[u8]) -> Option<Item> {
    let native = locate(native)?;
    let within = |folder: Folder| match native.strip_prefix(path::folder(folder).as_bytes())? {
        [] => Some((folder, &[][..])),
        rest => Some((folder, rest.strip_prefix(&[path::SEPARATOR as u8])?)),
    };
    let Some((folder, wanted)) = Folder::ALL.into_iter().find_map(within) else {
        let libraries = [Folder::Standard, Folder::Packages]
            .map(|it| path::folder(it).rsplit_once(path::SEPARATOR).unwrap_or_default());
        return (libraries[0].0.as_bytes() == native).then(|| Item::Folder(libraries.map(|it| (it.1, true)).into()));
    };
    let (mut file, mut names) = (None, wanted.is_empty().then(BTreeMap::new));
    for entry in import::embedded().map(|embedded| embedded.entry).filter(|entry| entry.folder == folder) {
        let is_folder = entry.kind == Some(ModuleKind::NamespacePackage);
        let parts = entry.path.split_at_checked(wanted.len());
        match parts.filter(|(start, _)| is_same_place(wanted, start.as_bytes())).map(|(_, rest)| rest) {
            Some("") if is_folder => drop(names.get_or_insert_default()),
            // A module whose file is executable, or differs from its text, also has a data entry, which comes later.
            Some("") => file = Some(EmbeddedFile { content: entry.content, is_executable: entry.is_executable }),
            Some(rest) if let Some(rest) = rest.strip_prefix('/').or(wanted.is_empty().then_some(rest)) => {
                let (name, is_folder) = rest.split_once('/').map_or((rest, is_folder), |(name, _)| (name, true));
                names.get_or_insert_default().insert(name, is_folder);
            }
            _ => {}
        }
    }
    if let (Some(file), Some(is_executable)) = (&mut file, EXECUTE_BITS.borrow().get(&native)) {
        file.is_executable = *is_executable;
    }
    file.map(Item::File).or(names.map(Item::Folder))
}

/// The files whose execute bit this process has changed.
static EXECUTE_BITS: Locked<RefCell<BTreeMap<Vec<u8>, bool>>> = Locked::new(RefCell::new(BTreeMap::new()));

/// Wheels may lose the bit, so packages set it before they run a program of theirs.
pub fn set_executable(path: &Value, is_executable: bool) -> PyResult<()> {
    let native = locate(&path::native(path)?).unwrap_or_default();
    EXECUTE_BITS.borrow_mut().insert(native.clone(), is_executable);
    copies::renew_permissions(&native).map_err(|error| exceptions::os_error(&error, &[path]))
}

/// A number that tells embedded files apart, as an inode's does real ones.
pub fn inode(native: &[u8]) -> u64 {
    ops::hash_bytes(&locate(native).unwrap_or_default()).cast_unsigned() >> 1
}

/// Writes go to the real folder behind the script's. So that they can, this makes the embedded folders on the way there.
pub fn prepare_to_create(path: &Value) -> PyResult<()> {
    let Some(native) = locate(&path::native(path)?) else { return Ok(()) };
    let folder = &native[..path::last_separator(&native).unwrap_or(0)];
    if let (Some(Item::Folder(_)), Some(real)) = (find_native(folder), path::behind(folder)) {
        // If this fails, so does what needs the folder.
        _ = std::fs::create_dir_all(path::as_path(&real));
        // Until now, the system's current folder may have been a copy.
        if let Some(current) = current_folder().and_then(|current| path::behind(&current)) {
            _ = std::env::set_current_dir(path::as_path(&current));
        }
    }
    Ok(())
}

/// A descriptor for an embedded file, if `path` names one and `flags` ask only to read it.
pub fn open(path: &Value, flags: i32) -> PyResult<Option<Descriptor>> {
    let refuse = |code| Err(exceptions::os_error(&errno_error(code), &[path]));
    let only_reads = flags & (file::O_ACCMODE | file::O_TRUNC) == file::O_RDONLY;
    let file = match find(path)? {
        Some(Item::Folder(_)) => return refuse(file::FOLDER_ERROR),
        Some(Item::File(_)) if file::asks_for_folder(flags) => return refuse(errno::ENOTDIR),
        Some(Item::File(file)) if only_reads => file,
        _ if flags & file::O_CREAT != 0 => return prepare_to_create(path).map(|()| None),
        Some(Item::File(_)) if !path::exists(&path::resolve(path)?) => return refuse(errno::EROFS),
        _ => return Ok(None),
    };
    let Some(content) = file.bytes() else { return Ok(None) };
    let fill = |mut opened: File| {
        opened.write_all(&content).and_then(|()| opened.rewind())?;
        imitate(&opened, file).and_then(|()| file::into_descriptor(opened))
    };
    nameless_file().and_then(fill).map(Some).map_err(|error| exceptions::os_error(&error, &[path]))
}

/// Gives a real file the permissions and the time that an embedded one shows.
pub(super) fn imitate(real: &File, file: EmbeddedFile) -> io::Result<()> {
    system::temporary::set_permissions(real, file.permissions())?;
    let built = system::running_file().metadata().and_then(|it| it.modified());
    built.map_or(Ok(()), |built| real.set_modified(built))
}
