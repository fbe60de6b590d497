//! A mutable field that holds a reference.

use std::cell::UnsafeCell;

use super::{Handle, Obj, Payload, Ref, Trace, Value, Visitor};

/// Like `Cell`, for handles. No borrow of the content is ever given out, so it is safe to change from anywhere.
#[derive(Default)]
#[repr(transparent)]
pub struct Slot<T>(UnsafeCell<T>);

impl<T> Slot<T> {
    #[inline(always)]
    pub const fn new(content: T) -> Self {
        Slot(UnsafeCell::new(content))
    }

    #[inline(always)]
    pub fn replace(&self, content: T) -> T {
        // SAFETY: no borrow of the content is live while other code runs.
        unsafe { self.0.get().replace(content) }
    }

    /// The old content is dropped after the store, so that its finaliser sees the new one.
    #[inline(always)]
    pub fn set(&self, content: T) {
        drop(self.replace(content));
    }

    /// `read` must run no code that could reach this slot.
    #[inline(always)]
    pub(crate) fn peek<R>(&self, read: impl FnOnce(&T) -> R) -> R {
        // SAFETY: the contract above, which the callers in this crate keep.
        read(unsafe { &*self.0.get() })
    }
}

impl<T: Default> Slot<T> {
    #[inline(always)]
    pub fn take(&self) -> T {
        self.replace(T::default())
    }
}

impl<T: Handle> Slot<T> {
    #[inline(always)]
    pub fn get(&self) -> T {
        self.peek(T::clone)
    }
}

impl<T: Handle> Slot<Option<T>> {
    #[inline(always)]
    pub fn get(&self) -> Option<T> {
        self.peek(Option::clone)
    }

    #[inline(always)]
    pub fn is_some(&self) -> bool {
        self.peek(Option::is_some)
    }
}

impl Slot<Value> {
    /// # Safety
    /// The result is not used once Python code has run, or its place has changed.
    #[inline(always)]
    pub(crate) unsafe fn lend(&self) -> Ref<'_> {
        // SAFETY: the caller's promise.
        unsafe { &*self.0.get() }.borrowed()
    }
}

impl Slot<Option<Value>> {
    #[inline(always)]
    pub(crate) fn identity(&self) -> Option<u64> {
        self.peek(|content| content.as_ref().map(Value::identity))
    }

    /// # Safety
    /// The result is not used once Python code has run, or its place has changed.
    #[inline(always)]
    pub(crate) unsafe fn lend(&self) -> Option<Ref<'_>> {
        // SAFETY: the caller's promise.
        unsafe { &*self.0.get() }.as_ref().map(Handle::borrowed)
    }
}

impl Trace for Slot<Value> {
    fn trace(&self, visit: &mut Visitor) {
        self.peek(|content| visit(content));
    }

    fn release(&self) {
        self.take();
    }
}

impl<T: Handle> Trace for Slot<Option<T>> {
    fn trace(&self, visit: &mut Visitor) {
        self.peek(|content| content.iter().for_each(|content| visit(content.as_value())));
    }

    fn release(&self) {
        self.take();
    }
}

/// This one cannot be emptied, so a cycle through it must be breakable elsewhere.
impl<T: Payload> Trace for Slot<Obj<T>> {
    fn trace(&self, visit: &mut Visitor) {
        self.peek(|content| visit(content.as_value()));
    }
}
