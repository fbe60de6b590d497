//! The compiler's [`Memo`], as one small file for each value, which opens with its own checksum.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::PathBuf;
use std::time::SystemTime;

use ophid_bundle::imports::Memo;
use xxhash_rust::xxh3::xxh3_128;

use super::{Cache, Shelf, digest};
use crate::os;

pub struct Stored<'a> {
    cache: &'a Cache,
    /// Tells this compiler from any other.
    identity: u128,
}

impl Cache {
    pub fn memo(&self) -> Option<Stored<'_>> {
        let file = fs::metadata(std::env::current_exe().ok()?).ok()?;
        Some(Stored { cache: self, identity: digest(os::stamp(&file)) })
    }
}

impl Stored<'_> {
    fn path(&self, key: &[&[u8]]) -> PathBuf {
        self.cache.place(Shelf::LOWERED, (&self.identity, key))
    }
}

impl Memo for Stored<'_> {
    fn recall(&self, key: &[&[u8]]) -> Option<Vec<u8>> {
        let (mut file, mut checksum, mut value) = (File::open(self.path(key)).ok()?, [0; 16], Vec::new());
        file.read_exact(&mut checksum).and_then(|()| file.read_to_end(&mut value)).ok()?;
        file.set_modified(SystemTime::now()).ok();
        (xxh3_128(&value).to_le_bytes() == checksum).then_some(value)
    }

    fn keep(&self, key: &[&[u8]], value: &[u8]) {
        // A file that is cut short fails its checksum, and is only made again.
        let bytes = [&xxh3_128(value).to_le_bytes(), value].concat();
        File::create(self.path(key)).and_then(|mut file| file.write_all(&bytes)).ok();
    }
}
