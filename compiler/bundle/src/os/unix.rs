//! Files and their names on Unix.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

pub fn is_executable(file: &Path) -> bool {
    file.metadata().is_ok_and(|status| status.permissions().mode() & 0o100 != 0)
}

/// As `os.fsdecode` does.
pub fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    OsString::from_vec(bytes).into()
}
