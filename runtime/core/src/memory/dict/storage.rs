//! A dict's entries in the order of insertion, and a table of their positions.

use super::block::{Block, MOST_UNINDEXED, VACANT};
use crate::memory::exhaustion::LARGE;
use crate::memory::{Flag, Str, Value, has_room};

#[derive(Clone)]
pub(super) struct Entry {
    /// In a gap at the very start: a position before which there are only gaps.
    pub hash: i64,
    /// Unbound once the entry has been removed. The table still leads through it to later keys.
    pub key: Value,
    pub value: Value,
}

#[derive(Default)]
#[repr(C)]
pub(super) struct Storage {
    /// In its table, the [`tag`] of an entry's hash lies above the bits of its position, so that a search passes most
    /// other entries without reading them.
    pub entries: Block,
    /// An inline cache depends on which keys there are, and where.
    pub watched: bool,
    /// A mirror shows how many there are.
    pub is_mirrored: bool,
    /// Some key is, or was, no plain string.
    pub is_mixed: bool,
    pub length: u32,
    /// The places in the table that are not vacant.
    pub filled: u32,
    /// Changes whenever a key comes, goes or moves.
    pub version: u32,
}

const _: () = assert!(size_of::<Storage>() == 32);

/// The places to try for a hash. Its high bits join in gradually, since an integer is its own hash.
pub(super) struct Probe {
    place: usize,
    rest: u64,
}

impl Probe {
    #[inline(always)]
    pub fn new(hash: i64) -> Self {
        Probe { place: hash as usize, rest: hash as u64 }
    }

    #[inline(always)]
    fn advance(&mut self) {
        self.rest >>= 5;
        self.place = self.place.wrapping_mul(5).wrapping_add(self.rest as usize + 1);
    }
}

/// Bits of the hash that a table with this mask does not use for the place. The highest is left to [`VACANT`].
#[inline(always)]
fn tag(hash: i64, mask: usize) -> u32 {
    hash as u32 & !(mask as u32) & VACANT >> 1
}

/// The room for so many entries and some more. Beyond a few, it is all that a table of some length can serve.
fn capacity_above(entries: usize) -> usize {
    match entries {
        0..5 => 5,
        5..MOST_UNINDEXED => MOST_UNINDEXED,
        10..15 => 15,
        _ => (entries * 2).next_power_of_two() * 2 / 3,
    }
}

impl Storage {
    #[inline(always)]
    pub fn is_indexed(&self) -> bool {
        self.entries.capacity() > MOST_UNINDEXED
    }

    /// The first entry with this hash whose key `accept` takes.
    #[inline(always)]
    pub fn search(&self, hash: i64, mut accept: impl FnMut(&Value) -> bool) -> Option<usize> {
        if !self.is_indexed() {
            return self.entries.iter().position(|entry| entry.hash == hash && accept(&entry.key));
        }
        let (mask, mut probe) = (self.entries.table_length() - 1, Probe::new(hash));
        loop {
            let found = self.entries.table()[probe.place & mask];
            // With another tag, this is far past the entries.
            let position = (found ^ tag(hash, mask)) as usize;
            match self.entries.get(position) {
                Some(entry) if entry.hash == hash && accept(&entry.key) => return Some(position),
                None if found == VACANT => return None,
                _ => probe.advance(),
            }
        }
    }

    /// The next entry with this hash, for a search that goes on where it has stopped. The keys must not have changed.
    pub fn next_candidate(&self, hash: i64, probe: &mut Probe, passed: &mut usize) -> Option<usize> {
        let is_candidate = |entry: &Entry| entry.hash == hash && !entry.key.is_unbound();
        if !self.is_indexed() {
            *passed += 1 + self.entries.get(*passed..)?.iter().position(is_candidate)?;
            return Some(*passed - 1);
        }
        let mask = self.entries.table_length() - 1;
        loop {
            let found = Some(self.entries.table()[probe.place & mask]).filter(|found| *found != VACANT)?;
            let position = (found ^ tag(hash, mask)) as usize;
            probe.advance();
            if self.entries.get(position).is_some_and(is_candidate) {
                return Some(position);
            }
        }
    }

    #[inline(always)]
    pub fn index(&mut self, hash: i64, position: usize) {
        let (mask, mut probe) = (self.entries.table_length() - 1, Probe::new(hash));
        while self.entries.table()[probe.place & mask] != VACANT {
            probe.advance();
        }
        debug_assert!(position <= mask);
        self.entries.table_mut()[probe.place & mask] = position as u32 | tag(hash, mask);
        self.filled += 1;
    }

    #[inline(always)]
    pub fn keys_change(&mut self) {
        self.version = self.version.wrapping_add(1);
        if self.watched | self.is_mirrored {
            self.tell_watchers();
        }
    }

    #[cold]
    #[inline(never)]
    fn tell_watchers(&mut self) {
        if std::mem::take(&mut self.watched) {
            crate::cache::forget_all_globals();
        }
        if std::mem::take(&mut self.is_mirrored) {
            crate::memory::mirrors::will_change(std::ptr::from_mut(self).addr(), 0..0);
        }
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.entries.len().max(self.filled as usize) >= self.entries.capacity()
    }

    /// Whether there is the memory for one more entry.
    #[inline(always)]
    pub fn can_append(&mut self) -> bool {
        self.entries.len() < LARGE / size_of::<Entry>() / 4 || !self.is_full() || self.can_rebuild()
    }

    #[cold]
    fn can_rebuild(&self) -> bool {
        has_room(Block::bytes_for(self.next_capacity()))
    }

    /// A dict that loses keys gets more to spare, since it would soon be full of gaps again.
    fn next_capacity(&self) -> usize {
        let length = self.length as usize;
        capacity_above(if length < self.entries.len() { length + length / 2 } else { length })
    }

    #[inline(always)]
    pub fn append(&mut self, entry: Entry) {
        let hides_nothing = || entry.key.has_flag(Flag::Interned) && !entry.key.has_flag(Flag::CachedBuiltin);
        if self.watched && !self.is_mirrored && hides_nothing() && !self.is_full() {
            self.version = self.version.wrapping_add(1);
        } else {
            self.keys_change();
        }
        self.is_mixed |= entry.key.exact::<Str>().is_none();
        if self.is_full() {
            self.rebuild();
        }
        if self.is_indexed() {
            self.index(entry.hash, self.entries.len());
        }
        self.entries.push(entry);
        self.length += 1;
    }

    /// Closes the gaps, and makes room for more entries.
    #[inline(never)]
    fn rebuild(&mut self) {
        let capacity = self.next_capacity();
        self.close_gaps();
        self.entries.resize(capacity);
        self.index_all();
    }

    pub fn close_gaps(&mut self) {
        if self.entries.len() > self.length as usize {
            let mut kept = 0;
            for position in 0..self.entries.len() {
                if !self.entries[position].key.is_unbound() {
                    self.entries.swap(kept, position);
                    kept += 1;
                }
            }
            self.entries.truncate(kept);
        }
    }

    /// Gives an empty storage entries whose keys differ.
    #[inline(always)]
    pub fn start_with(&mut self, entries: Block) {
        self.keys_change();
        (self.length, self.entries) = (entries.len() as u32, entries);
        self.index_all();
    }

    /// The table is vacant.
    #[inline]
    pub fn index_all(&mut self) {
        self.filled = 0;
        for position in 0..if self.is_indexed() { self.entries.len() } else { 0 } {
            if !self.entries[position].key.is_unbound() {
                self.index(self.entries[position].hash, position);
            }
        }
    }

    pub fn remove(&mut self, position: usize) -> (Value, Value) {
        self.keys_change();
        self.length -= 1;
        let entry = &mut self.entries[position];
        entry.hash = 0;
        // The gap stays even at the end, so that a running iterator meets any key that is added afterwards.
        (std::mem::replace(&mut entry.key, Value::UNBOUND), std::mem::take(&mut entry.value))
    }
}
