//! The names of hosts, services, protocols and network interfaces.

use std::ffi::{CStr, c_int};
use std::io;
use std::ptr::{null, null_mut};

use ophid_runtime::os::path;
use ophid_runtime::os::windows::succeeded;
use windows_sys::Win32::NetworkManagement::IpHelper as helper;
use windows_sys::Win32::Networking::WinSock as winsock;
use windows_sys::Win32::System::SystemInformation::{ComputerNamePhysicalDnsHostname, GetComputerNameExW};

use super::handles::unless_code;
use super::wide::until_zero;
use crate::os::address::Address;
pub use crate::os::address::{Candidate, Hints};

/// The number of an `herror`.
pub const HOST_NOT_FOUND: c_int = winsock::WSAHOST_NOT_FOUND;

pub enum Failure {
    /// One of the `EAI_` codes.
    Resolver(c_int),
}

fn resolved(code: c_int) -> Result<(), Failure> {
    if code == 0 { Ok(()) } else { Err(Failure::Resolver(code)) }
}

/// Python's words on Windows, whatever the reason.
pub fn describe_failure(_code: c_int) -> String {
    "getaddrinfo failed".to_owned()
}

fn pointer(text: Option<&CStr>) -> *const u8 {
    text.map_or(null(), |text| text.as_ptr().cast())
}

/// # Safety
/// It is null, or leads to a text that ends in a zero.
unsafe fn copy_text(text: *const u8) -> Option<Vec<u8>> {
    // SAFETY: the caller's promise.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text.cast()) }.to_bytes().to_vec())
}

pub fn addresses(host: Option<&CStr>, service: Option<&CStr>, hints: Hints) -> Result<Vec<Candidate>, Failure> {
    let Hints { family: ai_family, kind: ai_socktype, protocol: ai_protocol, flags: ai_flags } = hints;
    let wanted = winsock::ADDRINFOA { ai_family, ai_socktype, ai_protocol, ai_flags, ..Default::default() };
    let mut first = null_mut();
    // SAFETY: the texts end in zeros. The list is copied before it is freed.
    unsafe {
        resolved(winsock::getaddrinfo(pointer(host), pointer(service), &wanted, &mut first))?;
        let entries = std::iter::successors(first.as_ref(), |entry| entry.ai_next.as_ref());
        let candidates = entries.map(|entry| Candidate {
            hints: Hints { family: entry.ai_family, kind: entry.ai_socktype, protocol: entry.ai_protocol, flags: 0 },
            canonical_name: copy_text(entry.ai_canonname).unwrap_or_default(),
            address: Address::copy(entry.ai_addr, entry.ai_addrlen as _),
        });
        let candidates = candidates.collect();
        winsock::freeaddrinfo(first);
        Ok(candidates)
    }
}

/// The names of an address's host and service.
pub fn names(address: &Address, flags: c_int) -> Result<[Vec<u8>; 2], Failure> {
    let ((address, length), mut host, mut service) = (address.parts(), [0; 1025], [0; 32]);
    let (host_room, service_room) = (host.len() as u32, service.len() as u32);
    // SAFETY: the call is told the size of each.
    resolved(unsafe {
        winsock::GetNameInfoW(address, length, host.as_mut_ptr(), host_room, service.as_mut_ptr(), service_room, flags)
    })?;
    Ok([path::from_wide(until_zero(&host)), path::from_wide(until_zero(&service))])
}

pub fn host_name() -> io::Result<Vec<u8>> {
    let mut name = [0; 256];
    let mut room = name.len() as u32;
    // SAFETY: the buffer has that size.
    succeeded(unsafe { GetComputerNameExW(ComputerNamePhysicalDnsHostname, name.as_mut_ptr(), &mut room) })?;
    Ok(path::from_wide(until_zero(&name)))
}

pub fn service_port(name: &CStr, protocol: Option<&CStr>) -> Option<u16> {
    // SAFETY: the result is this thread's, and is read at once.
    let entry = unsafe { winsock::getservbyname(pointer(Some(name)), pointer(protocol)).as_ref() };
    entry.map(|entry| u16::from_be(entry.s_port as u16))
}

pub fn service_name(port: u16, protocol: Option<&CStr>) -> Option<Vec<u8>> {
    // SAFETY: the result is this thread's, and is copied at once.
    unsafe { copy_text(winsock::getservbyport(port.to_be().into(), pointer(protocol)).as_ref()?.s_name) }
}

pub fn protocol_number(name: &CStr) -> Option<c_int> {
    // SAFETY: the result is this thread's, and is read at once.
    unsafe { winsock::getprotobyname(pointer(Some(name))).as_ref() }.map(|entry| entry.p_proto.into())
}

/// The index and the name of each.
pub fn interfaces() -> io::Result<Vec<(u32, Vec<u8>)>> {
    let (mut table, mut name) = (null_mut(), [0; 257]);
    // SAFETY: the table has as many rows as it says, and is copied before it is freed. The name has that size.
    unsafe {
        unless_code(helper::GetIfTable2Ex(helper::MibIfTableRaw, &mut table))?;
        let rows = (&raw const (*table).Table).cast::<helper::MIB_IF_ROW2>();
        let all = std::slice::from_raw_parts(rows, (*table).NumEntries as usize).iter().map(|row| {
            unless_code(helper::ConvertInterfaceLuidToNameW(&row.InterfaceLuid, name.as_mut_ptr(), name.len()))?;
            Ok((row.InterfaceIndex, path::from_wide(until_zero(&name))))
        });
        let all = all.collect();
        helper::FreeMibTable(table.cast());
        all
    }
}
