//! What macOS does in its own way.

use std::ffi::{CStr, CString, OsStr, OsString};
use std::fs::File;
use std::io;
use std::os::fd::FromRawFd;
use std::os::unix::ffi::OsStringExt;
use std::path::Path;

pub use libc::__error as errno_location;

use crate::os::{checked, file, path};

pub fn running_file() -> &'static Path {
    Path::new(path::executable())
}

pub fn find_executable() -> OsString {
    std::env::current_exe().and_then(std::fs::canonicalize).unwrap_or_default().into_os_string()
}

/// The system does not tell which script named the executable in its first line.
pub fn started_as() -> Option<&'static CStr> {
    None
}

/// Nothing leads to a running file that has been replaced.
pub fn keep_running_code(_path: &mut CString, _folder: Option<&CStr>) {}

pub fn follow_parent(_parent: &OsStr) {}

/// There is no unused limit to carry a mark, so only a command that names the executable is recognised.
pub fn is_descendant() -> bool {
    false
}

pub fn mark_descendants() {}

pub fn nameless_file() -> io::Result<File> {
    let pattern = std::env::temp_dir().join("bundle-XXXXXX");
    let mut name = CString::new(pattern.into_os_string().into_vec())?.into_bytes_with_nul();
    // SAFETY: the name is writable and ends in a zero, and nothing else owns the new descriptor.
    unsafe {
        let descriptor = checked(libc::mkstemp(name.as_mut_ptr().cast()))?;
        let opened = File::from_raw_fd(descriptor);
        checked(libc::unlink(name.as_ptr().cast()))?;
        file::close_on_exec(descriptor).map(|()| opened)
    }
}

/// Swap grows on demand, so memory has no fixed size.
pub fn memory_size() -> Option<usize> {
    None
}

/// The lowest address and the size of the stack that the system has given this thread.
pub fn thread_stack() -> Option<(usize, usize)> {
    // SAFETY: the thread is this one.
    let (top, size) = unsafe {
        let thread = libc::pthread_self();
        (libc::pthread_get_stackaddr_np(thread), libc::pthread_get_stacksize_np(thread))
    };
    Some((top.addr().checked_sub(size)?, size))
}
