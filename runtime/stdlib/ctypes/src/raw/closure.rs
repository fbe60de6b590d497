//! Machine code through which C calls Python, from any thread.

use std::ffi::c_void;

use libffi_sys as ffi;
use libffi_sys::{ffi_cif, ffi_closure};
use ophid_runtime::exec::foreign_threads;

use super::interface::Interface;
use crate::function::callback::Callback;
use crate::prelude::*;

/// What the code needs before it has the global lock.
struct Target {
    interface: Interface,
    /// The identity of the callback that owns the closure.
    callback: u64,
    uses_errno: bool,
}

pub struct Closure {
    writable: *mut ffi_closure,
    code: Address,
    target: *mut Target,
}

impl Closure {
    /// The callback must keep the result, since that does not keep the callback.
    pub fn new(callback: &Obj<Callback>, interface: Interface, uses_errno: bool) -> PyResult<Closure> {
        foreign_threads::expect();
        let mut code = std::ptr::null_mut();
        // SAFETY: this only allocates.
        let writable = unsafe { ffi::ffi_closure_alloc(size_of::<ffi_closure>(), &raw mut code) }.cast::<ffi_closure>();
        if writable.is_null() {
            return Err(exceptions::memory_error());
        }
        let target =
            Box::into_raw(Box::new(Target { interface, callback: callback.as_value().identity(), uses_errno }));
        let closure = Closure { writable, code: Address::of(code), target };
        // SAFETY: the target stays in its place for as long as the closure exists.
        let status = unsafe {
            ffi::ffi_prep_closure_loc(writable, &raw mut (*target).interface.cif, Some(enter), target.cast(), code)
        };
        if status != ffi::ffi_status_FFI_OK {
            fail!(RuntimeError, "ffi_prep_closure failed with {status}");
        }
        Ok(closure)
    }

    pub fn code(&self) -> Address {
        self.code
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        // SAFETY: both were allocated in `new`, and the program vouches that C calls it no more.
        unsafe {
            ffi::ffi_closure_free(self.writable.cast());
            drop(Box::from_raw(self.target));
        }
    }
}

unsafe extern "C" fn enter(_: *mut ffi_cif, result: *mut c_void, arguments: *mut *mut c_void, target: *mut c_void) {
    // SAFETY: libffi passes on the pointer from `Closure::new`.
    let Target { callback, uses_errno, .. } = *unsafe { &*target.cast::<Target>() };
    // SAFETY: the callback is alive, because its closure is.
    unsafe { super::run_callback(callback, uses_errno, Address::of(arguments), Address::of(result)) };
}
