//! Making, changing and removing files by name.

use libc::{mode_t, timespec};
use ophid_runtime::modules::sys::audit;
use ophid_runtime::os;
use ophid_runtime::os::bundle::{self, Item};
use ophid_runtime::prelude::*;

use super::path::{Base, Path, PathOrFile};
use super::portable::{file_times, spelled_like, spelling};
use crate::os::{calls, files};
use crate::system::{File, Int, attempt, owner, perform};

/// POSIX gives exactly two leading slashes a meaning of their own.
fn root_length(path: &[u8]) -> usize {
    match path.iter().take_while(|byte| **byte == b'/').count() {
        2 => 2,
        count => count.min(1),
    }
}

#[builtins("posix")]
pub(super) mod functions {
    use super::*;

    /// The path without empty parts, "." and, where possible, "..".
    #[def("_path_normpath(path)")]
    fn normpath(path: &Value) -> PyResult {
        let path = os::path::fspath(path)?;
        let text = spelling(&path);
        let (root, rest) = text.split_at(root_length(text));
        let mut parts: Vec<&[u8]> = Vec::new();
        for part in rest.split(|byte| *byte == b'/').filter(|part| !matches!(part, [] | [b'.'])) {
            match part {
                b".." if parts.last().map_or(!root.is_empty(), |last| *last != b"..") => drop(parts.pop()),
                part => parts.push(part),
            }
        }
        let normal = [root, &parts.join(&b'/')].concat();
        Ok(spelled_like(&path, if normal.is_empty() { b"." } else { &normal }))
    }

    /// The drive, which is empty, the root and the rest of a path.
    #[def("_path_splitroot_ex(path)")]
    fn splitroot(path: &Value) -> PyResult<Obj<Tuple>> {
        let path = os::path::fspath(path)?;
        let (root, rest) = spelling(&path).split_at(root_length(spelling(&path)));
        Ok(Tuple::of([&[], root, rest].map(|part| spelled_like(&path, part))))
    }

    /// Changes the current folder.
    #[def("chdir(path)")]
    fn chdir(PathOrFile(path): PathOrFile) -> PyResult<()> {
        audit("os.chdir", std::slice::from_ref(&path.object))?;
        let folder = path.real_folder(Base::CURRENT)?.unwrap_or_else(|| path.native.clone());
        perform(&[&path.object], &mut || path.file.map_or_else(|| calls::chdir(&folder), calls::fchdir))?;
        bundle::enter(path.file.is_none().then(|| os::path::native(&path.object)).transpose()?.as_deref());
        Ok(())
    }

    /// Makes an open folder the current one.
    #[def("fchdir(fd)")]
    fn fchdir(File(file): File) -> PyResult<()> {
        audit("os.chdir", &[file.into()])?;
        perform(&[], &mut || calls::fchdir(file)).map(|()| bundle::enter(None))
    }

    /// Changes the root folder.
    #[def("chroot(path)")]
    fn chroot(path: Path) -> PyResult<()> {
        perform(&[&path.object], &mut || calls::chroot(&path.native))
    }

    /// Whether the user may use a file in these ways.
    #[def("access(path, mode, *, dir_fd=None, effective_ids=False, follow_symlinks=True)")]
    fn access(path: Path, Int(mode): Int, base: Base, is_effective: bool, follows: bool) -> PyResult<bool> {
        let flags = path.flags("access", base, follows)? | if is_effective { libc::AT_EACCESS } else { 0 };
        match path.embedded(base)? {
            Some(Item::Folder(_)) if mode & libc::W_OK == 0 => return Ok(true),
            Some(Item::File(file)) if mode & libc::W_OK == 0 => return Ok(file.is_executable || mode & libc::X_OK == 0),
            _ => {}
        }
        Ok(os::blocking(|| calls::faccessat(base.0, &path.native, mode, flags))?.is_ok())
    }

    /// Changes the permissions of a file.
    #[def("chmod(path, mode, *, dir_fd=None, follow_symlinks=True)")]
    fn chmod(PathOrFile(path): PathOrFile, Int(mode): Int, base: Base, follows: bool) -> PyResult<()> {
        audit("os.chmod", &[path.object.clone(), mode.into(), base.audited()])?;
        if let Some(Item::File(_)) = path.embedded(base)? {
            bundle::set_executable(&path.object, mode & 0o100 != 0)?;
            if !os::path::exists(&path.native) {
                return Ok(());
            }
        }
        let flags = if follows { 0 } else { libc::AT_SYMLINK_NOFOLLOW };
        let outcome = os::blocking(|| match path.file {
            Some(file) => calls::fchmod(file, mode as mode_t),
            None => calls::fchmodat(base.0, &path.native, mode as mode_t, flags),
        })?;
        match outcome {
            Err(error) if !follows && error.raw_os_error() == Some(libc::ENOTSUP) => {
                fail!(NotImplementedError, "chmod: follow_symlinks unavailable on this platform")
            }
            outcome => outcome.map(drop).map_err(|error| exceptions::os_error(&error, &[&path.object])),
        }
    }

    /// Changes the permissions of an open file.
    #[def("fchmod(fd, mode)")]
    fn fchmod(Int(file): Int, Int(mode): Int) -> PyResult<()> {
        audit("os.chmod", &[file.into(), mode.into(), (-1).into()])?;
        perform(&[], &mut || calls::fchmod(file, mode as mode_t))
    }

    /// Changes the owner and the group of a file. -1 leaves one as it is.
    #[def("chown(path, uid, gid, *, dir_fd=None, follow_symlinks=True)")]
    fn chown(PathOrFile(path): PathOrFile, user: &Value, group: &Value, base: Base, follows: bool) -> PyResult<()> {
        audit("os.chown", &[path.object.clone(), user.clone(), group.clone(), base.audited()])?;
        let (user, group, flags) = (owner(user, "uid")?, owner(group, "gid")?, path.flags("chown", base, follows)?);
        perform(&[&path.object], &mut || match path.file {
            Some(file) => calls::fchown(file, user, group),
            None => calls::fchownat(base.0, &path.native, user, group, flags),
        })
    }

    /// Changes the owner and the group of a link itself.
    #[def("lchown(path, uid, gid)")]
    fn lchown(path: Path, user: &Value, group: &Value) -> PyResult<()> {
        chown(PathOrFile(path), user, group, Base::CURRENT, false)
    }

    /// Changes the owner and the group of an open file.
    #[def("fchown(fd, uid, gid)")]
    fn fchown(Int(file): Int, user: &Value, group: &Value) -> PyResult<()> {
        audit("os.chown", &[file.into(), user.clone(), group.clone(), (-1).into()])?;
        let (user, group) = (owner(user, "uid")?, owner(group, "gid")?);
        perform(&[], &mut || calls::fchown(file, user, group))
    }

    /// Sets when a file was last read and changed, by default to now.
    #[def("utime(path, times=None, *, ns=..., dir_fd=None, follow_symlinks=True)")]
    fn utime(path: PathOrFile, seconds: Option<&Value>, ns: Option<&Value>, base: Base, follows: bool) -> PyResult<()> {
        let (PathOrFile(path), times) = (path, file_times(seconds, ns)?);
        let times = times.unwrap_or([(0, libc::UTIME_NOW); 2]).map(|(tv_sec, tv_nsec)| timespec { tv_sec, tv_nsec });
        let flags = path.flags("utime", base, follows)?;
        audit("os.utime", &[path.object.clone(), seconds.cloned().into(), ns.cloned().into(), base.audited()])?;
        perform(&[&path.object], &mut || match path.file {
            Some(file) => calls::futimens(file, &times),
            None => calls::utimensat(base.0, &path.native, &times, flags),
        })
    }

    /// Makes a folder.
    #[def("mkdir(path, mode=511, *, dir_fd=None)")]
    fn mkdir(path: Path, Int(mode): Int, base: Base) -> PyResult<()> {
        audit("os.mkdir", &[path.object.clone(), mode.into(), base.audited()])?;
        path.prepare_to_create(base)?;
        let exists = || Err(exceptions::os_error(&std::io::Error::from_raw_os_error(libc::EEXIST), &[&path.object]));
        let make = || perform(&[&path.object], &mut || calls::mkdirat(base.0, &path.native, mode as mode_t));
        match path.embedded(base)? {
            None => make(),
            // The program means to write there, perhaps through a child.
            Some(Item::Folder(_)) => make().unless(&exc::OSError).and_then(|_| exists()),
            Some(Item::File(_)) => exists(),
        }
    }

    /// Makes a named pipe.
    #[def("mkfifo(path, mode=438, *, dir_fd=None)")]
    fn mkfifo(path: Path, Int(mode): Int, Base(base): Base) -> PyResult<()> {
        perform(&[], &mut || calls::mkfifoat(base, &path.native, mode as mode_t))
    }

    /// Makes a file, a device or a named pipe, as the mode says.
    #[def("mknod(path, mode=384, device=0, *, dir_fd=None)")]
    fn mknod(path: Path, Int(mode): Int, device: i64, Base(base): Base) -> PyResult<()> {
        perform(&[], &mut || calls::mknodat(base, &path.native, mode as mode_t, device as libc::dev_t))
    }

    /// Removes an empty folder.
    #[def("rmdir(path, *, dir_fd=None)")]
    fn rmdir(path: Path, base: Base) -> PyResult<()> {
        audit("os.rmdir", &[path.object.clone(), base.audited()])?;
        perform(&[&path.object], &mut || calls::unlinkat(base.0, &path.native, libc::AT_REMOVEDIR))
    }

    /// Removes a file.
    #[def("unlink(path, *, dir_fd=None)")]
    #[def("remove(path, *, dir_fd=None)")]
    fn unlink(path: Path, base: Base) -> PyResult<()> {
        audit("os.remove", &[path.object.clone(), base.audited()])?;
        perform(&[&path.object], &mut || calls::unlinkat(base.0, &path.native, 0))
    }

    /// Moves a file or a folder, in place of any that has the new name.
    #[def("rename(src, dst, *, src_dir_fd=None, dst_dir_fd=None)")]
    #[def("replace(src, dst, *, src_dir_fd=None, dst_dir_fd=None)")]
    fn rename(from: Path, to: Path, from_base: Base, to_base: Base) -> PyResult<()> {
        audit("os.rename", &[from.object.clone(), to.object.clone(), from_base.audited(), to_base.audited()])?;
        to.prepare_to_create(to_base)?;
        perform(&[&from.object, &to.object], &mut || calls::renameat(from_base.0, &from.native, to_base.0, &to.native))
    }

    /// Gives a file another name.
    #[def("link(src, dst, *, src_dir_fd=None, dst_dir_fd=None, follow_symlinks=True)")]
    fn link(from: Path, to: Path, from_base: Base, to_base: Base, follows: bool) -> PyResult<()> {
        audit("os.link", &[from.object.clone(), to.object.clone(), from_base.audited(), to_base.audited()])?;
        let flags = if follows { libc::AT_SYMLINK_FOLLOW } else { 0 };
        let mut call = || calls::linkat(from_base.0, &from.native, to_base.0, &to.native, flags);
        perform(&[&from.object, &to.object], &mut call)
    }

    /// Makes a symbolic link named dst that points to src.
    #[def("symlink(src, dst, target_is_directory=False, *, dir_fd=None)")]
    fn symlink(target: Path, link: Path, _: bool, base: Base) -> PyResult<()> {
        audit("os.symlink", &[target.object.clone(), link.object.clone(), base.audited()])?;
        perform(&[&target.object, &link.object], &mut || calls::symlinkat(&target.native, base.0, &link.native))
    }

    /// Where a symbolic link points.
    #[def("readlink(path, *, dir_fd=None)")]
    fn readlink(path: Path, Base(base): Base) -> PyResult {
        if path.embedded(Base(base))?.is_some() {
            return Err(exceptions::os_error(&std::io::Error::from_raw_os_error(libc::EINVAL), &[&path.object]));
        }
        let target = os::blocking(|| files::read_link(base, &path.native))?;
        path.alike(&target.map_err(|error| exceptions::os_error(&error, &[&path.object]))?)
    }

    /// Cuts or extends a file to a length.
    #[def("truncate(path, length)")]
    fn truncate(PathOrFile(path): PathOrFile, length: i64) -> PyResult<()> {
        audit("os.truncate", &[path.object.clone(), length.into()])?;
        match path.file {
            Some(file) => attempt(|| os::file::truncate(file, length)),
            None => perform(&[&path.object], &mut || calls::truncate(&path.native, length)),
        }
    }

    /// Opens a file, and gives a descriptor that other programs do not inherit.
    #[def("open(path, flags, mode=511, *, dir_fd=None)")]
    fn open(path: Path, Int(flags): Int, Int(mode): Int, Base(base): Base) -> PyResult<i64> {
        let flags = flags | libc::O_CLOEXEC;
        audit("open", &[path.object.clone(), Value::NONE, flags.into()])?;
        let folder = path.real_folder(Base(base))?;
        if folder.is_none()
            && path.is_independent_of(Base(base))
            && let Some(file) = bundle::open(&path.object, flags)?
        {
            return Ok(file.into());
        }
        let opened = os::blocking(|| calls::openat(base, folder.as_ref().unwrap_or(&path.native), flags, mode as u32))?;
        opened.map_err(|error| exceptions::os_error(&error, &[&path.object]))
    }

    /// Sets the permissions that new files do not get, and gives those before.
    #[def("umask(mask, /)")]
    fn umask(Int(mask): Int) -> PyResult<i64> {
        calls::umask(mask as mode_t).map_err(os::failure)
    }
}
