//! Catches the signals that end a process which has crashed.

use std::ffi::c_int;
use std::io;
use std::sync::OnceLock;

use ophid_runtime::os::checked;

const FATAL: [(c_int, &str); 5] = [
    (libc::SIGABRT, "Aborted"),
    (libc::SIGBUS, "Bus error"),
    (libc::SIGFPE, "Floating-point exception"),
    (libc::SIGILL, "Illegal instruction"),
    (libc::SIGSEGV, "Segmentation fault"),
];

static REPORT: OnceLock<fn(&str, &str)> = OnceLock::new();

/// Puts the handlers that were there before back when it is dropped.
pub struct Guard(Vec<(c_int, libc::sigaction)>);

pub fn is_fatal(number: c_int) -> bool {
    FATAL.iter().any(|(fatal, _)| *fatal == number)
}

extern "C" fn on_fault(number: c_int) {
    if let Some((report, (_, name))) = REPORT.get().zip(FATAL.iter().find(|(fatal, _)| *fatal == number)) {
        report("Fatal Python error", name);
    }
    // SAFETY: no memory is involved. The handler has been reset, so this ends the process.
    unsafe { libc::raise(number) };
}

/// `report` gets a heading and the name of the fault, in a signal handler. It must be the same function each time.
pub fn watch(report: fn(&str, &str)) -> io::Result<Guard> {
    REPORT.get_or_init(|| report);
    let mut guard = Guard(Vec::new());
    for (number, _) in FATAL {
        // SAFETY: actions are plain data, and outlive the call.
        unsafe {
            let [mut action, mut before]: [libc::sigaction; 2] = std::mem::zeroed();
            action.sa_sigaction = on_fault as *const () as libc::sighandler_t;
            action.sa_flags = libc::SA_NODEFER | libc::SA_ONSTACK | libc::SA_RESETHAND;
            checked(libc::sigaction(number, &action, &mut before))?;
            guard.0.push((number, before));
        }
    }
    Ok(guard)
}

impl Drop for Guard {
    fn drop(&mut self) {
        for (number, before) in &self.0 {
            // SAFETY: the action is one that the system gave.
            unsafe { libc::sigaction(*number, before, std::ptr::null_mut()) };
        }
    }
}
