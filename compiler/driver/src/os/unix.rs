//! Files and processes on Unix.

use std::ffi::OsStr;
use std::fs::{self, DirBuilder, File, Metadata, Permissions};
use std::hash::Hash;
use std::io;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::sync::Arc;
use std::time::SystemTime;

use signal_hook::consts::{SIGINT, SIGQUIT};

pub fn is_executable(file: &Path) -> bool {
    file.metadata().is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o111 != 0)
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    let identity = |file| fs::metadata(file).ok().map(|it| (it.dev(), it.ino()));
    identity(one).is_some_and(|one| identity(other) == Some(one))
}

/// Changes whenever the file is written or replaced.
pub fn stamp(file: &Metadata) -> impl Hash {
    (file.ino(), file.len(), file.ctime(), file.ctime_nsec())
}

pub fn touch_folder(folder: &Path) -> io::Result<()> {
    File::open(folder)?.set_modified(SystemTime::now())
}

/// Makes the folder if it is missing, and keeps other users out of it.
pub fn create_private_folder(folder: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    let (found, own) = (fs::metadata(folder)?, tempfile::tempfile_in(folder)?.metadata()?);
    if found.uid() != own.uid() {
        return Err(io::Error::other("it belongs to another user"));
    }
    if found.mode() & 0o077 == 0 { Ok(()) } else { fs::set_permissions(folder, Permissions::from_mode(0o700)) }
}

/// Makes temporary files with this `mode`, which the umask narrows.
pub fn with_mode(mode: u32) -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.permissions(Permissions::from_mode(mode));
    builder
}

/// Sets the program's `argv[0]`.
pub fn name_program(command: &mut Command, name: &OsStr) {
    command.arg0(name);
}

/// Returns only if the program cannot be started.
pub fn become_program(command: &mut Command) -> io::Error {
    command.exec()
}

/// From now on, the keys that interrupt a child do not end this process.
pub fn outlive_interrupts() -> io::Result<()> {
    [SIGINT, SIGQUIT].into_iter().try_for_each(|signal| signal_hook::flag::register(signal, Arc::default()).map(drop))
}

/// As a shell reports it.
pub fn exit_code(status: ExitStatus) -> i32 {
    status.code().unwrap_or(128 + status.signal().unwrap_or(0))
}
