//! Calls about this process, its threads and its children.

use std::ffi::{c_int, c_void};
use std::io;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::ptr::{null, null_mut, with_exposed_provenance};

use ophid_runtime::os::windows::{succeeded, valid};
use ophid_runtime::os::{checked, path};
use windows_sys::Win32::Foundation::{FILETIME, HWND, LocalFree};
use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, GenerateConsoleCtrlEvent};
use windows_sys::Win32::System::Diagnostics::Debug::{GetErrorMode, SetErrorMode};
use windows_sys::Win32::System::Diagnostics::ToolHelp::*;
use windows_sys::Win32::System::LibraryLoader::*;
use windows_sys::Win32::System::Threading::*;
use windows_sys::Win32::System::WindowsProgramming::GetUserNameW;
use windows_sys::{s, w};

use super::files::copy_text;
use super::time::ticks;
use super::wide::{Wide, copy_wide, or_null, until_zero};

const ALL_PROCESSOR_GROUPS: u16 = 0xffff;

unsafe extern "C" {
    fn _wspawnve(mode: c_int, path: *const u16, arguments: *const *const u16, variables: *const *const u16) -> isize;
    fn _wsystem(command: *const u16) -> c_int;
    fn _cwait(status: *mut c_int, process: isize, action: c_int) -> isize;
}

#[link(name = "advapi32")]
unsafe extern "system" {
    #[link_name = "SystemFunction036"]
    fn RtlGenRandom(buffer: *mut u8, size: u32) -> bool;
}

pub fn exit_at_once(status: c_int) -> ! {
    // SAFETY: no memory is involved.
    unsafe { libc::_exit(status) }
}

/// Unlike Rust's, this raises `SIGABRT` and ends with the status 3.
pub fn abort() -> ! {
    // SAFETY: no memory is involved.
    unsafe { libc::abort() }
}

pub fn raise(number: c_int) -> io::Result<c_int> {
    // SAFETY: no memory is involved.
    checked(unsafe { libc::raise(number) })
}

/// Fills at most 256 bytes from the system's secure source.
pub fn fill_randomly(bytes: &mut [u8]) -> io::Result<()> {
    // SAFETY: the system writes only within the slice.
    succeeded(unsafe { RtlGenRandom(bytes.as_mut_ptr(), bytes.len() as u32) }.into())
}

pub fn describe_error(code: c_int) -> Vec<u8> {
    // SAFETY: the result is copied at once, and is this thread's own.
    unsafe { copy_text(libc::strerror(code)) }.unwrap_or_default()
}

/// The C runtime has no such texts.
pub fn describe_signal(number: c_int) -> Option<Vec<u8>> {
    let text = match number {
        libc::SIGINT => "Interrupt",
        libc::SIGILL => "Illegal instruction",
        libc::SIGFPE => "Floating-point exception",
        libc::SIGSEGV => "Segmentation fault",
        libc::SIGTERM => "Terminated",
        libc::SIGABRT => "Aborted",
        _ => return None,
    };
    Some(text.into())
}

/// Takes `NAME=VALUE`, and removes the variable if the value is empty. The C runtime tells the system too.
pub fn put_variable(entry: &Wide) -> io::Result<c_int> {
    // SAFETY: the text ends in a zero and is copied. Only the holder of the global lock changes the environment.
    checked(unsafe { libc::wputenv(entry.as_ptr()) })
}

/// The child's exit status or its handle, as the mode says. Without `variables`, it inherits ours.
pub fn spawn(mode: c_int, path: &Wide, arguments: &[Wide], variables: Option<&[Wide]>) -> io::Result<isize> {
    let array = |texts: &[Wide]| texts.iter().map(Wide::as_ptr).chain([null()]).collect::<Vec<_>>();
    let (arguments, variables) = (array(arguments), variables.map(array));
    // SAFETY: each text ends in a zero, and each array in a null pointer.
    checked(unsafe {
        _wspawnve(mode, path.as_ptr(), arguments.as_ptr(), variables.as_ref().map_or(null(), Vec::as_ptr))
    })
}

pub fn run_in_shell(command: &Wide) -> c_int {
    // SAFETY: the text ends in a zero.
    unsafe { _wsystem(command.as_ptr()) }
}

/// Gives the exit status, and closes the handle.
pub fn wait(process: usize, action: c_int) -> io::Result<u32> {
    let mut status = 0;
    // SAFETY: the system checks the handle, and the status outlives the call.
    checked(unsafe { _cwait(&mut status, process.cast_signed(), action) }).map(|_| status.cast_unsigned())
}

/// Sends one of the console's two events to a process group. Any other number ends the process, as its exit status.
pub fn kill(process: u32, signal: u32) -> io::Result<()> {
    // SAFETY: no memory is involved, and nothing else owns the new handle.
    unsafe {
        if matches!(signal, CTRL_C_EVENT | CTRL_BREAK_EVENT) {
            return succeeded(GenerateConsoleCtrlEvent(signal, process));
        }
        let process = OwnedHandle::from_raw_handle(valid(OpenProcess(PROCESS_TERMINATE, 0, process))?);
        succeeded(TerminateProcess(process.as_raw_handle(), signal))
    }
}

pub fn parent() -> io::Result<u32> {
    let mut entry = PROCESSENTRY32W { dwSize: size_of::<PROCESSENTRY32W>() as u32, ..Default::default() };
    // SAFETY: nothing else owns the new handle, and the entry knows its size.
    unsafe {
        let list = OwnedHandle::from_raw_handle(valid(CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0))?);
        succeeded(Process32FirstW(list.as_raw_handle(), &mut entry))?;
        while entry.th32ProcessID != std::process::id() {
            succeeded(Process32NextW(list.as_raw_handle(), &mut entry))?;
        }
    }
    Ok(entry.th32ParentProcessID)
}

pub fn login_name() -> io::Result<Vec<u8>> {
    let mut name = [0; 257];
    // SAFETY: the call is told the size of the buffer.
    succeeded(unsafe { GetUserNameW(name.as_mut_ptr(), &mut (name.len() as u32)) })?;
    Ok(path::from_wide(until_zero(&name)))
}

pub fn processor_count() -> Option<u32> {
    // SAFETY: no memory is involved.
    Some(unsafe { GetActiveProcessorCount(ALL_PROCESSOR_GROUPS) }).filter(|count| *count > 0)
}

/// The nanoseconds that the process, or else the thread, has spent in the program and in the kernel.
pub fn processor_times(is_of_process: bool) -> io::Result<[i64; 2]> {
    let [mut start, mut end, mut kernel, mut user] = [FILETIME::default(); 4];
    // SAFETY: the times outlive the call.
    succeeded(unsafe {
        match is_of_process {
            true => GetProcessTimes(GetCurrentProcess(), &mut start, &mut end, &mut kernel, &mut user),
            false => GetThreadTimes(GetCurrentThread(), &mut start, &mut end, &mut kernel, &mut user),
        }
    })?;
    Ok([user, kernel].map(|time| ticks(time) * 100))
}

pub fn thread_number() -> io::Result<i64> {
    Ok(ophid_runtime::os::signal::thread_identifier().cast_signed())
}

fn check_result(result: i32) -> io::Result<()> {
    if result >= 0 { Ok(()) } else { Err(io::Error::from_raw_os_error(result)) }
}

pub fn set_thread_name(name: &std::ffi::CStr) -> io::Result<()> {
    // SAFETY: the name ends in a zero.
    check_result(unsafe { SetThreadDescription(GetCurrentThread(), Wide::new(name.to_bytes()).as_ptr()) })
}

pub fn thread_name() -> io::Result<Vec<u8>> {
    let mut name = null_mut();
    // SAFETY: the system allocates the name, which is copied before it is freed.
    unsafe {
        check_result(GetThreadDescription(GetCurrentThread(), &mut name))?;
        let copy = copy_wide(name).unwrap_or_default();
        LocalFree(name.cast());
        Ok(path::from_wide(&copy))
    }
}

/// Opens a file as the desktop would. The shell's library takes long to load, so only this call does that.
pub fn start_file(path: &Wide, [operation, arguments, folder]: [Option<&Wide>; 3], showing: c_int) -> io::Result<()> {
    type Execute = unsafe extern "system" fn(HWND, *const u16, *const u16, *const u16, *const u16, c_int) -> usize;
    // SAFETY: that is the signature of `ShellExecuteW`, its library stays loaded, and the texts end in a zero.
    unsafe {
        let shell = valid(LoadLibraryExW(w!("shell32.dll"), null_mut(), LOAD_LIBRARY_SEARCH_SYSTEM32))?;
        let execute = GetProcAddress(shell, s!("ShellExecuteW")).ok_or_else(io::Error::last_os_error)?;
        let execute = std::mem::transmute::<unsafe extern "system" fn() -> isize, Execute>(execute);
        let result =
            execute(null_mut(), or_null(operation), path.as_ptr(), or_null(arguments), or_null(folder), showing);
        succeeded((result > 32).into())
    }
}

/// A folder in which the system looks for libraries, until it is removed.
pub struct LibraryFolder(usize);

impl LibraryFolder {
    pub fn add(folder: &Wide) -> io::Result<LibraryFolder> {
        // SAFETY: the path ends in a zero.
        valid(unsafe { AddDllDirectory(folder.as_ptr()) }).map(|cookie| LibraryFolder(cookie.expose_provenance()))
    }

    pub fn remove(self) -> io::Result<()> {
        // SAFETY: the system gave this cookie, and it is used only once.
        succeeded(unsafe { RemoveDllDirectory(with_exposed_provenance::<c_void>(self.0)) })
    }
}

/// Which errors the system leaves to the process, instead of showing a box.
pub fn error_mode() -> u32 {
    // SAFETY: no memory is involved.
    unsafe { GetErrorMode() }
}

pub fn set_error_mode(mode: u32) -> u32 {
    // SAFETY: no memory is involved.
    unsafe { SetErrorMode(mode) }
}
