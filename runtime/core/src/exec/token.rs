//! What lets safe Rust borrow an object from the heap without counting the reference.
//!
//! Whatever may run Python code, or free an object, takes the token [`Py`] mutably. So an object that is found through a
//! shared borrow of the token lives as long as that borrow.

use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

use super::Frame;
use super::interrupt::{self, Interrupt};
use super::thread::THREAD;
use crate::memory::Ref;
use crate::prelude::*;

/// The right to run Python code.
pub struct Py(PhantomData<*const ()>);

impl Py {
    /// # Safety
    /// Python code may run now, so every other token is borrowed mutably until this one is gone.
    #[inline(always)]
    pub(super) unsafe fn assume() -> Py {
        Py(PhantomData)
    }

    /// An object that is alive now stays so while the token is shared.
    #[inline(always)]
    pub(crate) fn borrow(&self, object: Ref) -> Borrowed<'_> {
        // SAFETY: nothing is freed while the token is shared.
        Borrowed(unsafe { object.extended() })
    }

    /// Gives up a reference for a borrow. `None` if it was the only one.
    #[inline(always)]
    pub(crate) fn share(&self, object: Value) -> Option<Borrowed<'_>> {
        // SAFETY: as in `borrow`.
        unsafe { object.into_lent() }.map(Borrowed)
    }

    #[inline(always)]
    pub(crate) fn content(&self, slot: &Slot<Option<Value>>) -> Option<Borrowed<'_>> {
        // SAFETY: as in `borrow`.
        unsafe { slot.lend() }.map(|content| self.borrow(content))
    }

    #[inline(always)]
    pub(crate) fn item(&self, list: &List, index: usize) -> Option<Borrowed<'_>> {
        list.scan(|items| items.get(index).map(|item| self.borrow(item.borrowed())))
    }
}

/// The token, with the frame of the function that has it.
pub struct Running<'f> {
    pub(crate) frame: &'f Frame,
    pub(super) py: Py,
}

impl Running<'_> {
    /// Says where the operation stands that gets the result: on which line of the Python source, and which one there it is.
    #[inline(always)]
    pub fn at(&mut self, line: u32, nth: u32) -> &mut Self {
        self.frame.move_to(ophid_bytecode::positions::Place::new(line, nth).0);
        self
    }
}

impl Deref for Running<'_> {
    type Target = Py;

    #[inline(always)]
    fn deref(&self) -> &Py {
        &self.py
    }
}

impl DerefMut for Running<'_> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Py {
        &mut self.py
    }
}

/// An object that something else keeps alive: the token, a variable or an [`Owned`].
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Borrowed<'a>(pub(crate) Ref<'a>);

impl Default for Borrowed<'_> {
    #[inline(always)]
    fn default() -> Self {
        Borrowed(Ref::NONE)
    }
}

/// A counted reference. Dropping it has no token, so the object then waits until Python code may run.
#[repr(transparent)]
pub struct Owned(ManuallyDrop<Value>);

impl Owned {
    #[inline(always)]
    pub(crate) const fn new(value: Value) -> Owned {
        Owned(ManuallyDrop::new(value))
    }

    /// The caller has the token mutably, or stores the result.
    #[inline(always)]
    pub(crate) fn into_value(self) -> Value {
        // SAFETY: this is not dropped.
        unsafe { ManuallyDrop::take(&mut ManuallyDrop::new(self).0) }
    }

    #[inline(always)]
    pub(crate) fn value(&self) -> &Value {
        &self.0
    }
}

impl Drop for Owned {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: the value is not used again.
        abandon(unsafe { ManuallyDrop::take(&mut self.0) });
    }
}

/// Drops a value that is seldom on the heap, where no Python code may run.
#[inline(always)]
pub(crate) fn let_go(value: Value) {
    if value.is_heap() { abandon(value) } else { std::mem::forget(value) }
}

#[cold]
#[inline(never)]
fn abandon(value: Value) {
    // Only large integers are abandoned on the way of a program that goes on, and a few of those can wait.
    const MOST_WAITING: usize = 32;
    if let Err(last) = value.release_quickly() {
        let abandoned = &mut *THREAD.abandoned.borrow_mut();
        abandoned.push(last);
        if abandoned.len() == MOST_WAITING {
            interrupt::request(Interrupt::Release);
        }
    }
}

/// Python code may run.
#[inline]
pub(crate) fn release_abandoned() {
    if !THREAD.abandoned.borrow().is_empty() {
        drop(THREAD.abandoned.take());
    }
}

/// Why compiled code does not go on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stop(u64);

pub type Flow<T = Owned> = Result<T, Stop>;

impl Stop {
    pub(crate) const RAISED: Stop = Stop(0);
    /// The function returns what it has handed over, which is not of the type in its signature, or else is for a caller that
    /// may be traced.
    pub(crate) const UNTYPED: Stop = Stop(1);
    pub(super) const SUSPENDED: Stop = Stop(2);
    const FIRST_EXIT: u64 = 3;

    #[inline(always)]
    pub(crate) fn side_exit(number: u32) -> Stop {
        Stop(Stop::FIRST_EXIT + u64::from(number))
    }

    pub(super) fn exit_number(self) -> Option<usize> {
        self.0.checked_sub(Stop::FIRST_EXIT).map(|number| number as usize)
    }
}

impl From<Raised> for Stop {
    #[inline(always)]
    fn from(_: Raised) -> Stop {
        Stop::RAISED
    }
}

/// Keeps a value for whoever deals with a [`Stop`].
#[cold]
#[inline(never)]
pub(crate) fn hand_over(value: Value) {
    THREAD.handed_over.borrow_mut().push(value);
}

/// The last that has been handed over.
#[cold]
pub(crate) fn take_over() -> Value {
    THREAD.handed_over.borrow_mut().pop().unwrap_or_default()
}
