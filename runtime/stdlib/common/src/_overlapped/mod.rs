//! `_overlapped`: completion ports, on which `asyncio` builds its loop for Windows.

mod operation;

use std::io;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV6};

use ophid_runtime::modules::NativeModule;
use ophid_runtime::os::{failure, windows};
use ophid_runtime::prelude::*;
use windows_sys::Win32::Foundation::{self as foundation, GENERIC_READ, GENERIC_WRITE};
use windows_sys::Win32::Networking::WinSock as winsock;
use windows_sys::Win32::Storage::FileSystem::{FILE_FLAG_OVERLAPPED, OPEN_EXISTING};
use windows_sys::Win32::System::Threading as threading;

use crate::os::handles::{self, Raw, Word, code_of};
use crate::os::sockets::{self, Address, abi};
use crate::os::wide::Wide;
use crate::os::{pipes, ports};
use crate::system::{self, Constants, Int, named};

pub static MODULE: NativeModule = NativeModule {
    name: "_overlapped",
    doc: "Completion ports. Use them through asyncio.",
    functions: &[functions::MEMBERS],
    types: &[&operation::OVERLAPPED],
    init: |globals| {
        sockets::start().map_err(failure)?;
        system::define(globals, system::each_constant(CONSTANTS));
        globals.insert(&"INVALID_HANDLE_VALUE".into(), Raw::INVALID.into())
    },
};

const CONSTANTS: &[Constants] = &[
    {
        use foundation::*;
        named!(
            ERROR_IO_PENDING ERROR_NETNAME_DELETED ERROR_OPERATION_ABORTED ERROR_PIPE_BUSY ERROR_PORT_UNREACHABLE
            ERROR_SEM_TIMEOUT
        )
    },
    {
        use winsock::*;
        named!(SO_UPDATE_ACCEPT_CONTEXT SO_UPDATE_CONNECT_CONTEXT TF_REUSE_SOCKET)
    },
    {
        use threading::*;
        named!(INFINITE)
    },
    ("NULL", &[0]),
];

fn system_error(code: u32) -> io::Error {
    io::Error::from_raw_os_error(code.cast_signed())
}

/// A completed operation tells of a connection's fate by other numbers than a socket does.
fn raise(code: u32) -> Raised {
    let class = match code {
        foundation::ERROR_CONNECTION_REFUSED => &exc::ConnectionRefusedError,
        foundation::ERROR_CONNECTION_ABORTED => &exc::ConnectionAbortedError,
        code => return failure(system_error(code)),
    };
    exceptions::raise_with(class, &[0.into(), windows::message(&system_error(code)).into(), Value::NONE, code.into()])
}

/// The host is written as numbers. Two items mean IPv4, and four IPv6.
fn parse_address(given: &Obj<Tuple>) -> PyResult<Address> {
    let ([host, port] | [host, port, _, _]) = &given[..] else {
        fail!(ValueError, "illegal address_as_bytes argument")
    };
    let Some(host) = host.downcast::<Str>() else { fail!(TypeError, "ConnectEx(): illegal address_as_bytes argument") };
    let (host, port) = (String::from_utf8_lossy(host.as_bytes()), Word::of(port)? as u16);
    let address = match &given[2..] {
        [flow, scope] => {
            let (flow, scope) = (Word::of(flow)?, Word::of(scope)?);
            let host = host.split('%').next().unwrap_or_default();
            host.parse().map(|host| SocketAddrV6::new(host, port, flow, scope).into())
        }
        _ => host.parse().map(|host| SocketAddr::new(IpAddr::V4(host), port)),
    };
    address.map(Address::from).map_err(|_| raise(winsock::WSAEINVAL.cast_unsigned()))
}

#[builtins("_overlapped")]
mod functions {
    use super::*;
    use crate::system::attempt;

    /// Makes a port, or has a handle's operations end at one.
    #[def("CreateIoCompletionPort(handle, port, key, concurrency, /)")]
    fn create_port(handle: Raw, port: Raw, key: Raw, Word(threads): Word) -> PyResult<Raw> {
        ports::create(handle, port, key, threads).map_err(failure)
    }

    /// The next that has ended, as (error, bytes, key, address), or None if the time runs out.
    #[def("GetQueuedCompletionStatus(port, msecs, /)")]
    fn take(port: Raw, Word(milliseconds): Word) -> PyResult<Option<Obj<Tuple>>> {
        let next = attempt(|| ports::take(port, milliseconds))?;
        Ok(next.map(|next| Tuple::of([next.error.into(), next.count.into(), next.key.into(), next.identity.into()])))
    }

    /// Adds an entry to a port's queue.
    #[def("PostQueuedCompletionStatus(port, bytes, key, address, /)")]
    fn post(port: Raw, Word(count): Word, key: Raw, identity: Raw) -> PyResult<()> {
        ports::post(port, count, key, identity).map_err(failure)
    }

    /// Has the system wait for an object, and then add an entry to a port's queue.
    #[def("RegisterWaitWithQueue(Object, CompletionPort, Overlapped, Timeout, /)")]
    fn register_wait(object: Raw, port: Raw, identity: Raw, Word(milliseconds): Word) -> PyResult<Raw> {
        ports::register_wait(object, port, identity, milliseconds).map_err(failure)
    }

    /// Ends a registered wait.
    #[def("UnregisterWait(WaitHandle, /)")]
    fn unregister_wait(registration: Raw) -> PyResult<()> {
        unregister_wait_and_tell(registration, Raw(0))
    }

    /// Ends a registered wait, and sets the event once it is gone.
    #[def("UnregisterWaitEx(WaitHandle, Event, /)")]
    fn unregister_wait_and_tell(registration: Raw, event: Raw) -> PyResult<()> {
        attempt(|| ports::unregister_wait(registration, event))
    }

    /// Makes an event.
    #[def("CreateEvent(EventAttributes, ManualReset, InitialState, Name, /)")]
    fn create_event(attributes: &Value, is_manual: bool, is_set: bool, name: &Value) -> PyResult<Raw> {
        if !attributes.is_none() {
            fail!(ValueError, "EventAttributes must be None");
        }
        handles::create_event(is_manual, is_set, handles::optional_name(name)?.as_ref()).map_err(failure)
    }

    /// Sets an event.
    #[def("SetEvent(Handle, /)")]
    fn set_event(event: Raw) -> PyResult<()> {
        handles::set_event(event).map_err(failure)
    }

    /// Clears an event.
    #[def("ResetEvent(Handle, /)")]
    fn reset_event(event: Raw) -> PyResult<()> {
        handles::reset_event(event).map_err(failure)
    }

    /// Binds a socket to any address and port.
    #[def("BindLocal(handle, family, /)")]
    fn bind(Int(socket): Int, Int(family): Int) -> PyResult<()> {
        let any: IpAddr = match family {
            abi::AF_INET => Ipv4Addr::UNSPECIFIED.into(),
            abi::AF_INET6 => Ipv6Addr::UNSPECIFIED.into(),
            _ => fail!(ValueError, "expected tuple of length 2 or 4"),
        };
        sockets::bind(socket, &SocketAddr::new(any, 0).into()).map(drop).map_err(failure)
    }

    /// Gives a datagram socket its peer.
    #[def("WSAConnect(client_handle, address_as_bytes, /)")]
    fn connect(Int(socket): Int, address: &Obj<Tuple>) -> PyResult<()> {
        let address = parse_address(address)?;
        attempt(|| sockets::connect(socket, &address)).map(drop)
    }

    /// Opens the client's end of a pipe.
    #[def("ConnectPipe(addr, /)")]
    fn connect_pipe(name: Wide) -> PyResult<Raw> {
        let how = [GENERIC_READ | GENERIC_WRITE, 0, OPEN_EXISTING, FILE_FLAG_OVERLAPPED];
        ophid_runtime::os::blocking(|| pipes::open(&name, how, Raw(0)))?.map_err(|error| raise(code_of(&error)))
    }

    /// The system's words for an error.
    #[def("FormatMessage(error_code, /)")]
    fn describe(Word(code): Word) -> String {
        match windows::message(&system_error(code)) {
            unknown if unknown.starts_with("Windows Error 0x") => format!("unknown error code {code}"),
            words => words + ".",
        }
    }
}
