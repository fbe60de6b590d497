//! The file's first block. The first table of free space fills the rest of it.

use super::{Extent, Fault, Fields, LARGEST, Outcome, bucket, free, require};

const MAGIC: u32 = 0x1357_9acf;
/// From before the magic number told the size of offsets.
const OLD_MAGIC: u32 = 0x1357_9ace;
/// The header goes on with a version and a count of synchronisations.
const EXTENDED_MAGIC: u32 = 0x1357_9ad1;
const NARROW_MAGICS: [u32; 2] = [0x1357_9acd, 0x1357_9ad0];

pub const SIZE: usize = 40;
const EXTENSION_SIZE: usize = 32;
const SYNC_COUNT: usize = SIZE + 4;
const NEW_BLOCK_SIZE: u64 = 4096;

pub struct Header {
    magic: u32,
    pub block_size: u64,
    pub directory: Extent,
    pub bucket_size: u64,
    /// Where the file will grow.
    pub end: u64,
}

impl Header {
    /// For a file of three blocks: this, the directory and a bucket.
    pub fn new(is_extended: bool) -> Header {
        let (magic, size) = (if is_extended { EXTENDED_MAGIC } else { MAGIC }, NEW_BLOCK_SIZE);
        Header { magic, block_size: size, directory: Extent { offset: size, size }, bucket_size: size, end: 3 * size }
    }

    /// `start` is as much of the first [`SIZE`] bytes as the file has.
    pub fn decode(start: &[u8], file_size: u64) -> Outcome<Header> {
        let (magic, readable) = (start.int(0), [MAGIC, OLD_MAGIC, EXTENDED_MAGIC]);
        if NARROW_MAGICS.contains(&magic) {
            return Err(Fault::Refused("File offset assumptions violated: the database is from a 32-bit system"));
        } else if readable.iter().chain(&NARROW_MAGICS).any(|known| known.swap_bytes() == magic) {
            return Err(Fault::Refused("Byte-swapped file: the database is from a system of the other byte order"));
        } else if !readable.contains(&magic) {
            return Err(Fault::Refused("Bad magic number"));
        }
        require(start.len() == SIZE, "the file is cut short")?;
        let header = Header {
            magic,
            block_size: start.int(4).into(),
            directory: Extent { offset: start.offset(8), size: start.int(16).into() },
            bucket_size: start.int(24).into(),
            // A writer that stopped early may have grown the file without saying so.
            end: start.offset(32).max(file_size),
        };
        let Header { block_size, directory, bucket_size, end, .. } = header;
        let smallest_block = (header.free_table() + free::table_size(2)) as u64;
        let is_sound = (smallest_block..=LARGEST).contains(&block_size)
            && (8..=LARGEST).contains(&directory.size)
            && directory.size.is_power_of_two()
            && start.int(20) == header.directory_bits()
            && bucket_size <= LARGEST
            && bucket::capacity(bucket_size as usize) > 1
            && bucket::capacity(bucket_size as usize) == start.int(28) as usize;
        require(is_sound, "its header is malformed")?;
        // Old writers did not write the unused part of the last block.
        require(block_size.max(bucket_size) < file_size && end - file_size < block_size, "the file is cut short")?;
        Ok(header)
    }

    pub fn encode(&self) -> [u8; SIZE] {
        let mut bytes = [0; SIZE];
        bytes.set_int(0, self.magic);
        bytes.set_int(4, self.block_size as u32);
        bytes.set_offset(8, self.directory.offset);
        bytes.set_int(16, self.directory.size as u32);
        bytes.set_int(20, self.directory_bits());
        bytes.set_int(24, self.bucket_size as u32);
        bytes.set_int(28, bucket::capacity(self.bucket_size as usize) as u32);
        bytes.set_offset(32, self.end);
        bytes
    }

    pub fn directory_bits(&self) -> u32 {
        (self.directory.size / 8).trailing_zeros()
    }

    /// Where the count of synchronisations is, if the file has one.
    pub fn sync_count(&self) -> Option<u64> {
        (self.magic == EXTENDED_MAGIC).then_some(SYNC_COUNT as u64)
    }

    /// Where the first table of free space is.
    pub fn free_table(&self) -> usize {
        if self.magic == EXTENDED_MAGIC { SIZE + EXTENSION_SIZE } else { SIZE }
    }

    pub fn contains(&self, extent: Extent) -> bool {
        extent.offset >= self.block_size && extent.end() <= self.end
    }
}
