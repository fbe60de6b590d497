//! Semaphores, which processes share by handle.

use std::ffi::{CStr, c_int};
use std::io;
use std::ptr::null;
use std::time::Duration;

use ophid_runtime::os::windows::succeeded;
use windows_sys::Win32::Foundation::{ERROR_TOO_MANY_POSTS, WAIT_OBJECT_0};
use windows_sys::Win32::System::Threading::{CreateSemaphoreW, ReleaseSemaphore};

use super::handles::{self, Owned, Raw, code_of};
use super::waits;

/// The system never knew the name.
pub fn unlink(_name: &CStr) -> io::Result<c_int> {
    Ok(0)
}

/// Whether giving failed because of the limit that the program chose.
pub fn is_overflow(error: &io::Error) -> bool {
    code_of(error) == ERROR_TOO_MANY_POSTS
}

pub struct Semaphore(Owned);

impl Semaphore {
    pub fn new(initial: c_int, largest: c_int) -> io::Result<Semaphore> {
        // SAFETY: no memory is involved.
        handles::made(unsafe { CreateSemaphoreW(null(), initial, largest, null()) }).map(Semaphore::adopt)
    }

    pub fn adopt(handle: Raw) -> Semaphore {
        Semaphore(Owned(handle))
    }

    pub fn address(&self) -> usize {
        self.0.0.0
    }

    pub fn try_take(&self) -> bool {
        waits::for_one(self.0.0, 0).is_ok_and(|outcome| outcome == WAIT_OBJECT_0)
    }

    /// `false` if the time runs out.
    pub fn take(&self, timeout: Option<Duration>) -> io::Result<bool> {
        waits::for_any(&[self.0.0], timeout).map(|outcome| outcome == WAIT_OBJECT_0)
    }

    /// Gives the value before.
    pub fn give(&self) -> io::Result<c_int> {
        let mut before = 0;
        // SAFETY: the number outlives the call.
        succeeded(unsafe { ReleaseSemaphore(self.0.0.get(), 1, &mut before) }).map(|()| before)
    }

    /// `None` if the system cannot tell. It tells only whoever gives, so this takes one for a moment.
    pub fn value(&self) -> Option<c_int> {
        if self.try_take() { self.give().ok().map(|before| before + 1) } else { Some(0) }
    }
}
