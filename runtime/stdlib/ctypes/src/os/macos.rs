//! Loads libraries on macOS.

use std::ffi::{CString, c_int};

pub use libc::__error as errno_location;
use ophid_runtime::os::{copies, failure};

use super::unix::last_error;
use crate::prelude::*;

/// Without a file it gives the program itself.
pub fn open(file: Option<&[u8]>, mode: c_int) -> PyResult<Address> {
    let real = |file| Ok(CString::new(copies::with_package(file)?.unwrap_or_else(|| file.to_vec()))?);
    let file = file.map(real).transpose().map_err(failure)?;
    // SAFETY: the name ends in a zero, and the program vouches for the library.
    let library =
        unsafe { libc::dlopen(file.as_ref().map_or(std::ptr::null(), |it| it.as_ptr()), mode | libc::RTLD_NOW) };
    Address::of(library).non_null().ok_or_else(|| error!(OSError, "{}", last_error().unwrap_or_default()))
}
