//! A set's hash table. Programs show the order of its places, so it probes and grows by CPython's rules.
//!
//! Nothing here runs Python code: whatever is removed is handed to the caller.

use crate::memory::{ensure_room, recycle, short_vec_of};
use crate::prelude::*;

const SMALLEST: usize = 8;
/// How many neighbours are tried before each jump.
const NEIGHBOURS: usize = 9;
/// Marks a place whose key was removed. No object has this hash.
const REMOVED: i64 = -1;

#[derive(Clone, Default, Trace)]
struct Entry {
    hash: i64,
    key: Option<Value>,
}

#[derive(Default, Trace)]
pub struct Table {
    /// A power of two long. Empty stands for the smallest size, unallocated.
    entries: Box<[Entry]>,
    used: usize,
    /// The keys, and the places of removed ones.
    filled: usize,
    /// Where `pop` goes on.
    finger: usize,
    /// How many keys have been on the heap. With none there is nothing to drop.
    objects: usize,
    /// The [`mark`]s of the keys that it has, or had. With few keys, these rule out most others without a search.
    marks: u64,
    /// Some key is, or was, no plain string.
    is_mixed: bool,
}

/// A point in the sequence of places that are tried for a hash.
#[derive(Clone, Copy)]
pub struct Probe {
    base: usize,
    offset: usize,
    rest: usize,
    /// The last place passed whose key was removed.
    reusable: Option<usize>,
}

impl Probe {
    #[inline(always)]
    pub fn new(hash: i64) -> Probe {
        Probe { base: hash as usize, offset: 0, rest: hash as usize, reusable: None }
    }

    #[inline(always)]
    fn place(&self, mask: usize) -> usize {
        (self.base & mask) + self.offset
    }

    #[inline(always)]
    fn advance(&mut self, mask: usize) {
        if self.offset < NEIGHBOURS && (self.base & mask) + NEIGHBOURS <= mask {
            self.offset += 1;
        } else {
            self.rest >>= 5;
            self.base = self.base.wrapping_mul(5).wrapping_add(self.rest + 1);
            self.offset = 0;
        }
    }
}

#[derive(Clone, Copy)]
pub enum Spot {
    Found(usize),
    /// Where the key would go.
    Vacant(usize),
}

impl Table {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.used
    }

    #[inline(always)]
    fn mask(&self) -> usize {
        self.entries.len().max(SMALLEST) - 1
    }

    pub fn storage_size(&self) -> usize {
        size_of_val(&*self.entries)
    }

    /// `Err` has a place whose key only Python code can compare. The probe is then past it.
    #[inline(always)]
    pub fn search(&self, key: &Value, hash: i64, probe: &mut Probe) -> Result<Spot, usize> {
        let mask = self.mask();
        loop {
            let place = probe.place(mask);
            match self.entries.get(place) {
                Some(Entry { key: Some(stored), hash: known }) if *known == hash => {
                    let is_same = stored.is(key) || !self.is_mixed && ops::tells_text(key, hash);
                    match if is_same { Some(true) } else { ops::equal_keys(stored.borrowed(), key.borrowed()) } {
                        Some(true) => return Ok(Spot::Found(place)),
                        Some(false) => {}
                        None => {
                            probe.advance(mask);
                            return Err(place);
                        }
                    }
                }
                Some(Entry { key: Some(_), .. }) => {}
                Some(Entry { hash: REMOVED, .. }) => probe.reusable = Some(place),
                _ => return Ok(Spot::Vacant(probe.reusable.unwrap_or(place))),
            }
            probe.advance(mask);
        }
    }

    /// `None` if it takes a comparison.
    #[inline(always)]
    pub fn has_quickly(&self, key: &Value, hash: i64) -> Option<bool> {
        if self.marks & mark(hash) == 0 {
            return Some(false);
        }
        let (mask, mut probe) = (self.mask(), Probe::new(hash));
        loop {
            match self.entries.get(probe.place(mask)) {
                Some(Entry { key: Some(stored), hash: known }) if *known == hash => {
                    return (stored.is(key) || !self.is_mixed && ops::tells_text(key, hash)).then_some(true);
                }
                Some(Entry { key: Some(_), .. } | Entry { hash: REMOVED, .. }) => probe.advance(mask),
                _ => return Some(false),
            }
        }
    }

    /// Likewise.
    pub fn equals_quickly(&self, other: &Table) -> Option<bool> {
        if self.used != other.used {
            return Some(false);
        }
        let mut answers =
            self.entries.iter().filter_map(|entry| Some(other.has_quickly(entry.key.as_ref()?, entry.hash)));
        answers.find(|answer| *answer != Some(true)).unwrap_or(Some(true))
    }

    pub fn key_at(&self, place: usize) -> Option<Value> {
        self.entries.get(place)?.key.clone()
    }

    /// Fails if one more key would need a larger table than there is the memory for.
    #[inline(always)]
    pub fn ensure_room_for_one(&self) -> PyResult<()> {
        if self.is_crowded(1) { ensure_room(size_above(roomy(self.used + 1)) * size_of::<Entry>()) } else { Ok(()) }
    }

    /// Likewise for [`Table::reserve`].
    pub fn ensure_room_for(&self, additional: usize) -> PyResult<()> {
        let size = if self.is_crowded(additional) { size_above((self.used + additional) * 2) } else { 0 };
        ensure_room(size * size_of::<Entry>())
    }

    /// Fills a vacant spot.
    #[inline(always)]
    pub fn put(&mut self, place: usize, key: Value, hash: i64) {
        if self.entries.is_empty() {
            self.entries = vacant(SMALLEST);
        }
        self.objects += usize::from(key.is_heap());
        self.marks |= mark(hash);
        self.is_mixed |= key.exact::<Str>().is_none();
        let is_fresh = std::mem::replace(&mut self.entries[place], Entry { hash, key: Some(key) }).hash != REMOVED;
        self.used += 1;
        self.filled += usize::from(is_fresh);
        if is_fresh && self.is_crowded(0) {
            self.refit();
        }
    }

    #[inline]
    pub fn take(&mut self, place: usize) -> Option<Value> {
        self.used -= 1;
        std::mem::replace(&mut self.entries[place], Entry { hash: REMOVED, key: None }).key
    }

    pub fn pop(&mut self) -> Option<Value> {
        let start = self.finger & self.mask();
        let place = self.occupied_from(start).or_else(|| self.occupied_from(0))?;
        self.finger = place + 1;
        self.take(place)
    }

    #[inline(always)]
    fn occupied_from(&self, start: usize) -> Option<usize> {
        Some(start + self.entries.get(start..)?.iter().position(|entry| entry.key.is_some())?)
    }

    /// The first key at or after a position, with its hash. The position moves past it.
    #[inline(always)]
    pub fn next_entry(&self, position: &mut usize) -> Option<(Value, i64)> {
        let place = self.occupied_from(*position)?;
        *position = place + 1;
        let Entry { hash, key } = self.entries[place].clone();
        Some((key?, hash))
    }

    pub fn hashes(&self) -> impl Iterator<Item = i64> {
        self.entries.iter().filter(|entry| entry.key.is_some()).map(|entry| entry.hash)
    }

    /// Takes all of another table's keys in their places, and gives its own.
    pub fn replace(&mut self, mut other: Table) -> Table {
        other.finger = self.finger;
        std::mem::replace(self, other)
    }

    #[inline(always)]
    fn is_crowded(&self, additional: usize) -> bool {
        (self.filled + additional) * 5 >= self.mask() * 3
    }

    /// Grows once for keys that are about to come.
    pub fn reserve(&mut self, additional: usize) {
        if self.is_crowded(additional) {
            self.resize((self.used + additional) * 2);
        }
    }

    /// Forgets the removed keys if they take up much room.
    pub fn tidy(&mut self) {
        if self.filled - self.used > self.mask() / 4 {
            self.refit();
        }
    }

    /// Copies the keys of `other` without comparing any, which only a table that has never had a key can do.
    pub fn try_copy(&mut self, other: &Table) -> bool {
        if self.filled > 0 {
            return false;
        }
        let size = if self.is_crowded(other.used) { size_above(other.used * 2) } else { self.mask() + 1 };
        if size == other.entries.len() && other.filled == other.used {
            self.entries = short_vec_of(size, |place| other.entries[place].clone()).into();
        } else {
            self.entries = vacant(size);
            other.entries.iter().filter(|entry| entry.key.is_some()).for_each(|entry| self.settle(entry.clone()));
        }
        (self.used, self.filled, self.objects, self.is_mixed) = (other.used, other.used, other.objects, other.is_mixed);
        self.marks = other.marks;
        true
    }

    #[inline(never)]
    fn refit(&mut self) {
        self.resize(roomy(self.used));
    }

    fn resize(&mut self, exceeded: usize) {
        let size = size_above(exceeded);
        if size == SMALLEST && self.mask() < SMALLEST && self.filled == self.used {
            return;
        }
        self.filled = self.used;
        let mut old = std::mem::replace(&mut self.entries, vacant(size)).into_vec();
        old.drain(..).for_each(|entry| self.settle(entry));
        recycle(old);
    }

    /// For a key known to be new, in a table with no removed ones.
    #[inline(always)]
    fn settle(&mut self, entry: Entry) {
        if entry.key.is_some() {
            let (mask, mut probe) = (self.mask(), Probe::new(entry.hash));
            while self.entries[probe.place(mask)].key.is_some() {
                probe.advance(mask);
            }
            self.entries[probe.place(mask)] = entry;
        }
    }
}

#[inline(always)]
fn mark(hash: i64) -> u64 {
    1 << (hash & 63)
}

fn roomy(keys: usize) -> usize {
    keys * if keys > 50_000 { 2 } else { 4 }
}

fn size_above(exceeded: usize) -> usize {
    (exceeded + 1).next_power_of_two().max(SMALLEST)
}

fn vacant(size: usize) -> Box<[Entry]> {
    short_vec_of(size, |_| Entry::default()).into()
}

impl Drop for Table {
    #[inline]
    fn drop(&mut self) {
        let mut entries = std::mem::take(&mut self.entries).into_vec();
        if self.objects > 0 {
            entries.clear();
        } else {
            // Empties it without a look at each entry.
            std::mem::forget(entries.drain(..));
        }
        recycle(entries);
    }
}
