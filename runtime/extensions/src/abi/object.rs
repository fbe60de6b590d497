//! `PyObject`, and the kinds of pointer to one.

use std::cell::Cell;
use std::ops::Deref;
use std::ptr::{self, NonNull};

use super::Type;

const IMMORTAL_COUNT: u32 = 3 << 30;

/// The head of every object that C sees.
#[repr(C)]
pub struct Object {
    count: Cell<u32>,
    /// Zero in any object that can die, because a wheel for an older ABI takes both halves for the count.
    upper_half: Cell<u32>,
    class: Cell<*const Type>,
}

impl Object {
    pub(super) const fn immortal(class: *const Type) -> Object {
        Object { count: Cell::new(IMMORTAL_COUNT), upper_half: Cell::new(0), class: Cell::new(class) }
    }

    /// Starts its life, with one reference that the caller must account for. An instance holds a heap type from C.
    pub(crate) fn initialize(&self, class: &Type) {
        self.set_count(1);
        self.class.set(class);
        if class.is_held_by_instances() {
            class.head.retain();
        }
    }

    #[inline(always)]
    pub(crate) fn class(&self) -> &Type {
        // SAFETY: only a type that is not ready lacks a class, and `PyType_Ready` gives it one first.
        unsafe { &*self.class.get() }
    }

    pub(crate) fn has_class(&self) -> bool {
        !self.class.get().is_null()
    }

    /// The caller keeps the class alive.
    pub(crate) fn set_class(&self, class: &Type) {
        self.class.set(class);
    }

    #[inline(always)]
    pub(crate) fn is_exactly(&self, class: &Type) -> bool {
        ptr::eq(self.class.get(), class)
    }

    #[inline(always)]
    pub(crate) fn count(&self) -> u32 {
        self.count.get()
    }

    #[inline(always)]
    pub(crate) fn set_count(&self, count: u32) {
        self.count.set(count);
        self.upper_half.set(0);
    }

    #[inline(always)]
    pub(crate) fn is_immortal(&self) -> bool {
        self.count.get().cast_signed() < 0
    }

    pub(crate) fn make_immortal(&self) {
        self.count.set(IMMORTAL_COUNT);
    }

    #[inline(always)]
    pub(crate) fn retain(&self) {
        self.count.set(self.count.get() + u32::from(!self.is_immortal()));
    }

    /// Gives up a reference that is not the last.
    #[inline(always)]
    pub(crate) fn release_shared(&self) {
        self.count.set(self.count.get() - u32::from(!self.is_immortal()));
    }

    #[inline(always)]
    pub fn address(&self) -> usize {
        ptr::from_ref(self).expose_provenance()
    }

    /// # Safety
    /// An object is there for `'a`.
    #[inline(always)]
    pub unsafe fn at<'a>(address: usize) -> &'a Object {
        // SAFETY: the caller's promise.
        unsafe { &*ptr::with_exposed_provenance(address) }
    }

    /// # Safety
    /// The object has a `T` at this offset.
    #[inline(always)]
    pub(crate) unsafe fn part<T>(&self, offset: isize) -> &T {
        // SAFETY: the caller's promise.
        unsafe { &*ptr::with_exposed_provenance(self.address().wrapping_add_signed(offset)) }
    }

    #[inline(always)]
    pub fn to_owned(&self) -> Owned {
        self.retain();
        Owned(NonNull::from(self))
    }

    #[inline(always)]
    pub(crate) fn lend(&self) -> Lent {
        Lent(self)
    }
}

/// One counted reference. As a result it is new, and as a parameter it is stolen.
#[repr(transparent)]
pub struct Owned(NonNull<Object>);

impl Owned {
    /// # Safety
    /// The caller gives up a reference to it.
    #[inline(always)]
    pub unsafe fn adopt(object: &Object) -> Owned {
        Owned(NonNull::from(object))
    }

    /// The object stays for ever.
    pub fn leak(self) -> &'static Object {
        // SAFETY: this reference is never given up.
        unsafe { std::mem::ManuallyDrop::new(self).0.as_ref() }
    }
}

impl Deref for Owned {
    type Target = Object;

    #[inline(always)]
    fn deref(&self) -> &Object {
        // SAFETY: the reference keeps it alive.
        unsafe { self.0.as_ref() }
    }
}

impl Clone for Owned {
    #[inline(always)]
    fn clone(&self) -> Owned {
        Object::to_owned(self)
    }
}

impl Drop for Owned {
    #[inline(always)]
    fn drop(&mut self) {
        self.release_shared();
        if self.count() == 0 {
            // SAFETY: that was the last reference.
            unsafe { crate::mirror::lifetime::last_reference_gone(self) };
        }
    }
}

/// A borrowed reference for C, which may be null.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Lent(*const Object);

impl Lent {
    pub const NULL: Lent = Lent(ptr::null());
}

impl From<Option<&Object>> for Lent {
    fn from(object: Option<&Object>) -> Lent {
        object.map_or(Lent::NULL, Object::lend)
    }
}

/// A place in a C structure that owns a reference, or is null.
#[derive(Default)]
#[repr(transparent)]
pub struct Field(Cell<Option<NonNull<Object>>>);

impl Field {
    #[inline(always)]
    pub fn get(&self) -> Option<Owned> {
        self.peek().map(Object::to_owned)
    }

    /// A borrowed reference in C's sense: it is not used once the field has changed.
    #[inline(always)]
    pub(crate) fn peek(&self) -> Option<&Object> {
        // SAFETY: the field keeps it alive.
        self.0.get().map(|object| unsafe { object.as_ref() })
    }

    #[inline(always)]
    pub fn address(&self) -> usize {
        self.0.get().map_or(0, |object| object.addr().get())
    }

    #[inline(always)]
    pub fn replace(&self, new: Option<Owned>) -> Option<Owned> {
        self.0.replace(new.map(|new| std::mem::ManuallyDrop::new(new).0)).map(Owned)
    }

    #[inline(always)]
    pub fn set(&self, new: Owned) {
        self.replace(Some(new));
    }

    #[inline(always)]
    pub fn take(&self) -> Option<Owned> {
        self.replace(None)
    }
}
