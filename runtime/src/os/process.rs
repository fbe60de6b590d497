//! The process's signals, its end, and the machine that it runs on.

use std::mem::zeroed;
use std::ptr::null_mut;

use super::signal::{self, Disposition};

/// The signals that a thread holds back.
#[derive(Clone, Copy)]
pub struct SignalMask(libc::sigset_t);

impl SignalMask {
    /// Leaves every signal to other threads. Gives the mask that this one had.
    pub fn block_all() -> SignalMask {
        // SAFETY: a set of signals is plain data, and both outlive the calls.
        unsafe {
            let (mut all, mut before) = (zeroed(), zeroed());
            libc::sigfillset(&mut all);
            libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut before);
            SignalMask(before)
        }
    }

    pub fn apply(&self) {
        // SAFETY: the set outlives the call.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, null_mut()) };
    }
}

/// Makes exceptions of Ctrl-C, of a closed pipe and of a file that grows too large.
pub fn handle_signals() {
    signal::receive_here();
    _ = signal::set_disposition(libc::SIGPIPE, Disposition::Ignore);
    _ = signal::set_disposition(libc::SIGXFSZ, Disposition::Ignore);
    // A shell starts a background job with the signal ignored.
    if signal::disposition(libc::SIGINT) == Some(Disposition::Default) {
        _ = signal::set_disposition(libc::SIGINT, Disposition::Catch);
    }
}

/// Dies of SIGINT, which tells a shell to stop its script too.
pub fn exit_interrupted() -> ! {
    // SAFETY: no memory is involved.
    unsafe {
        libc::signal(libc::SIGINT, libc::SIG_DFL);
        libc::raise(libc::SIGINT);
    }
    std::process::exit(128 + libc::SIGINT)
}

/// The bytes of memory and swap.
#[cfg(target_os = "linux")]
pub fn memory_size() -> Option<usize> {
    // SAFETY: the structure is plain data, and outlives the call.
    let machine = unsafe {
        let mut machine: libc::sysinfo = zeroed();
        super::checked(libc::sysinfo(&mut machine)).ok().map(|_| machine)?
    };
    (machine.totalram as usize).checked_add(machine.totalswap as usize)?.checked_mul(machine.mem_unit as usize)
}

/// Swap grows on demand here, so there is no fixed size.
#[cfg(not(target_os = "linux"))]
pub fn memory_size() -> Option<usize> {
    None
}
