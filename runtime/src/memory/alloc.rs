//! Memory for objects: short free lists for the small sizes, in front of the global allocator.

use std::alloc::Layout;
use std::cell::Cell;
use std::ptr::NonNull;

use super::Locked;
use crate::{PyResult, exceptions};

#[cfg(not(feature = "system-allocator"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const LARGEST_CACHED_WORDS: usize = if cfg!(feature = "system-allocator") { 0 } else { 32 };
/// Bounds the memory that one size can keep from the others.
const BLOCKS_PER_SIZE: usize = 256;

struct FreeList {
    /// Each free block starts with the address of the next.
    first: Cell<Option<NonNull<u8>>>,
    length: Cell<usize>,
}

static FREE: Locked<[FreeList; LARGEST_CACHED_WORDS + 1]> =
    Locked::new([const { FreeList { first: Cell::new(None), length: Cell::new(0) } }; LARGEST_CACHED_WORDS + 1]);

fn layout(words: usize) -> Layout {
    Layout::array::<u64>(words).expect("an object is no larger than what it was built from")
}

/// A block of `words` eight-byte words, which must not be zero.
#[inline(always)]
pub(super) fn allocate(words: usize) -> NonNull<u8> {
    if let Some(list) = FREE.get(words)
        && let Some(block) = list.first.get()
    {
        // SAFETY: `free` wrote the link into this block, and nobody has used it since.
        list.first.set(unsafe { block.cast().read() });
        list.length.set(list.length.get() - 1);
        return block;
    }
    allocate_fresh(words)
}

#[inline(never)]
fn allocate_fresh(words: usize) -> NonNull<u8> {
    // SAFETY: every object has a header, so the size is not zero.
    let block = unsafe { std::alloc::alloc(layout(words)) };
    NonNull::new(block).unwrap_or_else(|| std::alloc::handle_alloc_error(layout(words)))
}

/// # Safety
/// `block` came from `allocate(words)` and is not used again.
#[inline(always)]
pub(super) unsafe fn free(block: NonNull<u8>, words: usize) {
    // SAFETY: the block is ours, and holds at least one word.
    unsafe {
        match FREE.get(words) {
            Some(list) if list.length.get() < BLOCKS_PER_SIZE => {
                block.cast().write(list.first.replace(Some(block)));
                list.length.set(list.length.get() + 1);
            }
            _ => give_back(block, words),
        }
    }
}

#[inline(never)]
unsafe fn give_back(block: NonNull<u8>, words: usize) {
    // SAFETY: as `free`.
    unsafe { std::alloc::dealloc(block.as_ptr(), layout(words)) }
}

/// An empty vector with room for `capacity` items, or `MemoryError`. For any size that a program chooses.
pub fn try_vec<T>(capacity: usize) -> PyResult<Vec<T>> {
    let mut items = Vec::new();
    exceptions::check_allocation(capacity.saturating_mul(size_of::<T>()))?;
    items.try_reserve_exact(capacity).map_err(|_| exceptions::memory_error())?;
    Ok(items)
}
