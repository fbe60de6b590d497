//! Calls that only macOS has: kernel queues, and copying files.

use std::ffi::c_int;
use std::io;
use std::ptr::{from_ref, null, null_mut};
use std::time::Duration;

use ophid_runtime::os::{checked, file};

use super::time::to_timespec;

/// C's `struct kevent`, with a number in place of its pointer.
#[repr(C)]
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Event {
    pub subject: usize,
    pub filter: i16,
    pub flags: u16,
    pub filter_flags: u32,
    pub data: isize,
    pub tag: usize,
}

const _: () = assert!(size_of::<Event>() == size_of::<libc::kevent>());

pub fn new_queue() -> io::Result<c_int> {
    // SAFETY: no memory is involved.
    let queue = checked(unsafe { libc::kqueue() })?;
    file::close_on_exec(queue).map(|()| queue).inspect_err(|_| _ = file::close(queue))
}

/// Fills `events`, which is empty, with at most `most`, for which it has the capacity.
pub fn exchange_events(
    queue: c_int,
    changes: &[Event],
    events: &mut Vec<Event>,
    most: usize,
    timeout: Option<Duration>,
) -> io::Result<()> {
    let timeout = timeout.map(|timeout| to_timespec(timeout.as_nanos() as i64));
    let [count, room] = [changes.len(), most.min(events.capacity())].map(|it| it.min(c_int::MAX as usize) as c_int);
    // SAFETY: the system reads only within the slice, writes at most `room` events, and says how many it wrote.
    unsafe {
        let (changes, timeout) = (changes.as_ptr().cast(), timeout.as_ref().map_or(null(), from_ref));
        let written = checked(libc::kevent(queue, changes, count, events.as_mut_ptr().cast(), room, timeout))?;
        events.set_len(written as usize);
    }
    Ok(())
}

pub fn copy_file(from: c_int, to: c_int, flags: u32) -> io::Result<c_int> {
    // SAFETY: the state is optional.
    checked(unsafe { libc::fcopyfile(from, to, null_mut(), flags) })
}
