//! Calls that only Linux has, and that take buffers.

use std::ffi::{CStr, c_int};
use std::io;
use std::ptr::{from_mut, null_mut};

use ophid_runtime::os::checked;

use super::files::filled;

/// The most that an extended attribute, or the list of their names, can hold.
pub const LARGEST_ATTRIBUTE: usize = 1 << 16;

/// Whose extended attributes are meant.
#[derive(Clone, Copy)]
pub enum Holder<'a> {
    Open(c_int),
    Path(&'a CStr),
    Link(&'a CStr),
}

/// Chooses among the three forms of a call.
macro_rules! on {
    ($holder:expr, $open:ident $path:ident $link:ident, $($argument:expr),*) => {
        match $holder {
            Holder::Open(file) => libc::$open(file, $($argument),*),
            Holder::Path(path) => libc::$path(path.as_ptr(), $($argument),*),
            Holder::Link(path) => libc::$link(path.as_ptr(), $($argument),*),
        }
    };
}

impl Holder<'_> {
    pub fn get(self, name: &CStr) -> io::Result<Vec<u8>> {
        // SAFETY: the buffer has that size.
        filled(LARGEST_ATTRIBUTE, |buffer| unsafe {
            on!(self, fgetxattr getxattr lgetxattr, name.as_ptr(), buffer.cast(), LARGEST_ATTRIBUTE)
        })
    }

    /// Each name ends in a zero.
    pub fn list(self) -> io::Result<Vec<u8>> {
        // SAFETY: the buffer has that size.
        filled(LARGEST_ATTRIBUTE, |buffer| unsafe {
            on!(self, flistxattr listxattr llistxattr, buffer.cast(), LARGEST_ATTRIBUTE)
        })
    }

    pub fn set(self, name: &CStr, value: &[u8], flags: c_int) -> io::Result<c_int> {
        // SAFETY: the system reads only within the slice.
        checked(unsafe {
            on!(self, fsetxattr setxattr lsetxattr, name.as_ptr(), value.as_ptr().cast(), value.len(), flags)
        })
    }

    pub fn remove(self, name: &CStr) -> io::Result<c_int> {
        // SAFETY: the name ends in a zero.
        checked(unsafe { on!(self, fremovexattr removexattr lremovexattr, name.as_ptr()) })
    }
}

/// The system calls that move bytes between two files.
#[derive(Clone, Copy)]
#[repr(i64)]
pub enum Transfer {
    Copy = libc::SYS_copy_file_range,
    Splice = libc::SYS_splice,
}

pub fn transfer(
    call: Transfer,
    files: [c_int; 2],
    mut offsets: [Option<i64>; 2],
    count: usize,
    flags: c_int,
) -> io::Result<i64> {
    let [from, to] = offsets.each_mut().map(|offset| offset.as_mut().map_or(null_mut(), from_mut));
    // SAFETY: each offset is absent, or outlives the call.
    checked(unsafe { libc::syscall(call as i64, files[0], from, files[1], to, count, flags) })
}

pub fn read_at(file: c_int, most: usize, offset: i64, flags: c_int) -> io::Result<Vec<u8>> {
    filled(most, |buffer| {
        let part = libc::iovec { iov_base: buffer.cast(), iov_len: most };
        // SAFETY: the buffer has that size.
        unsafe {
            libc::syscall(
                if is_plain(offset, flags) { libc::SYS_preadv } else { libc::SYS_preadv2 },
                file,
                &part,
                1,
                offset,
                0,
                flags,
            ) as isize
        }
    })
}

/// Whether the older system call will do. Linux has the newer one only since 4.6.
fn is_plain(offset: i64, flags: c_int) -> bool {
    flags == 0 && offset != -1
}

pub fn write_at(file: c_int, bytes: &[u8], offset: i64, flags: c_int) -> io::Result<i64> {
    let part = libc::iovec { iov_base: bytes.as_ptr().cast_mut().cast(), iov_len: bytes.len() };
    // SAFETY: the system reads only within the slice.
    checked(unsafe {
        libc::syscall(
            if is_plain(offset, flags) { libc::SYS_pwritev } else { libc::SYS_pwritev2 },
            file,
            &part,
            1,
            offset,
            0,
            flags,
        )
    })
}

pub fn signal_process(file: c_int, signal: c_int, flags: c_int) -> io::Result<i64> {
    // SAFETY: no memory is involved.
    checked(unsafe { libc::syscall(libc::SYS_pidfd_send_signal, file, signal, null_mut::<libc::siginfo_t>(), flags) })
}

/// The fields of `signal.struct_siginfo`.
pub fn wait_for_signal(set: &libc::sigset_t, timeout: Option<libc::timespec>) -> io::Result<[i64; 7]> {
    // SAFETY: the structure is plain data, so each member of its union can be read. The timeout outlives the call.
    unsafe {
        let mut it: libc::siginfo_t = std::mem::zeroed();
        checked(libc::sigtimedwait(set, &mut it, timeout.as_ref().map_or(std::ptr::null(), std::ptr::from_ref)))?;
        let [number, code, error, process, status] =
            [it.si_signo, it.si_code, it.si_errno, it.si_pid(), it.si_status()].map(i64::from);
        // `si_band` lies where `si_addr` does.
        Ok([number, code, error, process, it.si_uid().into(), status, it.si_addr().addr() as i64])
    }
}

pub fn open_process(process: libc::pid_t, flags: c_int) -> io::Result<i64> {
    // SAFETY: no memory is involved.
    checked(unsafe { libc::syscall(libc::SYS_pidfd_open, process, flags) })
}

pub fn random_bytes(most: usize, flags: c_int) -> io::Result<Vec<u8>> {
    // SAFETY: the buffer has that size. glibc has a function for this only since 2.25.
    filled(most, |buffer| unsafe { libc::syscall(libc::SYS_getrandom, buffer, most, flags) as isize })
}

/// Each bit stands for a processor.
pub fn set_affinity(process: libc::pid_t, words: &[u64]) -> io::Result<c_int> {
    // SAFETY: the call is told the size of the set.
    checked(unsafe { libc::sched_setaffinity(process, size_of_val(words), words.as_ptr().cast()) })
}

pub fn groups_of(user: &CStr, group: libc::gid_t) -> Vec<libc::gid_t> {
    const MOST: c_int = 1 << 16;
    let (mut groups, mut count) = (vec![0; MOST as usize], MOST);
    // SAFETY: the call is told the size of the list.
    unsafe { libc::getgrouplist(user.as_ptr(), group, groups.as_mut_ptr(), &mut count) };
    groups.truncate(count as usize);
    groups
}
