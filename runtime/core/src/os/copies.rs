//! Real copies of embedded files, for what cannot read the virtual folders: other programs, above all.
//!
//! They are made on demand in a private temporary folder, which mirrors the executable's, and go when the process ends.

use std::cell::{Cell, RefCell};
use std::ffi::CString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::bundle::{self, Item};
use super::path::{self, as_path};
use super::system::temporary;
use crate::import;
use crate::memory::Locked;
use crate::prelude::*;

/// The temporary folder of one process.
struct Mirror {
    process: u32,
    root: PathBuf,
    /// What was put there, each folder before its content.
    made: Vec<PathBuf>,
}

/// After a fork, the earlier ones are those of ancestors, which remove them when they please.
static MIRRORS: Locked<RefCell<Vec<Mirror>>> = Locked::new(RefCell::new(Vec::new()));
/// Set with the first mirror, so that a program which cannot make any carries none of this code.
static CLEAN_UP: Locked<Cell<fn()>> = Locked::new(Cell::new(|| {}));

/// How much of a virtual path is the executable's folder.
fn folder_length() -> usize {
    path::last_separator(path::executable().as_encoded_bytes()).unwrap_or(0)
}

impl Mirror {
    fn create() -> io::Result<Mirror> {
        let root = temporary::make_folder()?;
        Ok(Mirror { process: std::process::id(), made: vec![root.clone()], root })
    }

    /// A cleaner of old temporary files may have removed it, and then anybody can take its name.
    fn is_usable(&self) -> bool {
        self.process == std::process::id() && temporary::is_own_folder(&self.root)
    }

    fn place(&self, original: &[u8]) -> PathBuf {
        self.root.join(as_path(&original[folder_length() + 1..]))
    }

    fn add_folder(&mut self, folder: &Path) -> io::Result<()> {
        if !folder.is_dir() {
            folder.parent().map_or(Ok(()), |parent| self.add_folder(parent))?;
            fs::create_dir(folder)?;
            self.made.push(folder.to_owned());
        }
        Ok(())
    }

    fn add(&mut self, original: &[u8]) -> io::Result<()> {
        let place = self.place(original);
        match bundle::find_native(original) {
            Some(Item::Folder(names)) => {
                self.add_folder(&place)?;
                names.keys().try_for_each(|name| self.add(&path::joined(original, name.as_bytes())))
            }
            Some(Item::File(file)) if !place.exists() => {
                let Some(content) = file.bytes() else { return Ok(()) };
                self.add_folder(place.parent().unwrap_or(&place))?;
                let mut copy = File::create_new(&place)?;
                let written = copy.write_all(&content).and_then(|()| bundle::imitate(&copy, file));
                // Half a file must not pass for the whole.
                written.inspect_err(|_| drop(fs::remove_file(&place))).map(|()| self.made.push(place))
            }
            _ => Ok(()),
        }
    }
}

fn copy(original: &[u8], extent: &[u8]) -> io::Result<Vec<u8>> {
    if !MIRRORS.borrow().last().is_some_and(Mirror::is_usable) {
        MIRRORS.borrow_mut().push(Mirror::create()?);
        CLEAN_UP.set(remove_own);
    }
    let Some(mut mirror) = MIRRORS.borrow_mut().pop() else { return Err(io::ErrorKind::NotFound.into()) };
    let outcome = mirror.add(extent).map(|()| mirror.place(original).into_os_string().into_encoded_bytes());
    MIRRORS.borrow_mut().push(mirror);
    outcome
}

fn embedded_path(native: &[u8]) -> Option<Vec<u8>> {
    original(native).or_else(|| bundle::locate(native)).filter(|original| bundle::find_native(original).is_some())
}

/// The path of a copy of a file or a folder. `None` if nothing is embedded there.
pub fn of(native: &[u8]) -> io::Result<Option<Vec<u8>>> {
    embedded_path(native).map(|original| copy(&original, &original)).transpose()
}

/// Like [`of`], but copies all of the package around it too, since a script expects its neighbours.
pub fn with_package(native: &[u8]) -> io::Result<Option<Vec<u8>>> {
    let Some(original) = embedded_path(native) else { return Ok(None) };
    let package_end = |folder| {
        let root = path::folder(folder).as_bytes();
        let inner = original.strip_prefix(root)?.strip_prefix(&[path::SEPARATOR as u8])?;
        let loose_end = if folder == import::Folder::Program { root.len() } else { original.len() };
        Some(memchr::memchr(path::SEPARATOR as u8, inner).map_or(loose_end, |slash| root.len() + 1 + slash))
    };
    let end = import::Folder::ALL.into_iter().find_map(package_end).unwrap_or(original.len());
    copy(&original, &original[..end]).map(Some)
}

/// What to give a library that opens a path itself, only to read: a copy if it is embedded, and else the real path.
pub fn for_reading(path: &Value) -> PyResult<CString> {
    let copy = of(&path::native(path)?).map_err(|error| exceptions::os_error(&error, &[path]))?;
    copy.and_then(|copy| CString::new(copy).ok()).map_or_else(|| path::resolve(path), Ok)
}

pub(super) fn renew_permissions(original: &[u8]) -> io::Result<()> {
    let place = MIRRORS.borrow().last().filter(|mirror| mirror.is_usable()).map(|mirror| mirror.place(original));
    match (place.and_then(|place| File::open(place).ok()), bundle::find_native(original)) {
        (Some(copy), Some(Item::File(file))) => bundle::imitate(&copy, file),
        _ => Ok(()),
    }
}

/// The virtual path of which this is the copy.
pub(super) fn original(native: &[u8]) -> Option<Vec<u8>> {
    let inner =
        MIRRORS.borrow().iter().find_map(|mirror| native.strip_prefix(mirror.root.as_os_str().as_encoded_bytes()))?;
    Some(path::normalized(&[&path::executable().as_encoded_bytes()[..folder_length()], inner].concat()))
}

/// The path of a copy may be kept for longer than the copy: by a daemon whose parent has ended, say.
pub(super) fn lost_original(native: &[u8]) -> Option<Vec<u8>> {
    original(native).filter(|_| !as_path(native).exists())
}

/// What others have added stays, with the folders around it.
fn remove_own() {
    for mirror in MIRRORS.take().into_iter().filter(Mirror::is_usable) {
        for place in mirror.made.iter().rev() {
            _ = fs::remove_file(place).or_else(|_| fs::remove_dir(place));
        }
    }
}

/// For the end of the process.
pub fn remove() {
    CLEAN_UP.get()();
}
