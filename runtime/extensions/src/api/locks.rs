//! Locks and thread-local storage, which C may use without the global lock.
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use crate::boundary::without_lock;
use crate::prelude::*;

/// Any thread may release it.
#[derive(Default)]
pub struct Lock {
    is_taken: Mutex<bool>,
    released: Condvar,
}

impl Lock {
    /// Without a time, it waits for ever.
    fn acquire(&self, patience: Option<Duration>) -> c_int {
        let is_taken = self.is_taken.lock().unwrap_or_else(PoisonError::into_inner);
        let mut is_taken = match patience {
            Some(time) => {
                self.released.wait_timeout_while(is_taken, time, |it| *it).unwrap_or_else(PoisonError::into_inner).0
            }
            None => self.released.wait_while(is_taken, |it| *it).unwrap_or_else(PoisonError::into_inner),
        };
        (!std::mem::replace(&mut *is_taken, true)).into()
    }
}

/// `Py_tss_t`
#[derive(Default)]
#[repr(C)]
pub struct Key {
    is_created: c_int,
    key: libc::pthread_key_t,
}

#[exported]
mod functions {
    use super::*;

    fn PyThread_allocate_lock() -> Box<Lock> {
        Box::default()
    }

    fn PyThread_free_lock(_lock: Option<Box<Lock>>) {}

    fn PyThread_acquire_lock(lock: &Lock, waits: c_int) -> c_int {
        lock.acquire((waits == 0).then_some(Duration::ZERO))
    }

    fn PyThread_acquire_lock_timed(lock: &Lock, microseconds: i64, _: c_int) -> c_int {
        lock.acquire(u64::try_from(microseconds).ok().map(Duration::from_micros))
    }

    fn PyThread_release_lock(lock: &Lock) {
        *lock.is_taken.lock().unwrap_or_else(PoisonError::into_inner) = false;
        lock.released.notify_one();
    }

    /// C takes and releases it inline while nobody has marked it as wanted, which this never does.
    fn PyMutex_Lock(mutex: &AtomicU8) {
        while mutex.compare_exchange(0, 1, Ordering::Acquire, Ordering::Relaxed).is_err() {
            without_lock(|| std::thread::sleep(Duration::from_micros(50)));
        }
    }

    fn PyMutex_Unlock(mutex: &AtomicU8) {
        mutex.store(0, Ordering::Release);
    }

    fn PyMutex_IsLocked(mutex: &AtomicU8) -> c_int {
        mutex.load(Ordering::Relaxed).into()
    }

    /// The global lock is all the protection that these ask for.
    fn PyCriticalSection_Begin(_: *mut c_void, _: *const c_void) {}

    fn PyCriticalSection_End(_: *mut c_void) {}

    fn PyCriticalSection2_Begin(_: *mut c_void, _: *const c_void, _: *const c_void) {}

    fn PyCriticalSection2_End(_: *mut c_void) {}

    fn PyThread_tss_alloc() -> Box<Key> {
        Box::default()
    }

    fn PyThread_tss_free(key: Option<Box<Key>>) {
        key.into_iter().for_each(|mut key| PyThread_tss_delete(&mut key));
    }

    fn PyThread_tss_is_created(key: &Key) -> c_int {
        key.is_created
    }

    fn PyThread_tss_create(key: &mut Key) -> c_int {
        // SAFETY: it writes only the key.
        if key.is_created == 0 && unsafe { libc::pthread_key_create(&raw mut key.key, None) } != 0 {
            return -1;
        }
        key.is_created = 1;
        0
    }

    fn PyThread_tss_delete(key: &mut Key) {
        if std::mem::take(&mut key.is_created) != 0 {
            // SAFETY: the key exists.
            unsafe { libc::pthread_key_delete(key.key) };
        }
    }

    fn PyThread_tss_get(key: &Key) -> *mut c_void {
        // SAFETY: C has created the key.
        unsafe { libc::pthread_getspecific(key.key) }
    }

    fn PyThread_tss_set(key: &Key, content: *const c_void) -> c_int {
        // SAFETY: C has created the key.
        -c_int::from(unsafe { libc::pthread_setspecific(key.key, content) } != 0)
    }
}
