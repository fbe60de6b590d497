//! What only Linux has: extended attributes, and more kinds of descriptors and identities.

use std::ffi::c_int;
use std::io;

use ophid_runtime::buffer::{BytesLike, Writable};
use ophid_runtime::os::{self, failure, file};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use super::path::{Base, Path, PathOrFile};
use crate::os::calls;
use crate::os::linux::{self, Holder, Transfer};
use crate::system::{self, File, Int, attempt, encode, owner, owner_value};

fn with_attributes<T>(
    function: &str,
    path: &Path,
    follows: bool,
    call: impl Fn(Holder) -> io::Result<T> + Sync,
) -> PyResult<T> {
    path.flags(function, Base::CURRENT, follows)?;
    let named = if follows { Holder::Path(&path.native) } else { Holder::Link(&path.native) };
    let holder = path.file.map_or(named, Holder::Open);
    let outcome = match path.embedded(Base::CURRENT)? {
        Some(_) => Err(io::Error::from_raw_os_error(libc::ENOTSUP)),
        None => os::blocking(|| call(holder))?,
    };
    outcome.map_err(|error| exceptions::os_error(&error, &[&path.object]))
}

fn three_owners(read: fn(&mut u32, &mut u32, &mut u32) -> io::Result<i64>) -> PyResult<Obj<Tuple>> {
    let [mut real, mut effective, mut saved] = [0; 3];
    read(&mut real, &mut effective, &mut saved).map_err(failure)?;
    Ok(Tuple::of([real, effective, saved].map(owner_value)))
}

/// For the calls that return the error's number.
fn attempt_coded(call: impl Fn() -> io::Result<i64> + Sync) -> PyResult<()> {
    attempt(|| call().and_then(|code| calls::checked_code(code as c_int)))
}

fn count(count: i64) -> PyResult<usize> {
    usize::try_from(count).map_err(|_| error!(ValueError, "negative value not allowed"))
}

#[builtins("posix")]
pub(super) mod functions {
    use super::*;

    /// The value of an extended attribute.
    #[def("getxattr(path, attribute, *, follow_symlinks=True)")]
    fn getxattr(PathOrFile(path): PathOrFile, name: &Value, follows: bool) -> PyResult<Obj<Bytes>> {
        let name = encode(name)?;
        with_attributes("getxattr", &path, follows, |holder| holder.get(&name)).map(|value| Bytes::from_slice(&value))
    }

    /// Sets an extended attribute.
    #[def("setxattr(path, attribute, value, flags=0, *, follow_symlinks=True)")]
    fn setxattr(path: PathOrFile, name: &Value, value: BytesLike, Int(flags): Int, follows: bool) -> PyResult<()> {
        let (name, value) = (encode(name)?, system::stable(&value));
        with_attributes("setxattr", &path.0, follows, |holder| holder.set(&name, &value, flags)).map(drop)
    }

    /// Removes an extended attribute.
    #[def("removexattr(path, attribute, *, follow_symlinks=True)")]
    fn removexattr(PathOrFile(path): PathOrFile, name: &Value, follows: bool) -> PyResult<()> {
        let name = encode(name)?;
        with_attributes("removexattr", &path, follows, |holder| holder.remove(&name)).map(drop)
    }

    /// The names of a file's extended attributes.
    #[def("listxattr(path=None, *, follow_symlinks=True)")]
    fn listxattr(path: Option<PathOrFile>, follows: bool) -> PyResult<Vec<Value>> {
        let path = path.map_or_else(|| Path { object: Value::NONE, native: c".".into(), file: None }, |path| path.0);
        let names = with_attributes("listxattr", &path, follows, |holder| holder.list())?;
        names.split(|byte| *byte == 0).filter(|name| !name.is_empty()).map(system::decode).collect()
    }

    /// Copies bytes between files inside the system, and gives how many.
    #[def("copy_file_range(src, dst, count, offset_src=None, offset_dst=None)")]
    fn copy_file_range(from: Int, to: Int, most: i64, start: Option<i64>, target: Option<i64>) -> PyResult<i64> {
        let most = count(most)?;
        attempt(|| linux::transfer(Transfer::Copy, [from.0, to.0], [start, target], most, 0))
    }

    /// Makes sure that the disk has room for part of a file.
    #[def("posix_fallocate(fd, offset, length, /)")]
    fn posix_fallocate(Int(file): Int, offset: i64, length: i64) -> PyResult<()> {
        attempt_coded(|| calls::posix_fallocate(file, offset, length))
    }

    /// Tells the system how part of a file will be read.
    #[def("posix_fadvise(fd, offset, length, advice, /)")]
    fn posix_fadvise(Int(file): Int, offset: i64, length: i64, Int(advice): Int) -> PyResult<()> {
        attempt_coded(|| calls::posix_fadvise(file, offset, length, advice))
    }

    /// A descriptor that becomes readable when a process ends.
    #[def("pidfd_open(pid, flags=0)")]
    fn pidfd_open(Int(process): Int, Int(flags): Int) -> PyResult<i64> {
        linux::open_process(process, flags).map_err(failure)
    }

    /// A descriptor for a new counter.
    #[def("eventfd(initval, flags=524288)")]
    fn eventfd(initial: i64, Int(flags): Int) -> PyResult<i64> {
        let initial = u32::try_from(count(initial)?).map_err(|_| error!(OverflowError, "initval is too large"))?;
        calls::eventfd(initial, flags).map_err(failure)
    }

    /// Waits until a counter is not zero, and takes from it.
    #[def("eventfd_read(fd)")]
    fn eventfd_read(File(file): File) -> PyResult<u64> {
        let mut bytes = Vec::with_capacity(8);
        attempt(|| file::read(file, &mut bytes, 8))?;
        Ok(u64::from_ne_bytes(bytes.try_into().unwrap_or_default()))
    }

    /// Adds to a counter.
    #[def("eventfd_write(fd, value)")]
    fn eventfd_write(File(file): File, value: ophid_runtime::types::int::IntRef) -> PyResult<()> {
        let Some(value) = value.to_u64() else { fail!(OverflowError, "value does not fit 64 bits without a sign") };
        attempt(|| file::write(file, &value.to_ne_bytes())).map(drop)
    }

    /// At most so many random bytes.
    #[def("getrandom(size, flags=0)")]
    fn getrandom(size: i64, Int(flags): Int) -> PyResult<Obj<Bytes>> {
        let size = usize::try_from(size).map_err(|_| system::numbered_error(libc::EINVAL))?;
        exceptions::check_allocation(size)?;
        attempt(|| linux::random_bytes(size, flags)).map(Bytes::from_vec)
    }

    /// Moves bytes between files inside the system, of which one is a pipe, and gives how many.
    #[def("splice(src, dst, count, offset_src=None, offset_dst=None, flags=0)")]
    fn splice(
        from: Int,
        to: Int,
        most: i64,
        start: Option<i64>,
        target: Option<i64>,
        Int(flags): Int,
    ) -> PyResult<i64> {
        let most = count(most)?;
        attempt(|| linux::transfer(Transfer::Splice, [from.0, to.0], [start, target], most, flags))
    }

    /// Reads at an offset into several buffers in turn, and gives the number of bytes.
    #[def("preadv(fd, buffers, offset, flags=0, /)")]
    fn preadv(Int(file): Int, buffers: &Value, offset: i64, Int(flags): Int) -> PyResult<usize> {
        let buffers = system::writables(buffers)?;
        let most = buffers.iter().map(Writable::size).sum();
        system::scatter(&attempt(|| linux::read_at(file, most, offset, flags))?, &buffers)
    }

    /// Writes several buffers at an offset, and gives how many bytes were taken.
    #[def("pwritev(fd, buffers, offset, flags=0, /)")]
    fn pwritev(Int(file): Int, buffers: &Value, offset: i64, Int(flags): Int) -> PyResult<i64> {
        let bytes = system::gather(buffers)?;
        attempt(|| linux::write_at(file, &bytes, offset, flags))
    }

    /// Gives the thread its own copy of what the flags name.
    #[def("unshare(flags)")]
    fn unshare(Int(flags): Int) -> PyResult<()> {
        calls::unshare(flags).map(drop).map_err(failure)
    }

    /// Moves the thread into the namespace that a descriptor stands for.
    #[def("setns(fd, nstype=0)")]
    fn setns(File(file): File, Int(kind): Int) -> PyResult<()> {
        calls::setns(file, kind).map(drop).map_err(failure)
    }

    /// The real, the effective and the saved user.
    #[def("getresuid()")]
    fn getresuid() -> PyResult<Obj<Tuple>> {
        three_owners(calls::getresuid)
    }

    /// The real, the effective and the saved group.
    #[def("getresgid()")]
    fn getresgid() -> PyResult<Obj<Tuple>> {
        three_owners(calls::getresgid)
    }

    /// Sets the real, the effective and the saved user.
    #[def("setresuid(ruid, euid, suid, /)")]
    fn setresuid(real: &Value, effective: &Value, saved: &Value) -> PyResult<()> {
        calls::setresuid(owner(real, "uid")?, owner(effective, "uid")?, owner(saved, "uid")?).map(drop).map_err(failure)
    }

    /// Sets the real, the effective and the saved group.
    #[def("setresgid(rgid, egid, sgid, /)")]
    fn setresgid(real: &Value, effective: &Value, saved: &Value) -> PyResult<()> {
        calls::setresgid(owner(real, "gid")?, owner(effective, "gid")?, owner(saved, "gid")?).map(drop).map_err(failure)
    }

    /// Joins a group, and every other to which a user belongs.
    #[def("initgroups(username, gid, /)")]
    fn initgroups(user: &Value, group: &Value) -> PyResult<()> {
        calls::initgroups(&encode(user)?, owner(group, "gid")?).map(drop).map_err(failure)
    }

    /// A group, and every other to which a user belongs.
    #[def("getgrouplist(user, group, /)")]
    fn getgrouplist(user: &Value, group: &Value) -> PyResult<Vec<Value>> {
        Ok(linux::groups_of(&encode(user)?, owner(group, "gid")?).into_iter().map(owner_value).collect())
    }
}
