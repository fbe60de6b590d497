//! Calls on the C runtime's file descriptors. They are the program's, so nothing here owns one.

use std::ffi::CStr;
use std::io;
use std::os::windows::io::{AsRawHandle, IntoRawHandle};

pub use libc::{O_APPEND, O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY, SEEK_CUR, SEEK_END, SEEK_SET};
use windows_sys::Win32::Foundation::{
    ERROR_INVALID_HANDLE, ERROR_NO_DATA, HANDLE, HANDLE_FLAG_INHERIT, SetHandleInformation,
};
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_ATTRIBUTE_DIRECTORY, FILE_TYPE_DISK, FILE_TYPE_PIPE, GetFileInformationByHandle,
    GetFileType,
};

use super::windows::runtime::{__doserrno, _chsize_s, _setmode};
use super::windows::{errors, succeeded};
use super::{checked, errno_error, path};

pub type Descriptor = i32;

pub const O_ACCMODE: i32 = O_RDONLY | O_WRONLY | O_RDWR;
/// The flags for a file that other programs do not inherit, and whose bytes are read as they are.
pub const PRIVATE: i32 = libc::O_BINARY | libc::O_NOINHERIT;
/// The `errno` for opening a folder as a file.
pub const FOLDER_ERROR: i32 = libc::EACCES;

const LARGEST_TRANSFER: usize = i32::MAX as usize;
/// A console refuses much more.
const LARGEST_TERMINAL_WRITE: usize = 32767;

#[derive(Clone, Copy)]
pub struct Status {
    pub is_folder: bool,
    pub size: u64,
    pub block_size: usize,
}

/// No flag does.
pub fn asks_for_folder(_flags: i32) -> bool {
    false
}

/// `path` comes from [`resolve`](super::path::resolve).
pub fn open(path: &CStr, flags: i32) -> io::Result<Descriptor> {
    open_with_mode(path, flags, 0o666)
}

pub fn open_with_mode(path: &CStr, flags: i32, mode: i32) -> io::Result<Descriptor> {
    let path = path::wide(path.to_bytes());
    // SAFETY: the path ends in a zero.
    checked(unsafe { libc::wopen(path.as_ptr(), flags, mode & (libc::S_IREAD | libc::S_IWRITE)) })
}

pub fn handle(file: Descriptor) -> io::Result<HANDLE> {
    // SAFETY: no memory is involved.
    match unsafe { libc::get_osfhandle(file) } {
        // The second is for a standard stream of a process without a console.
        -1 | -2 => Err(errno_error(libc::EBADF)),
        handle => Ok(handle as HANDLE),
    }
}

/// The descriptor then owns the handle.
pub fn from_handle(handle: HANDLE, flags: i32) -> io::Result<Descriptor> {
    // SAFETY: no memory is involved.
    checked(unsafe { libc::open_osfhandle(handle as isize, flags) })
}

/// The program takes over the closing.
pub fn into_descriptor(file: std::fs::File) -> io::Result<Descriptor> {
    from_handle(file.as_raw_handle(), PRIVATE).inspect(|_| _ = file.into_raw_handle())
}

pub fn close(file: Descriptor) -> io::Result<()> {
    // SAFETY: no memory is involved.
    checked(unsafe { libc::close(file) }).map(drop)
}

/// The C runtime has no `errno` for a pipe that would block. `is_blocked` tells that from it and the system's error.
fn transfer(call: impl FnOnce() -> i32, is_blocked: fn(i32, u32) -> bool) -> io::Result<usize> {
    // SAFETY: the variable is this thread's.
    let (count, cause) = unsafe {
        *__doserrno() = 0;
        (call(), *__doserrno())
    };
    if count == -1 && is_blocked(errors::errno(), cause) {
        return Err(errno_error(libc::EAGAIN));
    }
    checked(count).map(|count| count as usize)
}

/// Appends at most `most` bytes, and no more than `bytes` has the capacity for.
pub fn read(file: Descriptor, bytes: &mut Vec<u8>, most: usize) -> io::Result<usize> {
    let room = bytes.spare_capacity_mut();
    let most = most.min(room.len()).min(LARGEST_TRANSFER) as u32;
    // SAFETY: the system writes at most `most` bytes, for which there is room, and says how many it wrote.
    unsafe {
        let count = transfer(|| libc::read(file, room.as_mut_ptr().cast(), most), |_, cause| cause == ERROR_NO_DATA)?;
        bytes.set_len(bytes.len() + count);
        Ok(count)
    }
}

pub fn write(file: Descriptor, bytes: &[u8]) -> io::Result<usize> {
    let is_limited = bytes.len() > LARGEST_TERMINAL_WRITE && is_terminal(file);
    let size = bytes.len().min(if is_limited { LARGEST_TERMINAL_WRITE } else { LARGEST_TRANSFER }) as u32;
    // SAFETY: the system reads only within the slice.
    let call = || unsafe { libc::write(file, bytes.as_ptr().cast(), size) };
    transfer(call, |errno, cause| errno == libc::ENOSPC && cause == 0)
}

fn kind(file: Descriptor) -> io::Result<u32> {
    // SAFETY: no memory is involved.
    handle(file).map(|handle| unsafe { GetFileType(handle) })
}

pub fn seek(file: Descriptor, offset: i64, whence: i32) -> io::Result<i64> {
    // The system would pretend to move in a pipe.
    if kind(file)? == FILE_TYPE_PIPE {
        return Err(errno_error(libc::ESPIPE));
    }
    // SAFETY: no memory is involved.
    checked(unsafe { libc::lseek64(file, offset, whence) })
}

pub fn truncate(file: Descriptor, size: i64) -> io::Result<()> {
    match handle(file).map(|_| if size < 0 { libc::EINVAL } else { _chsize_s(file, size) })? {
        0 => Ok(()),
        code => Err(errno_error(code)),
    }
}

/// True of every character device, `NUL` included.
pub fn is_terminal(file: Descriptor) -> bool {
    // SAFETY: no memory is involved.
    unsafe { libc::isatty(file) != 0 }
}

pub fn close_on_exec(file: Descriptor) -> io::Result<()> {
    // SAFETY: no memory is involved.
    succeeded(unsafe { SetHandleInformation(handle(file)?, HANDLE_FLAG_INHERIT, 0) })
}

/// Stops the C runtime from translating line ends.
pub fn make_binary(file: Descriptor) {
    _setmode(file, libc::O_BINARY);
}

pub(super) fn information(handle: HANDLE) -> io::Result<BY_HANDLE_FILE_INFORMATION> {
    let mut facts = BY_HANDLE_FILE_INFORMATION::default();
    // SAFETY: the structure outlives the call.
    succeeded(unsafe { GetFileInformationByHandle(handle, &raw mut facts) }).map(|()| facts)
}

pub fn status(file: Descriptor) -> io::Result<Status> {
    let handle = handle(file).map_err(|_| io::Error::from_raw_os_error(ERROR_INVALID_HANDLE as i32))?;
    // A whole volume counts as a disk too, and has no such facts.
    let facts = if kind(file)? == FILE_TYPE_DISK { information(handle).ok() } else { None }.unwrap_or_default();
    Ok(Status {
        is_folder: facts.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY != 0,
        size: u64::from(facts.nFileSizeHigh) << 32 | u64::from(facts.nFileSizeLow),
        block_size: 0,
    })
}
