//! Memory straight from the system.

use std::io;
use std::ptr::{NonNull, null_mut};

pub const HUGE: usize = 2 << 20;

fn map(size: usize, flags: libc::c_int) -> io::Result<*mut u8> {
    let flags = flags | libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    // SAFETY: the system chooses unused addresses.
    let base = unsafe { libc::mmap(null_mut(), size, libc::PROT_READ | libc::PROT_WRITE, flags, -1, 0) };
    if base == libc::MAP_FAILED { Err(io::Error::last_os_error()) } else { Ok(base.cast()) }
}

/// `size` bytes of address space, of which the lowest are a guard.
pub fn map_stack(size: usize) -> io::Result<*mut u8> {
    const GUARD: usize = 64 << 10;
    let flags = libc::MAP_NORESERVE;
    #[cfg(target_os = "linux")]
    let flags = flags | libc::MAP_STACK;
    let base = map(size, flags)?;
    // SAFETY: only the new pages are changed.
    super::checked(unsafe { libc::mprotect(base.cast(), GUARD, libc::PROT_NONE) }).map(|_| base)
}

/// `size` bytes at a multiple of `size`, which is a power of two.
pub fn map_aligned(size: usize) -> Option<NonNull<u8>> {
    let base = map(size * 2, 0).ok()?;
    // The highest place, since the next mapping comes below, and adjoining ones count as one.
    let before = size - base.addr() % size;
    // SAFETY: both ends belong to the new mapping. An empty one is refused, which does no harm.
    unsafe {
        libc::munmap(base.cast(), before);
        libc::munmap(base.add(before + size).cast(), size - before);
        NonNull::new(base.add(before))
    }
}

/// Gives advice about the whole pages among some bytes.
///
/// # Safety
/// What the advice does to them must do no harm.
unsafe fn advise(start: NonNull<u8>, size: usize, advice: libc::c_int) {
    // SAFETY: this only reads a constant.
    let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
    let skipped = start.align_offset(page);
    // SAFETY: the caller's promise.
    unsafe {
        libc::madvise(start.as_ptr().wrapping_add(skipped).cast(), size.saturating_sub(skipped) / page * page, advice)
    };
}

/// Asks for huge pages, or for small ones, where the system has both.
pub fn choose_size(start: NonNull<u8>, size: usize, are_huge: bool) {
    #[cfg(target_os = "linux")]
    // SAFETY: the content stays as it is.
    unsafe {
        advise(start, size, if are_huge { libc::MADV_HUGEPAGE } else { libc::MADV_NOHUGEPAGE });
    }
    #[cfg(not(target_os = "linux"))]
    let _ = (start, size, are_huge);
}

/// Gives back the memory behind some bytes, which keep their addresses.
///
/// # Safety
/// Their content is not needed.
pub unsafe fn discard(start: NonNull<u8>, size: usize) {
    // SAFETY: the caller's promise.
    unsafe { advise(start, size, libc::MADV_DONTNEED) }
}

/// Gives back the memory of a part of the executable's constant data that has been unpacked, with the pages that the
/// system mapped along with it. They are read from the file again if they are needed.
pub(crate) fn release_around(part: &'static [u8], whole: &'static [u8]) {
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
