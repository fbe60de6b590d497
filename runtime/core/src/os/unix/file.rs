//! Calls on file descriptors. The descriptors are the program's, so nothing here owns one.

use std::ffi::CStr;
use std::io;
use std::mem::MaybeUninit;

pub use libc::{O_ACCMODE, O_APPEND, O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY};
pub use libc::{SEEK_CUR, SEEK_END, SEEK_SET};

use super::checked;

pub type Descriptor = std::os::fd::RawFd;

/// The flags for a file that other programs do not inherit, and whose bytes are read as they are.
pub const PRIVATE: i32 = libc::O_CLOEXEC;
/// The `errno` for opening a folder as a file.
pub const FOLDER_ERROR: i32 = libc::EISDIR;

/// Some systems refuse a larger transfer instead of cutting it short.
const LARGEST_TRANSFER: usize = i32::MAX as usize;

#[derive(Clone, Copy)]
pub struct Status {
    pub is_folder: bool,
    pub size: u64,
    pub block_size: usize,
}

pub fn asks_for_folder(flags: i32) -> bool {
    flags & libc::O_DIRECTORY != 0
}

/// `path` comes from [`resolve`](super::path::resolve).
pub fn open(path: &CStr, flags: i32) -> io::Result<Descriptor> {
    // SAFETY: the path ends in a zero.
    checked(unsafe { libc::open(path.as_ptr(), flags, 0o666) })
}

pub fn close(file: Descriptor) -> io::Result<()> {
    // SAFETY: no memory is involved.
    checked(unsafe { libc::close(file) }).map(drop)
}

/// Appends at most `most` bytes, and no more than `bytes` has the capacity for.
pub fn read(file: Descriptor, bytes: &mut Vec<u8>, most: usize) -> io::Result<usize> {
    let room = bytes.spare_capacity_mut();
    let most = most.min(room.len()).min(LARGEST_TRANSFER);
    // SAFETY: the system writes at most `most` bytes, for which there is room, and says how many it wrote.
    unsafe {
        let count = checked(libc::read(file, room.as_mut_ptr().cast(), most))? as usize;
        bytes.set_len(bytes.len() + count);
        Ok(count)
    }
}

pub fn write(file: Descriptor, bytes: &[u8]) -> io::Result<usize> {
    // SAFETY: the system reads only within the slice.
    let count = unsafe { libc::write(file, bytes.as_ptr().cast(), bytes.len().min(LARGEST_TRANSFER)) };
    checked(count).map(isize::cast_unsigned)
}

pub fn seek(file: Descriptor, offset: i64, whence: i32) -> io::Result<i64> {
    // SAFETY: no memory is involved.
    checked(unsafe { libc::lseek(file, offset, whence) })
}

pub fn truncate(file: Descriptor, size: i64) -> io::Result<()> {
    // SAFETY: no memory is involved.
    checked(unsafe { libc::ftruncate(file, size) }).map(drop)
}

pub fn is_terminal(file: Descriptor) -> bool {
    // SAFETY: no memory is involved.
    unsafe { libc::isatty(file) == 1 }
}

pub fn close_on_exec(file: Descriptor) -> io::Result<()> {
    // SAFETY: this command takes an integer.
    checked(unsafe { libc::fcntl(file, libc::F_SETFD, libc::FD_CLOEXEC) }).map(drop)
}

/// Every descriptor is binary here.
pub fn make_binary(_: Descriptor) {}

/// The program takes over the closing.
pub fn into_descriptor(file: std::fs::File) -> io::Result<Descriptor> {
    Ok(std::os::fd::IntoRawFd::into_raw_fd(file))
}

pub fn status(file: Descriptor) -> io::Result<Status> {
    let mut status = MaybeUninit::uninit();
    // SAFETY: a call that succeeds fills the structure.
    let status = unsafe { checked(libc::fstat(file, status.as_mut_ptr())).map(|_| status.assume_init())? };
    Ok(Status {
        is_folder: status.st_mode & libc::S_IFMT == libc::S_IFDIR,
        size: status.st_size as u64,
        block_size: status.st_blksize as usize,
    })
}
