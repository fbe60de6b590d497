//! Numbers and addresses between their written forms and the network's.

use std::net::{Ipv4Addr, Ipv6Addr};

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use super::socket::refusal;
use crate::os::sockets::abi;
use crate::system::Int;

fn unsigned<T: TryFrom<i64>>(number: &Value) -> PyResult<T> {
    match ops::to_index(number, None)? {
        ..0 => fail!(ValueError, "Cannot convert negative int"),
        number => T::try_from(number)
            .map_err(|_| error!(OverflowError, "Python int too large for C uint{}_t", size_of::<T>() * 8)),
    }
}

/// One to four numbers in C's notation, of which the last fills the remaining bytes.
fn loose_address(text: &str) -> Option<u32> {
    let number = |part: &str| match part.as_bytes() {
        [b'0', b'x' | b'X', first, ..] if first.is_ascii_hexdigit() => u32::from_str_radix(&part[2..], 16).ok(),
        [b'0', ..] => u32::from_str_radix(part, 8).ok(),
        [b'1'..=b'9', ..] => part.parse().ok(),
        _ => None,
    };
    let parts: Vec<u32> =
        text.split(|c: char| c.is_ascii_whitespace()).next()?.split('.').map(number).collect::<Option<_>>()?;
    let (last, leading) = parts.split_last().filter(|_| parts.len() <= 4)?;
    let fits = leading.iter().all(|part| *part <= 255) && *last <= u32::MAX >> (8 * leading.len());
    fits.then(|| leading.iter().zip([24, 16, 8]).fold(*last, |address, (part, shift)| address | part << shift))
}

#[builtins("_socket")]
pub(super) mod functions {
    use super::*;

    /// Converts 16 bits between the host's byte order and the network's.
    #[def("htons(integer, /)")]
    #[def("ntohs(integer, /)")]
    fn swap_short(number: &Value) -> PyResult<u32> {
        unsigned::<u16>(number).map(|number| number.to_be().into())
    }

    /// Converts 32 bits between the host's byte order and the network's.
    #[def("htonl(integer, /)")]
    #[def("ntohl(integer, /)")]
    fn swap_long(number: &Value) -> PyResult<u32> {
        unsigned(number).map(u32::to_be)
    }

    /// The four bytes of an IPv4 address.
    #[def("inet_aton(ip_addr, /)")]
    fn inet_aton(text: &str) -> PyResult<Obj<Bytes>> {
        let Some(address) = loose_address(text) else {
            fail!(OSError, "illegal IP address string passed to inet_aton")
        };
        Ok(Bytes::from_slice(&address.to_be_bytes()))
    }

    /// The written form of an IPv4 address.
    #[def("inet_ntoa(packed_ip, /)")]
    fn inet_ntoa(packed: BytesLike) -> PyResult<String> {
        let Ok(bytes) = <[u8; 4]>::try_from(&*packed.bytes()) else {
            fail!(OSError, "packed IP wrong length");
        };
        Ok(Ipv4Addr::from(bytes).to_string())
    }

    /// The bytes of an address.
    #[def("inet_pton(af, ip, /)")]
    fn inet_pton(Int(family): Int, text: &str) -> PyResult<Obj<Bytes>> {
        let packed = match family {
            _ if text.contains('\0') => fail!(ValueError, "embedded null character"),
            abi::AF_INET => text.parse().map(|address: Ipv4Addr| Bytes::from_slice(&address.octets())),
            abi::AF_INET6 => text.parse().map(|address: Ipv6Addr| Bytes::from_slice(&address.octets())),
            _ => return Err(refusal(abi::EAFNOSUPPORT)),
        };
        packed.map_err(|_| error!(OSError, "illegal IP address string passed to inet_pton"))
    }

    /// The written form of an address.
    #[def("inet_ntop(af, packed_ip, /)")]
    fn inet_ntop(Int(family): Int, packed: BytesLike) -> PyResult<String> {
        let text = match family {
            abi::AF_INET => <[u8; 4]>::try_from(&*packed.bytes()).map(|bytes| Ipv4Addr::from(bytes).to_string()),
            abi::AF_INET6 => <[u8; 16]>::try_from(&*packed.bytes()).map(|bytes| Ipv6Addr::from(bytes).to_string()),
            _ => fail!(ValueError, "unknown address family {family}"),
        };
        text.map_err(|_| error!(ValueError, "invalid length of packed IP address string"))
    }
}
