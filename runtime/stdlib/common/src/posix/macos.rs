//! The functions that only macOS has.

use ophid_runtime::prelude::*;

use crate::os::macos;
use crate::system::{Constants, Int, attempt};

pub const CONSTANTS: Constants = ("_COPYFILE_ACL _COPYFILE_STAT _COPYFILE_XATTR _COPYFILE_DATA", &[1, 2, 4, 8]);

#[builtins("posix")]
pub(super) mod functions {
    use super::*;

    /// Copies the content of an open file to another, or else what the flags name.
    #[def("_fcopyfile(in_fd, out_fd, flags, /)")]
    fn copy_file(Int(from): Int, Int(to): Int, Int(flags): Int) -> PyResult<()> {
        attempt(|| macos::copy_file(from, to, flags as u32)).map(drop)
    }
}
