//! What the C runtime has, and the `libc` crate does not declare.

use std::ffi::{c_char, c_int, c_ulong};

/// The start of C's `lconv`.
#[repr(C)]
pub struct Conventions {
    pub decimal_point: *const c_char,
    pub thousands_sep: *const c_char,
    pub grouping: *const c_char,
}

unsafe extern "C" {
    pub fn localeconv() -> *const Conventions;
    pub safe fn _errno() -> *mut c_int;
    pub safe fn __doserrno() -> *mut c_ulong;
    pub safe fn _setmode(file: c_int, mode: c_int) -> c_int;
    pub safe fn _chsize_s(file: c_int, size: i64) -> c_int;
}
