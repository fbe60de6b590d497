//! Listing folders.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::{CString, c_int};
use std::io;

use ophid_runtime::memory::Hooks;
use ophid_runtime::modules::sys::audit;
use ophid_runtime::os;
use ophid_runtime::os::bundle::{self, Item};
use ophid_runtime::prelude::*;
use ophid_runtime::types::tuple::record;

use super::path::{Base, Path};
use super::status;
use crate::os::calls;
use crate::os::files::{self, Control, Folder};
use crate::system;

pub static ENTRY: TypeDef =
    TypeDef::of::<Entry>("posix.DirEntry").members(&[entry::MEMBERS]).doc("A file in a folder.");
static SCAN: TypeDef = TypeDef::of::<Scan>("posix.ScandirIterator").members(&[scan::MEMBERS]).iterator::<Scan>();

/// The folder to list. `None` is the current one.
struct Listed(Path);

impl FromArg<'_> for Listed {
    fn from_arg(value: &Value, place: Place) -> PyResult<Self> {
        if value.is_none() {
            return Ok(Listed(Path { object: Value::NONE, native: c".".into(), file: None }));
        }
        Path::convert(value, place, true, ", os.PathLike, integer or None").map(Listed)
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
        let kind = |is_folder| if is_folder { libc::DT_DIR } else { libc::DT_REG };
        Ok(self.embedded.pop_first().map(|(name, it)| files::Entry { name: name.into(), inode: 0, kind: kind(it) }))
    }
}

fn open(path: &Path) -> PyResult<Listing> {
    let flags = libc::O_RDONLY | libc::O_DIRECTORY | libc::O_CLOEXEC;
    let (file, native) = (path.file, &path.native);
    let file = os::blocking(|| match file {
        Some(file) => files::control(file, Control::Duplicate, 0),
        None => calls::openat(libc::AT_FDCWD, native, flags, 0).map(|file| file as c_int),
    })?;
    let real = file.and_then(Folder::adopt);
    let listing = match path.embedded(Base::CURRENT)? {
        Some(Item::Folder(embedded)) => Ok(Listing { real: real.ok(), embedded }),
        Some(Item::File(_)) => Err(io::Error::from_raw_os_error(libc::ENOTDIR)),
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
        Ok(Some(Value::new(Entry {
            name: this.path.alike(&found.name)?,
            path: this.path.alike(&path)?,
            base: this.path.file.unwrap_or(libc::AT_FDCWD),
            inode: if found.inode == 0 { bundle::inode(&path) } else { found.inode },
            kind: found.kind,
            status: Slot::new(None),
            link_status: Slot::new(None),
        })))
    }
}

#[builtins("posix.ScandirIterator")]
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

#[derive(Trace, Payload)]
#[payload(ENTRY)]
struct Entry {
    name: Value,
    path: Value,
    base: i32,
    inode: u64,
    kind: u8,
    status: Slot<Option<Value>>,
    link_status: Slot<Option<Value>>,
}

impl Entry {
    fn status(&self, follows: bool) -> PyResult {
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
    fn has_kind(&self, kind: u8, follows: bool) -> PyResult<bool> {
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

#[builtins("posix.DirEntry")]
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
    fn inode(this: &Obj<Entry>) -> u64 {
        this.inode
    }

    /// The status, which is read once.
    #[def("stat(self, /, *, follow_symlinks=True)")]
    fn stat(this: &Obj<Entry>, follows: bool) -> PyResult {
        this.status(follows)
    }

    /// Whether it is a folder.
    #[def("is_dir(self, /, *, follow_symlinks=True)")]
    fn is_dir(this: &Obj<Entry>, follows: bool) -> PyResult<bool> {
        this.has_kind(libc::DT_DIR, follows)
    }

    /// Whether it is a regular file.
    #[def("is_file(self, /, *, follow_symlinks=True)")]
    fn is_file(this: &Obj<Entry>, follows: bool) -> PyResult<bool> {
        this.has_kind(libc::DT_REG, follows)
    }

    /// Whether it is a symbolic link.
    #[def("is_symlink(self, /)")]
    fn is_symlink(this: &Obj<Entry>) -> PyResult<bool> {
        this.has_kind(libc::DT_LNK, false)
    }

    /// Only Windows has junctions.
    #[def("is_junction(self, /)")]
    fn is_junction(_: &Obj<Entry>) -> bool {
        false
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

#[builtins("posix")]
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
        if prefix.last().is_some_and(|last| *last != b'/') {
            prefix.push(b'/');
        }
        Ok(Value::new(Scan { folder: RefCell::new(Some(open(&path)?)), path, prefix }))
    }
}
