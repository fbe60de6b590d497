//! Files and processes on Windows.

use std::ffi::OsStr;
use std::fs::{self, File, Metadata};
use std::hash::Hash;
use std::io;
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::path::Path;
use std::process::{self, Command, ExitStatus};
use std::sync::Arc;
use std::time::SystemTime;

use signal_hook::consts::SIGINT;

const FILE_WRITE_ATTRIBUTES: u32 = 0x100;

/// Without it, a folder cannot be opened.
const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x0200_0000;

pub fn is_executable(file: &Path) -> bool {
    file.is_file()
}

/// Two hard links count as two files.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    fs::canonicalize(one).is_ok_and(|one| fs::canonicalize(other).is_ok_and(|other| one == other))
}

/// Changes whenever the file is written or replaced.
pub fn stamp(file: &Metadata) -> impl Hash {
    (file.len(), file.creation_time(), file.last_write_time())
}

pub fn touch_folder(folder: &Path) -> io::Result<()> {
    let mut options = File::options();
    options.access_mode(FILE_WRITE_ATTRIBUTES).custom_flags(FILE_FLAG_BACKUP_SEMANTICS);
    options.open(folder)?.set_modified(SystemTime::now())
}

/// It is as private as the folder above it, which by default lies in the user's profile.
pub fn create_private_folder(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)
}

/// Files have no mode here.
pub fn with_mode(_mode: u32) -> tempfile::Builder<'static, 'static> {
    tempfile::Builder::new()
}

/// Rust always names a child after its executable here.
pub fn name_program(_command: &mut Command, _name: &OsStr) {}

/// No process can replace itself, so this one waits for the program and exits as that has.
pub fn become_program(command: &mut Command) -> io::Error {
    match outlive_interrupts().and_then(|()| command.status()) {
        Ok(status) => process::exit(exit_code(status)),
        Err(error) => error,
    }
}

/// From now on, the keys that interrupt a child do not end this process.
pub fn outlive_interrupts() -> io::Result<()> {
    signal_hook::flag::register(SIGINT, Arc::default()).map(drop)
}

pub fn exit_code(status: ExitStatus) -> i32 {
    status.code().unwrap_or(1)
}
