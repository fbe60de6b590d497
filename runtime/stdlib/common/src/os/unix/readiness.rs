//! Waits until descriptors are ready.

use std::ffi::c_int;
use std::io;
use std::time::Duration;

use ophid_runtime::os::checked;

pub fn poll(watched: &mut [libc::pollfd], milliseconds: c_int) -> io::Result<c_int> {
    // SAFETY: the system stays within the slice.
    checked(unsafe { libc::poll(watched.as_mut_ptr(), watched.len() as _, milliseconds) })
}

/// The most descriptors of one kind that `select` takes.
pub const MOST_SELECTED: usize = libc::FD_SETSIZE;

/// Whether a socket had one of the events in time.
pub fn wait(socket: c_int, events: i16, milliseconds: c_int) -> io::Result<bool> {
    poll(&mut [libc::pollfd { fd: socket, events, revents: 0 }], milliseconds).map(|count| count > 0)
}

pub fn fits_select(file: c_int) -> bool {
    (0..libc::FD_SETSIZE as c_int).contains(&file)
}

/// Tells of each descriptor whether it is ready: for reading, for writing, or with an exceptional condition.
pub fn select(files: &[Vec<c_int>; 3], timeout: Option<Duration>) -> io::Result<[Vec<bool>; 3]> {
    if !files.iter().flatten().copied().all(fits_select) {
        return Err(io::Error::from_raw_os_error(libc::EINVAL));
    }
    let count = files.iter().flatten().max().map_or(0, |highest| highest + 1);
    let mut time = timeout
        .map(|timeout| timeout + Duration::from_nanos(999))
        .map(|timeout| libc::timeval { tv_sec: timeout.as_secs() as _, tv_usec: timeout.subsec_micros() as _ });
    // SAFETY: a set is plain data, each descriptor fits one, and everything outlives the call.
    unsafe {
        let mut sets: [libc::fd_set; 3] = std::mem::zeroed();
        for (files, set) in files.iter().zip(&mut sets) {
            files.iter().for_each(|file| libc::FD_SET(*file, set));
        }
        let [read, write, other] = &mut sets;
        let time = time.as_mut().map_or(std::ptr::null_mut(), std::ptr::from_mut);
        checked(libc::select(count, read, write, other, time))?;
        Ok([0, 1, 2].map(|kind| files[kind].iter().map(|file| libc::FD_ISSET(*file, &sets[kind])).collect()))
    }
}

#[cfg(target_os = "linux")]
pub fn change_epoll(epoll: c_int, operation: c_int, file: c_int, events: u32) -> io::Result<c_int> {
    let mut event = libc::epoll_event { events, u64: file as u64 };
    // SAFETY: the event outlives the call.
    checked(unsafe { libc::epoll_ctl(epoll, operation, file, &mut event) })
}

/// Fills `events`, which is empty, up to its capacity.
#[cfg(target_os = "linux")]
pub fn wait_epoll(epoll: c_int, events: &mut Vec<libc::epoll_event>, milliseconds: c_int) -> io::Result<()> {
    let room = events.capacity().min(c_int::MAX as usize) as c_int;
    // SAFETY: the system writes at most `room` events, and says how many it wrote.
    unsafe {
        let count = checked(libc::epoll_wait(epoll, events.as_mut_ptr(), room, milliseconds))?;
        events.set_len(count as usize);
    }
    Ok(())
}
