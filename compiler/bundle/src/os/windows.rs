//! Files and their names on Windows.

use std::path::{Path, PathBuf};

pub fn is_executable(file: &Path) -> bool {
    file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("exe"))
}

/// As `os.fsdecode` does.
pub fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    String::from_utf8_lossy(&bytes).into_owned().into()
}
