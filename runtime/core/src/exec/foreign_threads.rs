//! The global lock as foreign code uses it. C lets go of it in one call and takes it back in another, and may call
//! Python from threads of its own.

use std::cell::Cell;
use std::sync::{Mutex, PoisonError};

use super::lock::{self, GlobalLock};
use super::stack::Stack;
use super::thread;
use crate::memory;

/// A thread that does not hold the lock cannot read the runtime's own statics.
static LOCK: Mutex<Option<GlobalLock>> = Mutex::new(None);

thread_local! {
    /// The serial number of this thread's state, while it has let go of the lock.
    pub(super) static SUSPENDED_AS: Cell<Option<u64>> = const { Cell::new(None) };
}

/// Call it before foreign code first runs, since a thread of its own may then ask for the lock at any time.
pub fn expect() {
    if !thread::is_finalizing() {
        *LOCK.lock().unwrap_or_else(PoisonError::into_inner) = Some(GlobalLock::shared());
    }
}

/// The child of a fork needs a lock of its own.
pub(super) fn renew() {
    if LOCK.try_lock().is_ok_and(|lock| lock.is_some()) {
        expect();
    }
}

pub fn holds_lock() -> bool {
    memory::holds_global_lock()
}

/// Whether this thread has a state, be that set aside or not.
pub fn is_known() -> bool {
    holds_lock() || SUSPENDED_AS.get().is_some()
}

/// Lets other threads run.
///
/// # Safety
/// This thread holds the lock, and does not touch the runtime until it has called [`attach`].
pub unsafe fn detach() {
    lock::let_go();
}

/// Takes the lock, unless this thread holds it. Gives `true` for a thread that is new to the runtime, which must
/// [`leave`] in the end. Once the program has ended, it waits for ever.
pub fn attach() -> bool {
    let lock = (!holds_lock()).then(|| *LOCK.lock().unwrap_or_else(PoisonError::into_inner)).flatten();
    let Some(lock) = lock else { return false };
    lock.acquire();
    let serial = SUSPENDED_AS.take();
    serial.map_or_else(|| thread::begin(Stack::of_system()), thread::resume);
    serial.is_none()
}

/// Ends the state that [`attach`] has begun, and lets go of the lock.
///
/// # Safety
/// No Python code is running in this thread, which does not touch the runtime until it has called [`attach`] again.
pub unsafe fn leave() {
    thread::end();
}
