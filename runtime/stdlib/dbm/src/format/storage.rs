//! Reads, writes and allocates parts of the file.
//!
//! The first change moves the list of free space out of the file, and [`Storage::save`] puts it back. So a writer
//! that is killed only loses free space.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::process;

use super::free::{self, Pool};
use super::header::{self, Header};
use super::{Extent, Fault, Fields, Outcome, require};

pub struct Storage {
    pub file: File,
    pub header: Header,
    /// With the process that took it: the child of a fork must not put back a list that its parent goes on using.
    pool: Option<(Pool, u32)>,
}

impl Storage {
    /// The directory and the bucket are left to the caller, and so is the header, which makes the file valid.
    pub fn create(file: File, header: Header) -> Outcome<Storage> {
        file.set_len(header.end)?;
        let storage = Storage { file, header, pool: None };
        storage.write_first_table(&[], 0).map(|()| storage)
    }

    pub fn open(file: File) -> Outcome<Storage> {
        let size = file.metadata()?.len();
        let start = &mut [0; header::SIZE][..size.min(header::SIZE as u64) as usize];
        file.read_exact_at(start, 0)?;
        Ok(Storage { header: Header::decode(start, size)?, file, pool: None })
    }

    fn read_anywhere(&self, extent: Extent) -> Outcome<Vec<u8>> {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(extent.size as usize).map_err(io::Error::from)?;
        bytes.resize(extent.size as usize, 0);
        match self.file.read_exact_at(&mut bytes, extent.offset) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Err(Fault::Damaged("the file is cut short")),
            outcome => Ok(outcome.map(|()| bytes)?),
        }
    }

    /// For an extent that the file itself names.
    pub fn read(&self, extent: Extent, damage: &'static str) -> Outcome<Vec<u8>> {
        require(self.header.contains(extent), damage)?;
        self.read_anywhere(extent)
    }

    pub fn write(&self, offset: u64, bytes: &[u8]) -> Outcome {
        Ok(self.file.write_all_at(bytes, offset)?)
    }

    pub fn write_header(&self) -> Outcome {
        self.write(0, &self.header.encode())
    }

    fn first_table(&self) -> Extent {
        let offset = self.header.free_table() as u64;
        Extent { offset, size: self.header.block_size - offset }
    }

    fn table_capacity(&self) -> usize {
        free::capacity(self.first_table().size as usize)
    }

    /// Tables after the first are half full at most, and have room for one row more.
    fn later_table_size(&self) -> u64 {
        (free::table_size(1) + (free::table_size(self.table_capacity()) - free::table_size(0)) / 2) as u64
    }

    fn write_first_table(&self, extents: &[Extent], next: u64) -> Outcome {
        self.write(self.first_table().offset, &free::encode_table(self.table_capacity(), extents, next))
    }

    fn load_pool(&self) -> Outcome<Pool> {
        let (mut pool, mut table) = (Pool::default(), self.read_anywhere(self.first_table())?);
        loop {
            let (extents, next) = free::decode_table(&table)?;
            for extent in extents {
                require(self.header.contains(extent), free::DAMAGED)?;
                pool.add(extent)?;
            }
            if next == 0 {
                return self.write_first_table(&[], 0).map(|()| pool);
            }
            // A ring of tables shows as an overlap.
            let place = Extent { offset: next, size: self.later_table_size() };
            table = self.read(place, free::DAMAGED)?;
            pool.add(place)?;
        }
    }

    fn pool(&mut self) -> Outcome<&mut Pool> {
        let taken = match self.pool.take() {
            Some(taken) => taken,
            None => (self.load_pool()?, process::id()),
        };
        Ok(&mut self.pool.insert(taken).0)
    }

    /// Nothing in the file may refer to it any more.
    pub fn release(&mut self, extent: Extent) -> Outcome {
        require(self.header.contains(extent), free::DAMAGED)?;
        self.pool()?.add(extent)
    }

    pub fn allocate(&mut self, size: u64) -> Outcome<u64> {
        if let Some(offset) = self.pool()?.take(size) {
            return Ok(offset);
        }
        // GDBM wants something after the directory, and even an empty record inside the file.
        let (offset, growth) = (self.header.end, (size + 1).next_multiple_of(self.header.block_size));
        self.file.set_len(offset + growth)?;
        self.header.end += growth;
        self.write_header()?;
        self.release(Extent { offset: offset + size, size: growth - size }).map(|()| offset)
    }

    /// Writes to new space, and tells where.
    pub fn add(&mut self, bytes: &[u8]) -> Outcome<u64> {
        let offset = self.allocate(bytes.len() as u64)?;
        self.write(offset, bytes).map(|()| offset)
    }

    pub fn save(&mut self) -> Outcome {
        if self.pool.as_ref().is_none_or(|(_, owner)| *owner != process::id()) {
            return Ok(());
        }
        let (capacity, mut tables) = (self.table_capacity(), Vec::new());
        let share = capacity / 2;
        while self.pool()?.len() > capacity + share * tables.len() {
            tables.push(self.allocate(self.later_table_size())?);
        }
        let extents = self.pool.take().map_or_else(Vec::new, |(pool, _)| pool.extents());
        let (small, large) = extents.split_at(extents.len().saturating_sub(capacity));
        let (mut shares, mut next) = (small.chunks(share), 0);
        for table in tables {
            self.write(table, &free::encode_table(capacity, shares.next().unwrap_or_default(), next))?;
            next = table;
        }
        self.write_first_table(large, next)
    }

    pub fn sync(&mut self) -> Outcome {
        self.save()?;
        if let Some(offset) = self.header.sync_count() {
            let count = self.read_anywhere(Extent { offset, size: 4 })?.int(0);
            self.write(offset, &count.wrapping_add(1).to_ne_bytes())?;
        }
        Ok(self.file.sync_all()?)
    }
}

impl Drop for Storage {
    fn drop(&mut self) {
        // There is nobody to tell, and only free space is at stake.
        self.save().ok();
    }
}
