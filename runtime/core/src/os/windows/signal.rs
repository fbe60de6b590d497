//! Signal handlers, through the C runtime. That calls those for Ctrl-C and Ctrl-Break in a new thread.

use std::io;
use std::ptr::null;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

use windows_sys::Win32::Foundation::HANDLE;
use windows_sys::Win32::Networking::WinSock::{WSAGetLastError, send};
use windows_sys::Win32::System::Threading::{CreateEventW, GetCurrentThreadId, SetEvent};

use super::runtime::_errno;
use crate::os::signal::{Disposition, note, receiving_thread, set_wakeup_file};
use crate::os::{errno_error, errno_of, file, last_errno};

/// One more than the highest signal number.
pub const LIMIT: i32 = 23;
const SIGBREAK: i32 = 21;
const KNOWN: [i32; 7] =
    [libc::SIGINT, libc::SIGILL, libc::SIGFPE, libc::SIGSEGV, libc::SIGTERM, SIGBREAK, libc::SIGABRT];

/// By signal number. The C runtime tells a handler only while replacing it, which would let a signal slip through.
static HANDLERS: [AtomicUsize; LIMIT as usize] = [const { AtomicUsize::new(libc::SIG_DFL) }; LIMIT as usize];
static IS_WAKEUP_SOCKET: AtomicBool = AtomicBool::new(false);

/// What the system calls the running thread.
pub fn thread_identifier() -> u64 {
    // SAFETY: no memory is involved.
    unsafe { GetCurrentThreadId() }.into()
}

/// Whether this is the thread that signals wake.
pub fn is_receiver() -> bool {
    receiving_thread() == Some(thread_identifier())
}

/// Each signal sets it. Nothing cuts a wait short here, so the main thread resets this, and waits for it too.
pub fn interrupt_event() -> HANDLE {
    static EVENT: OnceLock<usize> = OnceLock::new();
    // SAFETY: no memory is involved.
    *EVENT.get_or_init(|| unsafe { CreateEventW(null(), 1, 0, null()) } as usize) as HANDLE
}

pub fn wake() {
    // SAFETY: the event is never closed.
    unsafe { SetEvent(interrupt_event()) };
}

/// [`set_wakeup_file`] for a socket, which is no descriptor here.
pub fn set_wakeup_socket(socket: i32) -> i32 {
    let before = set_wakeup_file(socket);
    note_wakeup_kind(true);
    before
}

pub fn note_wakeup_kind(is_socket: bool) {
    IS_WAKEUP_SOCKET.store(is_socket, SeqCst);
}

/// Fails with a number for [`wakeup_error`].
pub fn write_wakeup(wakeup: i32, byte: u8) -> Result<(), i32> {
    if !IS_WAKEUP_SOCKET.load(SeqCst) {
        return file::write(wakeup, &[byte]).map(drop).map_err(|error| errno_of(&error).unwrap_or(0));
    }
    // SAFETY: the system reads the one byte.
    unsafe { if send(wakeup as usize, &raw const byte, 1, 0) < 0 { Err(WSAGetLastError()) } else { Ok(()) } }
}

pub fn wakeup_error(code: i32) -> io::Error {
    const FIRST_OF_SOCKETS: i32 = 10000;
    if code < FIRST_OF_SOCKETS { errno_error(code) } else { io::Error::from_raw_os_error(code) }
}

extern "C" fn on_signal(number: libc::c_int) {
    // SAFETY: the handler is this one, which the C runtime has just removed.
    unsafe { libc::signal(number, handler(Disposition::Catch)) };
    note(number);
}

fn handler(disposition: Disposition) -> libc::sighandler_t {
    match disposition {
        Disposition::Default => libc::SIG_DFL,
        Disposition::Ignore => libc::SIG_IGN,
        Disposition::Catch => on_signal as *const () as libc::sighandler_t,
    }
}

/// `None` if there is no such signal.
pub fn disposition(number: i32) -> Option<Disposition> {
    let current = KNOWN.contains(&number).then(|| HANDLERS[number as usize].load(SeqCst))?;
    [Disposition::Default, Disposition::Ignore, Disposition::Catch].into_iter().find(|known| handler(*known) == current)
}

pub fn set_disposition(number: i32, disposition: Disposition) -> io::Result<()> {
    if !KNOWN.contains(&number) {
        return Err(errno_error(libc::EINVAL));
    }
    // SAFETY: the handler does only what any thread may.
    if unsafe { libc::signal(number, handler(disposition)) } == libc::SIG_ERR as libc::sighandler_t {
        return Err(last_errno());
    }
    HANDLERS[number as usize].store(handler(disposition), SeqCst);
    Ok(())
}

/// For the calls that tell a failure from a result only by `errno`.
pub fn clear_errno() {
    // SAFETY: `errno` is this thread's.
    unsafe { *_errno() = 0 };
}
