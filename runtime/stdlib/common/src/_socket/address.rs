//! Addresses between Python's tuples and C's structures.

use std::ffi::{CString, c_int};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::codecs;
use ophid_runtime::exec::lock;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::os::names::{self, Failure, Hints};
use crate::os::sockets::{Address, abi};

/// Runs a query of the resolver, which may take long.
pub fn ask<T>(query: impl FnOnce() -> Result<T, Failure> + Send) -> PyResult<T> {
    lock::released(query).map_err(|error| match error {
        Failure::Resolver(code) => {
            super::RESOLVER_ERROR.raise_with(&[code.into(), names::describe_failure(code).into()])
        }
        #[cfg(unix)]
        Failure::System(error) => ophid_runtime::os::failure(error),
    })
}

pub fn host_name(host: &Value) -> PyResult<CString> {
    let bytes = match (host.downcast::<Str>(), BytesLike::find(host)?) {
        (Some(text), _) if text.is_ascii() => text.as_bytes().to_vec(),
        (Some(text), _) => codecs::encode(text, "idna", "strict")?.as_slice().to_vec(),
        (_, Some(bytes)) => bytes.bytes().to_vec(),
        _ => fail!(TypeError, "str, bytes or bytearray expected, not {}", host.type_name()),
    };
    CString::new(bytes).map_err(|_| error!(TypeError, "host name must not contain null character"))
}

/// The first address of a host, with no port.
pub fn resolve(host: &CString, family: c_int) -> PyResult<SocketAddr> {
    let literal = match host.as_bytes() {
        b"" if family == abi::AF_INET6 => Some(Ipv6Addr::UNSPECIFIED.into()),
        b"" => Some(Ipv4Addr::UNSPECIFIED.into()),
        b"<broadcast>" => Some(Ipv4Addr::BROADCAST.into()),
        _ => host.to_str().ok().and_then(|host| host.parse().ok()),
    };
    let suits = |ip: &IpAddr| family == abi::AF_UNSPEC || ip.is_ipv6() == (family == abi::AF_INET6);
    if let Some(ip) = literal.filter(suits) {
        return Ok(SocketAddr::new(ip, 0));
    }
    let candidates = ask(|| names::addresses(Some(host), None, Hints { family, ..Hints::default() }))?;
    let first = candidates.first().and_then(|candidate| candidate.address.internet());
    first.ok_or_else(|| error!(OSError, "unknown address family"))
}

fn internet(given: &Value, family: c_int, function: &str) -> PyResult<Address> {
    let (name, most, form) = match family {
        abi::AF_INET => ("AF_INET", 2, "a pair (host, port)"),
        _ => ("AF_INET6", 4, "a tuple (host, port[, flowinfo[, scopeid]])"),
    };
    let Some(items) = given.downcast::<Tuple>() else {
        fail!(TypeError, "{function}(): {name} address must be tuple, not {}", given.type_name());
    };
    if !(2..=most).contains(&items.len()) {
        fail!(TypeError, "{name} address must be {form}");
    }
    let number = |index: usize| items.get(index).map_or(Ok(0), |item| ops::to_index(item, None));
    let (host, port, flow, scope) = (host_name(&items[0])?, number(1)?, number(2)?, number(3)?);
    let Ok(port) = u16::try_from(port) else { fail!(OverflowError, "{function}(): port must be 0-65535.") };
    if !(0..1 << 20).contains(&flow) {
        fail!(OverflowError, "{function}(): flowinfo must be 0-1048575.");
    }
    let mut address = resolve(&host, family)?;
    address.set_port(port);
    if let SocketAddr::V6(address) = &mut address {
        address.set_flowinfo(flow as u32);
        address.set_scope_id(if items.len() == 4 { scope as u32 } else { address.scope_id() });
    }
    Ok(address.into())
}

#[cfg(unix)]
fn local(given: &Value) -> PyResult<Address> {
    use ophid_runtime::os::path;

    let mut name = match given.downcast::<Str>() {
        Some(text) => path::encode(text)?,
        None => BytesLike::of(given)?.bytes().to_vec(),
    };
    // A name that starts with a zero is in Linux's abstract namespace, and is no file.
    if name.first().is_some_and(|first| *first != 0) {
        name.truncate(memchr::memchr(0, &name).unwrap_or(name.len()));
        name = path::resolve(&Bytes::from_vec(name).into())?.into_bytes_with_nul();
    }
    if name.len() > crate::os::sockets::LONGEST_PATH {
        fail!(OSError, "AF_UNIX path too long");
    }
    Ok(Address::new(abi::AF_UNIX, &name))
}

pub fn parse(given: &Value, family: c_int, function: &str) -> PyResult<Address> {
    match family {
        abi::AF_INET | abi::AF_INET6 => internet(given, family, function),
        #[cfg(unix)]
        abi::AF_UNIX => local(given),
        _ => fail!(OSError, "{function}(): bad family"),
    }
}

pub fn describe(address: &Address) -> PyResult {
    let data = address.data();
    Ok(match (address.family(), address.internet()) {
        (None, _) => Value::NONE,
        (_, Some(SocketAddr::V4(address))) => (address.ip().to_string(), u32::from(address.port())).into(),
        (_, Some(SocketAddr::V6(address))) => {
            let (host, port) = (address.ip().to_string().into(), u32::from(address.port()).into());
            Tuple::of([host, port, address.flowinfo().into(), address.scope_id().into()]).into()
        }
        #[cfg(unix)]
        (Some(abi::AF_UNIX), _) if cfg!(target_os = "linux") && data.first() == Some(&0) => {
            Bytes::from_slice(data).into()
        }
        #[cfg(unix)]
        (Some(abi::AF_UNIX), _) => crate::system::decode(data.split(|byte| *byte == 0).next().unwrap_or_default())?,
        // Windows leaves the length as it was where it has no address to give.
        #[cfg(windows)]
        (Some(abi::AF_UNSPEC), _) => (abi::AF_UNSPEC, Bytes::from_slice(&[0; 14])).into(),
        (Some(family), _) => (family, Bytes::from_slice(data)).into(),
    })
}
