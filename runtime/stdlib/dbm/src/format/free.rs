//! Unused stretches of the file: in memory, and as the tables that the file keeps them in.

use std::collections::{BTreeMap, BTreeSet};

use super::{Extent, Fields, LARGEST, Outcome, require};

pub const DAMAGED: &str = "its list of free space is malformed";

/// A table starts with its capacity, its count and the offset of the next table.
const TABLE_START: usize = 16;
/// A size, padding and an offset.
const ROW_SIZE: usize = 16;

pub const fn table_size(rows: usize) -> usize {
    TABLE_START + rows * ROW_SIZE
}

pub fn capacity(table_size: usize) -> usize {
    (table_size - TABLE_START) / ROW_SIZE
}

pub fn decode_rows(rows: &[u8], count: u32) -> Outcome<Vec<Extent>> {
    require(count as usize <= rows.len() / ROW_SIZE, DAMAGED)?;
    let rows = rows.chunks_exact(ROW_SIZE).take(count as usize);
    Ok(rows.map(|row| Extent { offset: row.offset(8), size: row.int(0).into() }).collect())
}

/// Also gives the offset of the next table, or zero.
pub fn decode_table(table: &[u8]) -> Outcome<(Vec<Extent>, u64)> {
    Ok((decode_rows(&table[TABLE_START..], table.int(4))?, table.offset(8)))
}

/// The rows go from small to large.
pub fn encode_table(capacity: usize, extents: &[Extent], next: u64) -> Vec<u8> {
    let mut table = vec![0; table_size(extents.len())];
    table.set_int(0, capacity as u32);
    table.set_int(4, extents.len() as u32);
    table.set_offset(8, next);
    for (row, extent) in table[TABLE_START..].chunks_exact_mut(ROW_SIZE).zip(extents) {
        row.set_int(0, extent.size as u32);
        row.set_offset(8, extent.offset);
    }
    table
}

#[derive(Default)]
pub struct Pool {
    sizes: BTreeMap<u64, u64>,
    /// Pairs of size and offset.
    by_size: BTreeSet<(u64, u64)>,
}

impl Pool {
    pub fn len(&self) -> usize {
        self.sizes.len()
    }

    /// From small to large.
    pub fn extents(&self) -> Vec<Extent> {
        self.by_size.iter().map(|&(size, offset)| Extent { offset, size }).collect()
    }

    fn insert(&mut self, Extent { offset, size }: Extent) {
        if size > 0 {
            self.sizes.insert(offset, size);
            self.by_size.insert((size, offset));
        }
    }

    fn remove(&mut self, Extent { offset, size }: Extent) {
        self.sizes.remove(&offset);
        self.by_size.remove(&(size, offset));
    }

    /// Joins it to its neighbours.
    pub fn add(&mut self, mut new: Extent) -> Outcome {
        if new.size == 0 {
            return Ok(());
        }
        let extent = |(&offset, &size)| Extent { offset, size };
        let before = self.sizes.range(..new.end()).next_back().map(extent);
        require(new.size <= LARGEST && before.is_none_or(|before| before.end() <= new.offset), DAMAGED)?;
        let after = self.sizes.get_key_value(&new.end()).map(extent);
        for neighbour in before.filter(|before| before.end() == new.offset).into_iter().chain(after) {
            if new.size + neighbour.size <= LARGEST {
                self.remove(neighbour);
                new = Extent { offset: new.offset.min(neighbour.offset), size: new.size + neighbour.size };
            }
        }
        self.insert(new);
        Ok(())
    }

    /// From the smallest extent that is large enough.
    pub fn take(&mut self, wanted: u64) -> Option<u64> {
        let &(size, offset) = self.by_size.range((wanted, 0)..).next()?;
        self.remove(Extent { offset, size });
        self.insert(Extent { offset: offset + wanted, size: size - wanted });
        Some(offset)
    }
}
