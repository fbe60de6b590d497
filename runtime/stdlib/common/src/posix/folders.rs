//! Listing folders, for `posix` and `nt`.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io;

use ophid_runtime::memory::Hooks;
use ophid_runtime::modules::sys::audit;
use ophid_runtime::os;
use ophid_runtime::os::bundle::Item;
use ophid_runtime::prelude::*;

use super::entries::{self, Entry};
use super::path::{Base, Path};
use crate::os::files::{self, Folder};
use crate::system;

pub static ENTRY: TypeDef = TypeDef::of::<Entry>(if cfg!(windows) { "nt.DirEntry" } else { "posix.DirEntry" })
    .members(&[entry::MEMBERS])
    .doc("A file in a folder.");
static SCAN: TypeDef = TypeDef::of::<Scan>(if cfg!(windows) { "nt.ScandirIterator" } else { "posix.ScandirIterator" })
    .members(&[scan::MEMBERS])
    .iterator::<Scan>();

/// The folder to list. `None` is the current one.
struct Listed(Path);

impl FromArg<'_> for Listed {
    fn from_arg(value: &Value, place: Place) -> PyResult<Self> {
        if value.is_none() {
            return Ok(Listed(Path { object: Value::NONE, native: c".".into(), file: None }));
        }
        let accepted = if cfg!(windows) { ", os.PathLike or None" } else { ", os.PathLike, integer or None" };
        Path::convert(value, place, cfg!(unix), accepted).map(Listed)
    }
}

/// A virtual folder lists what is embedded in it, and what the real folder behind it has besides.
struct Listing {
    real: Option<Folder>,
    /// With whether each is a folder.
    embedded: BTreeMap<&'static str, bool>,
}

impl Listing {
    fn read(&mut self) -> io::Result<Option<files::Entry>> {
        while let Some(entry) = self.real.as_mut().map_or(Ok(None), Folder::read)? {
            if self.embedded.is_empty() || !str::from_utf8(&entry.name).is_ok_and(|it| self.embedded.contains_key(it)) {
                return Ok(Some(entry));
            }
        }
        self.real = None;
        Ok(self.embedded.pop_first().map(|(name, is_folder)| files::Entry::plain(name, is_folder)))
    }
}

fn open(path: &Path) -> PyResult<Listing> {
    let real = entries::open(path)?;
    let listing = match path.embedded(Base::CURRENT)? {
        Some(Item::Folder(embedded)) => Ok(Listing { real: real.ok(), embedded }),
        Some(Item::File(_)) => Err(os::errno_error(libc::ENOTDIR)),
        None => real.map(|real| Listing { real: Some(real), embedded: BTreeMap::new() }),
    };
    listing.map_err(|error| exceptions::os_error(&error, &[&path.object]))
}

#[derive(Trace, Payload)]
#[payload(SCAN, hooks)]
struct Scan {
    #[untraced]
    folder: RefCell<Option<Listing>>,
    #[untraced]
    path: Path,
    /// What comes before a name in the path of an entry.
    #[untraced]
    prefix: Vec<u8>,
}

impl Hooks for Scan {
    fn needs_finalizing(&self) -> bool {
        self.folder.borrow().is_some()
    }

    fn finalize(this: &Value) {
        this.downcast::<Scan>().inspect(|scan| drop(scan.folder.take()));
        let warn = |shown| exceptions::warn(&exc::ResourceWarning, format!("unclosed scandir iterator {shown}"), 1);
        if let Err(raised) = ops::repr(this).and_then(warn) {
            exceptions::report_unraisable(raised, "while finalizing scandir iterator", this);
        }
    }
}

impl Iterate for Scan {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let found = this.folder.borrow_mut().as_mut().map_or(Ok(None), Listing::read);
        let Ok(Some(found)) = found else {
            this.folder.take();
            return found.map(|_| None).map_err(|error| exceptions::os_error(&error, &[&this.path.object]));
        };
        let path = [&this.prefix[..], &found.name].concat();
        Ok(Some(Value::new(Entry::new(&this.path, &path, &found)?)))
    }
}

#[cfg_attr(unix, builtins("posix.ScandirIterator"))]
#[cfg_attr(windows, builtins("nt.ScandirIterator"))]
mod scan {
    use super::*;

    /// Closes the folder.
    #[def("close(self, /)")]
    fn close(this: &Obj<Scan>) {
        this.folder.take();
    }

    #[def("__enter__(self, /)")]
    fn enter(this: &Obj<Scan>) -> Value {
        this.to_value()
    }

    #[def("__exit__(self, /, *args)")]
    fn exit(this: &Obj<Scan>, _: &[Value]) {
        close(this);
    }
}

#[cfg_attr(unix, builtins("posix.DirEntry"))]
#[cfg_attr(windows, builtins("nt.DirEntry"))]
mod entry {
    use super::*;

    /// The name in the folder.
    #[getter("name")]
    fn name(this: &Obj<Entry>) -> Value {
        this.name.clone()
    }

    /// The name joined to the folder's path.
    #[getter("path")]
    #[def("__fspath__(self, /)")]
    fn path(this: &Obj<Entry>) -> Value {
        this.path.clone()
    }

    /// The file's number in its file system.
    #[def("inode(self, /)")]
    fn inode(this: &Obj<Entry>) -> PyResult {
        this.inode()
    }

    /// The status, which is read once.
    #[def("stat(self, /, *, follow_symlinks=True)")]
    fn stat(this: &Obj<Entry>, follows: bool) -> PyResult {
        this.status(follows)
    }

    /// Whether it is a folder.
    #[def("is_dir(self, /, *, follow_symlinks=True)")]
    fn is_dir(this: &Obj<Entry>, follows: bool) -> PyResult<bool> {
        this.has_kind(entries::FOLDER, follows)
    }

    /// Whether it is a regular file.
    #[def("is_file(self, /, *, follow_symlinks=True)")]
    fn is_file(this: &Obj<Entry>, follows: bool) -> PyResult<bool> {
        this.has_kind(entries::REGULAR, follows)
    }

    /// Whether it is a symbolic link.
    #[def("is_symlink(self, /)")]
    fn is_symlink(this: &Obj<Entry>) -> PyResult<bool> {
        this.has_kind(entries::LINK, false)
    }

    /// Whether it is a junction, which only Windows has.
    #[def("is_junction(self, /)")]
    fn is_junction(this: &Obj<Entry>) -> bool {
        this.is_junction()
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Entry>) -> PyResult<String> {
        Ok(format!("<DirEntry {}>", ops::repr(&this.name)?))
    }

    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        ophid_runtime::types::class::generic_alias(class, key)
    }
}

#[cfg_attr(unix, builtins("posix"))]
#[cfg_attr(windows, builtins("nt"))]
pub(super) mod functions {
    use super::*;

    /// The names in a folder, in no order.
    #[def("listdir(path=None)")]
    fn listdir(Listed(path): Listed) -> PyResult<Vec<Value>> {
        audit("os.listdir", std::slice::from_ref(&path.object))?;
        let (mut folder, mut names) = (open(&path)?, Vec::new());
        while let Some(entry) = folder.read().map_err(|error| exceptions::os_error(&error, &[&path.object]))? {
            names.push(path.alike(&entry.name)?);
        }
        Ok(names)
    }

    /// An iterator over the entries of a folder.
    #[def("scandir(path=None)")]
    fn scandir(Listed(path): Listed) -> PyResult {
        audit("os.scandir", std::slice::from_ref(&path.object))?;
        let is_named = path.file.is_none() && !path.object.is_none();
        let mut prefix = if is_named { system::encode(&path.object)? } else { path.native.clone() }.into_bytes();
        if prefix.last().is_some_and(|last| !entries::ends_folder(*last)) {
            prefix.push(os::path::SEPARATOR as u8);
        }
        Ok(Value::new(Scan { folder: RefCell::new(Some(open(&path)?)), path, prefix }))
    }
}
