//! A bucket: a hash table of fixed size, with linear probing.

use std::ffi::c_char;

use super::{Extent, Fields, Outcome, free, require};

pub const HASH_BITS: u32 = 31;
pub const DAMAGED: &str = "a bucket is malformed";

/// A bucket starts with a count of free extents, and room for six.
const FREE_ROWS: usize = 8;
const DEPTH: usize = 104;
const COUNT: usize = 108;
const ENTRIES: usize = 112;
const ENTRY_SIZE: usize = 24;
/// In the place of a hash.
const VACANT: u32 = u32::MAX;

/// Bytes count as C's `char`, whose sign depends on the system.
pub fn hash(key: &[u8]) -> u32 {
    let seed = 0x238f_13af_u32.wrapping_mul(key.len() as u32);
    let terms = key.iter().zip(0_usize..).map(|(&byte, index)| (byte as c_char as u32) << (index * 5 % 24));
    terms.fold(seed, u32::wrapping_add).wrapping_mul(1_103_515_243).wrapping_add(12345) & ((1 << HASH_BITS) - 1)
}

pub fn capacity(bucket_size: usize) -> usize {
    bucket_size.saturating_sub(ENTRIES) / ENTRY_SIZE
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub hash: u32,
    key_start: u32,
    offset: u64,
    key_size: u32,
    value_size: u32,
}

impl Entry {
    pub fn new(key: &[u8], value: &[u8], offset: u64) -> Entry {
        let key_start = u32::from_ne_bytes(std::array::from_fn(|index| key.get(index).copied().unwrap_or(0)));
        Entry { hash: hash(key), key_start, offset, key_size: key.len() as u32, value_size: value.len() as u32 }
    }

    pub fn key(self) -> Extent {
        Extent { offset: self.offset, size: self.key_size.into() }
    }

    pub fn value(self) -> Extent {
        Extent { offset: self.key().end(), size: self.value_size.into() }
    }

    pub fn record(self) -> Extent {
        Extent { offset: self.offset, size: self.key().size + self.value().size }
    }
}

pub struct Bucket(Vec<u8>);

impl Bucket {
    pub fn new(size: u64, depth: u32) -> Bucket {
        let mut bucket = Bucket(vec![0; size as usize]);
        bucket.0.set_int(DEPTH, depth);
        (0..bucket.capacity()).for_each(|slot| bucket.vacate(slot));
        bucket
    }

    /// The header has vouched for the number of bytes.
    pub fn decode(bytes: Vec<u8>, directory_bits: u32) -> Outcome<Bucket> {
        let bucket = Bucket(bytes);
        require(bucket.depth() <= directory_bits && bucket.entries().count() == bucket.len(), DAMAGED).map(|()| bucket)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// How many leading bits all of its hashes share.
    pub fn depth(&self) -> u32 {
        self.0.int(DEPTH)
    }

    pub fn len(&self) -> usize {
        self.0.int(COUNT) as usize
    }

    pub fn capacity(&self) -> usize {
        capacity(self.0.len())
    }

    /// GDBM keeps some free space in each bucket.
    pub fn take_free_space(&mut self) -> Outcome<Vec<Extent>> {
        let extents = free::decode_rows(&self.0[FREE_ROWS..DEPTH], self.0.int(0))?;
        self.0[..DEPTH].fill(0);
        Ok(extents)
    }

    #[inline]
    pub fn get(&self, slot: usize) -> Option<Entry> {
        let row = &self.0[ENTRIES + slot * ENTRY_SIZE..][..ENTRY_SIZE];
        (row.int(0) != VACANT).then(|| Entry {
            hash: row.int(0),
            key_start: row.int(4),
            offset: row.offset(8),
            key_size: row.int(16),
            value_size: row.int(20),
        })
    }

    pub fn set(&mut self, slot: usize, entry: Entry) {
        let row = &mut self.0[ENTRIES + slot * ENTRY_SIZE..];
        row.set_int(0, entry.hash);
        row.set_int(4, entry.key_start);
        row.set_offset(8, entry.offset);
        row.set_int(16, entry.key_size);
        row.set_int(20, entry.value_size);
    }

    fn vacate(&mut self, slot: usize) {
        self.0.set_int(ENTRIES + slot * ENTRY_SIZE, VACANT);
    }

    /// Each with its slot.
    pub fn entries(&self) -> impl Iterator<Item = (usize, Entry)> {
        (0..self.capacity()).filter_map(|slot| Some((slot, self.get(slot)?)))
    }

    fn slots_from(&self, start: usize) -> impl Iterator<Item = usize> + use<> {
        let start = start % self.capacity();
        (start..self.capacity()).chain(0..start)
    }

    /// The entries that a search for the hash passes.
    pub fn probe(&self, hash: u32) -> impl Iterator<Item = (usize, Entry)> {
        self.slots_from(hash as usize).map_while(|slot| Some((slot, self.get(slot)?)))
    }

    /// There must be room.
    pub fn insert(&mut self, entry: Entry) {
        if let Some(slot) = self.slots_from(entry.hash as usize).find(|&slot| self.get(slot).is_none()) {
            let count = self.len() as u32 + 1;
            self.set(slot, entry);
            self.0.set_int(COUNT, count);
        }
    }

    /// Moves later entries back, so that no search ends early at the gap.
    pub fn remove(&mut self, mut gap: usize) {
        let (capacity, count) = (self.capacity(), self.len() as u32 - 1);
        self.0.set_int(COUNT, count);
        self.vacate(gap);
        for slot in (gap + 1..).map(|slot| slot % capacity) {
            let Some(entry) = self.get(slot) else { break };
            let distance_from = |start: usize| (slot + capacity - start) % capacity;
            if distance_from(entry.hash as usize % capacity) >= distance_from(gap) {
                self.set(gap, entry);
                self.vacate(slot);
                gap = slot;
            }
        }
    }
}
