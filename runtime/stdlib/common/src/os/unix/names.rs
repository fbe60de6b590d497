//! The names of hosts, services, protocols and network interfaces.

use std::ffi::{CStr, c_int};
use std::io;
use std::ptr::{null, null_mut};

use ophid_runtime::os::checked;

pub use super::address::{Candidate, Hints};
use super::files::{array_text, copy_text};
use super::sockets::Address;

/// The number of an `herror`.
pub const HOST_NOT_FOUND: c_int = 1;

pub enum Failure {
    /// One of the `EAI_` codes.
    Resolver(c_int),
    System(io::Error),
}

fn resolved(code: c_int) -> Result<(), Failure> {
    match code {
        0 => Ok(()),
        libc::EAI_SYSTEM => Err(Failure::System(io::Error::last_os_error())),
        code => Err(Failure::Resolver(code)),
    }
}

pub fn describe_failure(code: c_int) -> String {
    // SAFETY: the result is a constant text.
    String::from_utf8_lossy(&unsafe { copy_text(libc::gai_strerror(code)) }.unwrap_or_default()).into_owned()
}

pub fn addresses(host: Option<&CStr>, service: Option<&CStr>, hints: Hints) -> Result<Vec<Candidate>, Failure> {
    let [host, service] = [host, service].map(|text| text.map_or(null(), CStr::as_ptr));
    let (mut first, mut candidates) = (null_mut(), Vec::new());
    // SAFETY: zeros are empty hints. The list is copied before it is freed.
    unsafe {
        let mut wanted: libc::addrinfo = std::mem::zeroed();
        (wanted.ai_family, wanted.ai_socktype) = (hints.family, hints.kind);
        (wanted.ai_protocol, wanted.ai_flags) = (hints.protocol, hints.flags);
        resolved(libc::getaddrinfo(host, service, &wanted, &mut first))?;
        for entry in std::iter::successors(first.as_ref(), |entry| entry.ai_next.as_ref()) {
            candidates.push(Candidate {
                hints: Hints {
                    family: entry.ai_family,
                    kind: entry.ai_socktype,
                    protocol: entry.ai_protocol,
                    flags: 0,
                },
                // musl gives it unasked.
                canonical_name: (copy_text(entry.ai_canonname).filter(|_| hints.flags & libc::AI_CANONNAME != 0))
                    .unwrap_or_default(),
                address: Address::copy(entry.ai_addr, entry.ai_addrlen),
            });
        }
        libc::freeaddrinfo(first);
    }
    Ok(candidates)
}

/// The names of an address's host and service.
pub fn names(address: &Address, flags: c_int) -> Result<[Vec<u8>; 2], Failure> {
    let ((address, length), mut host, mut service) = (address.parts(), [0; 1025], [0; 32]);
    // SAFETY: the call is told the size of each.
    resolved(unsafe {
        let (host_room, service_room) = (host.len() as _, service.len() as _);
        libc::getnameinfo(address, length, host.as_mut_ptr(), host_room, service.as_mut_ptr(), service_room, flags)
    })?;
    Ok([array_text(&host), array_text(&service)])
}

pub fn host_name() -> io::Result<Vec<u8>> {
    let mut name = [0; 1024];
    // SAFETY: the buffer has that size.
    checked(unsafe { libc::gethostname(name.as_mut_ptr(), name.len()) }).map(|_| array_text(&name))
}

pub fn service_port(name: &CStr, protocol: Option<&CStr>) -> Option<u16> {
    // SAFETY: the result is read at once, under the global lock.
    let entry = unsafe { libc::getservbyname(name.as_ptr(), protocol.map_or(null(), CStr::as_ptr)).as_ref() };
    entry.map(|entry| u16::from_be(entry.s_port as u16))
}

pub fn service_name(port: u16, protocol: Option<&CStr>) -> Option<Vec<u8>> {
    // SAFETY: the result is copied at once, under the global lock.
    unsafe {
        copy_text(libc::getservbyport(port.to_be().into(), protocol.map_or(null(), CStr::as_ptr)).as_ref()?.s_name)
    }
}

pub fn protocol_number(name: &CStr) -> Option<c_int> {
    // SAFETY: the result is read at once, under the global lock.
    unsafe { libc::getprotobyname(name.as_ptr()).as_ref() }.map(|entry| entry.p_proto)
}

/// The index and the name of each.
pub fn interfaces() -> io::Result<Vec<(u32, Vec<u8>)>> {
    // SAFETY: the list ends in an entry without a name, and is copied before it is freed.
    unsafe {
        let list = libc::if_nameindex();
        if list.is_null() {
            return Err(io::Error::last_os_error());
        }
        let entries = (0..).map(|index| &*list.add(index));
        let all = entries.map_while(|entry| Some((entry.if_index, copy_text(entry.if_name)?))).collect();
        libc::if_freenameindex(list);
        Ok(all)
    }
}
