//! Shared libraries and their symbols.

use std::ffi::{CStr, CString};

pub use libc::{RTLD_GLOBAL, RTLD_LOCAL};

use crate::prelude::*;

/// Of what `calloc` gives.
pub const ALIGNMENT: usize = align_of::<libc::max_align_t>();

pub fn close(library: Address) -> PyResult<()> {
    // SAFETY: the program vouches for the handle.
    if unsafe { libc::dlclose(library.pointer()) } != 0 {
        fail!(OSError, "{}", last_error().unwrap_or_else(|| "dlclose() error".to_owned()));
    }
    Ok(())
}

pub(super) fn last_error() -> Option<String> {
    // SAFETY: the loader gives null or a string, which is copied before the loader is used again.
    unsafe {
        let reason = libc::dlerror();
        (!reason.is_null()).then(|| CStr::from_ptr(reason).to_string_lossy().into_owned())
    }
}

/// Raises `failure` for a symbol that is missing or null. `noun` is what the message calls it.
pub fn symbol(library: Address, name: &[u8], noun: &str, failure: &'static TypeDef) -> PyResult<Address> {
    let Ok(name) = CString::new(name) else { fail!(ValueError, "embedded null character") };
    last_error();
    // SAFETY: the program vouches for the handle, and the name ends in a zero.
    let found = unsafe { libc::dlsym(library.pointer(), name.as_ptr()) };
    Address::of(found).non_null().ok_or_else(|| {
        let reason = last_error().unwrap_or_else(|| format!("{noun} '{}' not found", name.to_string_lossy()));
        exceptions::raise_message(failure, format_args!("{reason}"))
    })
}
