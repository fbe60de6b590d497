//! The two kinds of error number. Rust's errors hold those of Windows, so the C runtime's `errno` travels as a payload.

use std::ffi::CStr;
use std::fmt;
use std::io::{self, ErrorKind};

// Python gives these names the numbers that sockets report.
pub use windows_sys::Win32::Networking::WinSock::{
    WSAEALREADY as EALREADY, WSAECONNABORTED as ECONNABORTED, WSAECONNREFUSED as ECONNREFUSED,
    WSAECONNRESET as ECONNRESET, WSAEINPROGRESS as EINPROGRESS, WSAESHUTDOWN as ESHUTDOWN, WSAETIMEDOUT as ETIMEDOUT,
    WSAEWOULDBLOCK as EWOULDBLOCK,
};

use super::runtime::_errno;

#[derive(Debug)]
struct Errno(i32);

impl fmt::Display for Errno {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        // SAFETY: the text ends in a zero, and is this thread's until its next such call.
        unsafe { CStr::from_ptr(libc::strerror(self.0)) }.to_string_lossy().fmt(formatter)
    }
}

impl std::error::Error for Errno {}

pub fn errno_error(code: i32) -> io::Error {
    let kind = match code {
        libc::EINTR => ErrorKind::Interrupted,
        libc::EAGAIN => ErrorKind::WouldBlock,
        libc::ENOENT => ErrorKind::NotFound,
        libc::EEXIST => ErrorKind::AlreadyExists,
        libc::EACCES | libc::EPERM => ErrorKind::PermissionDenied,
        libc::EPIPE => ErrorKind::BrokenPipe,
        libc::EINVAL => ErrorKind::InvalidInput,
        _ => ErrorKind::Other,
    };
    io::Error::new(kind, Errno(code))
}

pub fn errno() -> i32 {
    // SAFETY: `errno` is this thread's.
    unsafe { *_errno() }
}

/// Why the last call of the C runtime failed.
pub fn last_errno() -> io::Error {
    errno_error(errno())
}

pub fn errno_of(error: &io::Error) -> Option<i32> {
    error.raw_os_error().map(errno_for).or_else(|| Some(error.get_ref()?.downcast_ref::<Errno>()?.0))
}

/// The system's words for one of its own errors, without their full stop.
pub fn message(error: &io::Error) -> String {
    let text = error.to_string();
    match text.split(" (os error ").next().unwrap_or_default() {
        unknown if unknown.contains("FormatMessageW") => {
            format!("Windows Error {:#x}", error.raw_os_error().unwrap_or(0))
        }
        words => words.trim_end_matches(['.', ' ', '\r', '\n']).to_owned(),
    }
}

/// The `errno` of an `OSError` with this `winerror`.
pub fn errno_for(winerror: i32) -> i32 {
    /// The upper half of an `HRESULT` that wraps such a number.
    const WRAPPED: u32 = 0x8007;
    let code = if winerror.cast_unsigned() >> 16 == WRAPPED { winerror & 0xFFFF } else { winerror };
    match code {
        2 | 3 | 15 | 18 | 53 | 67 | 161 | 206 => libc::ENOENT,
        5 | 16 | 19..=36 | 65 | 82 | 83 | 108 | 132 | 158 | 167 => libc::EACCES,
        4 => libc::EMFILE,
        6 | 114 | 130 => libc::EBADF,
        7..=9 | 1816 => libc::ENOMEM,
        10 => libc::E2BIG,
        11 | 188..=202 => libc::ENOEXEC,
        17 => libc::EXDEV,
        80 | 183 => libc::EEXIST,
        89 | 164 | 215 => libc::EAGAIN,
        109 | 232 => libc::EPIPE,
        112 => libc::ENOSPC,
        128 | 129 => libc::ECHILD,
        145 => libc::ENOTEMPTY,
        258 => libc::ETIMEDOUT,
        267 => libc::ENOTDIR,
        1113 => libc::EILSEQ,
        // A few errors of sockets are the C runtime's, plus 10,000.
        10004 | 10009 | 10013 | 10014 | 10022 | 10024 => code - 10000,
        10000..12000 => code,
        _ => libc::EINVAL,
    }
}
