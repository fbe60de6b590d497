//! Memory for objects: short free lists for the small sizes, in front of the global allocator.

use std::alloc::Layout;
use std::cell::Cell;
use std::ptr::NonNull;

use super::Locked;
use crate::{PyResult, exceptions};

#[cfg(not(feature = "system-allocator"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The allocator would keep freed pages for a second, in which a growing buffer leaves all its old copies behind.
pub(crate) fn return_pages_soon() {
    #[cfg(not(feature = "system-allocator"))]
    {
        const PURGE_DELAY: std::ffi::c_int = 15;
        const MILLISECONDS: std::ffi::c_long = 10;
        // SAFETY: this is mimalloc's declaration, and it checks the number of the option.
        unsafe extern "C" {
            safe fn mi_option_set(option: std::ffi::c_int, value: std::ffi::c_long);
        }
        mi_option_set(PURGE_DELAY, MILLISECONDS);
    }
}

const LARGEST_CACHED_WORDS: usize = if cfg!(feature = "system-allocator") { 0 } else { 64 };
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

/// The number of words in a buffer, if the free lists keep that size.
#[inline(always)]
fn cached_words<T>(capacity: usize) -> Option<usize> {
    let words = capacity.checked_mul(size_of::<T>() / 8).filter(|_| align_of::<T>() == align_of::<u64>());
    words.filter(|words| (1..=LARGEST_CACHED_WORDS).contains(words))
}

/// `Vec::with_capacity`, from the free lists if it is small.
#[inline(always)]
pub fn short_vec<T>(capacity: usize) -> Vec<T> {
    match cached_words::<T>(capacity) {
        // SAFETY: every block comes from the global allocator, with just the layout that this vector has.
        Some(words) => unsafe { Vec::from_raw_parts(allocate(words).cast().as_ptr(), 0, capacity) },
        None => Vec::with_capacity(capacity),
    }
}

/// Drops a vector, last item first as CPython does a list, and keeps a small buffer for the next.
#[inline(always)]
pub fn recycle<T>(mut items: Vec<T>) {
    while items.pop().is_some() {}
    if let Some(words) = cached_words::<T>(items.capacity()) {
        // SAFETY: the buffer has the layout of a block of that size, and the vector is forgotten.
        unsafe { free(NonNull::new_unchecked(std::mem::ManuallyDrop::new(items).as_mut_ptr().cast()), words) }
    }
}

/// A [`short_vec`] of `count` items.
#[inline(always)]
pub fn short_vec_of<T>(count: usize, mut item: impl FnMut(usize) -> T) -> Vec<T> {
    let mut items = short_vec(count);
    for (index, place) in items.spare_capacity_mut()[..count].iter_mut().enumerate() {
        place.write(item(index));
    }
    // SAFETY: that many have just been written.
    unsafe { items.set_len(count) };
    items
}

/// An empty vector with room for `capacity` items, or `MemoryError`. For any size that a program chooses.
pub fn try_vec<T>(capacity: usize) -> PyResult<Vec<T>> {
    if cached_words::<T>(capacity).is_some() {
        return Ok(short_vec(capacity));
    }
    let mut items = Vec::new();
    exceptions::check_allocation(capacity.saturating_mul(size_of::<T>()))?;
    items.try_reserve_exact(capacity).map_err(|_| exceptions::memory_error())?;
    Ok(items)
}
