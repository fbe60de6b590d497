//! System calls, behind safe functions.

#![allow(unsafe_code)]

pub mod bundle;
pub mod command;
pub(crate) mod command_line;
pub mod copies;
pub mod file;
pub mod numeric_locale;
pub(crate) mod pages;
pub mod path;
pub(crate) mod process;
pub mod relaunch;
pub mod signal;

use std::io;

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
    if returned == T::from(-1) { Err(io::Error::last_os_error()) } else { Ok(returned) }
}

/// An argument that C takes as an `int`.
pub fn c_int(number: i64) -> PyResult<i32> {
    i32::try_from(number).map_err(|_| error!(OverflowError, "Python int too large to convert to C int"))
}
