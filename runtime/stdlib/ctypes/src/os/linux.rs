//! Loads libraries on Linux, where they may use the C API.

use std::ffi::{CStr, CString, c_int, c_void};

pub use libc::__errno_location as errno_location;
use ophid_extensions::foreign;
use ophid_runtime::os::path;

use crate::prelude::*;

/// Without a file it gives the program itself.
pub fn open(file: Option<&[u8]>, mode: c_int) -> PyResult<Address> {
    // Static musl has no handle even for the program, and importing `ctypes` asks for that.
    if cfg!(target_env = "musl") && file.is_none() {
        return Ok(Address::of(libc::RTLD_DEFAULT));
    }
    if file.is_some() {
        // The library may use the C API.
        foreign::start()?;
    }
    let library = foreign::open_library(file, mode | libc::RTLD_NOW).map_err(|reason| error!(OSError, "{reason}"))?;
    Ok(Address::of(library.0.as_ptr()))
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
    names.iter().map(|name| Ok(path::decode_native(name.as_bytes())?.into())).collect()
}
