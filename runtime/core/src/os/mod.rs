//! System calls, behind safe functions.
//!
//! `unix` and `windows` have the same interface. The files beside them hold what the two share.

#![allow(unsafe_code)]

pub mod bundle;
#[cfg(windows)]
#[path = "windows/code_page.rs"]
pub mod code_page;
pub mod command;
pub(crate) mod command_line;
pub mod copies;
pub mod errno;
#[cfg_attr(unix, path = "unix/file.rs")]
#[cfg_attr(windows, path = "windows/file.rs")]
pub mod file;
pub mod numeric_locale;
#[cfg_attr(unix, path = "unix/pages.rs")]
#[cfg_attr(windows, path = "windows/pages.rs")]
pub(crate) mod pages;
pub mod path;
#[cfg_attr(unix, path = "unix/process.rs")]
#[cfg_attr(windows, path = "windows/process.rs")]
pub mod process;
pub mod relaunch;
pub mod signal;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
pub mod windows;

use std::io;

pub use self::system::errors::{errno_error, errno_of, last_errno};
#[cfg(unix)]
use self::unix as system;
#[cfg(windows)]
use self::windows as system;
use crate::exec::{interrupt, lock};
use crate::prelude::*;

/// Makes a call that may block, while other threads run. Makes it again if a signal cuts it short, unless handling the
/// signal raises.
pub fn blocking<T>(mut call: impl FnMut() -> io::Result<T> + Send) -> PyResult<io::Result<T>> {
    loop {
        match lock::released(&mut call) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => interrupt::poll()?,
            outcome => return Ok(outcome),
        }
    }
}

/// Raises the `OSError` for a call that names no file.
#[cold]
pub fn failure(error: io::Error) -> Raised {
    exceptions::os_error(&error, &[])
}

/// For the C library's convention that -1 means an error.
pub fn checked<T: PartialEq + From<i8>>(returned: T) -> io::Result<T> {
    if returned == T::from(-1) { Err(last_errno()) } else { Ok(returned) }
}

/// An argument that C takes as an `int`.
pub fn c_int(number: i64) -> PyResult<i32> {
    i32::try_from(number).map_err(|_| error!(OverflowError, "Python int too large to convert to C int"))
}
