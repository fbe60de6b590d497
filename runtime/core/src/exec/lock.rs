//! The global lock, which threads take in turns. It costs nothing until a second thread starts.

use std::cell::Cell;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self as system, ThreadId};
use std::time::{Duration, Instant};

use super::foreign_threads::SUSPENDED_AS;
use super::interrupt::{self, Interrupt};
use super::thread;
use crate::memory::{self, Locked};

struct Turns {
    holder: Option<ThreadId>,
    /// When the holder's turn began, or else when the first of the others began to wait.
    since: Instant,
    waiting: VecDeque<system::Thread>,
}

#[derive(Clone, Copy)]
pub(super) struct GlobalLock(&'static Mutex<Turns>);

/// Absent while no other thread can run.
static LOCK: Locked<Cell<Option<GlobalLock>>> = Locked::new(Cell::new(None));
static SWITCH_MICROSECONDS: AtomicU64 = AtomicU64::new(5000);

impl GlobalLock {
    /// The lock, held by the caller, for a thread that is about to start.
    pub(super) fn shared() -> GlobalLock {
        memory::prepare_for_threads();
        let lock = LOCK.get().unwrap_or_else(|| {
            let turns = Turns { holder: Some(system::current().id()), since: Instant::now(), waiting: VecDeque::new() };
            GlobalLock(Box::leak(Box::new(Mutex::new(turns))))
        });
        LOCK.set(Some(lock));
        lock
    }

    fn turns(self) -> MutexGuard<'static, Turns> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn acquire(self) {
        self.await_turn();
        memory::note_global_lock(true);
    }

    fn await_turn(self) {
        let (me, mut turns) = (system::current(), self.turns());
        if turns.holder.is_none() {
            turns.holder = Some(me.id());
            return;
        } else if turns.waiting.is_empty() {
            turns.since = Instant::now();
        }
        turns.waiting.push_back(me.clone());
        while turns.holder != Some(me.id()) {
            // Those further back need not watch the clock as closely.
            let place = turns.waiting.iter().position(|waiter| waiter.id() == me.id()).unwrap_or(0);
            drop(turns);
            system::park_timeout(switch_interval().saturating_mul(place as u32 + 1));
            turns = self.turns();
            if turns.holder != Some(me.id()) && turns.since.elapsed() >= switch_interval() {
                interrupt::request(Interrupt::Switch);
            }
        }
        turns.since = Instant::now();
    }

    fn release(self) {
        memory::note_global_lock(false);
        let mut turns = self.turns();
        let next = turns.waiting.pop_front();
        turns.holder = next.as_ref().map(system::Thread::id);
        if next.is_some() {
            turns.since = Instant::now();
        }
        drop(turns);
        next.inspect(|next| next.unpark());
    }
}

/// Lets other threads run during `wait`, which must not touch the runtime. `Send` keeps objects out of it.
#[inline]
pub fn released<T>(wait: impl FnOnce() -> T + Send) -> T {
    let Some(lock) = let_go() else { return wait() };
    let outcome = wait();
    lock.acquire();
    SUSPENDED_AS.take().into_iter().for_each(thread::resume);
    outcome
}

/// Releases the lock if there is one.
#[inline]
pub(super) fn let_go() -> Option<GlobalLock> {
    LOCK.get().inspect(|lock| {
        SUSPENDED_AS.set(Some(thread::serial()));
        lock.release();
    })
}

/// Whether any other thread may ever run.
pub(crate) fn is_shared() -> bool {
    LOCK.get().is_some()
}

/// Gives each waiting thread a turn.
pub(super) fn switch() {
    if LOCK.get().is_some_and(|lock| !lock.turns().waiting.is_empty()) {
        released(|| ());
    }
}

/// Lets go of the lock as a thread ends.
pub(super) fn leave() {
    LOCK.get().inspect(|lock| lock.release());
}

/// No thread that exists now gets another turn: the process is ending, or is the child of a fork.
pub(crate) fn keep_for_ever() {
    LOCK.set(None);
}

/// How long a thread runs while another waits.
pub fn switch_interval() -> Duration {
    Duration::from_micros(SWITCH_MICROSECONDS.load(Relaxed))
}

pub fn set_switch_interval(seconds: f64) {
    SWITCH_MICROSECONDS.store(((seconds * 1e6) as u64).max(1), Relaxed);
}
