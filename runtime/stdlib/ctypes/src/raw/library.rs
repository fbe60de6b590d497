//! Shared libraries and their symbols.

use std::ffi::{CStr, CString, OsStr, c_int, c_void};
use std::os::unix::ffi::OsStrExt;

use ophid_extensions::foreign;
use ophid_runtime::os::path;

use crate::prelude::*;

/// Without a file it gives the program itself.
pub fn open(file: Option<&[u8]>, mode: c_int) -> PyResult<Address> {
    if file.is_some() {
        // The library may use the C API.
        foreign::start()?;
    }
    let library = foreign::open_library(file, mode | libc::RTLD_NOW).map_err(|reason| error!(OSError, "{reason}"))?;
    Ok(Address::of(library.0.as_ptr()))
}

pub fn close(library: Address) -> PyResult<()> {
    // SAFETY: the program vouches for the handle.
    if unsafe { libc::dlclose(library.pointer()) } != 0 {
        fail!(OSError, "{}", last_error().unwrap_or_else(|| "dlclose() error".to_owned()));
    }
    Ok(())
}

fn last_error() -> Option<String> {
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

/// The paths of the libraries in this process.
pub fn loaded() -> PyResult<Vec<Value>> {
    unsafe extern "C" fn note(library: *mut libc::dl_phdr_info, _: usize, names: *mut c_void) -> c_int {
        // SAFETY: the loader describes a library, and passes on the vector below.
        unsafe {
            let name = (*library).dlpi_name;
            (*names.cast::<Vec<CString>>()).push(if name.is_null() { c"" } else { CStr::from_ptr(name) }.to_owned());
        }
        0
    }
    let mut names: Vec<CString> = Vec::new();
    // SAFETY: `note` takes the pointer for what it is.
    unsafe { libc::dl_iterate_phdr(Some(note), (&raw mut names).cast()) };
    names.iter().map(|name| Ok(path::decode(OsStr::from_bytes(name.as_bytes()))?.into())).collect()
}
