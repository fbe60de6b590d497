//! The process's signals, its end, and the machine that it runs on.

use std::os::windows::io::AsRawHandle;
use std::thread::JoinHandle;

use windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT;
use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};
use windows_sys::Win32::System::Threading::GetThreadId;

use super::signal::{self, Disposition};

/// `sys.platform`
pub const PLATFORM: &str = "win32";

/// Skips the C runtime's exit handlers, which would only give memory back.
pub fn exit(status: i32) -> ! {
    // SAFETY: no memory is involved.
    unsafe { libc::_exit(status) }
}

/// Makes an exception of Ctrl-C.
pub fn handle_signals() {
    signal::receive_here();
    _ = signal::set_disposition(libc::SIGINT, Disposition::Catch);
}

/// This status tells `cmd.exe` to stop its script too.
pub fn exit_interrupted() -> ! {
    exit(STATUS_CONTROL_C_EXIT)
}

/// The bytes of memory and swap.
pub fn memory_size() -> Option<usize> {
    let mut machine = MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: the structure has the size that it states.
    let is_known = unsafe { GlobalMemoryStatusEx(&raw mut machine) } != 0;
    is_known.then(|| machine.ullTotalPageFile.max(machine.ullTotalPhys) as usize)
}

/// What [`thread_identifier`](signal::thread_identifier) gives in that thread.
pub(crate) fn identifier_of(thread: &JoinHandle<()>) -> u64 {
    // SAFETY: the handle is open.
    unsafe { GetThreadId(thread.as_raw_handle()) }.into()
}

/// No process forks here.
pub fn around_each_fork(_before: extern "C" fn(), _after: extern "C" fn()) {}
