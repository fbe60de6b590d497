//! Catches the exceptions and the signals that end a process which has crashed.

use std::ffi::{c_int, c_void};
use std::io;
use std::sync::OnceLock;

use ophid_runtime::os::windows::valid;
use windows_sys::Win32::Foundation::*;
use windows_sys::Win32::System::Diagnostics::Debug::*;

use super::process;

const FATAL: [c_int; 4] = [libc::SIGABRT, libc::SIGFPE, libc::SIGILL, libc::SIGSEGV];

static REPORT: OnceLock<fn(&str, &str)> = OnceLock::new();

/// Puts the handlers that were there before back when it is dropped.
pub struct Guard {
    handler: *mut c_void,
    before: [libc::sighandler_t; FATAL.len()],
}

extern "C" fn on_signal(number: c_int) {
    let name = process::describe_signal(number).unwrap_or_default();
    REPORT.get().inspect(|report| report("Fatal Python error", &String::from_utf8_lossy(&name)));
    // The handler has been reset, so this ends the process.
    _ = process::raise(number);
}

unsafe extern "system" fn on_exception(exception: *mut EXCEPTION_POINTERS) -> i32 {
    // SAFETY: the system passes a record that lasts for the call.
    let name = match unsafe { (*(*exception).ExceptionRecord).ExceptionCode } {
        EXCEPTION_ACCESS_VIOLATION => "access violation",
        EXCEPTION_FLT_DIVIDE_BY_ZERO => "float divide by zero",
        EXCEPTION_FLT_OVERFLOW => "float overflow",
        EXCEPTION_ILLEGAL_INSTRUCTION => "illegal instruction",
        EXCEPTION_INT_DIVIDE_BY_ZERO => "int divide by zero",
        EXCEPTION_INT_OVERFLOW => "integer overflow",
        EXCEPTION_IN_PAGE_ERROR => "page error",
        EXCEPTION_STACK_OVERFLOW => "stack overflow",
        _ => return EXCEPTION_CONTINUE_SEARCH,
    };
    REPORT.get().inspect(|report| report("Windows fatal exception", name));
    // The C runtime goes on to make a signal of it, which must not be reported too.
    for number in FATAL {
        // SAFETY: no memory is involved.
        unsafe { libc::signal(number, libc::SIG_DFL) };
    }
    EXCEPTION_CONTINUE_SEARCH
}

/// `report` gets a heading and the name of the fault, in a handler. It must be the same function each time.
pub fn watch(report: fn(&str, &str)) -> io::Result<Guard> {
    REPORT.get_or_init(|| report);
    // SAFETY: the handlers have these signatures, and last as long as the process.
    unsafe {
        let handler = valid(AddVectoredExceptionHandler(0, Some(on_exception)))?;
        Ok(Guard { handler, before: FATAL.map(|number| libc::signal(number, on_signal as *const () as usize)) })
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        // SAFETY: each handler is one that the system gave.
        unsafe {
            RemoveVectoredExceptionHandler(self.handler);
            FATAL.into_iter().zip(self.before).for_each(|(number, before)| _ = libc::signal(number, before));
        }
    }
}
