//! The system's log.

use std::ffi::{CStr, CString, c_int};

pub fn open(identity: CString, options: c_int, facility: c_int) {
    // SAFETY: the C library keeps the name, which is therefore never freed.
    unsafe { libc::openlog(identity.into_raw(), options, facility) }
}

pub fn write(priority: c_int, message: &CStr) {
    // SAFETY: the format takes one text.
    unsafe { libc::syslog(priority, c"%s".as_ptr(), message.as_ptr()) }
}

pub fn set_mask(mask: c_int) -> c_int {
    // SAFETY: no memory is involved.
    unsafe { libc::setlogmask(mask) }
}

pub fn close() {
    // SAFETY: no memory is involved.
    unsafe { libc::closelog() }
}
