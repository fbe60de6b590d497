//! The private folder for copies of embedded files.

use std::ffi::CString;
use std::fs::{self, File, Permissions};
use std::io;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use crate::os::path::as_path;

pub fn make_folder() -> io::Result<PathBuf> {
    let temporary = std::env::var_os("TMPDIR").filter(|folder| Path::new(folder).is_dir());
    let pattern = fs::canonicalize(temporary.unwrap_or("/tmp".into()))?.join("ophid-XXXXXX");
    let mut name = CString::new(pattern.into_os_string().into_vec())?.into_bytes_with_nul();
    // SAFETY: the name is writable and ends in a zero.
    if unsafe { libc::mkdtemp(name.as_mut_ptr().cast()) }.is_null() {
        return Err(io::Error::last_os_error());
    }
    Ok(as_path(&name[..name.len() - 1]).into_owned())
}

pub fn is_own_folder(folder: &Path) -> bool {
    // SAFETY: no memory is involved.
    let user = unsafe { libc::geteuid() };
    folder.symlink_metadata().is_ok_and(|status| status.is_dir() && status.uid() == user)
}

pub fn set_permissions(file: &File, mode: u32) -> io::Result<()> {
    file.set_permissions(Permissions::from_mode(mode))
}
