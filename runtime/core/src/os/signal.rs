//! Catches signals, and notes them for the main thread.

use std::io;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicI32, AtomicPtr, AtomicU64, Ordering::SeqCst};

use super::system::signal as system;
pub use super::system::signal::{LIMIT, clear_errno, disposition, set_disposition, thread_identifier};
#[cfg(unix)]
pub use super::unix::signal::set_restarts;
#[cfg(windows)]
pub use super::windows::signal::{interrupt_event, is_receiver, set_wakeup_socket};
use crate::exec::interrupt::{self, Interrupt};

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

/// The identifier of the thread that signals wake.
pub(super) fn receiving_thread() -> Option<u64> {
    receiver().map(|receiver| receiver.identifier)
}

/// Acts as if a signal below [`LIMIT`] had been caught. Takes no lock and allocates nothing.
pub fn note(number: i32) {
    PENDING.fetch_or(1 << (number - 1), SeqCst);
    interrupt::request(Interrupt::Signal);
    let wakeup = WAKEUP_FILE.load(SeqCst);
    if wakeup != -1
        && let Err(error) = system::write_wakeup(wakeup, number as u8)
    {
        WAKEUP_ERROR.store(error, SeqCst);
    }
    system::wake();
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
    system::note_wakeup_kind(false);
    WAKEUP_FILE.swap(file, SeqCst)
}

pub(crate) fn take_wakeup_error() -> Option<io::Error> {
    Some(WAKEUP_ERROR.swap(0, SeqCst)).filter(|code| *code != 0).map(system::wakeup_error)
}
