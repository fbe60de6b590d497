//! Temporary files and folders. Each user has a private place for them.

use std::fs::{self, File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use windows_sys::Win32::Storage::FileSystem::{FILE_ATTRIBUTE_TEMPORARY, FILE_FLAG_DELETE_ON_CLOSE};

fn new_name() -> PathBuf {
    std::env::temp_dir().join(format!("ophid-{:016x}", RandomState::new().hash_one(std::process::id())))
}

pub fn make_folder() -> io::Result<PathBuf> {
    let folder = new_name();
    fs::create_dir(&folder).map(|()| folder)
}

pub fn is_own_folder(folder: &Path) -> bool {
    folder.symlink_metadata().is_ok_and(|status| status.is_dir())
}

/// It is a file's name that makes it executable.
pub fn set_permissions(_: &File, _mode: u32) -> io::Result<()> {
    Ok(())
}

/// It goes when its last handle is closed.
pub fn nameless_file() -> io::Result<File> {
    let mut options = OpenOptions::new();
    options.read(true).write(true).create_new(true);
    options.attributes(FILE_ATTRIBUTE_TEMPORARY).custom_flags(FILE_FLAG_DELETE_ON_CLOSE).open(new_name())
}
