//! How Unix spells paths, and tells files apart.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// The error handler, with which a name that is not UTF-8 survives being a string.
pub const ERRORS: &str = "surrogateescape";
pub const SEPARATOR: char = '/';
/// Between the folders of a variable such as `PATH`.
pub const LIST_SEPARATOR: u8 = b':';
pub const LONGEST: usize = libc::PATH_MAX as usize;

#[inline]
pub fn is_separator(byte: u8) -> bool {
    byte == b'/'
}

/// Whether the current folder has no say in where it leads.
#[inline]
pub fn is_absolute(native: &[u8]) -> bool {
    native.starts_with(b"/")
}

pub fn drive_length(_: &[u8]) -> usize {
    0
}

#[inline]
pub fn to_os(native: &[u8]) -> Cow<'_, OsStr> {
    Cow::Borrowed(OsStr::from_bytes(native))
}

/// A virtual folder has only one spelling.
pub fn respelled(native: &[u8]) -> Cow<'_, [u8]> {
    Cow::Borrowed(native)
}

/// Whether a part of a native path is a place as the archive spells it.
pub fn is_same_place(native: &[u8], place: &[u8]) -> bool {
    native == place
}

/// What two names of one file have in common.
pub fn identity(path: &Path) -> Option<(u64, u64)> {
    path.metadata().ok().map(|status| (status.dev(), status.ino()))
}
