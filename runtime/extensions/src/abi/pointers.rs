//! The other pointers that cross the boundary.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::num::NonZeroUsize;

/// A C string, or null.
#[derive(Clone, Copy, PartialEq)]
#[repr(transparent)]
pub struct CText(*const c_char);

impl CText {
    pub const NULL: CText = CText(std::ptr::null());

    pub const fn new(text: &'static CStr) -> CText {
        CText(text.as_ptr())
    }

    /// For bytes that end in a zero, and that stay for as long as the API has promised C.
    pub(crate) fn at(start: *const u8) -> CText {
        CText(start.cast())
    }

    pub fn get(&self) -> Option<&CStr> {
        // SAFETY: whoever made it has promised that.
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) })
    }

    /// Empty for null.
    pub fn bytes(&self) -> &[u8] {
        self.get().map_or(&[], CStr::to_bytes)
    }

    pub fn text(&self) -> Option<String> {
        self.get().map(|text| text.to_string_lossy().into_owned())
    }

    pub fn pointer(self) -> *const u8 {
        self.0.cast()
    }
}

/// Where C wants a result, if it wants one.
#[repr(transparent)]
pub struct Out<T: 'static>(Option<&'static mut MaybeUninit<T>>);

impl<T> Out<T> {
    pub fn is_wanted(&self) -> bool {
        self.0.is_some()
    }

    pub fn put(&mut self, result: T) {
        if let Some(place) = &mut self.0 {
            place.write(result);
        }
    }
}

/// Of a C function.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Address(NonZeroUsize);

impl Address {
    pub fn of(function: *const ()) -> Option<Address> {
        NonZeroUsize::new(function.expose_provenance()).map(Address)
    }

    /// # Safety
    /// `F` is the type of the function.
    #[inline(always)]
    pub unsafe fn cast<F: Copy>(self) -> F {
        // SAFETY: the caller's promise.
        unsafe { std::mem::transmute_copy(&std::ptr::with_exposed_provenance::<()>(self.0.get())) }
    }
}

/// An array that ends with a row of zeros, or null.
#[repr(transparent)]
pub struct Table<T>(*const T);

impl<T> Clone for Table<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Table<T> {}

impl<T: 'static> Table<T> {
    /// # Safety
    /// Rows lie there up to one of zeros, for as long as the table is used.
    pub(crate) unsafe fn at(start: *const T) -> Table<T> {
        Table(start)
    }

    /// The last row must be the end.
    pub(crate) fn leak(rows: Vec<T>) -> Table<T> {
        Table(rows.leak().as_ptr())
    }

    /// The API asks that a definition outlive whatever is made from it.
    pub fn rows(self, is_end: fn(&T) -> bool) -> impl Iterator<Item = &'static T> {
        // SAFETY: no row is read past the end.
        let row = move |index| (!self.0.is_null()).then(|| unsafe { &*self.0.add(index) });
        (0..).map_while(row).take_while(move |row| !is_end(row))
    }
}
