//! One block for a dict's entries and, after them, the table of their positions.

use std::ptr::NonNull;

use super::storage::Entry;
use crate::memory::alloc;

/// Up to this many entries are searched one by one, and need no table.
pub(super) const MOST_UNINDEXED: usize = 8;

pub(super) const VACANT: u32 = u32::MAX;

/// Packed, so that a dict's other fields can follow at once.
#[repr(C, packed)]
pub(super) struct Block {
    start: NonNull<Entry>,
    end: u32,
    capacity: u32,
    /// The table is two to the power of this long, if there is one.
    table_bits: u8,
}

/// Zero, or a power of two that leaves a third or more vacant.
#[inline(always)]
fn table_length(capacity: usize) -> usize {
    if capacity <= MOST_UNINDEXED { 0 } else { 2 << ((capacity + capacity / 2 - 1) | 1).ilog2() }
}

#[inline(always)]
fn words(capacity: usize) -> usize {
    capacity * (size_of::<Entry>() / 8) + table_length(capacity) / 2
}

impl Default for Block {
    #[inline(always)]
    fn default() -> Self {
        Block { start: NonNull::dangling(), end: 0, capacity: 0, table_bits: 0 }
    }
}

impl Block {
    pub fn bytes_for(capacity: usize) -> usize {
        words(capacity) * 8
    }

    /// The table is vacant.
    #[inline(always)]
    pub fn with_capacity(capacity: usize) -> Self {
        let mut block = Block::unfilled(capacity);
        block.vacate();
        block
    }

    /// The caller writes the table.
    #[inline(always)]
    fn unfilled(capacity: usize) -> Self {
        let start = if capacity == 0 { NonNull::dangling() } else { alloc::allocate(words(capacity)).cast() };
        let mut block = Block { start, end: 0, capacity: 0, table_bits: 0 };
        block.note_capacity(capacity);
        block
    }

    #[inline(always)]
    fn note_capacity(&mut self, capacity: usize) {
        self.capacity = u32::try_from(capacity).expect("a dict has fewer than 2**32 places");
        self.table_bits = table_length(capacity).trailing_zeros() as u8;
    }

    #[inline(always)]
    pub fn capacity(&self) -> usize {
        self.capacity as usize
    }

    #[inline(always)]
    fn table_start(&self) -> *mut u32 {
        { self.start }.as_ptr().wrapping_add(self.capacity()).cast()
    }

    #[inline(always)]
    pub fn table_length(&self) -> usize {
        if self.capacity() > MOST_UNINDEXED { 1 << self.table_bits } else { 0 }
    }

    /// A position may be past the entries.
    #[inline(always)]
    pub fn table(&self) -> &[u32] {
        // SAFETY: the table follows the room for the entries, and is written when the block is made.
        unsafe { std::slice::from_raw_parts(self.table_start(), self.table_length()) }
    }

    #[inline(always)]
    pub fn table_mut(&mut self) -> &mut [u32] {
        // SAFETY: as in `table`.
        unsafe { std::slice::from_raw_parts_mut(self.table_start(), self.table_length()) }
    }

    #[inline(always)]
    pub fn vacate(&mut self) {
        if self.capacity() > MOST_UNINDEXED {
            // SAFETY: the block has the room for its table.
            unsafe { self.table_start().write_bytes(VACANT as u8, self.table_length()) }
        }
    }

    #[inline(always)]
    pub fn push(&mut self, entry: Entry) {
        assert!(self.end < self.capacity);
        // SAFETY: that place is within the block, and holds nothing.
        unsafe { { self.start }.add(self.end as usize).write(entry) };
        self.end += 1;
    }

    /// Forgets the entries from this position on, which are gaps.
    #[inline(always)]
    pub fn truncate(&mut self, end: usize) {
        self.end = self.len().min(end) as u32;
    }

    /// Keeps the entries, and leaves the table vacant.
    pub fn resize(&mut self, capacity: usize) {
        assert!(capacity >= self.len() && capacity > 0);
        if self.capacity == 0 {
            *self = Block::unfilled(capacity);
        } else if capacity != self.capacity() {
            let (old, used) = (words(self.capacity()), size_of_val(&**self) / 8);
            self.note_capacity(capacity);
            // SAFETY: the block had the old size, and the entries fit into both.
            self.start = unsafe { alloc::reallocate({ self.start }.cast(), old, words(capacity), used) }.cast();
        }
        self.vacate();
    }
}

impl Clone for Block {
    fn clone(&self) -> Self {
        let mut copy = Block::unfilled(self.capacity());
        self.iter().for_each(|entry| copy.push(entry.clone()));
        // SAFETY: both blocks have a table of that length.
        unsafe { copy.table_start().copy_from_nonoverlapping(self.table_start(), self.table_length()) };
        copy
    }
}

impl std::ops::Deref for Block {
    type Target = [Entry];

    #[inline(always)]
    fn deref(&self) -> &[Entry] {
        // SAFETY: that many entries have been written.
        unsafe { std::slice::from_raw_parts({ self.start }.as_ptr(), self.end as usize) }
    }
}

impl std::ops::DerefMut for Block {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Entry] {
        // SAFETY: as in `deref`.
        unsafe { std::slice::from_raw_parts_mut({ self.start }.as_ptr(), self.end as usize) }
    }
}

impl Drop for Block {
    #[inline]
    fn drop(&mut self) {
        if self.capacity > 0 {
            // SAFETY: the block owns its entries, and has the size that its capacity gives.
            unsafe {
                std::ptr::drop_in_place::<[Entry]>(&mut **self);
                alloc::free({ self.start }.cast(), words(self.capacity()));
            }
        }
    }
}
