//! Memory straight from the system.

use std::io;
use std::ptr::NonNull;

pub use super::unix::thread_stack;

pub const HUGE: usize = 2 << 20;

pub fn size() -> usize {
    // SAFETY: this only reads a constant.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

/// The system takes the `wanted` address only if the pages there are unused.
fn map(wanted: usize, size: usize, flags: libc::c_int) -> io::Result<NonNull<u8>> {
    let (wanted, flags) = (std::ptr::without_provenance_mut(wanted), flags | libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: the system chooses unused addresses.
    let base = unsafe { libc::mmap(wanted, size, libc::PROT_READ | libc::PROT_WRITE, flags, -1, 0) };
    NonNull::new(base.cast()).filter(|_| base != libc::MAP_FAILED).ok_or_else(io::Error::last_os_error)
}

/// Pages that count against every limit, and cost nothing until they are touched.
pub fn reserve(size: usize) -> io::Result<NonNull<u8>> {
    map(0, size, 0)
}

#[cfg(target_os = "linux")]
const STACK: libc::c_int = libc::MAP_NORESERVE | libc::MAP_STACK;
#[cfg(not(target_os = "linux"))]
const STACK: libc::c_int = libc::MAP_NORESERVE;

/// `size` bytes of address space, of which the lowest are a guard.
pub fn map_stack(size: usize) -> io::Result<NonNull<u8>> {
    const GUARD: usize = 64 << 10;
    let base = map(0, size, STACK)?;
    // SAFETY: only the new pages are changed.
    super::checked(unsafe { libc::mprotect(base.as_ptr().cast(), GUARD, libc::PROT_NONE) }).map(|_| base)
}

/// A part of a stack at just this address.
pub fn map_stack_at(address: usize, size: usize) -> Option<NonNull<u8>> {
    let base = map(address, size, STACK).ok()?;
    if base.addr().get() != address {
        // SAFETY: the pages are new.
        unsafe { unmap(base, size) };
        return None;
    }
    Some(base)
}

/// # Safety
/// No page with any of these bytes is used again.
pub unsafe fn unmap(start: NonNull<u8>, size: usize) {
    // SAFETY: the caller's promise.
    unsafe { libc::munmap(start.as_ptr().cast(), size) };
}

/// `size` bytes at a multiple of `size`, which is a power of two.
pub fn map_aligned(size: usize) -> Option<NonNull<u8>> {
    let base = reserve(size * 2).ok()?.as_ptr();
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
    let page = self::size();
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

/// Has the system provide the pages behind some bytes now, if it can.
pub fn populate(start: NonNull<u8>, size: usize) {
    #[cfg(target_os = "linux")]
    // SAFETY: the content stays as it is.
    unsafe {
        advise(start, size, libc::MADV_POPULATE_WRITE);
    }
    #[cfg(not(target_os = "linux"))]
    let _ = (start, size);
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
    if start < end {
        release_file_pages(whole.start.with_addr(start * MAPPED_AT_ONCE), (end - start) * MAPPED_AT_ONCE);
    }
}

/// Likewise for all of the executable's code and constants. Most of what a start has mapped is never needed again.
pub(crate) fn release_executable() {
    // A debugger's breakpoints would go too.
    #[cfg(all(target_os = "linux", not(debug_assertions)))]
    {
        unsafe extern "C" {
            static __executable_start: u8;
            static etext: u8;
        }
        let (start, end) = (&raw const __executable_start, &raw const etext);
        release_file_pages(start, (end.addr() - start.addr()) / size() * size());
    }
}

/// The pages are the executable's, and nothing writes to them.
fn release_file_pages(start: *const u8, size: usize) {
    #[cfg(target_os = "linux")]
    {
        static IS_FROM_FILE: std::sync::OnceLock<bool> = std::sync::OnceLock::new();
        // SAFETY: the pages are constant. They are dropped only if they are a file's, and so come back.
        let advise = |advice| unsafe { libc::madvise(start.cast_mut().cast(), size, advice) } == 0;
        // An executable that a packer has compressed lies in anonymous memory, and only that can be wiped on a fork.
        if *IS_FROM_FILE.get_or_init(|| !advise(libc::MADV_WIPEONFORK) & advise(libc::MADV_KEEPONFORK)) {
            advise(libc::MADV_DONTNEED);
        }
    }
    #[cfg(not(target_os = "linux"))]
    let _ = (start, size);
}
