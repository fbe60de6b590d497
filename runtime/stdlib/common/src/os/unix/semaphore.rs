//! Named semaphores, which processes share.

use std::ffi::{CStr, c_int, c_uint};
use std::io;
use std::time::Duration;

use ophid_runtime::os::checked;

pub use super::calls::sem_unlink as unlink;

/// Whether giving failed because of the limit that the program chose, which the system does not know.
pub fn is_overflow(_error: &io::Error) -> bool {
    false
}

pub struct Semaphore(*mut libc::sem_t);

// SAFETY: a semaphore is made for use by several threads.
unsafe impl Sync for Semaphore {}

impl Semaphore {
    /// With an initial value, it must be new.
    pub fn open(name: &CStr, initial: Option<c_uint>) -> io::Result<Semaphore> {
        let flags = if initial.is_some() { libc::O_CREAT | libc::O_EXCL } else { 0 };
        // SAFETY: the name ends in a zero.
        let handle = unsafe { libc::sem_open(name.as_ptr(), flags, 0o600 as c_uint, initial.unwrap_or(0)) };
        if handle == libc::SEM_FAILED { Err(io::Error::last_os_error()) } else { Ok(Semaphore(handle)) }
    }

    pub fn address(&self) -> usize {
        self.0.addr()
    }

    pub fn try_take(&self) -> bool {
        // SAFETY: the semaphore is open.
        unsafe { libc::sem_trywait(self.0) == 0 }
    }

    /// `false` if the time runs out.
    pub fn take(&self, timeout: Option<Duration>) -> io::Result<bool> {
        // SAFETY: the semaphore is open.
        timeout.map_or_else(|| checked(unsafe { libc::sem_wait(self.0) }).map(|_| true), |it| self.take_within(it))
    }

    #[cfg(target_os = "linux")]
    fn take_within(&self, timeout: Duration) -> io::Result<bool> {
        let end = std::time::UNIX_EPOCH.elapsed().unwrap_or_default() + timeout;
        let end = libc::timespec { tv_sec: end.as_secs() as _, tv_nsec: end.subsec_nanos().into() };
        // SAFETY: the semaphore is open, and the time outlives the call.
        match checked(unsafe { libc::sem_timedwait(self.0, &end) }) {
            Err(error) if error.kind() == io::ErrorKind::TimedOut => Ok(false),
            outcome => outcome.map(|_| true),
        }
    }

    /// The system cannot wait with a limit, so this asks to be called again.
    #[cfg(not(target_os = "linux"))]
    fn take_within(&self, timeout: Duration) -> io::Result<bool> {
        std::thread::sleep(timeout.min(Duration::from_millis(2)));
        let is_taken = self.try_take();
        if is_taken || timeout.is_zero() { Ok(is_taken) } else { Err(io::ErrorKind::Interrupted.into()) }
    }

    pub fn give(&self) -> io::Result<c_int> {
        // SAFETY: the semaphore is open.
        checked(unsafe { libc::sem_post(self.0) })
    }

    /// `None` if the system cannot tell.
    pub fn value(&self) -> Option<c_int> {
        #[cfg(target_os = "linux")]
        {
            let mut value = 0;
            // SAFETY: the semaphore is open, and the number outlives the call.
            (unsafe { libc::sem_getvalue(self.0, &mut value) } == 0).then_some(value.max(0))
        }
        #[cfg(not(target_os = "linux"))]
        None
    }
}

impl Drop for Semaphore {
    fn drop(&mut self) {
        // SAFETY: the semaphore is open, and is not used again.
        unsafe { libc::sem_close(self.0) };
    }
}
