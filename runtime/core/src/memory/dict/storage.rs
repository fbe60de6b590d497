//! A dict's entries in the order of insertion, and a table of their positions.

use crate::memory::exhaustion::LARGE;
use crate::memory::{Flag, Str, Value, has_room, rehouse, short_vec, vectors};

/// Up to this many entries are searched one by one, and need no table.
const MOST_UNINDEXED: usize = 8;
const VACANT: u32 = u32::MAX;

#[derive(Clone)]
pub(super) struct Entry {
    /// In a gap at the very start: a position before which there are only gaps.
    pub hash: i64,
    /// Unbound once the entry has been removed. The table still leads through it to later keys.
    pub key: Value,
    pub value: Value,
}

#[derive(Default)]
pub(super) struct Storage {
    pub entries: Vec<Entry>,
    /// Empty, or a power of two long with a third or more vacant. A position may be past the entries. Above its bits
    /// is the [`tag`] of its hash, so that a search passes most other entries without reading them.
    pub table: Box<[u32]>,
    pub length: u32,
    /// The places in the table that are not vacant.
    pub filled: u32,
    /// Changes whenever a key comes, goes or moves.
    pub version: u32,
    /// An inline cache depends on which keys there are, and where.
    pub watched: bool,
    /// Some key is, or was, no plain string.
    pub is_mixed: bool,
}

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

fn table_length(entries: usize) -> usize {
    (entries * 3).next_power_of_two()
}

impl Storage {
    /// The first entry with this hash whose key `accept` takes.
    #[inline(always)]
    pub fn search(&self, hash: i64, mut accept: impl FnMut(&Value) -> bool) -> Option<usize> {
        if self.table.is_empty() {
            return self.entries.iter().position(|entry| entry.hash == hash && accept(&entry.key));
        }
        let (mask, mut probe) = (self.table.len() - 1, Probe::new(hash));
        loop {
            let found = self.table[probe.place & mask];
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
        if self.table.is_empty() {
            *passed += 1 + self.entries.get(*passed..)?.iter().position(is_candidate)?;
            return Some(*passed - 1);
        }
        let mask = self.table.len() - 1;
        loop {
            let found = Some(self.table[probe.place & mask]).filter(|found| *found != VACANT)?;
            let position = (found ^ tag(hash, mask)) as usize;
            probe.advance();
            if self.entries.get(position).is_some_and(is_candidate) {
                return Some(position);
            }
        }
    }

    #[inline(always)]
    pub fn index(&mut self, hash: i64, position: usize) {
        let (mask, mut probe) = (self.table.len() - 1, Probe::new(hash));
        while self.table[probe.place & mask] != VACANT {
            probe.advance();
        }
        debug_assert!(position <= mask);
        self.table[probe.place & mask] = position as u32 | tag(hash, mask);
        self.filled += 1;
    }

    #[inline(always)]
    pub fn keys_change(&mut self) {
        self.version = self.version.wrapping_add(1);
        if self.watched {
            self.watched = false;
            crate::cache::forget_all_globals();
        }
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        match self.table.len() {
            0 => self.entries.len() >= MOST_UNINDEXED,
            places => self.filled as usize * 3 >= places * 2,
        }
    }

    /// Whether there is the memory for one more entry.
    #[inline(always)]
    pub fn can_append(&mut self) -> bool {
        size_of_val(&self.entries[..]) < LARGE || self.prepare_to_append()
    }

    #[inline]
    fn prepare_to_append(&mut self) -> bool {
        self.keys_change();
        let table = if self.is_full() { table_length(self.length as usize) * size_of::<u32>() } else { 0 };
        vectors::grow(&mut self.entries, 1) && has_room(table)
    }

    #[inline(always)]
    pub fn append(&mut self, entry: Entry) {
        let hides_nothing = || entry.key.has_flag(Flag::Interned) && !entry.key.has_flag(Flag::CachedBuiltin);
        if self.watched && hides_nothing() && !self.is_full() && self.entries.len() < self.entries.capacity() {
            self.version = self.version.wrapping_add(1);
        } else {
            self.keys_change();
        }
        self.is_mixed |= entry.key.exact::<Str>().is_none();
        if self.is_full() {
            self.rebuild();
        }
        if !self.table.is_empty() {
            self.index(entry.hash, self.entries.len());
        }
        if self.entries.len() == self.entries.capacity() {
            self.grow();
        }
        self.entries.push(entry);
        self.length += 1;
    }

    #[inline(never)]
    fn grow(&mut self) {
        match self.entries.len() {
            0 => self.entries = short_vec(MOST_UNINDEXED / 2),
            1..MOST_UNINDEXED => rehouse(&mut self.entries, MOST_UNINDEXED),
            length => self.entries.reserve(length),
        }
    }

    /// Closes the gaps, and makes room for about as many entries again.
    #[inline(never)]
    fn rebuild(&mut self) {
        if self.entries.len() > self.length as usize {
            self.entries.retain(|entry| !entry.key.is_unbound());
        }
        self.reindex();
    }

    /// Gives an empty storage entries whose keys differ.
    #[inline(always)]
    pub fn start_with(&mut self, entries: Vec<Entry>) {
        self.keys_change();
        (self.length, self.entries) = (entries.len() as u32, entries);
        if self.entries.len() >= MOST_UNINDEXED || !self.table.is_empty() {
            self.reindex();
        }
    }

    pub fn reindex(&mut self) {
        let length = self.entries.len();
        self.filled = 0;
        if length < MOST_UNINDEXED {
            self.table = Box::default();
            return;
        }
        self.table = vec![VACANT; table_length(length)].into();
        for position in 0..length {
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
