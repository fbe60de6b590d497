//! `threading.Lock` and `threading.RLock`.

use std::time::Duration;

use ophid_runtime::exec::mutex::{Mutex, ReentrantMutex};
use ophid_runtime::prelude::*;

use crate::system;

pub static LOCK: TypeDef = TypeDef::of::<Lock>("_thread.lock")
    .doc("A lock that any thread may release.")
    .members(&[plain::MEMBERS])
    .has_weakrefs();
pub static REENTRANT_LOCK: TypeDef = TypeDef::of::<ReentrantLock>("_thread.RLock")
    .doc("A lock that its owner may acquire again.")
    .members(&[reentrant::MEMBERS])
    .has_weakrefs()
    .subclassable();

#[derive(Default, Trace, Payload)]
#[payload(LOCK)]
pub struct Lock(#[untraced] Mutex);

#[derive(Default, Trace, Payload)]
#[payload(REENTRANT_LOCK)]
struct ReentrantLock(#[untraced] ReentrantMutex);

/// How long `acquire` waits. `None` is for ever.
fn patience(blocks: bool, timeout: &Value) -> PyResult<Option<Duration>> {
    const UNLIMITED: i64 = -1_000_000_000;
    match if timeout.as_small_int() == Some(-1) { UNLIMITED } else { system::nanoseconds(timeout)? } {
        UNLIMITED => Ok((!blocks).then_some(Duration::ZERO)),
        _ if !blocks => fail!(ValueError, "can't specify a timeout for a non-blocking call"),
        ..0 => fail!(ValueError, "timeout value must be a non-negative number"),
        nanoseconds => Ok(Some(Duration::from_nanos(nanoseconds as u64))),
    }
}

fn describe(lock: &Value, is_locked: bool, details: &str) -> String {
    let state = if is_locked { "locked" } else { "unlocked" };
    format!("<{state} {} object{details} at {:#x}>", lock.type_name(), lock.identity())
}

#[builtins("_thread.lock")]
mod plain {
    use super::*;

    #[def("__new__(cls, /)")]
    fn new(_: &Value) -> Value {
        Value::new(Lock::default())
    }

    /// Takes the lock, and tells whether that succeeded in time.
    #[def("acquire(self, /, blocking=True, timeout=-1)")]
    #[def("acquire_lock(self, /, blocking=True, timeout=-1)")]
    #[def("__enter__(self, /, blocking=True, timeout=-1)")]
    fn acquire(this: &Obj<Lock>, blocks: bool, timeout: &Value) -> PyResult<bool> {
        this.0.acquire(patience(blocks, timeout)?)
    }

    /// Frees the lock.
    #[def("release(self, /)")]
    #[def("release_lock(self, /)")]
    fn release(this: &Obj<Lock>) -> PyResult<()> {
        if !this.0.is_locked() {
            fail!(RuntimeError, "release unlocked lock");
        }
        this.0.release();
        Ok(())
    }

    #[def("__exit__(self, /, *args)")]
    fn exit(this: &Obj<Lock>, _: &[Value]) -> PyResult<()> {
        release(this)
    }

    /// Whether a thread holds the lock.
    #[def("locked(self, /)")]
    #[def("locked_lock(self, /)")]
    fn locked(this: &Obj<Lock>) -> bool {
        this.0.is_locked()
    }

    #[def("_at_fork_reinit(self, /)")]
    fn reset(this: &Obj<Lock>) {
        this.0.reset();
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Lock>) -> String {
        describe(this.as_value(), locked(this), "")
    }
}

#[builtins("_thread.RLock")]
mod reentrant {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<ReentrantLock>> {
        Obj::with_class(class, ReentrantLock::default())
    }

    /// Takes the lock once more, and tells whether that succeeded in time.
    #[def("acquire(self, /, blocking=True, timeout=-1)")]
    #[def("__enter__(self, /, blocking=True, timeout=-1)")]
    fn acquire(this: &Obj<ReentrantLock>, blocks: bool, timeout: &Value) -> PyResult<bool> {
        this.0.acquire(patience(blocks, timeout)?)
    }

    fn require_owned(this: &Obj<ReentrantLock>) -> PyResult<()> {
        if this.0.is_owned() { Ok(()) } else { fail!(RuntimeError, "cannot release un-acquired lock") }
    }

    /// Undoes one acquire.
    #[def("release(self, /)")]
    fn release(this: &Obj<ReentrantLock>) -> PyResult<()> {
        require_owned(this).map(|()| this.0.release())
    }

    #[def("__exit__(self, /, *args)")]
    fn exit(this: &Obj<ReentrantLock>, _: &[Value]) -> PyResult<()> {
        release(this)
    }

    /// Whether a thread holds the lock.
    #[def("locked(self, /)")]
    fn locked(this: &Obj<ReentrantLock>) -> bool {
        this.0.state().1 > 0
    }

    #[def("_is_owned(self, /)")]
    fn is_owned(this: &Obj<ReentrantLock>) -> bool {
        this.0.is_owned()
    }

    #[def("_recursion_count(self, /)")]
    fn recursion_count(this: &Obj<ReentrantLock>) -> u64 {
        if this.0.is_owned() { this.0.state().1 } else { 0 }
    }

    /// Frees the lock entirely, and gives what _acquire_restore takes.
    #[def("_release_save(self, /)")]
    fn release_save(this: &Obj<ReentrantLock>) -> PyResult<(u64, u64)> {
        require_owned(this)?;
        let (owner, count) = this.0.state();
        this.0.set_state(0, 0);
        Ok((count, owner))
    }

    #[def("_acquire_restore(self, state, /)")]
    fn acquire_restore(this: &Obj<ReentrantLock>, state: &Obj<Tuple>) -> PyResult<()> {
        let [count, owner] = state.as_slice() else {
            fail!(TypeError, "_acquire_restore() needs a count and an owner")
        };
        let (count, owner) = (ops::to_i64(count)?, ops::to_i64(owner)?);
        // `Condition.wait` must hold the lock again even if a signal's handler raises meanwhile.
        let mut interruption = None;
        while let Err(raised) = this.0.acquire(None) {
            interruption = Some(raised.catch());
        }
        this.0.set_state(owner as u64, count as u64);
        interruption.map_or(Ok(()), |exception| Err(exceptions::restore(exception)))
    }

    #[def("_at_fork_reinit(self, /)")]
    fn reset(this: &Obj<ReentrantLock>) {
        this.0.reset();
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<ReentrantLock>) -> String {
        let (owner, count) = this.0.state();
        describe(this.as_value(), count > 0, &format!(" owner={owner} count={count}"))
    }
}
