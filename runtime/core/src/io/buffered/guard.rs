//! A buffered stream's lock, which is held for a whole operation, calls of the raw stream included.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use super::Held;
use crate::exec::mutex::Mutex;
use crate::exec::thread;
use crate::prelude::*;

#[derive(Default)]
pub struct Guarded {
    mutex: Mutex,
    owner: Cell<u64>,
    /// The owner takes it away, so a stream whose owner never comes back can start afresh.
    held: Cell<Option<Box<Held>>>,
}

pub(super) struct Guard<'a> {
    home: &'a Guarded,
    held: Option<Box<Held>>,
}

impl Guarded {
    #[inline]
    fn enter(&self) -> Guard<'_> {
        self.owner.set(thread::identifier());
        Guard { home: self, held: Some(self.held.take().unwrap_or_default()) }
    }

    pub(super) fn try_lock(&self) -> Option<Guard<'_>> {
        self.mutex.try_acquire().then(|| self.enter())
    }

    #[inline]
    pub(super) fn lock(&self, stream: &Value) -> PyResult<Guard<'_>> {
        if !self.mutex.try_acquire() {
            self.wait(stream)?;
        }
        Ok(self.enter())
    }

    #[cold]
    fn wait(&self, stream: &Value) -> PyResult<()> {
        let owner = self.owner.get();
        if owner == thread::identifier() {
            fail!(RuntimeError, "reentrant call inside {}", ops::repr(stream)?);
        }
        // At exit, and in the child of a fork, no other thread runs again.
        if !crate::exec::lock::is_shared() || owner != 0 && !thread::exists(owner) {
            self.mutex.reset();
        }
        self.mutex.acquire(None).map(drop)
    }
}

impl Drop for Guard<'_> {
    #[inline]
    fn drop(&mut self) {
        self.home.held.set(self.held.take());
        self.home.owner.set(0);
        self.home.mutex.release();
    }
}

impl Deref for Guard<'_> {
    type Target = Held;

    #[inline]
    fn deref(&self) -> &Held {
        static EMPTY: Held = Held { input: Vec::new(), used: 0, output: Vec::new() };
        self.held.as_deref().unwrap_or(&EMPTY)
    }
}

impl DerefMut for Guard<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Held {
        self.held.get_or_insert_default()
    }
}
