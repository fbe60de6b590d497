//! Process-wide state under the global lock.

use std::ops::Deref;

/// A static that only the thread which holds the global lock touches. All of the runtime runs under that lock.
#[repr(transparent)]
pub struct Locked<T>(T);

// SAFETY: runtime code runs on one thread at a time, and handing over the global lock synchronises.
unsafe impl<T> Sync for Locked<T> {}

impl<T> Locked<T> {
    pub const fn new(state: T) -> Self {
        Self(state)
    }
}

impl<T> Deref for Locked<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}
