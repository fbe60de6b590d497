//! Reading, writing, copying and closing descriptors, for `posix` and `nt`.

use std::ffi::c_int;
use std::io;

use ophid_runtime::buffer::{BytesLike, Writable};
use ophid_runtime::exec::lock;
use ophid_runtime::memory::try_vec;
use ophid_runtime::os::{failure, file};
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

#[cfg(unix)]
use crate::os::calls;
use crate::os::files;
use crate::system::{self, File, Int, attempt, perform};

fn length(count: i64) -> PyResult<usize> {
    usize::try_from(count).map_err(|_| system::numbered_error(libc::EINVAL))
}

fn read_bytes(file: c_int, most: usize) -> PyResult<Vec<u8>> {
    let mut bytes = try_vec(most)?;
    attempt(|| file::read(file, &mut bytes, most))?;
    Ok(bytes)
}

/// Reads once, and spreads the bytes over the buffers.
fn read_into(file: c_int, buffers: &[Writable]) -> PyResult<usize> {
    let bytes = read_bytes(file, buffers.iter().map(Writable::size).sum())?;
    system::scatter(&bytes, buffers)
}

fn with_stable<T>(data: &BytesLike, call: impl Fn(&[u8]) -> io::Result<T> + Sync) -> PyResult<T> {
    let bytes = system::stable(data);
    attempt(|| call(&bytes))
}

#[cfg_attr(unix, builtins("posix"))]
#[cfg_attr(windows, builtins("nt"))]
pub(super) mod functions {
    use super::*;

    /// Closes a descriptor.
    #[def("close(fd)")]
    fn close(Int(file): Int) -> PyResult<()> {
        lock::released(|| file::close(file)).map_err(failure)
    }

    /// Closes the descriptors from fd_low up to fd_high, which stays open.
    #[def("closerange(fd_low, fd_high, /)")]
    fn closerange(Int(low): Int, Int(high): Int) {
        files::close_range(low.max(0), high.saturating_sub(1));
    }

    /// A copy of a descriptor.
    #[def("dup(fd, /)")]
    fn dup(Int(file): Int) -> PyResult<c_int> {
        files::duplicate(file).map_err(failure)
    }

    /// Makes fd2 a copy of fd.
    #[def("dup2(fd, fd2, inheritable=True)")]
    fn dup2(Int(from): Int, Int(to): Int, is_inheritable: bool) -> PyResult<c_int> {
        files::duplicate_to(from, to).map_err(failure)?;
        if !is_inheritable {
            set_inheritable(Int(to), Int(0))?;
        }
        Ok(to)
    }

    /// The reading end and the writing end of a new pipe.
    #[def("pipe()")]
    fn pipe() -> PyResult<(c_int, c_int)> {
        files::pipe().map(Into::into).map_err(failure)
    }

    /// At most length bytes. Empty at the end of the file.
    #[def("read(fd, length, /)")]
    fn read(Int(file): Int, count: i64) -> PyResult<Obj<Bytes>> {
        read_bytes(file, length(count)?).map(Bytes::from_vec)
    }

    /// Reads into a buffer, and gives the number of bytes.
    #[def("readinto(fd, buffer, /)")]
    fn readinto(Int(file): Int, buffer: Writable) -> PyResult<usize> {
        read_into(file, &[buffer])
    }

    /// Writes bytes, and gives how many were taken.
    #[def("write(fd, data, /)")]
    fn write(Int(file): Int, data: BytesLike) -> PyResult<usize> {
        with_stable(&data, |bytes| file::write(file, bytes))
    }

    /// Moves the position, and gives the new one.
    #[def("lseek(fd, position, whence, /)")]
    fn lseek(Int(file): Int, position: i64, Int(whence): Int) -> PyResult<i64> {
        file::seek(file, position, whence).map_err(failure)
    }

    /// Cuts or extends an open file to a length.
    #[def("ftruncate(fd, length, /)")]
    fn ftruncate(Int(file): Int, length: i64) -> PyResult<()> {
        attempt(|| file::truncate(file, length))
    }

    /// Waits until a file is on the disk.
    #[def("fsync(fd)")]
    fn fsync(File(file): File) -> PyResult<()> {
        perform(&[], &mut || files::synchronize(file))
    }

    /// Whether programs that this one starts get the descriptor.
    #[def("get_inheritable(fd, /)")]
    fn get_inheritable(Int(file): Int) -> PyResult<bool> {
        files::is_inheritable(file).map_err(failure)
    }

    /// Sets whether programs that this one starts get the descriptor.
    #[def("set_inheritable(fd, inheritable, /)")]
    fn set_inheritable(Int(file): Int, Int(inheritable): Int) -> PyResult<()> {
        files::set_inheritable(file, inheritable != 0).map_err(failure)
    }

    /// Whether calls on the descriptor wait.
    #[def("get_blocking(fd, /)")]
    fn get_blocking(Int(file): Int) -> PyResult<bool> {
        files::is_blocking(file).map_err(failure)
    }

    /// Sets whether calls on the descriptor wait.
    #[def("set_blocking(fd, blocking, /)")]
    fn set_blocking(Int(file): Int, blocks: bool) -> PyResult<()> {
        files::set_blocking(file, blocks).map_err(failure)
    }
}

#[cfg(unix)]
#[builtins("posix")]
pub(super) mod unix {
    use super::*;

    /// Reads into several buffers in turn, and gives the number of bytes.
    #[def("readv(fd, buffers, /)")]
    fn readv(Int(file): Int, buffers: &Value) -> PyResult<usize> {
        read_into(file, &system::writables(buffers)?)
    }

    /// Reads at an offset, without moving the position.
    #[def("pread(fd, length, offset, /)")]
    fn pread(Int(file): Int, count: i64, offset: i64) -> PyResult<Obj<Bytes>> {
        let most = length(count)?;
        exceptions::check_allocation(most)?;
        attempt(|| files::read_at(file, most, offset)).map(Bytes::from_vec)
    }

    /// Writes several buffers at once, and gives how many bytes were taken.
    #[def("writev(fd, buffers, /)")]
    fn writev(Int(file): Int, buffers: &Value) -> PyResult<usize> {
        let bytes = system::gather(buffers)?;
        attempt(|| file::write(file, &bytes))
    }

    /// Writes at an offset, without moving the position.
    #[def("pwrite(fd, data, offset, /)")]
    fn pwrite(Int(file): Int, data: BytesLike, offset: i64) -> PyResult<isize> {
        with_stable(&data, |bytes| files::write_at(file, bytes, offset))
    }

    /// Writes every file to the disk.
    #[def("sync()")]
    fn sync() {
        lock::released(files::sync);
    }

    /// Takes, tests or releases a lock on part of a file.
    #[def("lockf(fd, command, length, /)")]
    fn lockf(Int(file): Int, Int(command): Int, length: i64) -> PyResult<()> {
        perform(&[], &mut || calls::lockf(file, command, length))
    }
}

#[cfg(target_os = "linux")]
#[builtins("posix")]
pub(super) mod linux {
    use super::*;

    /// The two ends of a new pipe that has these flags.
    #[def("pipe2(flags, /)")]
    fn pipe2(Int(flags): Int) -> PyResult<(c_int, c_int)> {
        let mut ends = [0; 2];
        calls::pipe2(&mut ends, flags).map(|_| ends.into()).map_err(failure)
    }

    /// Waits until a file's content is on the disk.
    #[def("fdatasync(fd)")]
    fn fdatasync(File(file): File) -> PyResult<()> {
        perform(&[], &mut || calls::fdatasync(file))
    }

    /// Copies bytes between descriptors inside the system, and gives how many.
    #[def("sendfile(out_fd, in_fd, offset, count)")]
    fn sendfile(Int(to): Int, Int(from): Int, offset: Option<i64>, count: i64) -> PyResult<isize> {
        let count = length(count)?;
        attempt(|| files::send_file(to, from, offset, count))
    }

    /// A descriptor for a new file in memory.
    #[def("memfd_create(name, flags=1)")]
    fn memfd_create(name: &Value, Int(flags): Int) -> PyResult<i64> {
        calls::memfd_create(&system::encode(name)?, flags as u32).map_err(failure)
    }
}
