//! Finds the bucket for a hash, and splits buckets that are full.

use std::io;
use std::ops::Range;

use super::bucket::{self, Bucket, HASH_BITS};
use super::storage::Storage;
use super::{Extent, Fault, Fields, LARGEST, Outcome, require};

const DAMAGED: &str = "its directory is malformed";

/// The offsets of the buckets. One of less depth than the directory has a run of places.
pub struct Directory(Vec<u64>);

fn encode(offsets: &[u64]) -> Vec<u8> {
    offsets.iter().flat_map(|offset| offset.to_ne_bytes()).collect()
}

impl Directory {
    /// With one empty bucket, which follows it.
    pub fn create(storage: &Storage) -> Outcome<Directory> {
        let place = storage.header.directory;
        let offsets = vec![place.end(); place.size as usize / 8];
        storage.write(place.end(), Bucket::new(storage.header.bucket_size, 0).bytes())?;
        storage.write(place.offset, &encode(&offsets)).map(|()| Directory(offsets))
    }

    pub fn load(storage: &Storage) -> Outcome<Directory> {
        let bytes = storage.read(storage.header.directory, DAMAGED)?;
        Ok(Directory(bytes.chunks_exact(8).map(|offset| offset.offset(0)).collect()))
    }

    fn bits(&self) -> u32 {
        self.0.len().trailing_zeros()
    }

    pub fn index_of(&self, hash: u32) -> usize {
        (hash >> (HASH_BITS - self.bits())) as usize
    }

    /// The first index of each bucket, from the one at `start` on.
    pub fn indices_from(&self, start: usize) -> impl Iterator<Item = usize> {
        (start..self.0.len()).filter(move |&index| index == start || self.0[index] != self.0[index - 1])
    }

    fn run(&self, index: usize, depth: u32) -> Range<usize> {
        let length = 1 << (self.bits() - depth);
        index / length * length..(index / length + 1) * length
    }

    fn place(&self, storage: &Storage, index: usize) -> Extent {
        Extent { offset: self.0[index], size: storage.header.bucket_size }
    }

    pub fn read(&self, storage: &Storage, index: usize) -> Outcome<Bucket> {
        Bucket::decode(storage.read(self.place(storage, index), DAMAGED)?, self.bits())
    }

    pub fn write(&self, storage: &mut Storage, index: usize, mut bucket: Bucket) -> Outcome {
        let spare = bucket.take_free_space()?;
        storage.write(self.0[index], bucket.bytes())?;
        spare.into_iter().try_for_each(|extent| storage.release(extent))
    }

    fn double(&mut self, storage: &mut Storage) -> Outcome {
        let (old, mut offsets) = (storage.header.directory, Vec::new());
        if old.size * 2 > LARGEST {
            return Err(Fault::Refused("Bucket directory overflow"));
        }
        offsets.try_reserve_exact(self.0.len() * 2).map_err(io::Error::from)?;
        offsets.extend(self.0.iter().flat_map(|&offset| [offset; 2]));
        storage.header.directory = Extent { offset: storage.add(&encode(&offsets))?, size: old.size * 2 };
        self.0 = offsets;
        storage.write_header()?;
        storage.release(old)
    }

    /// Replaces the bucket of `hash` with two. They go to new space, so the file is sound between any two writes.
    pub fn split(&mut self, storage: &mut Storage, hash: u32, mut full: Bucket) -> Outcome {
        let (depth, old) = (full.depth(), self.place(storage, self.index_of(hash)));
        require(self.0[self.run(self.index_of(hash), depth)].iter().all(|&offset| offset == old.offset), DAMAGED)?;
        let differences = full.entries().fold(0, |bits, (_, entry)| bits | entry.hash ^ hash);
        require(differences >> (HASH_BITS - depth) == 0, bucket::DAMAGED)?;
        // No directory that the format allows tells the last four bits apart.
        if differences >> 4 == 0 {
            return Err(Fault::Refused("Bucket directory overflow"));
        } else if depth == self.bits() {
            self.double(storage)?;
        }
        let spare = full.take_free_space()?;
        let mut halves = [0, 1].map(|_| Bucket::new(old.size, depth + 1));
        full.entries()
            .for_each(|(_, entry)| halves[(entry.hash >> (HASH_BITS - depth - 1) & 1) as usize].insert(entry));
        let run = self.run(self.index_of(hash), depth);
        let mut offsets = vec![storage.add(halves[0].bytes())?; run.len() / 2];
        offsets.resize(run.len(), storage.add(halves[1].bytes())?);
        storage.write(storage.header.directory.offset + 8 * run.start as u64, &encode(&offsets))?;
        self.0[run].copy_from_slice(&offsets);
        spare.into_iter().chain([old]).try_for_each(|extent| storage.release(extent))
    }
}
