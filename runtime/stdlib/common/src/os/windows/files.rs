//! Open files and folders, and the C runtime's descriptors.

use std::ffi::{c_char, c_int};
use std::io;
use std::os::windows::io::{AsRawHandle, FromRawHandle, IntoRawHandle, OwnedHandle};
use std::ptr::{null, null_mut, without_provenance_mut};

use ophid_runtime::os::windows::{succeeded, valid};
use ophid_runtime::os::{checked, file, path};
use windows_sys::Win32::Foundation::*;
use windows_sys::Win32::Storage::FileSystem::*;
use windows_sys::Win32::System::Pipes::{CreatePipe, GetNamedPipeHandleStateW, PIPE_NOWAIT, SetNamedPipeHandleState};

use super::status::Status;
use super::wide::{Wide, until_zero};

/// The C runtime has no more descriptors than this.
const MOST_DESCRIPTORS: c_int = 8192;

// SAFETY: the signatures of the C runtime. Each function checks its numbers.
unsafe extern "C" {
    safe fn _setmode(file: c_int, mode: c_int) -> c_int;
    safe fn _locking(file: c_int, mode: c_int, length: i32) -> c_int;
    safe fn _umask(mask: c_int) -> c_int;
}

pub fn code_of(error: &io::Error) -> u32 {
    error.raw_os_error().unwrap_or(0) as u32
}

pub fn coded(code: u32) -> io::Error {
    io::Error::from_raw_os_error(code as i32)
}

/// A copy of a text that the C runtime owns.
///
/// # Safety
/// The pointer is null, or leads to a text that ends in a zero.
pub(in crate::os) unsafe fn copy_text(text: *const c_char) -> Option<Vec<u8>> {
    // SAFETY: the caller's promise.
    (!text.is_null()).then(|| unsafe { std::ffi::CStr::from_ptr(text) }.to_bytes().to_vec())
}

/// Opens a file or a folder that exists, or the link itself, and leaves others free to use it.
pub(super) fn open_existing(path: &Wide, access: u32, follows: bool) -> io::Result<OwnedHandle> {
    let sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
    let flags = FILE_FLAG_BACKUP_SEMANTICS | if follows { 0 } else { FILE_FLAG_OPEN_REPARSE_POINT };
    // SAFETY: the path ends in a zero, and nothing else owns the new handle.
    unsafe {
        let handle = CreateFileW(path.as_ptr(), access, sharing, null(), OPEN_EXISTING, flags, null_mut());
        valid(handle).map(|handle| OwnedHandle::from_raw_handle(handle))
    }
}

/// A search of a folder.
pub struct Folder {
    search: Option<HANDLE>,
    /// Starting the search finds it.
    first: Option<Entry>,
}

pub struct Entry {
    pub name: Vec<u8>,
    /// Of the entry itself if it is a link, and without the numbers that only an open file tells.
    pub status: Status,
}

impl Entry {
    /// One that the system does not list.
    pub fn plain(name: &str, is_folder: bool) -> Entry {
        Entry { name: name.into(), status: Status::plain(is_folder) }
    }

    fn of(found: &WIN32_FIND_DATAW) -> Entry {
        Entry { name: path::from_wide(until_zero(&found.cFileName)), status: Status::of_found(found) }
    }
}

// SAFETY: any thread may continue a search.
unsafe impl Send for Folder {}

impl Folder {
    /// The root of a drive has no `.`, so an empty one matches nothing.
    pub fn list(pattern: &Wide) -> io::Result<Folder> {
        match Folder::search(pattern) {
            Err(error) if code_of(&error) == ERROR_FILE_NOT_FOUND => Ok(Folder { search: None, first: None }),
            outcome => outcome,
        }
    }

    fn search(pattern: &Wide) -> io::Result<Folder> {
        let mut found = WIN32_FIND_DATAW::default();
        // SAFETY: the pattern ends in a zero, and the structure outlives the call.
        let search = valid(unsafe { FindFirstFileW(pattern.as_ptr(), &mut found) })?;
        Ok(Folder { search: Some(search), first: Some(Entry::of(&found)) })
    }

    /// Skips `.` and `..`.
    pub fn read(&mut self) -> io::Result<Option<Entry>> {
        let Some(search) = self.search else { return Ok(None) };
        loop {
            let entry = self.first.take().map(Ok).unwrap_or_else(|| {
                let mut found = WIN32_FIND_DATAW::default();
                // SAFETY: the search is open, and the structure outlives the call.
                succeeded(unsafe { FindNextFileW(search, &mut found) }).map(|()| Entry::of(&found))
            });
            match entry {
                Ok(entry) if entry.name == b"." || entry.name == b".." => {}
                Err(error) if code_of(&error) == ERROR_NO_MORE_FILES => return Ok(None),
                entry => return entry.map(Some),
            }
        }
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // SAFETY: the search is open, and is not used again.
        self.search.inspect(|search| _ = unsafe { FindClose(*search) });
    }
}

/// What the folder around a file says of it.
pub fn find_first(pattern: &Wide) -> io::Result<Entry> {
    Folder::search(pattern)?.first.take().ok_or_else(|| coded(ERROR_FILE_NOT_FOUND))
}

pub fn handle_number(file: c_int) -> io::Result<usize> {
    file::handle(file).map(<*mut _>::addr)
}

/// The descriptor takes over the handle.
pub fn adopt_handle(handle: usize, flags: c_int) -> io::Result<c_int> {
    file::from_handle(without_provenance_mut(handle), flags)
}

pub fn is_handle_inheritable(handle: usize) -> io::Result<bool> {
    let mut flags = 0;
    // SAFETY: the system checks the handle, and the flags outlive the call.
    succeeded(unsafe { GetHandleInformation(without_provenance_mut(handle), &mut flags) })?;
    Ok(flags & HANDLE_FLAG_INHERIT != 0)
}

pub fn set_handle_inheritable(handle: usize, is_inheritable: bool) -> io::Result<()> {
    // SAFETY: the system checks the handle.
    succeeded(unsafe {
        SetHandleInformation(without_provenance_mut(handle), HANDLE_FLAG_INHERIT, is_inheritable.into())
    })
}

pub fn is_inheritable(file: c_int) -> io::Result<bool> {
    is_handle_inheritable(handle_number(file)?)
}

pub fn set_inheritable(file: c_int, is_inheritable: bool) -> io::Result<()> {
    set_handle_inheritable(handle_number(file)?, is_inheritable)
}

/// A copy that other programs do not inherit.
pub fn duplicate(file: c_int) -> io::Result<c_int> {
    file::handle(file)?;
    // SAFETY: no memory is involved.
    let copy = checked(unsafe { libc::dup(file) })?;
    set_inheritable(copy, false).map(|()| copy).inspect_err(|_| _ = file::close(copy))
}

pub fn duplicate_to(from: c_int, to: c_int) -> io::Result<c_int> {
    // SAFETY: no memory is involved.
    checked(unsafe { libc::dup2(from, to) })
}

/// The reading end and the writing end, which other programs do not inherit.
pub fn pipe() -> io::Result<[c_int; 2]> {
    let (mut reading, mut writing) = (null_mut(), null_mut());
    // SAFETY: both outlive the call, and nothing else owns the new handles.
    let [reading, writing] = unsafe {
        succeeded(CreatePipe(&mut reading, &mut writing, null(), 0))?;
        [reading, writing].map(|end| OwnedHandle::from_raw_handle(end))
    };
    let adopt = |end: OwnedHandle, access| {
        file::from_handle(end.as_raw_handle(), access | libc::O_NOINHERIT).inspect(|_| _ = end.into_raw_handle())
    };
    let reading = adopt(reading, libc::O_RDONLY)?;
    Ok([reading, adopt(writing, libc::O_WRONLY).inspect_err(|_| _ = file::close(reading))?])
}

pub fn close_range(first: c_int, last: c_int) {
    (first..=last.min(MOST_DESCRIPTORS)).for_each(|file| _ = file::close(file));
}

pub fn synchronize(file: c_int) -> io::Result<i64> {
    // SAFETY: no memory is involved.
    checked(unsafe { libc::commit(file) }.into())
}

fn pipe_state(pipe: HANDLE) -> io::Result<u32> {
    let mut state = 0;
    // SAFETY: the state outlives the call, and the rest is optional.
    succeeded(unsafe {
        GetNamedPipeHandleStateW(pipe, &mut state, null_mut(), null_mut(), null_mut(), null_mut(), 0)
    })?;
    Ok(state)
}

/// Only a pipe can tell.
pub fn is_blocking(file: c_int) -> io::Result<bool> {
    Ok(pipe_state(file::handle(file)?)? & PIPE_NOWAIT == 0)
}

pub fn set_blocking(file: c_int, blocks: bool) -> io::Result<()> {
    let pipe = file::handle(file)?;
    let state = pipe_state(pipe)? & !PIPE_NOWAIT | if blocks { 0 } else { PIPE_NOWAIT };
    // SAFETY: the state outlives the call, and the rest is optional.
    succeeded(unsafe { SetNamedPipeHandleState(pipe, &state, null(), null()) })
}

/// Chooses between text and binary, and gives the mode before.
pub fn set_mode(file: c_int, mode: c_int) -> io::Result<c_int> {
    checked(_setmode(file, mode))
}

/// Locks or unlocks the bytes from the position on.
pub fn lock(file: c_int, mode: c_int, length: i32) -> io::Result<c_int> {
    checked(_locking(file, mode, length))
}

/// The C runtime knows only the owner's bits for reading and writing.
pub fn set_creation_mask(mask: c_int) -> c_int {
    _umask(mask & (libc::S_IREAD | libc::S_IWRITE))
}
