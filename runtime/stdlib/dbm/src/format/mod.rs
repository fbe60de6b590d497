//! GDBM's file format, with 64-bit offsets in the machine's byte order. It is an extendible hash table: the top bits
//! of a key's hash index a directory of buckets, and a bucket's entries point to records, each a key and its value.

mod bucket;
mod database;
mod directory;
mod free;
mod header;
mod storage;

use std::io;

pub use database::Database;

pub enum Fault {
    System(io::Error),
    /// What is wrong with the file's content.
    Damaged(&'static str),
    Refused(&'static str),
}

pub type Outcome<T = ()> = Result<T, Fault>;

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Fault::System(error)
    }
}

fn require(is_sound: bool, damage: &'static str) -> Outcome {
    if is_sound { Ok(()) } else { Err(Fault::Damaged(damage)) }
}

/// The format's sizes are C's `int`.
const LARGEST: u64 = i32::MAX as u64;

/// A stretch of the file.
#[derive(Clone, Copy)]
struct Extent {
    offset: u64,
    size: u64,
}

impl Extent {
    fn end(self) -> u64 {
        self.offset.saturating_add(self.size)
    }
}

/// Numbers at positions that the caller knows to be inside.
trait Fields {
    fn int(&self, at: usize) -> u32;
    fn offset(&self, at: usize) -> u64;
    fn set_int(&mut self, at: usize, number: u32);
    fn set_offset(&mut self, at: usize, offset: u64);
}

impl Fields for [u8] {
    fn int(&self, at: usize) -> u32 {
        self[at..].first_chunk().map_or(0, |bytes| u32::from_ne_bytes(*bytes))
    }

    fn offset(&self, at: usize) -> u64 {
        self[at..].first_chunk().map_or(0, |bytes| u64::from_ne_bytes(*bytes))
    }

    fn set_int(&mut self, at: usize, number: u32) {
        self[at..at + 4].copy_from_slice(&number.to_ne_bytes());
    }

    fn set_offset(&mut self, at: usize, offset: u64) {
        self[at..at + 8].copy_from_slice(&offset.to_ne_bytes());
    }
}
