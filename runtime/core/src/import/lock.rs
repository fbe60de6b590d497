//! Keeps a thread from seeing a module that another has not finished importing.

use std::cell::RefCell;
use std::thread::{self, ThreadId};
use std::time::Duration;

use crate::exec::interrupt;
use crate::memory::Locked;
use crate::os;
use crate::prelude::*;

type Claims = Locked<RefCell<Vec<(Obj<Str>, ThreadId)>>>;

/// A name appears once for each time that its holder has taken it.
static HELD: Claims = Locked::new(RefCell::new(Vec::new()));
static AWAITED: Claims = Locked::new(RefCell::new(Vec::new()));

/// The name of the lock on the whole import system, which no module can have.
pub fn whole() -> &'static Obj<Str> {
    Str::empty()
}

fn holder(name: &Str) -> Option<ThreadId> {
    HELD.borrow().iter().find(|(held, _)| held.as_bytes() == name.as_bytes()).map(|(_, thread)| *thread)
}

pub fn is_held(name: &Str) -> bool {
    holder(name).is_some()
}

/// Whether the lock's holder is this thread, or waits for it by way of others.
fn leads_back(name: &Str, this: ThreadId) -> bool {
    let awaited = AWAITED.borrow();
    let next = |thread: &ThreadId| holder(&awaited.iter().find(|(_, waiter)| waiter == thread)?.0);
    std::iter::successors(holder(name), next).take(awaited.len() + 1).any(|thread| thread == this)
}

/// Returns once the lock is free, or if it never would be: a circular import sees an unfinished module.
pub fn wait(name: &Obj<Str>) -> PyResult<()> {
    while is_held(name) && !leads_back(name, thread::current().id()) {
        let this = thread::current().id();
        AWAITED.borrow_mut().push((name.clone(), this));
        let slept = os::blocking(|| {
            thread::sleep(Duration::from_millis(1));
            Ok(())
        });
        AWAITED.borrow_mut().retain(|(_, waiter)| *waiter != this);
        slept.and_then(|_| interrupt::poll())?;
    }
    Ok(())
}

/// `false` if taking it would be a deadlock.
pub fn acquire(name: &Obj<Str>) -> PyResult<bool> {
    wait(name)?;
    let this = thread::current().id();
    let is_available = holder(name).is_none_or(|holder| holder == this);
    if is_available {
        HELD.borrow_mut().push((name.clone(), this));
    }
    Ok(is_available)
}

/// `false` if this thread does not hold it.
pub fn release(name: &Str) -> bool {
    let (mut held, this) = (HELD.borrow_mut(), thread::current().id());
    let place = held.iter().rposition(|(held, thread)| *thread == this && held.as_bytes() == name.as_bytes());
    place.map(|place| held.remove(place)).is_some()
}
