//! Waits for handles. In the main thread, a signal cuts short every wait for any of several.

use std::io;
use std::time::Duration;

use ophid_runtime::os::signal;
use windows_sys::Win32::Foundation::{WAIT_ABANDONED_0, WAIT_FAILED, WAIT_TIMEOUT};
use windows_sys::Win32::System::Threading::{INFINITE, WaitForMultipleObjects, WaitForSingleObject};

use super::handles::{self, Owned, Raw};

/// The system takes 64 handles, and one is for signals.
pub const MOST: usize = 63;

fn answered(outcome: u32) -> io::Result<u32> {
    if outcome == WAIT_FAILED { Err(io::Error::last_os_error()) } else { Ok(outcome) }
}

fn milliseconds(timeout: Option<Duration>) -> u32 {
    timeout.map_or(INFINITE, |timeout| timeout.as_nanos().div_ceil(1_000_000).min((INFINITE - 1).into()) as u32)
}

pub fn for_one(handle: Raw, milliseconds: u32) -> io::Result<u32> {
    // SAFETY: no memory is involved.
    answered(unsafe { WaitForSingleObject(handle.get(), milliseconds) })
}

fn for_several(handles: &[Raw], needs_all: bool, timeout: Option<Duration>) -> io::Result<u32> {
    let handles: Vec<_> = handles.iter().map(|handle| handle.get()).collect();
    let (count, time) = (handles.len() as u32, milliseconds(timeout));
    // SAFETY: the system reads only within the list.
    answered(unsafe { WaitForMultipleObjects(count, handles.as_ptr(), needs_all.into(), time) })
}

pub fn for_all(handles: &[Raw], timeout: Option<Duration>) -> io::Result<u32> {
    for_several(handles, true, timeout)
}

pub fn for_any(handles: &[Raw], timeout: Option<Duration>) -> io::Result<u32> {
    if !signal::is_receiver() {
        return for_several(handles, false, timeout);
    }
    let interrupt = Raw(signal::interrupt_event() as usize);
    handles::reset_event(interrupt)?;
    if signal::is_any_pending() {
        return Err(io::ErrorKind::Interrupted.into());
    }
    match for_several(&[handles, &[interrupt]].concat(), false, timeout)? {
        outcome if outcome as usize == handles.len() => Err(io::ErrorKind::Interrupted.into()),
        outcome => Ok(outcome),
    }
}

/// The index of a handle that is ready from each batch that has one, or none if the time runs out.
pub fn for_any_of_many(handles: &[Raw], timeout: Option<Duration>) -> io::Result<Vec<usize>> {
    let index = |(batch, outcome): (usize, u32)| {
        let index = batch * MOST + (outcome % WAIT_ABANDONED_0) as usize;
        (outcome != WAIT_TIMEOUT && index < handles.len().min((batch + 1) * MOST)).then_some(index)
    };
    let indices = |outcomes: Vec<u32>| outcomes.into_iter().enumerate().filter_map(index).collect::<Vec<_>>();
    let at_once = handles.chunks(MOST).map(|batch| for_several(batch, false, Some(Duration::ZERO)));
    let ready = indices(at_once.collect::<io::Result<_>>()?);
    if !ready.is_empty() || timeout == Some(Duration::ZERO) {
        return Ok(ready);
    }
    let over = Owned(handles::unnamed_event()?);
    let watch = |batch: &[Raw]| {
        let outcome = for_several(&[batch, &[over.0]].concat(), false, None);
        handles::set_event(over.0).and(outcome)
    };
    std::thread::scope(|scope| {
        let start = |batch| std::thread::Builder::new().spawn_scoped(scope, move || watch(batch));
        let watchers: io::Result<Vec<_>> = handles.chunks(MOST).map(start).collect();
        let waited = if watchers.is_ok() { for_any(&[over.0], timeout) } else { Ok(0) };
        handles::set_event(over.0)?;
        let outcomes = watchers?.into_iter().map(|watcher| watcher.join().unwrap_or(Ok(WAIT_TIMEOUT)));
        let ready = indices(outcomes.collect::<io::Result<_>>()?);
        // A wait may have taken its object, so a signal must not hide it.
        if ready.is_empty() { waited.map(|_| ready) } else { Ok(ready) }
    })
}
