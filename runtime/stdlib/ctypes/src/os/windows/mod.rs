//! DLLs and the thread's last error.

pub mod convention;

use std::cell::Cell;
use std::ffi::{CString, c_int};
use std::io;
use std::ptr::null_mut;

use ophid_runtime::os::{copies, failure, path, windows};
use windows_sys::Win32::Foundation::{ERROR_MOD_NOT_FOUND, FreeLibrary, GetLastError, SetLastError};
use windows_sys::Win32::System::LibraryLoader::{GetProcAddress, LoadLibraryExW};

use crate::prelude::*;

/// The loader has no such modes, but `ctypes` imports the names.
pub const RTLD_GLOBAL: c_int = 0;
pub const RTLD_LOCAL: c_int = 0;
/// Of what `calloc` gives.
pub const ALIGNMENT: usize = 16;

unsafe extern "C" {
    #[link_name = "_errno"]
    pub fn errno_location() -> *mut c_int;
}

thread_local! {
    /// For the functions that are declared with `use_last_error`.
    pub static PRIVATE_ERROR: Cell<u32> = const { Cell::new(0) };
    /// For the others. The runtime's own work clears the real one, which a call of `GetLastError` must still find.
    pub static PLAIN_ERROR: Cell<u32> = const { Cell::new(0) };
}

/// `cross` must do nothing but call C.
fn keeping_last_error(is_private: bool, cross: impl FnOnce()) {
    (if is_private { &PRIVATE_ERROR } else { &PLAIN_ERROR }).with(|kept| {
        // SAFETY: no memory is involved.
        unsafe {
            SetLastError(kept.get());
            cross();
            kept.set(GetLastError());
        }
    });
}

pub fn open(name: &Obj<Str>, flags: u32) -> PyResult<Address> {
    let copy = copies::with_package(name.as_bytes()).map_err(failure)?;
    let file = copy.map_or_else(|| path::resolve_wide(name.as_value()), |copy| Ok(path::wide(&copy)))?;
    // SAFETY: the name ends in a zero, and the program vouches for the library.
    match windows::valid(unsafe { LoadLibraryExW(file.as_ptr(), null_mut(), flags) }) {
        Err(error) if error.raw_os_error() == Some(ERROR_MOD_NOT_FOUND as i32) => fail!(
            FileNotFoundError,
            "Could not find module '{name}' (or one of its dependencies). Try using the full path with constructor syntax."
        ),
        outcome => outcome.map(|library| Address::of(library)).map_err(failure),
    }
}

pub fn close(library: Address) -> PyResult<()> {
    // SAFETY: the program vouches for the handle.
    windows::succeeded(unsafe { FreeLibrary(library.pointer()) }).map_err(failure)
}

/// Raises `failure` for a symbol that is missing. `noun` is what the message calls it.
pub fn symbol(library: Address, name: &[u8], noun: &str, failure: &'static TypeDef) -> PyResult<Address> {
    let Ok(name) = CString::new(name) else { fail!(ValueError, "embedded null character") };
    // SAFETY: the program vouches for the handle, and the name ends in a zero.
    let found = unsafe { GetProcAddress(library.pointer(), name.as_ptr().cast()) };
    let missing = || exceptions::raise_message(failure, format_args!("{noun} '{}' not found", name.to_string_lossy()));
    found.map(|function| Address::of(function as *const ())).ok_or_else(missing)
}

pub fn numbered_function(library: Address, ordinal: u16) -> PyResult<Address> {
    // SAFETY: the program vouches for the handle, and the system takes so low an address for a number.
    let found = unsafe { GetProcAddress(library.pointer(), std::ptr::without_provenance(ordinal.into())) };
    let missing = || error!(AttributeError, "function ordinal {ordinal} not found");
    found.map(|function| Address::of(function as *const ())).ok_or_else(missing)
}

/// What `FormatError` says.
pub fn describe(code: i32) -> String {
    let text = io::Error::from_raw_os_error(code).to_string();
    let words = text.split(" (os error ").next().filter(|words| !words.contains("FormatMessageW"));
    words.unwrap_or("<no description>").to_owned()
}
