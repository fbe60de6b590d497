//! What happens when the system has no more memory to give.
//!
//! Rust cannot go on after a failed allocation. So an operation that needs a large block asks first, and raises
//! `MemoryError`. A small block comes out of a reserve instead, and the program gets the error when it next polls.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::{NonNull, null_mut};
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::Relaxed;

use super::pools;
use crate::exec::interrupt::{self, Interrupt};
use crate::os::pages;
use crate::{PyResult, exceptions};

/// Address space that is never touched, in pieces so that a handler can run out again.
static RESERVE: [AtomicPtr<u8>; 3] = [const { AtomicPtr::new(null_mut()) }; 3];
const PIECE: usize = 8 << 20;
/// The reserve covers any block below this size.
pub(crate) const LARGE: usize = 1 << 20;

pub(crate) fn set_reserve_aside() {
    if let Ok(start) = pages::reserve(PIECE * RESERVE.len()) {
        (0..).zip(&RESERVE).for_each(|(index, piece)| piece.store(start.as_ptr().wrapping_add(index * PIECE), Relaxed));
    }
}

/// Takes back what was spent, once there is room to spare again.
#[inline]
pub(super) fn renew_reserve() {
    #[cold]
    fn renew() {
        for piece in RESERVE.iter().rev().filter(|piece| piece.load(Relaxed).is_null()) {
            let Ok(start) = pages::reserve(2 * PIECE) else { return };
            let is_kept = piece.compare_exchange(null_mut(), start.as_ptr(), Relaxed, Relaxed).is_ok();
            let kept = if is_kept { PIECE } else { 0 };
            // SAFETY: the pages are new, and serve nothing.
            unsafe { pages::unmap(start.add(kept), 2 * PIECE - kept) };
        }
    }
    if RESERVE[0].load(Relaxed).is_null() {
        renew();
    }
}

/// Asks again for `bytes` that the system has refused.
#[cold]
pub(super) fn retry<T>(bytes: usize, ask: impl Fn() -> Option<T>) -> Option<T> {
    pools::with(|pools| pools.unmap_empty());
    ask().or_else(|| (bytes <= PIECE / 2 && spend_reserve()).then(&ask)?)
}

fn spend_reserve() -> bool {
    let piece = RESERVE.iter().find_map(|piece| NonNull::new(piece.swap(null_mut(), Relaxed)));
    if let Some(piece) = piece {
        // SAFETY: the piece serves nothing, and nobody else has it now.
        unsafe { pages::unmap(piece, PIECE) };
        interrupt::request(Interrupt::OutOfMemory);
    }
    piece.is_some()
}

/// Whether allocations of so many bytes in all would succeed now.
#[inline(always)]
pub fn has_room(bytes: usize) -> bool {
    bytes < LARGE || probe(bytes)
}

/// Comes before a large allocation that cannot fail.
#[inline(always)]
pub fn ensure_room(bytes: usize) -> PyResult<()> {
    if has_room(bytes) { Ok(()) } else { Err(exceptions::memory_error()) }
}

#[inline(never)]
fn probe(bytes: usize) -> bool {
    let Ok(layout) = Layout::from_size_align(bytes, 1) else { return false };
    // SAFETY: each block is given back at once, as it was taken.
    let ask = || unsafe {
        // The C library may have the room in its own heap, but adapts its ways to the blocks that it sees.
        let is_mapped = pages::reserve(bytes).map(|start| pages::unmap(start, bytes)).is_ok();
        let block = || NonNull::new(std::hint::black_box(System.alloc(layout)));
        is_mapped || block().map(|block| System.dealloc(block.as_ptr(), layout)).is_some()
    };
    exceptions::is_conceivable(bytes) && (ask() || pools::with(|pools| pools.unmap_empty()) && ask())
}
