//! Calls on sockets, through Winsock. A socket is a handle, and every handle fits an `int`.

use std::ffi::c_int;
use std::io;
use std::ptr::{null, null_mut};
use std::sync::OnceLock;

use ophid_runtime::os::windows::succeeded;
use windows_sys::Win32::Foundation::{HANDLE, HANDLE_FLAG_INHERIT, SetHandleInformation};
use windows_sys::Win32::Networking::WinSock::{self as winsock, SOCKADDR, SOCKET, WSAPROTOCOL_INFOW};

pub use crate::os::address::Address;

/// The constants and the structures of sockets, under the names and with the types that Unix gives them.
pub mod abi {
    use std::ffi::c_int;

    use windows_sys::Win32::Networking::WinSock as winsock;
    pub use winsock::{
        POLLIN, POLLOUT, SO_ERROR, SO_TYPE, SOCK_STREAM, SOCKADDR as sockaddr, SOCKADDR_IN as sockaddr_in,
        SOCKADDR_IN6 as sockaddr_in6, SOCKADDR_STORAGE as sockaddr_storage, SOL_SOCKET,
        WSAEAFNOSUPPORT as EAFNOSUPPORT, WSAEINTR as EINTR, WSAEWOULDBLOCK as EWOULDBLOCK, socklen_t,
    };

    pub const AF_UNSPEC: c_int = winsock::AF_UNSPEC as c_int;
    pub const AF_INET: c_int = winsock::AF_INET as c_int;
    pub const AF_INET6: c_int = winsock::AF_INET6 as c_int;
    pub const AI_CANONNAME: c_int = winsock::AI_CANONNAME as c_int;
    pub const AI_NUMERICHOST: c_int = winsock::AI_NUMERICHOST as c_int;
    pub const NI_NAMEREQD: c_int = winsock::NI_NAMEREQD as c_int;
}

/// How `connect` fails on a socket that does not block, when it has begun.
pub const CONNECTING: c_int = winsock::WSAEWOULDBLOCK;

/// For the convention that -1 means an error.
pub(super) fn checked(returned: c_int) -> io::Result<c_int> {
    if returned == winsock::SOCKET_ERROR { Err(io::Error::last_os_error()) } else { Ok(returned) }
}

/// As much of a size as one call can take.
fn clamped(size: usize) -> c_int {
    size.try_into().unwrap_or(c_int::MAX)
}

/// Winsock does nothing before this.
pub fn start() -> io::Result<()> {
    const VERSION: u16 = 0x0202;
    static OUTCOME: OnceLock<c_int> = OnceLock::new();
    // SAFETY: the structure outlives the call.
    match *OUTCOME.get_or_init(|| unsafe { winsock::WSAStartup(VERSION, &mut winsock::WSADATA::default()) }) {
        0 => Ok(()),
        code => Err(io::Error::from_raw_os_error(code)),
    }
}

fn create(family: c_int, kind: c_int, protocol: c_int, shared: Option<&WSAPROTOCOL_INFOW>) -> io::Result<c_int> {
    let flags = winsock::WSA_FLAG_OVERLAPPED | winsock::WSA_FLAG_NO_HANDLE_INHERIT;
    let shared = shared.map_or(null(), std::ptr::from_ref);
    // SAFETY: the description outlives the call.
    checked(unsafe { winsock::WSASocketW(family, kind, protocol, shared, 0, flags) } as c_int)
}

pub fn open(family: c_int, kind: c_int, protocol: c_int) -> io::Result<c_int> {
    create(family, kind, protocol, None)
}

pub fn close(socket: c_int) -> io::Result<()> {
    // SAFETY: no memory is involved.
    checked(unsafe { winsock::closesocket(socket as SOCKET) }).map(drop)
}

/// Child processes do not get it.
pub fn keep_private(socket: c_int) -> io::Result<()> {
    // SAFETY: no memory is involved.
    succeeded(unsafe { SetHandleInformation(socket as HANDLE, HANDLE_FLAG_INHERIT, 0) })
}

/// What one process needs to open a socket of another.
pub struct Shared(WSAPROTOCOL_INFOW);

impl Shared {
    pub fn with(socket: c_int, process: u32) -> io::Result<Shared> {
        let mut description = WSAPROTOCOL_INFOW::default();
        // SAFETY: the description outlives the call.
        checked(unsafe { winsock::WSADuplicateSocketW(socket as SOCKET, process, &mut description) })?;
        Ok(Shared(description))
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Shared> {
        // SAFETY: there are enough bytes, and the structure holds only integers.
        (bytes.len() == size_of::<Shared>()).then(|| unsafe { bytes.as_ptr().cast::<Shared>().read_unaligned() })
    }

    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the structure holds only integers, with no gaps.
        unsafe { std::slice::from_raw_parts((&raw const self.0).cast(), size_of::<Shared>()) }
    }

    /// The family, the type and the protocol.
    pub fn nature(&self) -> [c_int; 3] {
        [self.0.iAddressFamily, self.0.iSocketType, self.0.iProtocol]
    }

    pub fn open(&self) -> io::Result<c_int> {
        let described = winsock::FROM_PROTOCOL_INFO;
        let socket = create(described, described, described, Some(&self.0))?;
        keep_private(socket).map(|()| socket).inspect_err(|_| _ = close(socket))
    }
}

pub fn duplicate(socket: c_int) -> io::Result<c_int> {
    Shared::with(socket, std::process::id())?.open()
}

pub fn set_blocking(socket: c_int, blocks: bool) -> io::Result<()> {
    // SAFETY: the number outlives the call.
    checked(unsafe { winsock::ioctlsocket(socket as SOCKET, winsock::FIONBIO, &mut u32::from(!blocks)) }).map(drop)
}

/// For a command that reads only numbers, and writes nothing.
pub fn control(socket: c_int, command: u32, words: &[u32]) -> io::Result<u32> {
    let (input, size, mut count) = (words.as_ptr().cast(), size_of_val(words) as u32, 0);
    // SAFETY: the system reads only within the slice, and has finished when it returns.
    checked(unsafe {
        winsock::WSAIoctl(socket as SOCKET, command, input, size, null_mut(), 0, &mut count, null_mut(), None)
    })?;
    Ok(count)
}

pub fn listen(socket: c_int, backlog: c_int) -> io::Result<c_int> {
    // SAFETY: no memory is involved.
    checked(unsafe { winsock::listen(socket as SOCKET, backlog) })
}

pub fn shutdown(socket: c_int, how: c_int) -> io::Result<c_int> {
    // SAFETY: no memory is involved.
    checked(unsafe { winsock::shutdown(socket as SOCKET, how) })
}

pub fn bind(socket: c_int, address: &Address) -> io::Result<c_int> {
    // SAFETY: the address has that length.
    checked(unsafe { winsock::bind(socket as SOCKET, address.parts().0, address.length) })
}

pub fn connect(socket: c_int, address: &Address) -> io::Result<c_int> {
    // SAFETY: the address has that length.
    checked(unsafe { winsock::connect(socket as SOCKET, address.parts().0, address.length) })
}

fn query(call: impl FnOnce(*mut SOCKADDR, *mut c_int) -> c_int) -> io::Result<(c_int, Address)> {
    let mut address = Address::blank();
    Ok((checked(call((&raw mut address.storage).cast(), &mut address.length))?, address))
}

pub fn accept(socket: c_int) -> io::Result<(c_int, Address)> {
    // SAFETY: the call is told how much room there is.
    query(|address, length| unsafe { winsock::accept(socket as SOCKET, address, length) } as c_int)
}

pub fn own_address(socket: c_int) -> io::Result<Address> {
    // SAFETY: the call is told how much room there is.
    query(|address, length| unsafe { winsock::getsockname(socket as SOCKET, address, length) }).map(|found| found.1)
}

pub fn peer_address(socket: c_int) -> io::Result<Address> {
    // SAFETY: the call is told how much room there is.
    query(|address, length| unsafe { winsock::getpeername(socket as SOCKET, address, length) }).map(|found| found.1)
}

pub fn option(socket: c_int, level: c_int, name: c_int, size: usize) -> io::Result<Vec<u8>> {
    let (mut bytes, mut length) = (vec![0; size], clamped(size));
    // SAFETY: the call is told how much room there is.
    checked(unsafe { winsock::getsockopt(socket as SOCKET, level, name, bytes.as_mut_ptr(), &mut length) })?;
    bytes.truncate(length as usize);
    Ok(bytes)
}

pub fn number_option(socket: c_int, level: c_int, name: c_int) -> io::Result<c_int> {
    // Some options fill only one byte.
    let bytes = option(socket, level, name, size_of::<c_int>())?;
    Ok(bytes.iter().rfold(0, |number, byte| number << 8 | c_int::from(*byte)))
}

pub fn set_option(socket: c_int, level: c_int, name: c_int, value: &[u8]) -> io::Result<c_int> {
    // SAFETY: the system reads only within the slice.
    checked(unsafe { winsock::setsockopt(socket as SOCKET, level, name, value.as_ptr(), clamped(value.len())) })
}

pub fn send(socket: c_int, bytes: &[u8], flags: c_int, to: Option<&Address>) -> io::Result<usize> {
    let (socket, start, size) = (socket as SOCKET, bytes.as_ptr(), clamped(bytes.len()));
    // SAFETY: the system reads only within the slice and the address.
    let count = checked(unsafe {
        match to.map(Address::parts) {
            Some((address, length)) => winsock::sendto(socket, start, size, flags, address, length),
            None => winsock::send(socket, start, size, flags),
        }
    });
    count.map(|count| count as usize)
}

/// Replaces `bytes` with at most `most`, for which it has the capacity. Gives the sender.
pub fn receive(socket: c_int, bytes: &mut Vec<u8>, most: usize, flags: c_int) -> io::Result<Address> {
    let (socket, start, most) = (socket as SOCKET, bytes.as_mut_ptr(), clamped(most.min(bytes.capacity())));
    // SAFETY: the call is told how much room there is, and has written the bytes that it counts.
    unsafe {
        let (count, sender) = query(|address, length| winsock::recvfrom(socket, start, most, flags, address, length))?;
        bytes.set_len(most.min(count) as usize);
        Ok(sender)
    }
}
