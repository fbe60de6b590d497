//! Catches signals, and notes them for the main thread.

use std::io;
use std::mem::zeroed;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicI32, AtomicPtr, AtomicU64, Ordering::SeqCst};

#[cfg(target_os = "linux")]
use libc::__errno_location as errno_location;
#[cfg(not(target_os = "linux"))]
use libc::__error as errno_location;

use super::checked;
use crate::exec::interrupt::{self, Interrupt};

/// One more than the highest signal number.
pub const LIMIT: i32 = if cfg!(target_os = "linux") { 65 } else { 32 };

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Disposition {
    Default,
    Ignore,
    Catch,
}

struct Receiver {
    identifier: u64,
    thread: std::thread::Thread,
}

/// The lowest bit is for signal 1.
static PENDING: AtomicU64 = AtomicU64::new(0);
static RECEIVER: AtomicPtr<Receiver> = AtomicPtr::new(null_mut());
static WAKEUP_FILE: AtomicI32 = AtomicI32::new(-1);
static WAKEUP_ERROR: AtomicI32 = AtomicI32::new(0);

/// What the C library calls the running thread.
pub fn thread_identifier() -> u64 {
    // SAFETY: no memory is involved.
    unsafe { libc::pthread_self() as u64 }
}

/// Makes the running thread the one that signals wake, and forgets those that are pending.
pub(crate) fn receive_here() {
    let receiver = Receiver { identifier: thread_identifier(), thread: std::thread::current() };
    RECEIVER.store(Box::into_raw(Box::new(receiver)), SeqCst);
    PENDING.store(0, SeqCst);
}

fn receiver() -> Option<&'static Receiver> {
    // SAFETY: a receiver is never freed.
    unsafe { RECEIVER.load(SeqCst).as_ref() }
}

extern "C" fn on_signal(number: libc::c_int) {
    // SAFETY: `errno` is this thread's, and the receiver runs until the process ends.
    unsafe {
        let errno = *errno_location();
        match receiver().filter(|receiver| receiver.identifier != thread_identifier()) {
            // Only the signal itself can cut short a system call of the main thread.
            Some(receiver) => _ = libc::pthread_kill(receiver.identifier as libc::pthread_t, number),
            None => note(number),
        }
        *errno_location() = errno;
    }
}

/// Acts as if a signal below [`LIMIT`] had been caught. Takes no lock and allocates nothing.
pub fn note(number: i32) {
    PENDING.fetch_or(1 << (number - 1), SeqCst);
    interrupt::request(Interrupt::Signal);
    let wakeup = WAKEUP_FILE.load(SeqCst);
    if wakeup != -1
        && let Err(error) = super::file::write(wakeup, &[number as u8])
    {
        WAKEUP_ERROR.store(error.raw_os_error().unwrap_or(0), SeqCst);
    }
    receiver().inspect(|receiver| receiver.thread.unpark());
}

pub fn is_any_pending() -> bool {
    PENDING.load(SeqCst) != 0
}

pub(crate) fn take_pending() -> Option<i32> {
    let bit = Some(PENDING.load(SeqCst)).filter(|pending| *pending != 0)?.trailing_zeros();
    PENDING.fetch_and(!(1 << bit), SeqCst);
    Some(bit as i32 + 1)
}

/// Each signal's number is written to this descriptor, unless it is -1. Gives the one before.
pub fn set_wakeup_file(file: i32) -> i32 {
    WAKEUP_FILE.swap(file, SeqCst)
}

pub(crate) fn take_wakeup_error() -> Option<io::Error> {
    Some(WAKEUP_ERROR.swap(0, SeqCst)).filter(|code| *code != 0).map(io::Error::from_raw_os_error)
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
