//! Waits until sockets are ready.

use std::ffi::c_int;
use std::io;
use std::ptr::{null, null_mut};
use std::time::Duration;

use windows_sys::Win32::Networking::WinSock::{self as winsock, SOCKET, TIMEVAL};

use super::sockets::checked;

/// The most sockets of one kind that Python's `select` takes.
pub const MOST_SELECTED: usize = 512;

/// Whether a socket had one of the events in time.
pub fn wait(socket: c_int, events: i16, milliseconds: c_int) -> io::Result<bool> {
    // A failure to connect is an exceptional condition.
    let sets = [winsock::POLLIN, winsock::POLLOUT, winsock::POLLOUT];
    let sets = sets.map(|event| if events & event == 0 { Vec::new() } else { vec![socket] });
    let ready = select(&sets, u64::try_from(milliseconds).ok().map(Duration::from_millis))?;
    Ok(ready.iter().flatten().any(|is_ready| *is_ready))
}

/// A set is a list here, which can hold any socket.
pub fn fits_select(_socket: c_int) -> bool {
    true
}

/// Tells of each socket whether it is ready: for reading, for writing, or with an exceptional condition.
pub fn select(sockets: &[Vec<c_int>; 3], timeout: Option<Duration>) -> io::Result<[Vec<bool>; 3]> {
    let time = timeout.map(|timeout| timeout + Duration::from_nanos(999)).map(|timeout| TIMEVAL {
        tv_sec: timeout.as_secs().try_into().unwrap_or(i32::MAX),
        tv_usec: timeout.subsec_micros() as i32,
    });
    // An `fd_set` is a count and then that many sockets.
    let mut sets = sockets.each_ref().map(|sockets| {
        std::iter::once(sockets.len()).chain(sockets.iter().map(|socket| *socket as SOCKET)).collect::<Vec<_>>()
    });
    let [read, write, other] =
        sets.each_mut().map(|set| if set[0] == 0 { null_mut() } else { set.as_mut_ptr().cast() });
    // SAFETY: the system stays within the counts, and everything outlives the call.
    checked(unsafe { winsock::select(0, read, write, other, time.as_ref().map_or(null(), std::ptr::from_ref)) })?;
    Ok([0, 1, 2].map(|kind| {
        let ready = &sets[kind][1..][..sets[kind][0].min(sockets[kind].len())];
        sockets[kind].iter().map(|socket| ready.contains(&(*socket as SOCKET))).collect()
    }))
}
