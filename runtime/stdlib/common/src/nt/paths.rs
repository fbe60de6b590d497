//! Making, changing and removing files by name.

use std::ffi::c_int;
use std::io;

use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::bundle::{self, Item};
use ophid_runtime::os::{self, failure, file};
use ophid_runtime::prelude::*;
use windows_sys::Win32::Foundation::{ERROR_ALREADY_EXISTS, ERROR_NOT_A_REPARSE_POINT};

use super::path::{Base, Path, PathOrFile};
use super::portable::file_times;
use super::{alike, on};
use crate::os::wide::Wide;
use crate::os::{files, links, paths, time};
use crate::system::{Int, attempt, perform};

pub const W_OK: c_int = 2;

fn refuse<T>(path: &Path, code: u32) -> PyResult<T> {
    Err(exceptions::os_error(&files::coded(code), &[&path.object]))
}

fn on_both(from: &Path, to: &Path, call: impl Fn(&Wide, &Wide) -> io::Result<()> + Sync) -> PyResult<()> {
    let wide = [from.wide(), to.wide()];
    perform(&[&from.object, &to.object], &mut || call(&wide[0], &wide[1]).map(|()| 0))
}

fn move_file(from: &Path, to: &Path, replaces: bool) -> PyResult<()> {
    audit("os.rename", &[from.object.clone(), to.object.clone(), (-1).into(), (-1).into()])?;
    to.prepare_to_create(Base::CURRENT)?;
    on_both(from, to, |from, to| paths::rename(from, to, replaces))
}

#[builtins("nt")]
pub(super) mod functions {
    use super::*;

    /// Changes the current folder.
    #[def("chdir(path)")]
    fn chdir(mut path: Path) -> PyResult<()> {
        audit("os.chdir", std::slice::from_ref(&path.object))?;
        path.native = path.real_folder(Base::CURRENT)?.unwrap_or(path.native);
        on(&path, paths::enter)?;
        bundle::enter(Some(&os::path::native(&path.object)?));
        Ok(())
    }

    /// Whether the file is there and, if the mode asks, is not read-only.
    #[def("access(path, mode, *, dir_fd=None, effective_ids=False, follow_symlinks=True)")]
    fn access(path: Path, Int(mode): Int, base: Base, is_effective: bool, follows: bool) -> PyResult<bool> {
        if is_effective || !follows {
            let option = if follows { "effective_ids" } else { "follow_symlinks" };
            fail!(NotImplementedError, "access: {option} unavailable on this platform");
        }
        if mode & W_OK == 0 && path.embedded(base)?.is_some() {
            return Ok(true);
        }
        let wide = path.wide();
        Ok(os::blocking(|| paths::is_writable(&wide))?.is_ok_and(|is_writable| is_writable || mode & W_OK == 0))
    }

    /// Makes a file read-only, unless the mode lets its owner write.
    #[def("chmod(path, mode, *, dir_fd=None, follow_symlinks=False)")]
    fn chmod(PathOrFile(path): PathOrFile, Int(mode): Int, base: Base, follows: bool) -> PyResult<()> {
        audit("os.chmod", &[path.object.clone(), mode.into(), base.audited()])?;
        // Packages set the execute bit of their own programs, which means nothing here.
        if matches!(path.embedded(base)?, Some(Item::File(_))) && !os::path::exists(&path.native) {
            return Ok(());
        }
        let (file, is_writable) = (path.file, mode & libc::S_IWRITE != 0);
        on(&path, |path| match file {
            Some(file) => paths::allow_writing_open(file, is_writable),
            None => paths::allow_writing(path, is_writable, follows),
        })
    }

    /// Like chmod, for a link itself.
    #[def("lchmod(path, mode)")]
    fn lchmod(path: Path, mode: Int) -> PyResult<()> {
        chmod(PathOrFile(path), mode, Base::CURRENT, false)
    }

    /// Like chmod, for an open file.
    #[def("fchmod(fd, mode)")]
    fn fchmod(Int(file): Int, Int(mode): Int) -> PyResult<()> {
        audit("os.chmod", &[file.into(), mode.into(), (-1).into()])?;
        attempt(|| paths::allow_writing_open(file, mode & libc::S_IWRITE != 0))
    }

    /// Sets when a file was last read and changed, by default to now.
    #[def("utime(path, times=None, *, ns=..., dir_fd=None, follow_symlinks=True)")]
    fn utime(path: Path, seconds: Option<&Value>, ns: Option<&Value>, base: Base, follows: bool) -> PyResult<()> {
        let times = match file_times(seconds, ns)? {
            Some(times) => times.map(|(whole, part)| i128::from(whole) * 1_000_000_000 + i128::from(part)),
            None => [time::read_clock(time::CLOCK_REALTIME).map_err(failure)?.into(); 2],
        };
        if !follows {
            fail!(NotImplementedError, "utime: follow_symlinks unavailable on this platform");
        }
        audit("os.utime", &[path.object.clone(), seconds.cloned().into(), ns.cloned().into(), base.audited()])?;
        on(&path, |path| paths::set_times(path, times))
    }

    /// Makes a folder. The mode 0o700 keeps other users out, and any other is ignored.
    #[def("mkdir(path, mode=511, *, dir_fd=None)")]
    fn mkdir(path: Path, Int(mode): Int, base: Base) -> PyResult<()> {
        audit("os.mkdir", &[path.object.clone(), mode.into(), base.audited()])?;
        path.prepare_to_create(base)?;
        let make = || on(&path, |path| paths::make_folder(path, mode == 0o700));
        match path.embedded(base)? {
            None => make(),
            // The program means to write there, perhaps through a child.
            Some(Item::Folder(_)) => make().unless(&exc::OSError).and_then(|_| refuse(&path, ERROR_ALREADY_EXISTS)),
            Some(Item::File(_)) => refuse(&path, ERROR_ALREADY_EXISTS),
        }
    }

    /// Removes an empty folder.
    #[def("rmdir(path, *, dir_fd=None)")]
    fn rmdir(path: Path, base: Base) -> PyResult<()> {
        audit("os.rmdir", &[path.object.clone(), base.audited()])?;
        on(&path, paths::remove_folder)
    }

    /// Removes a file.
    #[def("unlink(path, *, dir_fd=None)")]
    #[def("remove(path, *, dir_fd=None)")]
    fn unlink(path: Path, base: Base) -> PyResult<()> {
        audit("os.remove", &[path.object.clone(), base.audited()])?;
        on(&path, paths::remove_file)
    }

    /// Moves a file or a folder to a name that nothing has.
    #[def("rename(src, dst, *, src_dir_fd=None, dst_dir_fd=None)")]
    fn rename(from: Path, to: Path, _: Base, _: Base) -> PyResult<()> {
        move_file(&from, &to, false)
    }

    /// Moves a file or a folder, in place of any file that has the new name.
    #[def("replace(src, dst, *, src_dir_fd=None, dst_dir_fd=None)")]
    fn replace(from: Path, to: Path, _: Base, _: Base) -> PyResult<()> {
        move_file(&from, &to, true)
    }

    /// Gives a file another name.
    #[def("link(src, dst, *, src_dir_fd=None, dst_dir_fd=None, follow_symlinks=False)")]
    fn link(from: Path, to: Path, _: Base, _: Base, follows: bool) -> PyResult<()> {
        if follows {
            fail!(NotImplementedError, "link: follow_symlinks=True unavailable on this platform");
        }
        audit("os.link", &[from.object.clone(), to.object.clone(), (-1).into(), (-1).into()])?;
        on_both(&from, &to, links::make_hard)
    }

    /// Makes a symbolic link named dst that points to src.
    #[def("symlink(src, dst, target_is_directory=False, *, dir_fd=None)")]
    fn symlink(target: Path, link: Path, is_folder: bool, base: Base) -> PyResult<()> {
        audit("os.symlink", &[target.object.clone(), link.object.clone(), base.audited()])?;
        let [from, to] = [&link, &target].map(|path| os::path::as_path(path.native.as_bytes()));
        let found = Wide::new(from.parent().unwrap_or(&from).join(to).as_os_str().as_encoded_bytes());
        on_both(&target, &link, |target, link| {
            links::make_symbolic(target, link, is_folder || paths::is_folder(&found))
        })
    }

    /// Where a symbolic link or a junction points.
    #[def("readlink(path, *, dir_fd=None)")]
    fn readlink(path: Path, base: Base) -> PyResult {
        if path.embedded(base)?.is_some() {
            return refuse(&path, ERROR_NOT_A_REPARSE_POINT);
        }
        alike(&path, &on(&path, links::read)?.ok_or_else(|| error!(ValueError, "not a symbolic link"))?)
    }

    /// Cuts or extends a file to a length.
    #[def("truncate(path, length)")]
    fn truncate(PathOrFile(path): PathOrFile, length: i64) -> PyResult<()> {
        audit("os.truncate", &[path.object.clone(), length.into()])?;
        if let Some(file) = path.file {
            return attempt(|| file::truncate(file, length));
        }
        let native = &path.native;
        on(&path, |_| {
            let opened = file::open(native, libc::O_RDWR | file::PRIVATE)?;
            file::truncate(opened, length).and(file::close(opened))
        })
    }

    /// Opens a file, and gives a descriptor that other programs do not inherit.
    #[def("open(path, flags, mode=511, *, dir_fd=None)")]
    fn open(path: Path, Int(flags): Int, Int(mode): Int, _: Base) -> PyResult<c_int> {
        let (flags, native) = (flags | libc::O_NOINHERIT, &path.native);
        audit("open", &[path.object.clone(), Value::NONE, flags.into()])?;
        bundle::open(&path.object, flags)?.map_or_else(|| on(&path, |_| file::open_with_mode(native, flags, mode)), Ok)
    }

    /// Sets the permissions that new files do not get, and gives those before.
    #[def("umask(mask, /)")]
    fn umask(Int(mask): Int) -> c_int {
        files::set_creation_mask(mask)
    }
}
