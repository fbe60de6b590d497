//! Everything that is `unsafe`, but for what `os` has.
//!
//! A program that uses `ctypes` vouches for the addresses and prototypes that it gives, as a C program does. Nothing
//! can check them, so the functions here are as sound as that promise.
#![allow(unsafe_code)]

#[cfg(unix)]
mod closure;
pub mod errno;
#[cfg(unix)]
mod interface;
pub mod memory;
#[cfg_attr(not(target_os = "linux"), path = "identities.rs")]
pub mod objects;

use ophid_runtime::exec::foreign_threads;

#[cfg(unix)]
pub use self::{closure::Closure, interface::Interface};
use crate::function::callback::Callback;
#[cfg(windows)]
pub use crate::os::convention::{Closure, Interface};
use crate::prelude::*;

/// Runs Python for C, in any thread.
///
/// # Safety
/// `callback` is the identity of one that is alive.
pub unsafe fn run_callback(callback: u64, uses_errno: bool, arguments: Address, result: Address) {
    errno::exchanged(uses_errno, || {
        let had_lock = foreign_threads::holds_lock();
        let is_new_thread = foreign_threads::attach();
        // SAFETY: the caller's promise.
        let callback = Value::clone(&*unsafe { Value::from_identity(callback) });
        if let Ok(callback) = callback.into_obj::<Callback>() {
            exceptions::keeping_pending(|| callback.run(arguments, result));
        }
        // SAFETY: the Python code has ended, and the thread goes back to C as it came.
        unsafe {
            if is_new_thread {
                foreign_threads::leave();
            } else if !had_lock {
                foreign_threads::detach();
            }
        }
    });
}
