//! Calls on sockets that take addresses or buffers.

use std::ffi::c_int;
use std::io;
use std::ptr::null_mut;

/// The constants and the structures of sockets.
pub use libc as abi;
use libc::{sockaddr, socklen_t};
use ophid_runtime::os::checked;
pub use ophid_runtime::os::file::{close, close_on_exec as keep_private};

pub use super::address::Address;
use super::address::HEADER;
pub use super::calls::{listen, shutdown};
pub use super::files::set_blocking;
use super::files::{self, Control};

pub const LONGEST_PATH: usize = size_of::<libc::sockaddr_un>() - HEADER;
/// How `connect` fails on a socket that does not block, when it has begun.
pub const CONNECTING: c_int = libc::EINPROGRESS;

pub fn open(family: c_int, kind: c_int, protocol: c_int) -> io::Result<c_int> {
    super::calls::socket(family, kind, protocol).map(|socket| socket as c_int)
}

pub fn duplicate(socket: c_int) -> io::Result<c_int> {
    files::control(socket, Control::Duplicate, 0)
}

pub fn bind(socket: c_int, address: &Address) -> io::Result<c_int> {
    // SAFETY: the address has that length.
    checked(unsafe { libc::bind(socket, address.parts().0, address.length) })
}

pub fn connect(socket: c_int, address: &Address) -> io::Result<c_int> {
    // SAFETY: the address has that length.
    checked(unsafe { libc::connect(socket, address.parts().0, address.length) })
}

type Query = unsafe extern "C" fn(c_int, *mut sockaddr, *mut socklen_t) -> c_int;

fn query(call: Query, socket: c_int) -> io::Result<(c_int, Address)> {
    let mut address = Address::blank();
    // SAFETY: the call is told how much room there is.
    let result = checked(unsafe { call(socket, (&raw mut address.storage).cast(), &mut address.length) })?;
    Ok((result, address))
}

pub fn accept(socket: c_int) -> io::Result<(c_int, Address)> {
    query(libc::accept, socket)
}

pub fn own_address(socket: c_int) -> io::Result<Address> {
    query(libc::getsockname, socket).map(|(_, address)| address)
}

pub fn peer_address(socket: c_int) -> io::Result<Address> {
    query(libc::getpeername, socket).map(|(_, address)| address)
}

pub fn option(socket: c_int, level: c_int, name: c_int, size: usize) -> io::Result<Vec<u8>> {
    let (mut bytes, mut length) = (vec![0; size], size as socklen_t);
    // SAFETY: the call is told how much room there is.
    checked(unsafe { libc::getsockopt(socket, level, name, bytes.as_mut_ptr().cast(), &mut length) })?;
    bytes.truncate(length as usize);
    Ok(bytes)
}

pub fn number_option(socket: c_int, level: c_int, name: c_int) -> io::Result<c_int> {
    let mut bytes = option(socket, level, name, size_of::<c_int>())?;
    bytes.resize(size_of::<c_int>(), 0);
    Ok(c_int::from_ne_bytes(bytes.try_into().unwrap_or_default()))
}

pub fn set_option(socket: c_int, level: c_int, name: c_int, value: &[u8]) -> io::Result<c_int> {
    // SAFETY: the system reads only within the slice.
    checked(unsafe { libc::setsockopt(socket, level, name, value.as_ptr().cast(), value.len() as _) })
}

pub fn send(socket: c_int, bytes: &[u8], flags: c_int, to: Option<&Address>) -> io::Result<usize> {
    let (address, length) = to.map_or((std::ptr::null(), 0), Address::parts);
    // SAFETY: the system reads only within the slice and the address.
    checked(unsafe { libc::sendto(socket, bytes.as_ptr().cast(), bytes.len(), flags, address, length) })
        .map(isize::cast_unsigned)
}

/// Replaces `bytes` with at most `most`, for which it has the capacity. Gives the sender.
pub fn receive(socket: c_int, bytes: &mut Vec<u8>, most: usize, flags: c_int) -> io::Result<Address> {
    let (mut sender, most) = (Address::blank(), most.min(bytes.capacity()));
    // With this flag the count may be of bytes that were not stored.
    if flags & libc::MSG_TRUNC != 0 {
        bytes.resize(most, 0);
    }
    // SAFETY: the call is told how much room there is, and has written the bytes that it counts.
    unsafe {
        let address = (&raw mut sender.storage).cast();
        let count =
            checked(libc::recvfrom(socket, bytes.as_mut_ptr().cast(), most, flags, address, &mut sender.length))?;
        bytes.set_len(most.min(count as usize));
    }
    Ok(sender)
}

/// An item of ancillary data: its level, its type and its bytes.
pub type Ancillary = (c_int, c_int, Vec<u8>);

pub struct Message {
    pub bytes: Vec<u8>,
    pub ancillary: Vec<Ancillary>,
    pub flags: c_int,
    pub address: Option<Address>,
}

/// The size of an item of ancillary data, without and with the padding after it.
pub fn ancillary_sizes(length: u32) -> (usize, usize) {
    // SAFETY: both only compute.
    unsafe { (libc::CMSG_LEN(length) as usize, libc::CMSG_SPACE(length) as usize) }
}

fn header(part: &mut libc::iovec, control: &mut [u8], address: Option<&mut Address>) -> libc::msghdr {
    // SAFETY: the structure holds only integers and pointers.
    let mut header: libc::msghdr = unsafe { std::mem::zeroed() };
    (header.msg_iov, header.msg_iovlen, header.msg_controllen) = (part, 1, control.len() as _);
    header.msg_control = if control.is_empty() { null_mut() } else { control.as_mut_ptr().cast() };
    if let Some(address) = address {
        (header.msg_name, header.msg_namelen) = ((&raw mut address.storage).cast(), address.length);
    }
    header
}

pub fn send_message(socket: c_int, message: &Message) -> io::Result<usize> {
    let mut control = Vec::new();
    for (level, kind, data) in &message.ancillary {
        let (start, (length, space)) = (control.len(), ancillary_sizes(data.len() as u32));
        control.resize(start + space, 0);
        control[start + length - data.len()..][..data.len()].copy_from_slice(data);
        // SAFETY: an item's header holds only integers, and the item begins with room for it.
        unsafe {
            let mut item: libc::cmsghdr = std::mem::zeroed();
            (item.cmsg_len, item.cmsg_level, item.cmsg_type) = (length as _, *level, *kind);
            control[start..].as_mut_ptr().cast::<libc::cmsghdr>().write_unaligned(item);
        }
    }
    let mut part = libc::iovec { iov_base: message.bytes.as_ptr().cast_mut().cast(), iov_len: message.bytes.len() };
    let mut address = message.address;
    let header = header(&mut part, &mut control, address.as_mut());
    // SAFETY: everything that the header points to outlives the call, which only reads it.
    checked(unsafe { libc::sendmsg(socket, &header, message.flags) }).map(isize::cast_unsigned)
}

pub fn receive_message(socket: c_int, most: usize, ancillary_room: usize, flags: c_int) -> io::Result<Message> {
    let (mut bytes, mut control, mut sender) = (vec![0; most], vec![0; ancillary_room], Address::blank());
    let mut part = libc::iovec { iov_base: bytes.as_mut_ptr().cast(), iov_len: most };
    let mut header = header(&mut part, &mut control, Some(&mut sender));
    // SAFETY: everything that the header points to outlives the call, which is told the size of each.
    let count = checked(unsafe { libc::recvmsg(socket, &mut header, flags) })?;
    bytes.truncate(count as usize);
    control.truncate(header.msg_controllen as _);
    sender.length = header.msg_namelen;
    let (mut ancillary, mut rest, data_start) = (Vec::new(), &control[..], ancillary_sizes(0).0);
    while rest.len() >= data_start {
        // SAFETY: there are enough bytes for an item's header, which holds only integers.
        let item = unsafe { rest.as_ptr().cast::<libc::cmsghdr>().read_unaligned() };
        let data = rest.get(data_start..rest.len().min(item.cmsg_len as _)).unwrap_or_default();
        ancillary.push((item.cmsg_level, item.cmsg_type, data.to_vec()));
        rest = rest.get(ancillary_sizes(data.len() as u32).1..).unwrap_or_default();
    }
    Ok(Message { bytes, ancillary, flags: header.msg_flags, address: Some(sender) })
}
