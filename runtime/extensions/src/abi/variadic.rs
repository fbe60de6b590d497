//! The rest of the arguments of a function in `variadic.c`.

use std::ffi::{c_int, c_void};

/// Its methods trust that the format which C has given describes what C has passed.
#[repr(transparent)]
pub struct Variadic(*mut c_void);

unsafe extern "C" {
    fn ophid_next_pointer(list: *mut c_void) -> *mut c_void;
    fn ophid_next_int(list: *mut c_void) -> c_int;
    fn ophid_next_long(list: *mut c_void) -> i64;
    fn ophid_next_double(list: *mut c_void) -> f64;
}

impl Variadic {
    /// `T` is what stands for the pointer in a signature: `CText`, `Out`, `Option<&Object>` or the like.
    pub(crate) fn pointer<T>(&mut self) -> T {
        const { assert!(size_of::<T>() == size_of::<usize>()) };
        // SAFETY: the trust above.
        unsafe { std::mem::transmute_copy(&ophid_next_pointer(self.0)) }
    }

    pub(crate) fn int(&mut self) -> c_int {
        // SAFETY: the trust above.
        unsafe { ophid_next_int(self.0) }
    }

    /// Any integer of 64 bits.
    pub(crate) fn long(&mut self) -> i64 {
        // SAFETY: the trust above.
        unsafe { ophid_next_long(self.0) }
    }

    pub(crate) fn double(&mut self) -> f64 {
        // SAFETY: the trust above.
        unsafe { ophid_next_double(self.0) }
    }
}
