//! Calls about this process and its threads that take buffers or lists.

use std::ffi::{CStr, CString, c_char, c_int};
use std::io;
use std::ptr::{null, null_mut};

use ophid_runtime::exec::thread;
use ophid_runtime::os::checked;

use super::calls::checked_code;
#[cfg(target_os = "linux")]
pub use super::calls::gettid as thread_number;
pub use super::calls::raise;
use super::files::{array_text, copy_text};

/// Texts, and the array of pointers to them that `execve` takes.
pub struct TextArray {
    _texts: Vec<CString>,
    pub(super) pointers: Vec<*const c_char>,
}

impl From<Vec<CString>> for TextArray {
    fn from(texts: Vec<CString>) -> Self {
        TextArray { pointers: texts.iter().map(|text| text.as_ptr()).chain([null()]).collect(), _texts: texts }
    }
}

/// Returns only if it fails. Allocates nothing, so the child of a fork may call it.
pub fn execute(path: &CStr, arguments: &TextArray, environment: Option<&TextArray>) -> io::Error {
    // SAFETY: each array ends in a null pointer, and owns its texts.
    unsafe {
        match environment {
            Some(environment) => {
                libc::execve(path.as_ptr(), arguments.pointers.as_ptr(), environment.pointers.as_ptr())
            }
            None => libc::execv(path.as_ptr(), arguments.pointers.as_ptr()),
        }
    };
    io::Error::last_os_error()
}

pub fn exit_at_once(status: c_int) -> ! {
    // SAFETY: no memory is involved.
    unsafe { libc::_exit(status) }
}

pub fn groups() -> io::Result<Vec<libc::gid_t>> {
    // SAFETY: the first call only counts, and the second is told the size of the list.
    unsafe {
        let mut groups = vec![0; checked(libc::getgroups(0, null_mut()))? as usize];
        let count = checked(libc::getgroups(groups.len() as c_int, groups.as_mut_ptr()))?;
        groups.truncate(count as usize);
        Ok(groups)
    }
}

pub fn set_groups(groups: &[libc::gid_t]) -> io::Result<c_int> {
    // SAFETY: the system reads only within the slice.
    checked(unsafe { libc::setgroups(groups.len() as _, groups.as_ptr()) })
}

pub fn login_name() -> io::Result<Vec<u8>> {
    // SAFETY: the result is copied at once, under the global lock.
    unsafe { copy_text(libc::getlogin()) }.ok_or_else(io::Error::last_os_error)
}

pub fn load_averages() -> Option<[f64; 3]> {
    let mut loads = [0.0; 3];
    // SAFETY: there is room for three.
    (unsafe { libc::getloadavg(loads.as_mut_ptr(), 3) } == 3).then_some(loads)
}

/// The processors on which a process may run.
#[cfg(target_os = "linux")]
pub fn affinity(process: libc::pid_t) -> io::Result<Vec<usize>> {
    let mut words = [0u64; 128];
    // SAFETY: the call is told the size of the set.
    checked(unsafe { libc::sched_getaffinity(process, size_of_val(&words), words.as_mut_ptr().cast()) })?;
    Ok((0..words.len() * 64).filter(|bit| words[bit / 64] >> (bit % 64) & 1 == 1).collect())
}

/// `None` if the setting has no value.
pub fn configuration_text(name: c_int) -> io::Result<Option<Vec<u8>>> {
    let mut text = [0; 4096];
    ophid_runtime::os::signal::clear_errno();
    // SAFETY: the buffer has that size.
    match unsafe { libc::confstr(name, text.as_mut_ptr(), text.len()) } {
        0 => checked_code(io::Error::last_os_error().raw_os_error().unwrap_or(0)).map(|()| None),
        _ => Ok(Some(array_text(&text))),
    }
}

/// Fills at most 256 bytes from the system's secure source.
#[cfg(target_os = "linux")]
pub fn fill_randomly(bytes: &mut [u8]) -> io::Result<c_int> {
    use std::io::Read;

    // SAFETY: the system writes only within the slice. glibc has a function for this only since 2.25.
    match checked(unsafe { libc::syscall(libc::SYS_getrandom, bytes.as_mut_ptr(), bytes.len(), 0) }) {
        Err(error) if error.kind() == io::ErrorKind::Interrupted => fill_randomly(bytes),
        // Linux has had the call since 3.17.
        Err(error) if error.raw_os_error() == Some(libc::ENOSYS) => {
            std::fs::File::open("/dev/urandom")?.read_exact(bytes).map(|()| 0)
        }
        outcome => outcome.map(|_| 0),
    }
}

/// Fills at most 256 bytes from the system's secure source.
#[cfg(not(target_os = "linux"))]
pub fn fill_randomly(bytes: &mut [u8]) -> io::Result<c_int> {
    // SAFETY: the system writes only within the slice.
    checked(unsafe { libc::getentropy(bytes.as_mut_ptr().cast(), bytes.len()) })
}

pub fn describe_error(code: c_int) -> Vec<u8> {
    // SAFETY: the result is copied at once, under the global lock.
    unsafe { copy_text(libc::strerror(code)) }.unwrap_or_default()
}

pub fn describe_signal(number: c_int) -> Option<Vec<u8>> {
    // SAFETY: the result is copied at once, under the global lock.
    unsafe { copy_text(libc::strsignal(number)) }
}

pub fn wait_for_signal(set: &libc::sigset_t) -> io::Result<c_int> {
    let mut number = 0;
    // SAFETY: both outlive the call.
    checked_code(unsafe { libc::sigwait(set, &mut number) }).map(|()| number)
}

pub fn signal_thread(identifier: u64, number: c_int) -> io::Result<()> {
    if !thread::exists(identifier) {
        return checked_code(libc::ESRCH);
    }
    // SAFETY: the thread cannot end while the caller holds the global lock.
    checked_code(unsafe { libc::pthread_kill(identifier as libc::pthread_t, number) })
}

#[cfg(target_os = "linux")]
pub fn set_thread_name(name: &CStr) -> io::Result<()> {
    // SAFETY: the name ends in a zero.
    checked_code(unsafe { libc::pthread_setname_np(libc::pthread_self(), name.as_ptr()) })
}

/// The kernel's number for the thread.
#[cfg(target_os = "macos")]
pub fn thread_number() -> io::Result<i64> {
    let mut number = 0;
    // SAFETY: the number outlives the call.
    checked_code(unsafe { libc::pthread_threadid_np(0, &mut number) }).map(|()| number.cast_signed())
}

#[cfg(target_os = "macos")]
pub fn set_thread_name(name: &CStr) -> io::Result<()> {
    // SAFETY: the name ends in a zero.
    checked_code(unsafe { libc::pthread_setname_np(name.as_ptr()) })
}

pub fn thread_name() -> io::Result<Vec<u8>> {
    let mut name = [0; 64];
    // SAFETY: the buffer has that size.
    checked_code(unsafe { libc::pthread_getname_np(libc::pthread_self(), name.as_mut_ptr(), name.len()) })?;
    Ok(array_text(&name))
}
