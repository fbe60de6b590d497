//! Memory straight from the system.

use std::ffi::c_void;
use std::io;
use std::ptr::{NonNull, null};
use std::sync::Mutex;

use windows_sys::Win32::System::Memory::{
    MEM_COMMIT, MEM_DECOMMIT, MEM_RELEASE, MEM_RESERVE, MEM_RESET, MEMORY_BASIC_INFORMATION, PAGE_READWRITE,
    VirtualAlloc, VirtualFree, VirtualQuery, VirtualUnlock,
};
use windows_sys::Win32::System::Threading::{
    ConvertFiberToThread, ConvertThreadToFiber, CreateFiberEx, DeleteFiber, GetCurrentThreadStackLimits, SwitchToFiber,
};

pub const HUGE: usize = 2 << 20;

pub fn size() -> usize {
    4096
}

fn allocate(place: *const u8, size: usize, kind: u32) -> io::Result<NonNull<u8>> {
    // SAFETY: the place is the system's choice, or else within a reservation that serves nothing yet.
    let start = unsafe { VirtualAlloc(place.cast(), size, kind, PAGE_READWRITE) };
    NonNull::new(start.cast()).ok_or_else(io::Error::last_os_error)
}

/// Pages that count against every limit, and cost nothing until they are touched.
pub fn reserve(size: usize) -> io::Result<NonNull<u8>> {
    allocate(null(), size, MEM_RESERVE | MEM_COMMIT)
}

/// The run of like pages that starts here.
fn run_at(address: *const c_void) -> MEMORY_BASIC_INFORMATION {
    let mut run = MEMORY_BASIC_INFORMATION::default();
    // SAFETY: the structure has this size, and the address is not read.
    unsafe { VirtualQuery(address, &raw mut run, size_of_val(&run)) };
    run
}

/// The system takes addresses back only as it gave them, so they go with the last part of their reservation.
///
/// # Safety
/// No page with any of these bytes is used again.
pub unsafe fn unmap(start: NonNull<u8>, size: usize) {
    /// Two threads must not both find that theirs was the last part.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    let base = run_at(start.as_ptr().cast()).AllocationBase;
    // SAFETY: the caller's promise. A reservation goes only when none of it is in use.
    unsafe {
        VirtualFree(start.as_ptr().cast(), size, MEM_DECOMMIT);
        let first = run_at(base);
        if first.State == MEM_RESERVE && run_at(base.wrapping_byte_add(first.RegionSize)).AllocationBase != base {
            VirtualFree(base, 0, MEM_RELEASE);
        }
    }
}

/// `size` bytes at a multiple of `size`, which is a power of two.
pub fn map_aligned(size: usize) -> Option<NonNull<u8>> {
    let base = allocate(null(), size * 2, MEM_RESERVE).ok()?;
    let start = allocate(base.as_ptr().wrapping_add(base.align_offset(size)), size, MEM_COMMIT);
    // SAFETY: the pages are new.
    start.inspect_err(|_| unsafe { unmap(base, size * 2) }).ok()
}

/// Huge pages take a privilege that few users have.
pub fn choose_size(_start: NonNull<u8>, _size: usize, _are_huge: bool) {}

/// No call provides pages ahead of their use.
pub fn populate(_start: NonNull<u8>, _size: usize) {}

/// Gives back the memory behind some bytes, which keep their addresses.
///
/// # Safety
/// Their content is not needed.
pub unsafe fn discard(start: NonNull<u8>, size: usize) {
    let (page, skipped) = (self::size(), start.align_offset(self::size()));
    let (start, size) = (start.as_ptr().wrapping_add(skipped).cast(), size.saturating_sub(skipped) / page * page);
    // SAFETY: the caller's promise.
    unsafe {
        VirtualAlloc(start, size, MEM_RESET, PAGE_READWRITE);
        // For pages that are not locked, this takes them out of the working set.
        VirtualUnlock(start, size);
    }
}

/// The system trims the executable's pages by itself.
pub(crate) fn release_around(_part: &'static [u8], _whole: &'static [u8]) {}

pub(crate) fn release_executable() {}

/// The lowest address and the size of the stack that this code runs on, used or not.
pub fn thread_stack() -> Option<(usize, usize)> {
    let (mut low, mut high) = (0, 0);
    // SAFETY: both numbers outlive the call.
    unsafe { GetCurrentThreadStackLimits(&raw mut low, &raw mut high) };
    Some((low, high - low))
}

/// Runs `body` in this thread, on a stack of the first of these sizes that the system grants.
///
/// A fiber is the one way to change stacks that keeps the guard pages, and the limits that exceptions are checked against.
pub fn on_fiber<R>(sizes: impl IntoIterator<Item = usize>, body: impl FnOnce() -> R) -> io::Result<R> {
    const COMMITTED: usize = 64 << 10;
    type Task<'a> = (&'a mut dyn FnMut(), *mut c_void);

    unsafe extern "system" fn start(task: *mut c_void) {
        // SAFETY: the fiber that has the task waits until this one switches back, for good.
        unsafe {
            let (work, caller) = &mut *task.cast::<Task>();
            work();
            SwitchToFiber(*caller);
        }
    }

    let (mut body, mut result) = (Some(body), None);
    let mut work = || result = body.take().map(|body| body());
    // SAFETY: the task outlives the new fiber, which is deleted once it has left. A panic aborts, so nothing unwinds.
    let outcome = unsafe {
        let mut task: Task = (&mut work, super::windows::valid(ConvertThreadToFiber(null()))?);
        let task = (&raw mut task).cast();
        let create = |size| NonNull::new(CreateFiberEx(COMMITTED, size, 0, Some(start), task));
        let fiber = sizes.into_iter().find_map(create).ok_or_else(io::Error::last_os_error);
        let outcome = fiber.map(|fiber| {
            SwitchToFiber(fiber.as_ptr());
            DeleteFiber(fiber.as_ptr());
        });
        ConvertFiberToThread();
        outcome
    };
    outcome.map(|()| result.expect("the fiber has run"))
}
