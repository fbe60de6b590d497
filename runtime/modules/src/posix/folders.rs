//! Listing folders.

use std::cell::RefCell;
use std::ffi::{CString, c_int};

use ophid_runtime::memory::Hooks;
use ophid_runtime::modules::sys::audit;
use ophid_runtime::os;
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

fn open(path: &Path) -> PyResult<Folder> {
    let flags = libc::O_RDONLY | libc::O_DIRECTORY | libc::O_CLOEXEC;
    let (file, native) = (path.file, &path.native);
    let file = os::blocking(|| match file {
        Some(file) => files::control(file, Control::Duplicate, 0),
        None => calls::openat(libc::AT_FDCWD, native, flags, 0).map(|file| file as c_int),
    })?;
    file.and_then(Folder::adopt).map_err(|error| exceptions::os_error(&error, &[&path.object]))
}

#[derive(Trace, Payload)]
#[payload(SCAN, hooks)]
struct Scan {
    #[untraced]
    folder: RefCell<Option<Folder>>,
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
        let found = this.folder.borrow_mut().as_mut().map_or(Ok(None), Folder::read);
        let Ok(Some(found)) = found else {
            this.folder.take();
            return found.map(|_| None).map_err(|error| exceptions::os_error(&error, &[&this.path.object]));
        };
        Ok(Some(Value::new(Entry {
            name: this.path.alike(&found.name)?,
            path: this.path.alike(&[&this.prefix[..], &found.name].concat())?,
            base: this.path.file.unwrap_or(libc::AT_FDCWD),
            inode: found.inode,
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
            known.set(Some(status::read(&self.path, None, Base(self.base), &native, flags)?));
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
