//! Between `errno` and Rust's errors, which hold just that.

use std::io;

pub use libc::{EALREADY, ECONNABORTED, ECONNREFUSED, ECONNRESET, EINPROGRESS, ESHUTDOWN, ETIMEDOUT, EWOULDBLOCK};

#[inline]
pub fn errno_error(code: i32) -> io::Error {
    io::Error::from_raw_os_error(code)
}

/// Why the last call of the C library failed.
#[inline]
pub fn last_errno() -> io::Error {
    io::Error::last_os_error()
}

#[inline]
pub fn errno_of(error: &io::Error) -> Option<i32> {
    error.raw_os_error()
}
