//! Calls on files that take buffers or keep state.

use std::ffi::{CStr, c_char, c_int};
use std::io;
use std::ptr::{NonNull, null_mut};

use ophid_runtime::os::checked;

use super::calls::{self, Plain, checked_code};
pub use super::calls::{dup2 as duplicate_to, fsync as synchronize};

const LONGEST_PATH: usize = libc::PATH_MAX as usize;

/// An open folder. It owns its descriptor.
pub struct Folder(NonNull<libc::DIR>);

pub struct Entry {
    pub name: Vec<u8>,
    pub inode: u64,
    /// One of the `DT_` constants.
    pub kind: u8,
}

impl Entry {
    /// One that the system does not list.
    pub fn plain(name: &str, is_folder: bool) -> Entry {
        Entry { name: name.into(), inode: 0, kind: if is_folder { libc::DT_DIR } else { libc::DT_REG } }
    }
}

impl Folder {
    /// Takes over the descriptor, even if it fails.
    pub fn adopt(file: c_int) -> io::Result<Folder> {
        // SAFETY: no memory is involved.
        let folder = NonNull::new(unsafe { libc::fdopendir(file) }).ok_or_else(io::Error::last_os_error);
        folder.map(Folder).inspect_err(|_| _ = ophid_runtime::os::file::close(file))
    }

    /// Skips `.` and `..`.
    pub fn read(&mut self) -> io::Result<Option<Entry>> {
        loop {
            ophid_runtime::os::signal::clear_errno();
            // SAFETY: the folder is open. The entry may be shorter than its type, so only its fields are touched,
            // and they are copied before the next call.
            let entry = unsafe {
                let entry = libc::readdir(self.0.as_ptr());
                if entry.is_null() {
                    return checked_code(io::Error::last_os_error().raw_os_error().unwrap_or(0)).map(|()| None);
                }
                let name = CStr::from_ptr((&raw const (*entry).d_name).cast()).to_bytes().to_vec();
                Entry { name, inode: (*entry).d_ino, kind: (*entry).d_type }
            };
            if entry.name != b"." && entry.name != b".." {
                return Ok(Some(entry));
            }
        }
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // SAFETY: the folder is open, and is not used again. Copies of its descriptor share the position.
        unsafe {
            libc::rewinddir(self.0.as_ptr());
            libc::closedir(self.0.as_ptr());
        }
    }
}

/// The text in a C array, up to its first zero.
pub fn array_text(array: &[c_char]) -> Vec<u8> {
    array.iter().map(|byte| *byte as u8).take_while(|byte| *byte != 0).collect()
}

/// A copy of a text that the C library owns.
///
/// # Safety
/// The pointer is null, or leads to a text that ends in a zero.
pub(super) unsafe fn copy_text(text: *const c_char) -> Option<Vec<u8>> {
    // SAFETY: the caller's promise.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }.to_bytes().to_vec())
}

/// What a call writes into a buffer of at most `most` bytes.
pub(super) fn filled(most: usize, call: impl FnOnce(*mut u8) -> isize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; most];
    let length = checked(call(bytes.as_mut_ptr()))?;
    bytes.truncate(length as usize);
    Ok(bytes)
}

pub fn read_link(folder: c_int, path: &CStr) -> io::Result<Vec<u8>> {
    // SAFETY: the buffer has that size.
    filled(LONGEST_PATH, |buffer| unsafe { libc::readlinkat(folder, path.as_ptr(), buffer.cast(), LONGEST_PATH) })
}

pub fn read_at(file: c_int, most: usize, offset: i64) -> io::Result<Vec<u8>> {
    // SAFETY: the buffer has that size.
    filled(most, |buffer| unsafe { libc::pread(file, buffer.cast(), most, offset) })
}

pub fn write_at(file: c_int, bytes: &[u8], offset: i64) -> io::Result<isize> {
    // SAFETY: the system reads only within the slice.
    checked(unsafe { libc::pwrite(file, bytes.as_ptr().cast(), bytes.len(), offset) })
}

#[cfg(target_os = "linux")]
pub fn send_file(to: c_int, from: c_int, mut offset: Option<i64>, count: usize) -> io::Result<isize> {
    // SAFETY: the offset is absent, or outlives the call.
    checked(unsafe { libc::sendfile(to, from, offset.as_mut().map_or(null_mut(), std::ptr::from_mut), count) })
}

/// The commands of `fcntl` that take an integer.
#[derive(Clone, Copy)]
#[repr(i32)]
pub enum Control {
    Duplicate = libc::F_DUPFD_CLOEXEC,
    GetDescriptorFlags = libc::F_GETFD,
    SetDescriptorFlags = libc::F_SETFD,
    GetStatusFlags = libc::F_GETFL,
    SetStatusFlags = libc::F_SETFL,
}

pub fn control(file: c_int, command: Control, argument: c_int) -> io::Result<c_int> {
    // SAFETY: these commands take an integer.
    checked(unsafe { libc::fcntl(file, command as c_int, argument) })
}

/// A copy that other programs do not inherit.
pub fn duplicate(file: c_int) -> io::Result<c_int> {
    control(file, Control::Duplicate, 0)
}

/// The reading end and the writing end, which other programs do not inherit.
pub fn pipe() -> io::Result<[c_int; 2]> {
    let mut ends = [0; 2];
    calls::pipe(&mut ends)?;
    ends.into_iter().try_for_each(ophid_runtime::os::file::close_on_exec).map(|()| ends)
}

pub fn is_blocking(file: c_int) -> io::Result<bool> {
    Ok(control(file, Control::GetStatusFlags, 0)? & libc::O_NONBLOCK == 0)
}

pub fn set_blocking(file: c_int, blocks: bool) -> io::Result<()> {
    let flags = control(file, Control::GetStatusFlags, 0)?;
    let flags = if blocks { flags & !libc::O_NONBLOCK } else { flags | libc::O_NONBLOCK };
    control(file, Control::SetStatusFlags, flags).map(drop)
}

/// The argument of a request that the program chooses.
pub enum Operand<'a> {
    Number(c_int),
    Bytes(&'a mut [u8]),
}

impl Operand<'_> {
    fn word(&mut self) -> usize {
        match self {
            Operand::Number(number) => *number as usize,
            Operand::Bytes(bytes) => bytes.as_mut_ptr().expose_provenance(),
        }
    }
}

pub fn control_freely(file: c_int, command: c_int, mut operand: Operand) -> io::Result<c_int> {
    // SAFETY: as in C, the program answers for the operand's suiting the command. The kernel refuses a wild address.
    checked(unsafe { libc::fcntl(file, command, operand.word()) })
}

pub fn control_device(file: c_int, request: u64, mut operand: Operand) -> io::Result<c_int> {
    // SAFETY: as for `control_freely`.
    checked(unsafe { libc::ioctl(file, request as _, operand.word()) })
}

pub fn lock_range(file: c_int, range: &libc::flock, waits: bool) -> io::Result<c_int> {
    // SAFETY: both commands read such a structure.
    checked(unsafe { libc::fcntl(file, if waits { libc::F_SETLKW } else { libc::F_SETLK }, range) })
}

pub fn set_window_size(file: c_int, size: &libc::winsize) -> io::Result<c_int> {
    // SAFETY: this request reads such a structure.
    checked(unsafe { libc::ioctl(file, libc::TIOCSWINSZ, size) })
}

pub fn is_inheritable(file: c_int) -> io::Result<bool> {
    Ok(control(file, Control::GetDescriptorFlags, 0)? & libc::FD_CLOEXEC == 0)
}

pub fn set_inheritable(file: c_int, is_inheritable: bool) -> io::Result<()> {
    control(file, Control::SetDescriptorFlags, if is_inheritable { 0 } else { libc::FD_CLOEXEC }).map(drop)
}

/// Closes every descriptor from `first` to `last`. Allocates nothing, so the child of a fork may call it.
pub fn close_range(first: c_int, last: c_int) {
    #[cfg(target_os = "linux")]
    // SAFETY: no memory is involved.
    if first > last || unsafe { libc::syscall(libc::SYS_close_range, first, last, 0) } == 0 {
        return;
    }
    let limit = calls::sysconf(libc::_SC_OPEN_MAX).unwrap_or(256).min(last.into()) as c_int;
    (first..=limit).for_each(|file| _ = ophid_runtime::os::file::close(file));
}

pub fn sync() {
    // SAFETY: no memory is involved.
    unsafe { libc::sync() }
}

pub fn window_size(file: c_int) -> io::Result<libc::winsize> {
    let mut size = libc::winsize::zeroed();
    // SAFETY: this request fills such a structure.
    checked(unsafe { libc::ioctl(file, libc::TIOCGWINSZ, &mut size) }).map(|_| size)
}

pub fn terminal_name(file: c_int) -> io::Result<Vec<u8>> {
    let mut name = [0; LONGEST_PATH];
    // SAFETY: the buffer has that size.
    checked_code(unsafe { libc::ttyname_r(file, name.as_mut_ptr(), name.len()) }).map(|()| array_text(&name))
}

/// The name of the other end of a pseudo-terminal.
pub fn peer_name(file: c_int) -> io::Result<Vec<u8>> {
    // SAFETY: the result is copied at once, under the global lock.
    unsafe { copy_text(libc::ptsname(file)) }.ok_or_else(io::Error::last_os_error)
}

/// The controlling end and the terminal end of a new pseudo-terminal.
pub fn open_terminal() -> io::Result<[c_int; 2]> {
    let (mut controller, mut terminal) = (0, 0);
    // SAFETY: both outlive the call, and the rest is optional.
    checked(unsafe { libc::openpty(&mut controller, &mut terminal, null_mut(), null_mut(), null_mut()) })?;
    Ok([controller, terminal])
}

/// Copies of the texts in a list that the C library owns.
///
/// # Safety
/// The list ends in a null pointer, and each text in a zero.
pub(super) unsafe fn copy_texts(list: *const *mut c_char) -> Vec<Vec<u8>> {
    // SAFETY: the caller's promise.
    (0..).map_while(|index| unsafe { copy_text(list.add(index).read_unaligned()) }).collect()
}
