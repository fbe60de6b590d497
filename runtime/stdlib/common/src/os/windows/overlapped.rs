//! Input and output that goes on after its call has returned.
//!
//! The system never sees an object's memory. An operation owns its buffer, and that outlives the operation if it must.

use std::ffi::c_int;
use std::io;
use std::ptr::{NonNull, null, null_mut};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, OnceLock, PoisonError};

use ophid_runtime::os::windows::succeeded;
use windows_sys::Win32::Foundation::{
    ERROR_IO_INCOMPLETE, ERROR_IO_PENDING, ERROR_MORE_DATA, ERROR_NOT_FOUND, GetLastError, STATUS_PENDING,
};
use windows_sys::Win32::Networking::WinSock::{self as winsock, SOCKET, WSABUF};
use windows_sys::Win32::Storage::FileSystem::{ReadFile, WriteFile};
use windows_sys::Win32::System::IO::{CancelIoEx, GetOverlappedResult, OVERLAPPED};
use windows_sys::Win32::System::Pipes::ConnectNamedPipe;
use windows_sys::core::GUID;

use super::handles::{Owned, Raw, code_of};
use super::sockets::checked;
use crate::os::address::Address;

/// `AcceptEx` wants this much for each of the two addresses.
const ADDRESS_ROOM: u32 = size_of::<winsock::SOCKADDR_IN6>() as u32 + 16;

/// What to do with a handle. A vector that receives is empty, and comes with how much of its capacity to fill.
pub enum Request {
    Read(Vec<u8>, u32),
    Write(Vec<u8>),
    Receive { into: Vec<u8>, most: u32, flags: u32, notes_sender: bool },
    Send { bytes: Vec<u8>, flags: u32, to: Option<Address> },
    Accept(Raw),
    Connect(Address),
    Disconnect { flags: u32 },
    Transmit { file: Raw, offset: [u32; 2], count: u32, count_per_send: u32, flags: u32 },
    WaitForClient,
}

/// Everything that the system may use until the operation ends.
#[repr(C)]
struct Memory {
    overlapped: OVERLAPPED,
    bytes: Vec<u8>,
    /// How many of the bytes the system may fill.
    room: u32,
    address: Address,
    flags: u32,
    count: u32,
    event: Option<Owned>,
}

/// A box that the system too may write to.
struct Lent(NonNull<Memory>);

// SAFETY: one thread fills the memory before the start. After that, threads only read it, once the system has finished.
unsafe impl Send for Lent {}
// SAFETY: the same.
unsafe impl Sync for Lent {}

impl Lent {
    fn overlapped(&self) -> *mut OVERLAPPED {
        self.0.as_ptr().cast()
    }

    fn is_busy(&self) -> bool {
        // SAFETY: the memory lives, and the system writes the status whole, and last.
        unsafe { AtomicUsize::from_ptr(&raw mut (*self.overlapped()).Internal) }.load(SeqCst) == STATUS_PENDING as usize
    }

    /// # Safety
    /// The system has finished with it, and it is not used again.
    unsafe fn free(&self) {
        // SAFETY: it came from a box, and the caller promises the rest.
        drop(unsafe { Box::from_raw(self.0.as_ptr()) });
    }
}

/// The memory of operations that were dropped before the system had finished cancelling them.
static ABANDONED: Mutex<Vec<Lent>> = Mutex::new(Vec::new());

/// One operation, which is started at most once.
pub struct Operation {
    memory: Lent,
    event: Raw,
    is_claimed: AtomicBool,
    /// The handle, and the error if the system refused at once.
    started: OnceLock<(Raw, Option<u32>)>,
}

/// A function that Winsock gives out only for a socket.
///
/// # Safety
/// `F` is the type of the function with that identifier.
unsafe fn extension<F>(socket: SOCKET, identifier: GUID) -> io::Result<F> {
    let (mut function, mut count) = (None::<F>, 0);
    let (input, output) = ((&raw const identifier).cast(), (&raw mut function).cast());
    let (command, sizes) = (winsock::SIO_GET_EXTENSION_FUNCTION_POINTER, [size_of::<GUID>(), size_of::<F>()]);
    // SAFETY: the call is told both sizes, and the caller promises the type.
    checked(unsafe {
        winsock::WSAIoctl(
            socket,
            command,
            input,
            sizes[0] as u32,
            output,
            sizes[1] as u32,
            &mut count,
            null_mut(),
            None,
        )
    })?;
    function.ok_or_else(|| io::Error::from_raw_os_error(winsock::WSAEOPNOTSUPP))
}

type Connect = unsafe extern "system" fn(
    SOCKET,
    *const winsock::SOCKADDR,
    c_int,
    *const u8,
    u32,
    *mut u32,
    *mut OVERLAPPED,
) -> c_int;
type Disconnect = unsafe extern "system" fn(SOCKET, *mut OVERLAPPED, u32, u32) -> c_int;

/// # Safety
/// Nothing else uses the memory, and it stays until the operation has ended.
unsafe fn begin(memory: *mut Memory, handle: Raw, request: Request) -> io::Result<()> {
    let (socket, handle, overlapped) = (handle.0 as SOCKET, handle.get(), memory.cast::<OVERLAPPED>());
    // SAFETY: the caller's promise. Each pointer that the system keeps leads into the memory or its vector.
    unsafe {
        let lend = move |bytes: Vec<u8>, room: u32| {
            let room = room.min(bytes.capacity().try_into().unwrap_or(u32::MAX));
            let len = if bytes.is_empty() { room } else { bytes.len().try_into().unwrap_or(u32::MAX) };
            ((*memory).bytes, (*memory).room) = (bytes, room);
            WSABUF { len, buf: (*memory).bytes.as_mut_ptr() }
        };
        let (count, kept_flags) = (&raw mut (*memory).count, &raw mut (*memory).flags);
        let (address, length) = ((&raw mut (*memory).address.storage).cast(), &raw mut (*memory).address.length);
        match request {
            Request::Read(into, most) => {
                let buffer = lend(into, most);
                succeeded(ReadFile(handle, buffer.buf, buffer.len, count, overlapped))
            }
            Request::Write(bytes) => {
                let buffer = lend(bytes, 0);
                succeeded(WriteFile(handle, buffer.buf, buffer.len, count, overlapped))
            }
            Request::Receive { into, most, flags, notes_sender } => {
                let buffer = lend(into, most);
                *kept_flags = flags;
                let outcome = match notes_sender {
                    true => {
                        winsock::WSARecvFrom(socket, &buffer, 1, count, kept_flags, address, length, overlapped, None)
                    }
                    false => winsock::WSARecv(socket, &buffer, 1, count, kept_flags, overlapped, None),
                };
                checked(outcome).map(drop)
            }
            Request::Send { bytes, flags, to: None } => {
                checked(winsock::WSASend(socket, &lend(bytes, 0), 1, count, flags, overlapped, None)).map(drop)
            }
            Request::Send { bytes, flags, to: Some(to) } => {
                (*memory).address = to;
                let buffer = lend(bytes, 0);
                checked(winsock::WSASendTo(socket, &buffer, 1, count, flags, address, *length, overlapped, None))
                    .map(drop)
            }
            Request::Accept(into) => {
                let buffer = lend(vec![0; 2 * ADDRESS_ROOM as usize], 0).buf.cast();
                succeeded(winsock::AcceptEx(socket, into.0, buffer, 0, ADDRESS_ROOM, ADDRESS_ROOM, count, overlapped))
            }
            Request::Connect(to) => {
                (*memory).address = to;
                let connect = extension::<Connect>(socket, winsock::WSAID_CONNECTEX)?;
                succeeded(connect(socket, address, *length, null(), 0, null_mut(), overlapped))
            }
            Request::Disconnect { flags } => {
                succeeded(extension::<Disconnect>(socket, winsock::WSAID_DISCONNECTEX)?(socket, overlapped, flags, 0))
            }
            Request::Transmit { file, offset, count, count_per_send, flags } => {
                let place = &raw mut (*overlapped).Anonymous.Anonymous;
                ((*place).Offset, (*place).OffsetHigh) = offset.into();
                succeeded(winsock::TransmitFile(socket, file.get(), count, count_per_send, overlapped, null(), flags))
            }
            Request::WaitForClient => succeeded(ConnectNamedPipe(handle, overlapped)),
        }
    }
}

impl Operation {
    /// The system sets the event, if it is not null, at the end. It is closed with the operation.
    pub fn new(event: Raw) -> Operation {
        let memory = Memory {
            overlapped: OVERLAPPED { hEvent: event.get(), ..OVERLAPPED::default() },
            bytes: Vec::new(),
            room: 0,
            address: Address::blank(),
            flags: 0,
            count: 0,
            event: (event.0 != 0).then(|| Owned(event)),
        };
        let memory = Lent(Box::leak(Box::new(memory)).into());
        Operation { memory, event, is_claimed: AtomicBool::new(false), started: OnceLock::new() }
    }

    pub fn event(&self) -> Raw {
        self.event
    }

    /// By which a completion port names it.
    pub fn identity(&self) -> Raw {
        Raw(self.memory.overlapped() as usize)
    }

    /// Gives the system's answer, which is zero if it has already succeeded. `None` if this is not the first start.
    pub fn start(&self, handle: Raw, request: Request) -> Option<u32> {
        if self.is_claimed.swap(true, SeqCst) {
            return None;
        }
        // SAFETY: only this thread has the claim, others keep away until `started` is set, and `drop` keeps the memory.
        let code = unsafe { begin(self.memory.0.as_ptr(), handle, request) }.map_or_else(|it| code_of(&it), |()| 0);
        let is_taken = matches!(code, 0 | ERROR_IO_PENDING | ERROR_MORE_DATA);
        self.started.get_or_init(|| (handle, (!is_taken).then_some(code)));
        Some(code)
    }

    /// The error, if the system refused to start.
    pub fn refusal(&self) -> Option<u32> {
        self.started.get()?.1
    }

    /// The handle, if the system took the request.
    fn handle(&self) -> Option<Raw> {
        self.started.get().filter(|(_, refusal)| refusal.is_none()).map(|(handle, _)| *handle)
    }

    pub fn is_pending(&self) -> bool {
        self.handle().is_some() && self.memory.is_busy()
    }

    /// The number of bytes, and the error or zero.
    pub fn result(&self, waits: bool) -> (u32, u32) {
        let Some(handle) = self.handle() else { return (0, self.refusal().unwrap_or(ERROR_IO_INCOMPLETE)) };
        let mut count = 0;
        // SAFETY: the structure and the number outlive the call.
        unsafe {
            match GetOverlappedResult(handle.get(), self.memory.overlapped(), &mut count, waits.into()) {
                0 => (count, GetLastError()),
                // The handle or the event can be set for another reason.
                _ if self.memory.is_busy() => (0, ERROR_IO_INCOMPLETE),
                _ => (count, 0),
            }
        }
    }

    /// What has been read or received, and from whom. `None` until the end.
    pub fn received(&self) -> Option<(&[u8], &Address)> {
        self.handle().filter(|_| !self.memory.is_busy())?;
        // SAFETY: the system has finished, and has written the bytes that it counts.
        unsafe {
            let memory = self.memory.0.as_ref();
            let count = memory.overlapped.InternalHigh.min(memory.room as usize);
            Some((std::slice::from_raw_parts(memory.bytes.as_ptr(), count), &memory.address))
        }
    }

    /// Asks the system to stop. The operation ends later.
    pub fn cancel(&self) -> io::Result<()> {
        let Some(handle) = self.handle().filter(|_| self.memory.is_busy()) else { return Ok(()) };
        // SAFETY: the system only compares the address.
        let outcome = succeeded(unsafe { CancelIoEx(handle.get(), self.memory.overlapped()) });
        outcome.or_else(|error| if code_of(&error) == ERROR_NOT_FOUND { Ok(()) } else { Err(error) })
    }
}

impl Drop for Operation {
    fn drop(&mut self) {
        _ = self.cancel();
        let mut abandoned = ABANDONED.lock().unwrap_or_else(PoisonError::into_inner);
        for memory in abandoned.extract_if(.., |memory| !memory.is_busy()) {
            // SAFETY: the system has finished, and only the list had it.
            unsafe { memory.free() };
        }
        if self.is_pending() {
            abandoned.push(Lent(self.memory.0));
        } else {
            // SAFETY: the system has finished or never began, and this is the last use.
            unsafe { self.memory.free() };
        }
    }
}
