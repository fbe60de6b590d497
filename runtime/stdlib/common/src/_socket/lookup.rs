//! Looks up hosts, services, protocols and network interfaces.

use std::ffi::CString;
use std::net::SocketAddr;

use ophid_runtime::codecs;
use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::failure;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use super::address::{self, ask};
use crate::os::names::{self, Candidate, Hints};
use crate::os::sockets::abi;
use crate::system::{self, Int, decode};

fn plain_text(text: Option<&Obj<Str>>) -> PyResult<Option<CString>> {
    text.map(|text| system::encode(text.as_value())).transpose()
}

/// Whether IDNA would leave the name as it is.
fn is_plain(host: &[u8]) -> bool {
    host.is_ascii() && (host.is_empty() || host.split(|byte| *byte == b'.').all(|label| (1..64).contains(&label.len())))
}

fn describe(Candidate { hints, canonical_name, address }: &Candidate) -> PyResult {
    let (name, address) = (decode(canonical_name)?, address::describe(address)?);
    Ok(Tuple::of([hints.family.into(), hints.kind.into(), hints.protocol.into(), name, address]).into())
}

/// The name, the aliases and the addresses of a host.
fn host_entry(name: &[u8], addresses: impl Iterator<Item = SocketAddr>) -> PyResult {
    let addresses: Vec<Value> = addresses.map(|address| address.ip().to_string().into()).collect();
    Ok((decode(name)?, Vec::new(), addresses).into())
}

#[builtins("_socket")]
pub(super) mod functions {
    use super::*;

    /// The ways to reach a service, each as (family, type, proto, canonname, sockaddr).
    #[def("getaddrinfo(host, port, family=0, type=0, proto=0, flags=0)")]
    fn getaddrinfo(
        host: &Value,
        port: &Value,
        family: Int,
        kind: Int,
        protocol: Int,
        flags: Int,
    ) -> PyResult<Vec<Value>> {
        let name = match host.downcast::<Str>() {
            Some(text) if is_plain(text.as_bytes()) => Some(address::host_name(host)?),
            Some(text) => Some(address::host_name(codecs::encode(text, "idna", "strict")?.as_value())?),
            None if host.downcast::<Bytes>().is_some() => Some(address::host_name(host)?),
            None if host.is_none() => None,
            None => fail!(TypeError, "getaddrinfo() argument 1 must be string or None"),
        };
        let service = match ops::find_index(port)? {
            Some(number) => Some(system::encode(ops::str(&ophid_runtime::types::int::to_exact(&number))?.as_value())?),
            None if port.downcast::<Str>().is_some() || port.downcast::<Bytes>().is_some() => {
                Some(system::encode(port)?)
            }
            None if port.is_none() => None,
            None => fail!(OSError, "Int or String expected"),
        };
        audit("socket.getaddrinfo", &[host.clone(), port.clone(), family.0.into(), kind.0.into(), protocol.0.into()])?;
        let hints = Hints { family: family.0, kind: kind.0, protocol: protocol.0, flags: flags.0 };
        ask(|| names::addresses(name.as_deref(), service.as_deref(), hints))?.iter().map(describe).collect()
    }

    /// The names of an address's host and port.
    #[def("getnameinfo(sockaddr, flags, /)")]
    fn getnameinfo(given: &Obj<Tuple>, Int(flags): Int) -> PyResult<(Value, Value)> {
        let Some(host) = given.first() else { fail!(TypeError, "getnameinfo(): illegal sockaddr argument") };
        let (host, hints) = (address::host_name(host)?, Hints { flags: abi::AI_NUMERICHOST, ..Hints::default() });
        let family = ask(|| names::addresses(Some(&host), None, hints))?.first().map_or(0, |first| first.hints.family);
        if family == abi::AF_INET && given.len() > 2 {
            fail!(OSError, "IPv4 sockaddr must be 2 tuple");
        }
        let address = address::parse(given.as_value(), family, "getnameinfo")?;
        let [host, service] = ask(|| names::names(&address, flags))?;
        Ok((decode(&host)?, decode(&service)?))
    }

    /// The name of this machine.
    #[def("gethostname()")]
    fn gethostname() -> PyResult {
        decode(&names::host_name().map_err(failure)?)
    }

    /// The IPv4 address of a host.
    #[def("gethostbyname(host, /)")]
    fn gethostbyname(host: &Value) -> PyResult<String> {
        audit("socket.gethostbyname", std::slice::from_ref(host))?;
        address::resolve(&address::host_name(host)?, abi::AF_INET).map(|address| address.ip().to_string())
    }

    /// The canonical name of a host, an empty list of aliases, and its IPv4 addresses.
    #[def("gethostbyname_ex(host, /)")]
    fn gethostbyname_ex(host: &Value) -> PyResult {
        audit("socket.gethostbyname", std::slice::from_ref(host))?;
        let hints = Hints { family: abi::AF_INET, kind: abi::SOCK_STREAM, protocol: 0, flags: abi::AI_CANONNAME };
        let host = address::host_name(host)?;
        let found = ask(|| names::addresses(Some(&host), None, hints))?;
        let name = found.first().map_or(host.as_bytes(), |first| &first.canonical_name);
        host_entry(name, found.iter().filter_map(|candidate| candidate.address.internet()))
    }

    /// The name of the host that has an address, an empty list of aliases, and the address.
    #[def("gethostbyaddr(host, /)")]
    fn gethostbyaddr(host: &Value) -> PyResult {
        audit("socket.gethostbyaddr", std::slice::from_ref(host))?;
        let address = address::resolve(&address::host_name(host)?, abi::AF_UNSPEC)?;
        let Some([name, _]) = ask(|| names::names(&address.into(), abi::NI_NAMEREQD)).unless(&exc::OSError)? else {
            return Err(crate::_socket::HOST_ERROR.raise_with(&[names::HOST_NOT_FOUND.into(), "Unknown host".into()]));
        };
        host_entry(&name, [address].into_iter())
    }

    /// The port of a service.
    #[def("getservbyname(servicename, protocolname=..., /)")]
    fn getservbyname(name: &Obj<Str>, protocol: Option<&Obj<Str>>) -> PyResult<u32> {
        let port = names::service_port(&system::encode(name.as_value())?, plain_text(protocol)?.as_deref());
        port.map(u32::from).ok_or_else(|| error!(OSError, "service/proto not found"))
    }

    /// The service at a port.
    #[def("getservbyport(port, protocolname=..., /)")]
    fn getservbyport(Int(port): Int, protocol: Option<&Obj<Str>>) -> PyResult {
        let Ok(port) = u16::try_from(port) else { fail!(OverflowError, "getservbyport: port must be 0-65535.") };
        let name = names::service_name(port, plain_text(protocol)?.as_deref());
        decode(&name.ok_or_else(|| error!(OSError, "port/proto not found"))?)
    }

    /// The number of a protocol.
    #[def("getprotobyname(name, /)")]
    fn getprotobyname(name: &Obj<Str>) -> PyResult<i32> {
        names::protocol_number(&system::encode(name.as_value())?).ok_or_else(|| error!(OSError, "protocol not found"))
    }

    /// The index and the name of each network interface.
    #[def("if_nameindex()")]
    fn if_nameindex() -> PyResult<Vec<Value>> {
        let interfaces = names::interfaces().map_err(failure)?;
        interfaces.into_iter().map(|(index, name)| Ok((index, decode(&name)?).into())).collect()
    }

    /// The index of a network interface.
    #[def("if_nametoindex(oname, /)")]
    fn if_nametoindex(name: &Value) -> PyResult<u32> {
        let name = system::encode(name)?;
        let found = names::interfaces().map_err(failure)?.into_iter().find(|found| found.1 == name.as_bytes());
        found.map(|found| found.0).ok_or_else(|| system::numbered_error(libc::ENODEV))
    }

    /// The name of a network interface.
    #[def("if_indextoname(if_index, /)")]
    fn if_indextoname(index: i64) -> PyResult {
        let found = names::interfaces().map_err(failure)?.into_iter().find(|found| i64::from(found.0) == index);
        decode(&found.ok_or_else(|| system::numbered_error(libc::ENXIO))?.1)
    }
}
