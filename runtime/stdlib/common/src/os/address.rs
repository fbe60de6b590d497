//! The addresses of sockets, which both families lay out alike.

use std::ffi::c_int;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};

use super::sockets::abi::{self, sockaddr, sockaddr_in, sockaddr_in6, sockaddr_storage, socklen_t};

/// An address of any family, as C has it.
#[derive(Clone, Copy)]
pub struct Address {
    pub(super) storage: sockaddr_storage,
    pub(super) length: socklen_t,
}

/// Where the part begins that depends on the family.
pub(super) const HEADER: usize = std::mem::offset_of!(sockaddr, sa_data);

impl Address {
    /// Room for the system to write one.
    pub(super) fn blank() -> Address {
        // SAFETY: the structure holds only integers.
        Address { storage: unsafe { std::mem::zeroed() }, length: size_of::<sockaddr_storage>() as _ }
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
            abi::AF_INET => Some(SocketAddrV4::new(Ipv4Addr::from(word(2)?), port).into()),
            abi::AF_INET6 => {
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
                (abi::AF_INET, size_of::<sockaddr_in>())
            }
            SocketAddr::V6(address) => {
                data.extend(address.flowinfo().to_be_bytes());
                data.extend(address.ip().octets());
                data.extend(address.scope_id().to_ne_bytes());
                (abi::AF_INET6, size_of::<sockaddr_in6>())
            }
        };
        data.resize(size - HEADER, 0);
        Address::new(family, &data)
    }
}

/// What the resolver is asked for.
#[derive(Clone, Copy, Default)]
pub struct Hints {
    pub family: c_int,
    pub kind: c_int,
    pub protocol: c_int,
    pub flags: c_int,
}

/// One of the resolver's answers.
pub struct Candidate {
    pub hints: Hints,
    pub canonical_name: Vec<u8>,
    pub address: Address,
}
