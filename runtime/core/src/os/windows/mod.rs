//! The Windows half of the platform layer. `code_page`, `file`, `pages` and `process` are modules of `os` itself.

pub(crate) mod console;
pub(super) mod errors;
mod manifest;
#[cfg(target_env = "gnu")]
mod math;
pub(super) mod path;
mod release;
pub(super) mod runtime;
pub(super) mod signal;
pub(super) mod temporary;

use std::ffi::{CStr, CString, OsStr, OsString};
use std::io;
use std::path::Path;

pub use errors::{errno_for, message};
pub use release::{Release, release, version};
pub use temporary::nameless_file;
use windows_sys::Win32::Foundation::{HANDLE, INVALID_HANDLE_VALUE, SetLastError};
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::core::BOOL;

/// For the convention that zero means an error.
pub fn succeeded(returned: BOOL) -> io::Result<()> {
    if returned == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// For a call that makes a handle.
pub fn valid(handle: HANDLE) -> io::Result<HANDLE> {
    if handle.is_null() || handle == INVALID_HANDLE_VALUE { Err(io::Error::last_os_error()) } else { Ok(handle) }
}

/// For a call that fills a buffer of a given size, and answers with the length of its text, or else with the size needed.
pub fn filled(mut call: impl FnMut(*mut u16, u32) -> u32) -> io::Result<Vec<u16>> {
    let mut buffer = vec![0; 260];
    loop {
        // SAFETY: no memory is involved.
        unsafe { SetLastError(0) };
        match call(buffer.as_mut_ptr(), buffer.len() as u32) as usize {
            0 if io::Error::last_os_error().raw_os_error() != Some(0) => return Err(io::Error::last_os_error()),
            length if length < buffer.len() => {
                buffer.truncate(length);
                return Ok(buffer);
            }
            needed => buffer.resize(needed.max(buffer.len() * 2), 0),
        }
    }
}

/// The handle of the executable, which is its address.
pub fn own_module() -> usize {
    // SAFETY: no memory is involved.
    unsafe { GetModuleHandleW(std::ptr::null()) }.addr()
}

pub(super) fn running_file() -> &'static Path {
    Path::new(super::path::executable())
}

/// With links followed, as `os.path.realpath` spells it.
pub(super) fn find_executable() -> OsString {
    let given = std::env::current_exe().unwrap_or_default();
    let real = given.canonicalize().unwrap_or(given);
    path::to_os(&path::without_verbatim_prefix(real.as_os_str().as_encoded_bytes())).into_owned()
}

/// No script names the executable in its first line.
pub(super) fn started_as() -> Option<&'static CStr> {
    None
}

/// A running file cannot be replaced.
pub fn keep_running_code(_path: &mut CString, _folder: Option<&CStr>) {}

pub(super) fn follow_parent(_parent: &OsStr) {}

/// Nothing but the environment could carry a mark, so only a command that names the executable is recognised.
pub(super) fn is_descendant() -> bool {
    false
}

pub(super) fn mark_descendants() {}

/// The first word of a command line.
pub(super) fn program_of(line: &CStr) -> Option<CString> {
    let word = match line.to_bytes() {
        [b'"', rest @ ..] => rest.split(|byte| *byte == b'"').next(),
        line => line.split(u8::is_ascii_whitespace).next(),
    };
    CString::new(word?).ok()
}
