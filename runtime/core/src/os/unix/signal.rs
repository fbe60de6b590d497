//! Signal handlers, through `sigaction`.

use std::io;
use std::mem::zeroed;
use std::ptr::null_mut;

use super::errno_location;
use crate::os::signal::{Disposition, note, receiving_thread};
use crate::os::{checked, file};

/// One more than the highest signal number.
pub const LIMIT: i32 = if cfg!(target_os = "linux") { 65 } else { 32 };

/// What the C library calls the running thread.
pub fn thread_identifier() -> u64 {
    // SAFETY: no memory is involved.
    unsafe { libc::pthread_self() as u64 }
}

extern "C" fn on_signal(number: libc::c_int) {
    // SAFETY: `errno` is this thread's, and the receiver runs until the process ends.
    unsafe {
        let errno = *errno_location();
        match receiving_thread().filter(|receiver| *receiver != thread_identifier()) {
            // Only the signal itself can cut short a system call of the main thread.
            Some(receiver) => _ = libc::pthread_kill(receiver as libc::pthread_t, number),
            None => note(number),
        }
        *errno_location() = errno;
    }
}

/// The signal itself has done that.
pub fn wake() {}

/// A socket is a descriptor like any other.
pub fn note_wakeup_kind(_is_socket: bool) {}

/// Fails with a number for [`wakeup_error`].
pub fn write_wakeup(wakeup: i32, byte: u8) -> Result<(), i32> {
    file::write(wakeup, &[byte]).map(drop).map_err(|error| error.raw_os_error().unwrap_or(0))
}

pub fn wakeup_error(code: i32) -> io::Error {
    io::Error::from_raw_os_error(code)
}

fn action(number: i32) -> io::Result<libc::sigaction> {
    // SAFETY: an action is plain data, and outlives the call.
    unsafe {
        let mut action = zeroed();
        checked(libc::sigaction(number, null_mut(), &mut action)).map(|_| action)
    }
}

/// `None` if the handler is not ours.
pub fn disposition(number: i32) -> Option<Disposition> {
    let current = action(number).ok()?.sa_sigaction;
    [Disposition::Default, Disposition::Ignore, Disposition::Catch].into_iter().find(|known| handler(*known) == current)
}

fn handler(disposition: Disposition) -> libc::sighandler_t {
    match disposition {
        Disposition::Default => libc::SIG_DFL,
        Disposition::Ignore => libc::SIG_IGN,
        Disposition::Catch => on_signal as *const () as libc::sighandler_t,
    }
}

/// A caught signal makes a blocked call return.
pub fn set_disposition(number: i32, disposition: Disposition) -> io::Result<()> {
    // SAFETY: an action is plain data, and the handler does only what a handler may.
    unsafe {
        let mut action: libc::sigaction = zeroed();
        action.sa_sigaction = handler(disposition);
        checked(libc::sigaction(number, &action, null_mut())).map(drop)
    }
}

/// Whether a call that the signal interrupts carries on.
pub fn set_restarts(number: i32, restarts: bool) -> io::Result<()> {
    let mut action = action(number)?;
    action.sa_flags = if restarts { action.sa_flags | libc::SA_RESTART } else { action.sa_flags & !libc::SA_RESTART };
    // SAFETY: the handler stays as it was.
    checked(unsafe { libc::sigaction(number, &action, null_mut()) }).map(drop)
}

/// For the calls that tell a failure from a result only by `errno`.
pub fn clear_errno() {
    // SAFETY: `errno` is this thread's.
    unsafe { *errno_location() = 0 };
}
