//! Looks up, stores and deletes records. Each change reaches the system before it returns.

use std::fs::File;

use super::bucket::{self, Bucket, Entry};
use super::directory::Directory;
use super::header::Header;
use super::storage::Storage;
use super::{Fault, LARGEST, Outcome, require};

const MISPLACED: &str = "a record lies outside the file";

pub struct Database {
    storage: Storage,
    directory: Directory,
    /// Unknown until it is asked for.
    count: Option<usize>,
}

/// Where a key is or would be.
struct Search {
    index: usize,
    bucket: Bucket,
    found: Option<(usize, Entry)>,
}

impl Database {
    /// The file must be empty.
    pub fn create(file: File, model: Option<&Database>) -> Outcome<Database> {
        let is_extended = model.is_some_and(|model| model.storage.header.sync_count().is_some());
        let storage = Storage::create(file, Header::new(is_extended))?;
        let directory = Directory::create(&storage)?;
        storage.write_header().map(|()| Database { storage, directory, count: Some(0) })
    }

    pub fn open(file: File) -> Outcome<Database> {
        let storage = Storage::open(file)?;
        Ok(Database { directory: Directory::load(&storage)?, storage, count: None })
    }

    pub fn file(&self) -> &File {
        &self.storage.file
    }

    pub fn sync(&mut self) -> Outcome {
        self.storage.sync()
    }

    fn search(&self, key: &[u8]) -> Outcome<Search> {
        let hash = bucket::hash(key);
        let index = self.directory.index_of(hash);
        let (bucket, mut found) = (self.directory.read(&self.storage, index)?, None);
        for (slot, entry) in bucket.probe(hash).filter(|(_, entry)| entry.hash == hash) {
            if self.key_of(entry)? == key {
                found = Some((slot, entry));
                break;
            }
        }
        Ok(Search { index, bucket, found })
    }

    fn key_of(&self, entry: Entry) -> Outcome<Vec<u8>> {
        require(self.storage.header.contains(entry.record()), MISPLACED)?;
        let key = self.storage.read(entry.key(), MISPLACED)?;
        require(bucket::hash(&key) == entry.hash, "a key does not match its hash").map(|()| key)
    }

    pub fn contains(&self, key: &[u8]) -> Outcome<bool> {
        Ok(self.search(key)?.found.is_some())
    }

    pub fn get(&self, key: &[u8]) -> Outcome<Option<Vec<u8>>> {
        self.search(key)?.found.map(|(_, entry)| self.storage.read(entry.value(), MISPLACED)).transpose()
    }

    pub fn set(&mut self, key: &[u8], value: &[u8]) -> Outcome {
        if (key.len() + value.len()) as u64 > LARGEST {
            return Err(Fault::Refused("A key and its value may take 2 GB at most"));
        }
        let Search { index, mut bucket, found } = loop {
            match self.search(key)? {
                Search { bucket, found: None, .. } if bucket.len() == bucket.capacity() => {
                    self.directory.split(&mut self.storage, bucket::hash(key), bucket)?;
                }
                search => break search,
            }
        };
        let entry = Entry::new(key, value, self.storage.add(&[key, value].concat())?);
        match found {
            Some((slot, _)) => bucket.set(slot, entry),
            None => bucket.insert(entry),
        }
        self.replace_bucket(index, bucket, isize::from(found.is_none()))?;
        found.map_or(Ok(()), |(_, old)| self.storage.release(old.record()))
    }

    /// `false` if the key is not there.
    pub fn remove(&mut self, key: &[u8]) -> Outcome<bool> {
        let Search { index, mut bucket, found: Some((slot, entry)) } = self.search(key)? else { return Ok(false) };
        bucket.remove(slot);
        self.replace_bucket(index, bucket, -1)?;
        self.storage.release(entry.record()).map(|()| true)
    }

    fn replace_bucket(&mut self, index: usize, bucket: Bucket, change: isize) -> Outcome {
        let count = self.count.take();
        self.directory.write(&mut self.storage, index, bucket)?;
        self.count = count.and_then(|count| count.checked_add_signed(change));
        Ok(())
    }

    fn buckets(&self) -> impl Iterator<Item = Outcome<Bucket>> {
        self.directory.indices_from(0).map(|index| self.directory.read(&self.storage, index))
    }

    fn for_each_entry(&self, mut visit: impl FnMut(Entry) -> Outcome) -> Outcome {
        self.buckets().try_for_each(|bucket| bucket?.entries().try_for_each(|(_, entry)| visit(entry)))
    }

    pub fn count(&mut self) -> Outcome<usize> {
        let count =
            self.count.map_or_else(|| self.buckets().map(|bucket| Ok(bucket?.len())).sum::<Outcome<_>>(), Ok)?;
        Ok(*self.count.insert(count))
    }

    pub fn keys(&self) -> Outcome<Vec<Vec<u8>>> {
        let mut keys = Vec::new();
        self.for_each_entry(|entry| self.key_of(entry).map(|key| keys.push(key))).map(|()| keys)
    }

    pub fn copy_to(&self, other: &mut Database) -> Outcome {
        self.for_each_entry(|entry| other.set(&self.key_of(entry)?, &self.storage.read(entry.value(), MISPLACED)?))
    }

    /// In the order of [`Database::keys`]. Without a key, the first.
    pub fn key_after(&self, key: Option<&[u8]>) -> Outcome<Option<Vec<u8>>> {
        let (start, first_slot) = match key.map(|key| self.search(key)).transpose()? {
            Some(Search { index, found: Some((slot, _)), .. }) => (index, slot + 1),
            Some(_) => return Ok(None),
            None => (0, 0),
        };
        for index in self.directory.indices_from(start) {
            let bucket = self.directory.read(&self.storage, index)?;
            if let Some((slot, entry)) = bucket.entries().find(|(slot, _)| index > start || *slot >= first_slot) {
                // If a search for it led elsewhere, a walk from key to key could go round for ever.
                let key = self.key_of(entry)?;
                let search = self.search(&key)?;
                let is_ahead = if index > start { search.index >= index } else { self.is_in_run(start, search.index) };
                let is_found = search.found.is_some_and(|(found, _)| found == slot);
                return require(is_found && is_ahead, bucket::DAMAGED).map(|()| Some(key));
            }
        }
        Ok(None)
    }

    fn is_in_run(&self, one: usize, other: usize) -> bool {
        self.directory.indices_from(one.min(other)).nth(1).is_none_or(|next| next > one.max(other))
    }
}
