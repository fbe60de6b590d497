//! Completion ports: queues of the operations and the waits that have ended.

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::io;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use ophid_runtime::os::windows::succeeded;
use windows_sys::Win32::Foundation::{ERROR_INVALID_HANDLE, WAIT_TIMEOUT};
use windows_sys::Win32::System::IO::{CreateIoCompletionPort, GetQueuedCompletionStatus, PostQueuedCompletionStatus};
use windows_sys::Win32::System::Threading::{
    RegisterWaitForSingleObject, UnregisterWaitEx, WT_EXECUTEINWAITTHREAD, WT_EXECUTEONLYONCE,
};

use super::handles::{Raw, code_of, made, unless_code};

pub struct Completion {
    /// Zero for success.
    pub error: u32,
    pub count: u32,
    pub key: Raw,
    pub identity: Raw,
}

/// Makes a port, or has a handle's operations end at one.
pub fn create(handle: Raw, port: Raw, key: Raw, threads: u32) -> io::Result<Raw> {
    // SAFETY: no memory is involved.
    made(unsafe { CreateIoCompletionPort(handle.get(), port.get(), key.0, threads) })
}

/// `None` if the time runs out.
pub fn take(port: Raw, milliseconds: u32) -> io::Result<Option<Completion>> {
    let (mut count, mut key, mut identity) = (0, 0, null_mut());
    // SAFETY: the results outlive the call.
    match succeeded(unsafe { GetQueuedCompletionStatus(port.get(), &mut count, &mut key, &mut identity, milliseconds) })
    {
        Err(error) if identity.is_null() && code_of(&error) == WAIT_TIMEOUT => Ok(None),
        Err(error) if identity.is_null() => Err(error),
        outcome => {
            let error = outcome.err().as_ref().map_or(0, code_of);
            Ok(Some(Completion { error, count, key: Raw(key), identity: Raw(identity as usize) }))
        }
    }
}

pub fn post(port: Raw, count: u32, key: Raw, identity: Raw) -> io::Result<()> {
    // SAFETY: the system only passes the address on.
    succeeded(unsafe { PostQueuedCompletionStatus(port.get(), count, key.0, identity.get().cast()) })
}

struct Wait {
    registration: Raw,
    port: Raw,
    identity: Raw,
}

/// Those that are registered, by serial number. The system gets that in place of a pointer, which could dangle.
fn waits() -> MutexGuard<'static, BTreeMap<usize, Wait>> {
    static WAITS: Mutex<BTreeMap<usize, Wait>> = Mutex::new(BTreeMap::new());
    WAITS.lock().unwrap_or_else(PoisonError::into_inner)
}

extern "system" fn on_end(serial: *mut c_void, is_late: bool) {
    if let Some(&Wait { port, identity, .. }) = waits().get(&(serial as usize)) {
        // The port may be closed, and then nobody is waiting.
        _ = post(port, is_late.into(), Raw(0), identity);
    }
}

/// Has one of the system's threads wait for an object, and then post to the port.
pub fn register_wait(object: Raw, port: Raw, identity: Raw, milliseconds: u32) -> io::Result<Raw> {
    static SERIAL: AtomicUsize = AtomicUsize::new(0);
    let (serial, flags) = (SERIAL.fetch_add(1, Relaxed), WT_EXECUTEINWAITTHREAD | WT_EXECUTEONLYONCE);
    let (mut waits, mut registration) = (waits(), null_mut());
    // SAFETY: the result outlives the call, and the function takes its argument for a number.
    succeeded(unsafe {
        RegisterWaitForSingleObject(&mut registration, object.get(), Some(on_end), serial as _, milliseconds, flags)
    })?;
    let registration = Raw(registration as usize);
    waits.insert(serial, Wait { registration, port, identity });
    Ok(registration)
}

/// The system sets the event, if it is not null, once the wait is gone.
pub fn unregister_wait(registration: Raw, event: Raw) -> io::Result<()> {
    if waits().extract_if(.., |_, wait| wait.registration == registration).next().is_none() {
        return unless_code(ERROR_INVALID_HANDLE);
    }
    // SAFETY: the registration is a pointer that the system gave out, and has not had back.
    succeeded(unsafe { UnregisterWaitEx(registration.get(), event.get()) })
}
