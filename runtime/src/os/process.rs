//! The process's signals, its end, and the machine that it runs on.

use std::mem::zeroed;
use std::ptr::null_mut;

use super::signal::{self, Disposition};

/// `size` bytes of address space, of which the lowest are a guard.
pub fn map_stack(size: usize) -> std::io::Result<*mut u8> {
    const GUARD: usize = 64 << 10;
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    #[cfg(target_os = "linux")]
    let flags = flags | libc::MAP_STACK;
    // SAFETY: the system chooses unused addresses, and only those are changed.
    unsafe {
        let base = libc::mmap(null_mut(), size, libc::PROT_READ | libc::PROT_WRITE, flags, -1, 0);
        if base == libc::MAP_FAILED {
            return Err(std::io::Error::last_os_error());
        }
        super::checked(libc::mprotect(base, GUARD, libc::PROT_NONE)).map(|_| base.cast())
    }
}

/// Gives back the memory of a part of the executable's constant data that has been unpacked, with the pages that the
/// system mapped along with it. They are read from the file again if they are needed.
pub(crate) fn release_pages_around(part: &'static [u8], whole: &'static [u8]) {
    const MAPPED_AT_ONCE: usize = 64 << 10;
    let (part, whole) = (part.as_ptr_range(), whole.as_ptr_range());
    let start = (part.start.addr() / MAPPED_AT_ONCE).max(whole.start.addr().div_ceil(MAPPED_AT_ONCE));
    let end = part.end.addr().div_ceil(MAPPED_AT_ONCE).min(whole.end.addr() / MAPPED_AT_ONCE);
    #[cfg(target_os = "linux")]
    if start < end {
        static IS_FROM_FILE: std::sync::OnceLock<bool> = std::sync::OnceLock::new();
        let pages = whole.start.with_addr(start * MAPPED_AT_ONCE).cast_mut().cast();
        // SAFETY: the pages lie within constant data. They are dropped only if they are a file's, and so come back.
        let advise = |advice| unsafe { libc::madvise(pages, (end - start) * MAPPED_AT_ONCE, advice) } == 0;
        // An executable that a packer has compressed lies in anonymous memory, and only that can be wiped on a fork.
        if *IS_FROM_FILE.get_or_init(|| !advise(libc::MADV_WIPEONFORK) & advise(libc::MADV_KEEPONFORK)) {
            advise(libc::MADV_DONTNEED);
        }
    }
}

/// Skips the C library's exit handlers, which would only give memory back. Valgrind needs them.
pub fn exit(status: i32) -> ! {
    if cfg!(feature = "system-allocator") {
        std::process::exit(status)
    }
    // SAFETY: no memory is involved.
    unsafe { libc::_exit(status) }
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
