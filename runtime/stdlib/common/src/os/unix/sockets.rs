//! Calls on sockets that take addresses or buffers.

use std::ffi::c_int;
use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};
use std::ptr::null_mut;

use libc::{sockaddr, sockaddr_in, sockaddr_in6, sockaddr_storage, socklen_t};
use ophid_runtime::os::checked;

use super::calls::Plain;

/// An address of any family, as C has it.
#[derive(Clone, Copy)]
pub struct Address {
    storage: sockaddr_storage,
    length: socklen_t,
}

/// Where the part begins that depends on the family.
const HEADER: usize = std::mem::offset_of!(sockaddr, sa_data);
pub const LONGEST_PATH: usize = size_of::<libc::sockaddr_un>() - HEADER;

impl Address {
    /// Room for the system to write one.
    fn blank() -> Address {
        Address { storage: sockaddr_storage::zeroed(), length: size_of::<sockaddr_storage>() as _ }
    }

    /// `data` follows the family. What does not fit is left out.
    pub fn new(family: c_int, data: &[u8]) -> Address {
        let mut address = Address::blank();
        let data = &data[..data.len().min(size_of::<sockaddr_storage>() - HEADER)];
        (address.storage.ss_family, address.length) = (family as _, (HEADER + data.len()) as _);
        // SAFETY: the bytes fit, and any are valid there.
        unsafe { (&raw mut address.storage).cast::<u8>().add(HEADER).copy_from(data.as_ptr(), data.len()) };
        address
    }

    /// # Safety
    /// The pointer leads to an address of that length.
    pub(super) unsafe fn copy(source: *const sockaddr, length: socklen_t) -> Address {
        let mut address = Address::blank();
        address.length = address.length.min(length);
        // SAFETY: the caller's promise, and the bytes fit.
        unsafe { (&raw mut address.storage).cast::<u8>().copy_from(source.cast(), address.length as usize) };
        address
    }

    pub(super) fn parts(&self) -> (*const sockaddr, socklen_t) {
        ((&raw const self.storage).cast(), self.length)
    }

    /// `None` if the system gave no address.
    pub fn family(&self) -> Option<c_int> {
        (self.length > 0).then_some(self.storage.ss_family.into())
    }

    /// What follows the family.
    pub fn data(&self) -> &[u8] {
        let length = (self.length as usize).clamp(HEADER, size_of::<sockaddr_storage>());
        // SAFETY: the storage is plain data of at least that size.
        unsafe { &std::slice::from_raw_parts((&raw const self.storage).cast(), length)[HEADER..] }
    }

    pub fn internet(&self) -> Option<SocketAddr> {
        let data = self.data();
        let (port, word) =
            (u16::from_be_bytes(*data.first_chunk()?), |at: usize| data.get(at..)?.first_chunk().copied());
        match self.family()? {
            libc::AF_INET => Some(SocketAddrV4::new(Ipv4Addr::from(word(2)?), port).into()),
            libc::AF_INET6 => {
                let host = Ipv6Addr::from(*data.get(6..)?.first_chunk::<16>()?);
                Some(SocketAddrV6::new(host, port, u32::from_be_bytes(word(2)?), u32::from_ne_bytes(word(22)?)).into())
            }
            _ => None,
        }
    }
}

impl From<SocketAddr> for Address {
    fn from(address: SocketAddr) -> Address {
        let mut data = address.port().to_be_bytes().to_vec();
        let (family, size) = match address {
            SocketAddr::V4(address) => {
                data.extend(address.ip().octets());
                (libc::AF_INET, size_of::<sockaddr_in>())
            }
            SocketAddr::V6(address) => {
                data.extend(address.flowinfo().to_be_bytes());
                data.extend(address.ip().octets());
                data.extend(address.scope_id().to_ne_bytes());
                (libc::AF_INET6, size_of::<sockaddr_in6>())
            }
        };
        data.resize(size - HEADER, 0);
        Address::new(family, &data)
    }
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
