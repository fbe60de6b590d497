//! Vectors whose buffers come straight from the free lists, or whose size a program chooses.

use std::ptr::NonNull;

use super::alloc::{LARGEST_CACHED_WORDS, allocate, free};
use super::has_room;
use crate::{PyResult, exceptions};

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

/// `Box::new`, likewise.
#[inline(always)]
pub fn short_box<T>(content: T) -> Box<T> {
    let Some(words) = cached_words::<T>(1) else { return Box::new(content) };
    let block = allocate(words).cast::<T>();
    // SAFETY: as in `short_vec`.
    unsafe {
        block.write(content);
        Box::from_raw(block.as_ptr())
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

/// Moves the items to a [`short_vec`] of this capacity.
#[inline(always)]
pub fn rehouse<T>(items: &mut Vec<T>, capacity: usize) {
    let mut old = std::mem::replace(items, short_vec(capacity));
    items.append(&mut old);
    recycle(old);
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

/// Makes room for `more` items, and for as many again as it has if they can be had. Tells whether it did.
#[inline]
pub(super) fn grow<T>(items: &mut Vec<T>, more: usize) -> bool {
    #[cold]
    fn slowly<T>(items: &mut Vec<T>, more: usize) -> bool {
        let (length, spare) = (items.len(), items.capacity() - items.len());
        // Asking first leaves the reserve to those who cannot fail.
        let mut take = |room: usize| {
            let added = (room - spare).saturating_mul(size_of::<T>());
            has_room(added) && items.try_reserve_exact(room).is_ok()
        };
        take(more.max(length).max(4)) || take(more.max(length / 8))
    }
    more <= items.capacity() - items.len() || slowly(items, more)
}

/// `Vec::reserve`, or `MemoryError`.
#[inline]
pub fn try_reserve<T>(items: &mut Vec<T>, more: usize) -> PyResult<()> {
    if grow(items, more) { Ok(()) } else { Err(exceptions::memory_error()) }
}

/// `Vec::push`, or `MemoryError`. For a vector whose length a program chooses.
#[inline]
pub fn try_push<T>(items: &mut Vec<T>, item: T) -> PyResult<()> {
    try_reserve(items, 1).map(|()| items.push(item))
}
