//! Opens shared libraries, also those that lie inside the executable.
//!
//! An embedded one is copied to a file that exists only in memory, and so is each that it needs from its wheel. In the
//! copy, the names of those are overwritten with the paths of theirs. That also serves libraries that need each other.
#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ffi::CString;
use std::fs::File;
use std::io;
use std::ops::Range;
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::fs::FileExt;
use std::ptr::NonNull;

use object::elf::{DT_NEEDED, DT_RPATH, DT_RUNPATH, DT_STRTAB, FileHeader64, PT_LOAD};
use object::read::elf::{Dyn, FileHeader, ProgramHeader};
use object::{Endianness, ReadRef};
use ophid_runtime::memory::Locked;
use ophid_runtime::os::bundle::{self, Item};
use ophid_runtime::os::{checked, copies, path};

use crate::prelude::*;

/// It is never closed, unless the program does that itself.
#[derive(Clone, Copy)]
pub struct Library(pub NonNull<c_void>);

impl Library {
    pub(super) fn entry_point(self, name: &str) -> Option<extern "C" fn() -> Option<Owned>> {
        let name = CString::new(name).ok()?;
        // SAFETY: the library is open, and has agreed to this type by exporting such a name.
        unsafe {
            crate::abi::Address::of(libc::dlsym(self.0.as_ptr(), name.as_ptr()).cast()).map(|address| address.cast())
        }
    }
}

/// What the dynamic loader reads of a library.
struct Outline<'a> {
    /// The parts of the file that it maps.
    segments: Vec<Range<usize>>,
    /// The name of each library that it needs, and where in the file that is.
    needed: Vec<(usize, &'a [u8])>,
    search_path: Vec<&'a [u8]>,
}

impl<'a> Outline<'a> {
    fn of(content: &'a [u8]) -> Option<Outline<'a>> {
        let header = FileHeader64::<Endianness>::parse(content).ok()?;
        let order = header.endian().ok()?;
        let headers = header.program_headers(order, content).ok()?;
        let loaded = || headers.iter().filter(|it| it.p_type(order) == PT_LOAD);
        let entries = headers.iter().find_map(|it| it.dynamic(order, content).ok().flatten())?;
        let values = |tag| entries.iter().filter(move |it| it.d_tag(order) == tag).map(|it| it.d_val(order));
        let address = values(DT_STRTAB).next()?;
        let segment =
            loaded().find(|it| (it.p_vaddr(order)..it.p_vaddr(order) + it.p_filesz(order)).contains(&address))?;
        let strings = address - segment.p_vaddr(order) + segment.p_offset(order);
        let text = |offset: u64| content.read_bytes_at_until(strings + offset..content.len() as u64, 0).ok();
        let range = |(start, size): (u64, u64)| start as usize..(start + size) as usize;
        let table_end = header.e_phoff(order) as usize + size_of_val(headers);
        Some(Outline {
            segments: loaded().map(|it| range(it.file_range(order))).chain(std::iter::once(0..table_end)).collect(),
            needed: values(DT_NEEDED).filter_map(|offset| Some(((strings + offset) as usize, text(offset)?))).collect(),
            search_path: values(DT_RUNPATH)
                .chain(values(DT_RPATH))
                .filter_map(text)
                .flat_map(|it| it.split(|byte| *byte == b':'))
                .collect(),
        })
    }
}

/// The path of the copy of each embedded library, by its own path.
static COPIES: Locked<RefCell<BTreeMap<Vec<u8>, CString>>> = Locked::new(RefCell::new(BTreeMap::new()));

fn embedded(file: &[u8]) -> Option<bundle::EmbeddedFile> {
    if let Item::File(file) = bundle::find_native(file)? { Some(file) } else { None }
}

/// The loader knows a library by its path, so no number is used twice, even if the program closes every descriptor.
fn memory_file() -> io::Result<File> {
    static NEXT: Locked<Cell<c_int>> = Locked::new(Cell::new(0));
    let mut file = bundle::nameless_file()?;
    if file.as_raw_fd() < NEXT.get() {
        // SAFETY: the new descriptor is ours.
        file = unsafe { File::from_raw_fd(checked(libc::fcntl(file.as_raw_fd(), libc::F_DUPFD_CLOEXEC, NEXT.get()))?) };
    }
    NEXT.set(file.as_raw_fd() + 1);
    Ok(file)
}

/// Copies an embedded library and those that it needs. `folders` are where its dependants look for theirs. Adds to
/// `first` those whose names are too short to be overwritten, which the loader finds if they are open already.
fn copy(file: &[u8], folders: &[Vec<u8>], first: &mut Vec<CString>) -> io::Result<CString> {
    if let Some(known) = COPIES.borrow().get(file) {
        return Ok(known.clone());
    }
    let content = embedded(file).and_then(bundle::EmbeddedFile::bytes).unwrap_or_default();
    let outline = Outline::of(&content).ok_or_else(|| io::Error::other("it is no shared library for this machine"))?;
    let copied = memory_file()?;
    let place = CString::new(format!("/proc/self/fd/{}", copied.as_raw_fd()))?;
    std::fs::metadata(&*place.to_string_lossy())?;
    // Other copies name it from now on, so it stays open whatever happens.
    let copied = std::mem::ManuallyDrop::new(copied);
    COPIES.borrow_mut().insert(file.to_vec(), place.clone());
    copied.set_len(content.len() as u64)?;
    for segment in outline.segments {
        copied.write_all_at(content.get(segment.clone()).unwrap_or_default(), segment.start as u64)?;
    }
    let folder = &file[..file.iter().rposition(|byte| *byte == b'/').unwrap_or(0)];
    let beside =
        |entry: &&[u8]| Some([folder, entry.strip_prefix(b"$ORIGIN").or(entry.strip_prefix(b"${ORIGIN}"))?].concat());
    let folders: Vec<_> = outline.search_path.iter().filter_map(beside).chain(folders.iter().cloned()).collect();
    for (offset, name) in outline.needed {
        let mut candidates = folders.iter().map(|folder| path::normalized(&[folder, &b"/"[..], name].concat()));
        let Some(needed) = candidates.find(|candidate| embedded(candidate).is_some()) else { continue };
        match copy(&needed, &folders, first)? {
            needed if needed.count_bytes() <= name.len() => {
                copied.write_all_at(needed.as_bytes_with_nul(), offset as u64)?
            }
            needed => first.push(needed),
        }
    }
    Ok(place)
}

/// Where there is no `/proc`, or no file in memory may be run, real files in a private folder take their place.
fn copy_to_disk(file: &[u8]) -> io::Result<CString> {
    let folder = &file[..file.iter().rposition(|byte| *byte == b'/').unwrap_or(0)];
    let content = embedded(file).and_then(bundle::EmbeddedFile::bytes).unwrap_or_default();
    for entry in Outline::of(&content).iter().flat_map(|outline| &outline.search_path) {
        let beside = entry.strip_prefix(b"$ORIGIN").or(entry.strip_prefix(b"${ORIGIN}"));
        beside.map(|rest| copies::of(&path::normalized(&[folder, rest].concat()))).transpose()?;
    }
    Ok(CString::new(copies::of(file)?.unwrap_or_default())?)
}

fn open(file: Option<&CStr>, flags: c_int) -> Result<Library, String> {
    // SAFETY: loading a library runs its code, which the program has asked for.
    let (handle, reason) =
        unsafe { (libc::dlopen(file.map_or(std::ptr::null(), CStr::as_ptr), flags), libc::dlerror()) };
    let mut reason = CText::at(reason.cast()).text().unwrap_or_else(|| "dlopen() error".to_owned());
    for (original, copy) in COPIES.borrow().iter() {
        reason =
            reason.replace(&format!("{}:", copy.to_string_lossy()), &format!("{}:", String::from_utf8_lossy(original)));
    }
    NonNull::new(handle).map(Library).ok_or(reason)
}

/// `dlopen`. Without a file it gives the program itself. Fails with the reason.
pub fn open_library(file: Option<&[u8]>, flags: c_int) -> Result<Library, String> {
    let Some(file) = file else { return open(None, flags) };
    let refuse = |reason: &dyn std::fmt::Display| format!("{}: {reason}", String::from_utf8_lossy(file));
    if is_static() {
        return Err(refuse(&"a program that is built with --static cannot load shared libraries"));
    } else if embedded(file).is_none() {
        return open(Some(&CString::new(file).map_err(|error| refuse(&error))?), flags);
    }
    let (file, mut first) = (path::normalized(file), Vec::new());
    let place = copy(&file, &[], &mut first).or_else(|_| copy_to_disk(&file)).map_err(|error| refuse(&error))?;
    first.iter().try_for_each(|needed| open(Some(needed), flags).map(drop))?;
    open(Some(&place), flags)
}

/// A static executable has no table in which the loader could find the C library's own functions.
fn is_static() -> bool {
    // SAFETY: the name ends in a zero.
    unsafe { libc::dlsym(libc::RTLD_DEFAULT, c"malloc".as_ptr()) }.is_null()
}
