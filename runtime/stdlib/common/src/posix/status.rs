//! What the system knows about a file or a file system.

use std::ffi::{CStr, c_int};
use std::io;

use ophid_runtime::os::bundle::Item;
use ophid_runtime::os::path;
use ophid_runtime::prelude::*;
use ophid_runtime::record;
use ophid_runtime::types::tuple::record;

use super::path::{Base, Path, PathOrFile};
use crate::os::calls::{self, Plain};
use crate::system::{Int, attempt, owner_value, perform};

pub static STAT_RESULT: TypeDef = record!(
    STAT_RESULT,
    "os.stat_result",
    ["st_mode", "st_ino", "st_dev", "st_nlink", "st_uid", "st_gid", "st_size", "", "", ""],
    [
        "st_atime",
        "st_mtime",
        "st_ctime",
        "st_atime_ns",
        "st_mtime_ns",
        "st_ctime_ns",
        "st_blksize",
        "st_blocks",
        "st_rdev"
    ]
)
.members(&[record::METHODS, super::portable::status_constructor::MEMBERS])
.doc("The status of a file.");

pub static STATVFS_RESULT: TypeDef = record!(
    STATVFS_RESULT,
    "os.statvfs_result",
    ["f_bsize", "f_frsize", "f_blocks", "f_bfree", "f_bavail", "f_files", "f_ffree", "f_favail", "f_flag", "f_namemax"],
    ["f_fsid"]
)
.doc("The status of a file system.");

fn describe(status: &libc::stat) -> PyResult {
    let times = [
        (status.st_atime, status.st_atime_nsec),
        (status.st_mtime, status.st_mtime_nsec),
        (status.st_ctime, status.st_ctime_nsec),
    ];
    let mut fields = Vec::with_capacity(19);
    fields.extend([status.st_mode.into(), status.st_ino.into(), status.st_dev.into(), status.st_nlink.into()]);
    fields.extend([owner_value(status.st_uid), owner_value(status.st_gid), status.st_size.into()]);
    fields.extend(times.map(|(whole, _)| Value::from(whole)));
    fields.extend(times.map(|(whole, part)| Value::from(whole as f64 + part as f64 * 1e-9)));
    fields.extend(times.map(|(whole, part)| Value::from(i128::from(whole) * 1_000_000_000 + i128::from(part))));
    fields.extend([status.st_blksize.into(), status.st_blocks.into(), status.st_rdev.into()]);
    record::new(&STAT_RESULT, &fields)
}

/// The `stat_result` for a path, or for `file` if there is one. An error names `shown`.
pub fn read(shown: &Value, file: Option<c_int>, Base(base): Base, path: &CStr, flags: c_int) -> PyResult {
    let mut status = libc::stat::zeroed();
    perform(&[shown], &mut || match file {
        Some(file) => calls::fstat(file, &mut status),
        None => calls::fstatat(base, path, &mut status, flags),
    })?;
    describe(&status)
}

/// What the executable carries has the executable's owner and times. `shown` is its path.
pub fn of_embedded(item: &Item, shown: &Value) -> PyResult {
    let (mut status, executable) = (libc::stat::zeroed(), path::resolve(path::decode(path::executable())?.as_value())?);
    // The executable may have been removed since it started, and there may be no `/proc`.
    let files = [
        #[cfg(target_os = "linux")]
        path::RUNNING_FILE,
        executable.as_c_str(),
    ];
    files.iter().any(|file| calls::fstatat(libc::AT_FDCWD, file, &mut status, 0).is_ok());
    let (mode, size) = match item {
        Item::File(file) => (libc::S_IFREG | file.permissions() as libc::mode_t, file.size()),
        Item::Folder(_) => (libc::S_IFDIR | 0o755, 0),
    };
    (status.st_mode, status.st_size, status.st_blocks) = (mode, size as _, size.div_ceil(512) as _);
    (status.st_ino, status.st_nlink) = (ophid_runtime::os::bundle::inode(&path::native(shown)?), 1);
    describe(&status)
}

fn read_system(shown: &[&Value], call: &(dyn Fn(&mut libc::statvfs) -> io::Result<i64> + Sync)) -> PyResult {
    let mut status = libc::statvfs::zeroed();
    perform(shown, &mut || call(&mut status))?;
    macro_rules! fields {
        ($($field:ident)*) => { [$(status.$field.into()),*] };
    }
    let fields = fields!(f_bsize f_frsize f_blocks f_bfree f_bavail f_files f_ffree f_favail f_flag f_namemax f_fsid);
    record::new(&STATVFS_RESULT, &fields)
}

#[builtins("posix")]
pub(super) mod functions {
    use super::*;

    /// The status of a file.
    #[def("stat(path, *, dir_fd=None, follow_symlinks=True)")]
    fn stat(PathOrFile(path): PathOrFile, base: Base, follows: bool) -> PyResult {
        if let Some(item) = path.embedded(base)? {
            return of_embedded(&item, &path.object);
        }
        read(&path.object, path.file, base, &path.native, path.flags("stat", base, follows)?)
    }

    /// The status of a file, or of the link itself if it is one.
    #[def("lstat(path, *, dir_fd=None)")]
    fn lstat(path: Path, base: Base) -> PyResult {
        stat(PathOrFile(path), base, false)
    }

    /// The status of an open file.
    #[def("fstat(fd)")]
    fn fstat(Int(file): Int) -> PyResult {
        let mut status = libc::stat::zeroed();
        attempt(|| calls::fstat(file, &mut status))?;
        describe(&status)
    }

    /// The status of the file system that holds a file.
    #[def("statvfs(path)")]
    fn statvfs(PathOrFile(path): PathOrFile) -> PyResult {
        read_system(&[&path.object], &|status| match path.file {
            Some(file) => calls::fstatvfs(file, status),
            None => calls::statvfs(&path.native, status),
        })
    }

    /// The status of the file system that holds an open file.
    #[def("fstatvfs(fd, /)")]
    fn fstatvfs(Int(file): Int) -> PyResult {
        read_system(&[], &|status| calls::fstatvfs(file, status))
    }

    /// The major part of a device's number.
    #[def("major(device, /)")]
    fn major(device: i64) -> i64 {
        libc::major(device as libc::dev_t).into()
    }

    /// The minor part of a device's number.
    #[def("minor(device, /)")]
    fn minor(device: i64) -> i64 {
        libc::minor(device as libc::dev_t).into()
    }

    /// A device's number from its parts.
    #[def("makedev(major, minor, /)")]
    fn makedev(Int(major): Int, Int(minor): Int) -> Value {
        libc::makedev(major as _, minor as _).into()
    }
}
