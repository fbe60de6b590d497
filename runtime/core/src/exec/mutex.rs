//! Locks between Python threads. The global lock guards their state, so one that is free costs no atomic operation.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::{interrupt, lock, thread};
use crate::prelude::*;

/// Any thread may release it.
#[derive(Default)]
pub struct Mutex {
    is_locked: Cell<bool>,
    waiting: RefCell<VecDeque<Rc<Waiter>>>,
}

struct Waiter {
    thread: std::thread::Thread,
    /// It has been woken, and may lose the race. If so it is handed the mutex next time, and so cannot starve.
    has_lost: Cell<bool>,
    is_owner: Cell<bool>,
}

impl Mutex {
    pub fn is_locked(&self) -> bool {
        self.is_locked.get()
    }

    #[inline]
    pub fn try_acquire(&self) -> bool {
        !self.is_locked.replace(true)
    }

    /// `false` if the time runs out. A signal's handler that raises ends the wait.
    #[inline]
    pub fn acquire(&self, timeout: Option<Duration>) -> PyResult<bool> {
        if self.try_acquire() { Ok(true) } else { self.wait(timeout) }
    }

    #[cold]
    fn wait(&self, timeout: Option<Duration>) -> PyResult<bool> {
        if timeout == Some(Duration::ZERO) {
            return Ok(false);
        }
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let me = Rc::new(Waiter { thread: std::thread::current(), has_lost: false.into(), is_owner: false.into() });
        self.waiting.borrow_mut().push_back(me.clone());
        let outcome = loop {
            if let Err(raised) = interrupt::poll() {
                break Err(raised);
            }
            if me.is_owner.get() || self.try_acquire() {
                break Ok(true);
            }
            match deadline.map(|deadline| deadline.saturating_duration_since(Instant::now())) {
                Some(Duration::ZERO) => break Ok(false),
                Some(left) => lock::released(|| std::thread::park_timeout(left)),
                None => lock::released(std::thread::park),
            }
            me.has_lost.set(true);
        };
        self.waiting.borrow_mut().retain(|waiter| !Rc::ptr_eq(waiter, &me));
        if outcome.is_err() && (me.is_owner.get() || !self.is_locked()) {
            self.release();
        }
        outcome
    }

    #[inline]
    pub fn release(&self) {
        self.is_locked.set(false);
        if !self.waiting.borrow().is_empty() {
            self.wake();
        }
    }

    #[cold]
    fn wake(&self) {
        let mut waiting = self.waiting.borrow_mut();
        waiting.front().inspect(|first| first.thread.unpark());
        if let Some(first) = waiting.pop_front_if(|first| first.has_lost.get()) {
            first.is_owner.set(true);
            self.is_locked.set(true);
        }
    }

    /// Frees it and forgets who waits, in the child of a fork.
    pub fn reset(&self) {
        self.waiting.borrow_mut().clear();
        self.is_locked.set(false);
    }
}

/// Its owner may take it again, and must release it as often.
#[derive(Default)]
pub struct ReentrantMutex {
    mutex: Mutex,
    owner: Cell<u64>,
    count: Cell<u64>,
}

impl ReentrantMutex {
    /// The identifier of the owner, or zero, and how often that has taken it.
    pub fn state(&self) -> (u64, u64) {
        (self.owner.get(), self.count.get())
    }

    #[inline]
    pub fn is_owned(&self) -> bool {
        self.count.get() > 0 && self.owner.get() == thread::identifier()
    }

    /// As [`Mutex::acquire`].
    #[inline]
    pub fn acquire(&self, timeout: Option<Duration>) -> PyResult<bool> {
        let is_acquired = self.is_owned() || self.mutex.acquire(timeout)?;
        if is_acquired {
            self.set_state(thread::identifier(), self.count.get().saturating_add(1));
        }
        Ok(is_acquired)
    }

    /// Only for its owner.
    #[inline]
    pub fn release(&self) {
        self.set_state(self.owner.get(), self.count.get().saturating_sub(1));
    }

    /// Only for its owner. A count of zero releases it.
    #[inline]
    pub fn set_state(&self, owner: u64, count: u64) {
        self.owner.set(if count == 0 { 0 } else { owner });
        self.count.set(count);
        if count == 0 {
            self.mutex.release();
        }
    }

    /// As [`Mutex::reset`].
    pub fn reset(&self) {
        self.mutex.reset();
        self.set_state(0, 0);
    }
}
