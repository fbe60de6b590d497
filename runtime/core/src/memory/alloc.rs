//! The allocator. A small block comes from a short free list, which the pools refill; any other from the C library.
//!
//! Blocks of up to 512 bytes have a list for each size, which the holder of the global lock uses without atomics.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::{NonNull, null_mut};

use super::pools::{self, Link};
use super::{Locked, exhaustion};
use crate::os::process;

pub(super) const LARGEST_CACHED_WORDS: usize =
    if cfg!(feature = "system-allocator") { 0 } else { pools::LARGEST_WORDS };
/// Bounds the memory that one size can keep from the others.
const BLOCKS_PER_SIZE: usize = 256;
/// How many blocks move between a free list and the pools at once.
const BATCH: usize = 64;
/// The pools make room for a block of this size.
const LEAST_LARGE: usize = 128 << 10;

struct FreeList {
    first: Cell<Link>,
    length: Cell<usize>,
}

static FREE: Locked<[FreeList; LARGEST_CACHED_WORDS + 1]> =
    Locked::new([const { FreeList { first: Cell::new(None), length: Cell::new(0) } }; LARGEST_CACHED_WORDS + 1]);

thread_local! {
    static MAY_USE_LISTS: Cell<bool> = const { Cell::new(false) };
}

/// A thread calls this when it has taken the global lock, and before it lets go.
pub(crate) fn note_global_lock(is_held: bool) {
    MAY_USE_LISTS.set(is_held);
}

pub(crate) fn holds_global_lock() -> bool {
    MAY_USE_LISTS.get()
}

/// Call it before a second thread starts: a child must not inherit pools that another thread is changing.
pub(crate) fn prepare_for_threads() {
    static DONE: std::sync::Once = std::sync::Once::new();
    DONE.call_once(|| process::around_each_fork(pools::lock, pools::unlock));
}

fn layout(words: usize) -> Layout {
    Layout::array::<u64>(words).expect("an object is no larger than what it was built from")
}

impl FreeList {
    #[inline(always)]
    fn pop(&self) -> Link {
        let block = self.first.get()?;
        // SAFETY: a free block holds the link, and nobody has used it since.
        self.first.set(unsafe { block.cast().read() });
        self.length.set(self.length.get() - 1);
        Some(block)
    }

    /// For a list that is empty.
    #[inline(never)]
    fn refill_and_pop(&self, words: usize) -> Link {
        let (first, length) = take(words, BATCH);
        self.first.set(first);
        self.length.set(length);
        self.pop()
    }

    /// # Safety
    /// The block has this list's size, which is `words`, and is not used again.
    #[inline(always)]
    unsafe fn push(&self, block: NonNull<u8>, words: usize) {
        // SAFETY: the block is ours, and holds at least one word.
        unsafe { block.cast().write(self.first.replace(Some(block))) };
        self.length.set(self.length.get() + 1);
        if self.length.get() > BLOCKS_PER_SIZE {
            self.spill(words);
        }
    }

    /// Gives back all of it. Any that stayed would be the oldest, and keep their pools from ever being empty.
    #[inline(never)]
    fn spill(&self, words: usize) {
        let mut next = self.first.take();
        self.length.set(0);
        pools::with(|pools| {
            while let Some(block) = next {
                // SAFETY: the list held free blocks of this size, which came from the pools.
                unsafe {
                    next = block.cast().read();
                    pools.put(block, words);
                }
            }
        });
    }
}

/// A block of `words` eight-byte words, which must not be zero.
#[inline(always)]
pub(super) fn allocate(words: usize) -> NonNull<u8> {
    allocate_quickly(words).unwrap_or_else(|| allocate_fresh(words))
}

/// [`allocate`], if a block is at hand.
#[inline(always)]
pub(super) fn allocate_quickly(words: usize) -> Option<NonNull<u8>> {
    FREE.get(words).and_then(FreeList::pop)
}

#[inline(never)]
fn allocate_fresh(words: usize) -> NonNull<u8> {
    let block = match FREE.get(words) {
        Some(list) => list.refill_and_pop(words),
        // SAFETY: every object has a header, so the size is not zero.
        None => NonNull::new(unsafe { std::alloc::alloc(layout(words)) }),
    };
    block.unwrap_or_else(|| std::alloc::handle_alloc_error(layout(words)))
}

/// # Safety
/// `block` came from `allocate(words)` and is not used again.
#[inline(always)]
pub(super) unsafe fn free(block: NonNull<u8>, words: usize) {
    // SAFETY: the caller's promise.
    unsafe {
        match FREE.get(words) {
            Some(list) => list.push(block, words),
            None => free_large(block, words),
        }
    }
}

/// Moves the first `used` words to a block of another size.
///
/// # Safety
/// As [`free`], and neither size is less than `used`.
pub(super) unsafe fn reallocate(block: NonNull<u8>, old: usize, new: usize, used: usize) -> NonNull<u8> {
    // SAFETY: the caller's promise.
    unsafe {
        if old.min(new) > LARGEST_CACHED_WORDS {
            let moved = NonNull::new(std::alloc::realloc(block.as_ptr(), layout(old), layout(new).size()));
            return moved.unwrap_or_else(|| std::alloc::handle_alloc_error(layout(new)));
        }
        let moved = allocate(new);
        moved.copy_from_nonoverlapping(block, used * 8);
        free(block, old);
        moved
    }
}

#[inline(never)]
unsafe fn free_large(block: NonNull<u8>, words: usize) {
    // SAFETY: as `free`.
    unsafe { std::alloc::dealloc(block.as_ptr(), layout(words)) }
}

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// The size of the block for a layout, if the pools have such blocks.
#[inline(always)]
fn pooled_words(layout: Layout) -> Option<usize> {
    Some(layout.size().div_ceil(8)).filter(|words| *words <= LARGEST_CACHED_WORDS && layout.align() <= 8)
}

/// Asks the C library for a block of `size` bytes, of which `added` are new.
#[inline(always)]
fn from_system(size: usize, added: usize, ask: impl Fn() -> *mut u8) -> *mut u8 {
    super::pacing::note_large_block(added);
    if size >= LEAST_LARGE {
        make_room(added);
    }
    let ask = || NonNull::new(ask());
    ask().or_else(|| exhaustion::retry(added, ask)).map_or(null_mut(), NonNull::as_ptr)
}

#[cold]
fn make_room(bytes: usize) {
    exhaustion::renew_reserve();
    pools::with(|pools| pools.make_room(bytes));
}

/// # Safety
/// As [`GlobalAlloc::dealloc`], for a block from the C library.
#[inline(never)]
unsafe fn to_system(block: *mut u8, layout: Layout) {
    if layout.size() >= LEAST_LARGE {
        pools::with(|pools| pools.note_room(layout.size()));
    }
    // SAFETY: the caller's promise.
    unsafe { System.dealloc(block, layout) }
}

// SAFETY: a layout alone decides who serves it, and each of them gives blocks that are large enough and aligned.
unsafe impl GlobalAlloc for Allocator {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let block = match pooled_words(layout) {
            Some(words) if MAY_USE_LISTS.get() => FREE[words].pop().or_else(|| FREE[words].refill_and_pop(words)),
            Some(words) => take_one(words),
            // SAFETY: the caller's promise.
            None => return from_system(layout.size(), layout.size(), || unsafe { System.alloc(layout) }),
        };
        block.map_or(null_mut(), NonNull::as_ptr)
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe {
            match pooled_words(layout) {
                Some(words) if MAY_USE_LISTS.get() => FREE[words].push(NonNull::new_unchecked(block), words),
                Some(words) => put_one(NonNull::new_unchecked(block), words),
                None => to_system(block, layout),
            }
        }
    }

    #[inline(never)]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise, and a new block has the size.
        unsafe {
            if pooled_words(layout).is_none() {
                return from_system(layout.size(), layout.size(), || System.alloc_zeroed(layout));
            }
            let block = self.alloc(layout);
            NonNull::new(block).inspect(|block| block.write_bytes(0, layout.size()));
            block
        }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise, and both blocks have the bytes that are copied.
        unsafe {
            let new = Layout::from_size_align_unchecked(size, old.align());
            match (pooled_words(old), pooled_words(new)) {
                (None, None) => from_system(size, size.saturating_sub(old.size()), || System.realloc(block, old, size)),
                (old_words, new_words) if old_words == new_words => block,
                _ => {
                    let moved = self.alloc(new);
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, old.size().min(size));
                        self.dealloc(block, old);
                    }
                    moved
                }
            }
        }
    }
}

#[cold]
fn take_one(words: usize) -> Link {
    take(words, 1).0
}

/// A chain of at most `most` blocks from the pools, and its length.
#[inline(always)]
fn take(words: usize, most: usize) -> (Link, usize) {
    exhaustion::renew_reserve();
    let ask = || Some(pools::with(|pools| pools.take(words, most))).filter(|(_, length)| *length > 0);
    ask().or_else(|| exhaustion::retry(words * 8, ask)).unwrap_or_default()
}

#[cold]
unsafe fn put_one(block: NonNull<u8>, words: usize) {
    // SAFETY: as `Pools::put`.
    pools::with(|pools| unsafe { pools.put(block, words) });
}
