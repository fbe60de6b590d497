//! A dict's storage: entries in the order of insertion, and a table of their positions.
//!
//! As with lists, no Python code runs while the storage is borrowed. A lookup that has to call `__eq__` lets go of it,
//! and starts again if the dict has changed meanwhile.

mod order;

use std::cell::UnsafeCell;
use std::ptr::NonNull;

use super::{Handle, Obj, Str, Trace, Value, Visitor};
use crate::{Payload, PyResult, ops};

/// Up to this many entries are searched one by one, and need no table.
const MOST_UNINDEXED: usize = 8;
const VACANT: u32 = u32::MAX;

#[derive(Clone)]
struct Entry {
    /// In a gap at the very start: a position before which there are only gaps.
    hash: i64,
    /// Unbound once the entry has been removed. The table still leads through it to later keys.
    key: Value,
    value: Value,
}

#[derive(Default)]
struct Storage {
    entries: Vec<Entry>,
    /// Empty, or a power of two long with a third or more vacant. A position may be past the entries.
    table: Box<[u32]>,
    length: u32,
    /// The places in the table that are not vacant.
    filled: u32,
    /// Changes whenever a key comes, goes or moves.
    version: u32,
    /// An inline cache depends on which keys there are, and where.
    watched: bool,
}

#[derive(Default, Payload)]
#[payload(crate::types::dict::DICT, core = Dict)]
pub struct Dict(UnsafeCell<Storage>);

/// The places to try for a hash. Its high bits join in gradually, since an integer is its own hash.
struct Probe {
    place: usize,
    rest: u64,
}

impl Probe {
    #[inline(always)]
    fn new(hash: i64) -> Self {
        Probe { place: hash as usize, rest: hash as u64 }
    }

    #[inline(always)]
    fn advance(&mut self) {
        self.rest >>= 5;
        self.place = self.place.wrapping_mul(5).wrapping_add(self.rest as usize + 1);
    }
}

impl Storage {
    /// The first entry with this hash whose key `accept` takes.
    #[inline(always)]
    fn search(&self, hash: i64, mut accept: impl FnMut(&Value) -> bool) -> Option<usize> {
        if self.table.is_empty() {
            return self.entries.iter().position(|entry| entry.hash == hash && accept(&entry.key));
        }
        let mut probe = Probe::new(hash);
        loop {
            let position = self.table[probe.place & (self.table.len() - 1)];
            match self.entries.get(position as usize) {
                Some(entry) if entry.hash == hash && accept(&entry.key) => return Some(position as usize),
                None if position == VACANT => return None,
                _ => probe.advance(),
            }
        }
    }

    #[inline(always)]
    fn index(&mut self, hash: i64, position: usize) {
        let (mask, mut probe) = (self.table.len() - 1, Probe::new(hash));
        while self.table[probe.place & mask] != VACANT {
            probe.advance();
        }
        self.table[probe.place & mask] = position as u32;
        self.filled += 1;
    }

    #[inline(always)]
    fn keys_change(&mut self) {
        self.version = self.version.wrapping_add(1);
        if self.watched {
            self.watched = false;
            crate::cache::forget_all_globals();
        }
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        match self.table.len() {
            0 => self.entries.len() >= MOST_UNINDEXED,
            places => self.filled as usize * 3 >= places * 2,
        }
    }

    #[inline(always)]
    fn append(&mut self, entry: Entry) {
        self.keys_change();
        if self.is_full() {
            self.rebuild();
        }
        if !self.table.is_empty() {
            self.index(entry.hash, self.entries.len());
        }
        if self.entries.capacity() == 0 {
            self.entries = super::short_vec(MOST_UNINDEXED / 2);
        }
        self.entries.push(entry);
        self.length += 1;
    }

    /// Closes the gaps, and makes room for about as many entries again.
    #[inline(never)]
    fn rebuild(&mut self) {
        if self.entries.len() > self.length as usize {
            self.entries.retain(|entry| !entry.key.is_unbound());
        }
        self.reindex();
    }

    fn reindex(&mut self) {
        let length = self.entries.len();
        self.filled = 0;
        if length < MOST_UNINDEXED {
            self.table = Box::default();
            return;
        }
        self.table = vec![VACANT; (length * 3).next_power_of_two()].into();
        self.entries.reserve_exact(self.table.len() * 2 / 3 + 1 - length);
        for position in 0..length {
            if !self.entries[position].key.is_unbound() {
                self.index(self.entries[position].hash, position);
            }
        }
    }

    fn remove(&mut self, position: usize) -> (Value, Value) {
        self.keys_change();
        self.length -= 1;
        let entry = &mut self.entries[position];
        entry.hash = 0;
        // The gap stays even at the end, so that a running iterator meets any key that is added afterwards.
        (std::mem::replace(&mut entry.key, Value::UNBOUND), std::mem::take(&mut entry.value))
    }
}

impl Dict {
    #[inline]
    pub fn new() -> Obj<Dict> {
        Obj::new(Dict::default())
    }

    /// `read` must not run Python code.
    #[inline(always)]
    fn read<R>(&self, read: impl FnOnce(&Storage) -> R) -> R {
        // SAFETY: the contract above, which every caller in this file keeps.
        read(unsafe { &*self.0.get() })
    }

    /// `change` must not run Python code, which dropping a value can, nor reach this dict again.
    #[inline(always)]
    fn change<R>(&self, change: impl FnOnce(&mut Storage) -> R) -> R {
        // SAFETY: the contract above, which every caller in this file keeps.
        change(unsafe { &mut *self.0.get() })
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.read(|storage| storage.length as usize)
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Changes whenever a key comes, goes or moves.
    #[inline(always)]
    pub fn version(&self) -> u32 {
        self.read(|storage| storage.version)
    }

    /// The position of a key, which holds until the keys change.
    #[inline(always)]
    fn find(&self, key: &Value, hash: i64) -> PyResult<Option<usize>> {
        let mut is_certain = true;
        let found = self.read(|storage| {
            storage.search(hash, |stored| {
                stored.is(key) || {
                    let answer = ops::equal_without_code(stored, key);
                    is_certain = answer.is_some();
                    answer != Some(false)
                }
            })
        });
        if is_certain { Ok(found) } else { self.find_comparing(key, hash) }
    }

    #[inline(never)]
    fn find_comparing(&self, key: &Value, hash: i64) -> PyResult<Option<usize>> {
        let (mut version, mut rejected) = (self.version(), 0);
        loop {
            let mut seen = 0;
            let is_next = |stored: &Value| {
                seen += usize::from(!stored.is_unbound());
                seen > rejected
            };
            let Some(position) = self.read(|storage| storage.search(hash, is_next)) else { return Ok(None) };
            let is_equal = ops::equal(&self.read(|storage| storage.entries[position].key.clone()), key)?;
            if version != self.version() {
                (version, rejected) = (self.version(), 0);
            } else if is_equal {
                return Ok(Some(position));
            } else {
                rejected += 1;
            }
        }
    }

    /// Looks only among the keys that are strings, so it runs no Python code.
    #[inline(always)]
    pub(crate) fn find_name(&self, name: &Obj<Str>) -> Option<usize> {
        let is_name = |stored: &Value| name.is(stored) || stored.downcast::<Str>().is_some_and(|text| **text == **name);
        self.read(|storage| storage.search(name.hash(), is_name))
    }

    #[inline(always)]
    fn value_at(&self, position: usize) -> Value {
        self.read(|storage| storage.entries[position].value.clone())
    }

    #[inline(always)]
    fn store(&self, position: Option<usize>, key: &Value, hash: i64, value: Value) {
        match position {
            Some(position) => {
                drop(self.change(|storage| std::mem::replace(&mut storage.entries[position].value, value)))
            }
            None => self.change(|storage| storage.append(Entry { hash, key: key.clone(), value })),
        }
    }

    pub fn get(&self, key: &Value) -> PyResult<Option<Value>> {
        self.get_hashed(key, ops::hash_key(key, "dict key")?)
    }

    #[inline]
    pub fn get_hashed(&self, key: &Value, hash: i64) -> PyResult<Option<Value>> {
        Ok(self.find(key, hash)?.map(|position| self.value_at(position)))
    }

    pub fn insert(&self, key: &Value, value: Value) -> PyResult<()> {
        self.insert_hashed(key, ops::hash_key(key, "dict key")?, value)
    }

    #[inline]
    pub fn insert_hashed(&self, key: &Value, hash: i64, value: Value) -> PyResult<()> {
        self.store(self.find(key, hash)?, key, hash, value);
        Ok(())
    }

    /// The value of the key, which becomes `default` if it has none.
    pub fn get_or_insert(&self, key: &Value, default: &Value) -> PyResult {
        let hash = ops::hash_key(key, "dict key")?;
        Ok(self.get_hashed(key, hash)?.unwrap_or_else(|| {
            self.store(None, key, hash, default.clone());
            default.clone()
        }))
    }

    pub fn remove(&self, key: &Value) -> PyResult<Option<Value>> {
        let position = self.find(key, ops::hash_key(key, "dict key")?)?;
        Ok(position.map(|position| self.change(|storage| storage.remove(position)).1))
    }

    pub fn get_name(&self, name: &Obj<Str>) -> Option<Value> {
        self.find_name(name).map(|position| self.value_at(position))
    }

    pub fn set_name(&self, name: &Obj<Str>, value: Value) {
        self.store(self.find_name(name), name.as_value(), name.hash(), value);
    }

    pub fn remove_name(&self, name: &Obj<Str>) -> Option<Value> {
        self.find_name(name).map(|position| self.change(|storage| storage.remove(position)).1)
    }

    /// Removes the newest key, and gives it with its value.
    pub fn pop_last(&self) -> Option<(Value, Value)> {
        self.change(|storage| {
            while storage.entries.pop_if(|last| last.key.is_unbound()).is_some() {}
            storage.entries.len().checked_sub(1).map(|last| storage.remove(last))
        })
    }

    pub fn clear(&self) {
        drop(self.change(|storage| {
            storage.keys_change();
            std::mem::replace(storage, Storage { version: storage.version, ..Storage::default() })
        }));
    }

    /// A plain dict with the same items.
    pub fn copy(&self) -> Obj<Dict> {
        Obj::new(Dict(UnsafeCell::new(self.copy_storage())))
    }

    /// Replaces the items with those of `other`, and compares no keys.
    pub fn copy_from(&self, other: &Dict) {
        let copy = other.copy_storage();
        drop(self.change(|storage| {
            storage.keys_change();
            std::mem::replace(storage, Storage { version: storage.version, ..copy })
        }));
    }

    fn copy_storage(&self) -> Storage {
        self.read(|Storage { entries, table, length, filled, .. }| Storage {
            entries: entries.clone(),
            table: table.clone(),
            length: *length,
            filled: *filled,
            ..Storage::default()
        })
    }

    /// The bytes that it has allocated beside the object.
    pub fn storage_size(&self) -> usize {
        self.read(|storage| storage.entries.capacity() * size_of::<Entry>() + size_of_val(&*storage.table))
    }

    /// No key is at this position or after it.
    pub fn end(&self) -> usize {
        self.read(|storage| storage.entries.len())
    }

    /// The first item at or after a position, and its own position.
    #[inline(always)]
    pub fn item_from(&self, position: usize) -> Option<(usize, DictItem)> {
        self.first_item(position..self.end())
    }

    /// The last item before a position, and its own position.
    pub fn item_before(&self, position: usize) -> Option<(usize, DictItem)> {
        self.first_item((0..position.min(self.end())).rev())
    }

    #[inline(always)]
    fn first_item(&self, mut positions: impl Iterator<Item = usize>) -> Option<(usize, DictItem)> {
        self.read(|storage| {
            let position = positions.find(|position| !storage.entries[*position].key.is_unbound())?;
            let Entry { hash, key, value } = storage.entries[position].clone();
            Some((position, DictItem { hash, key, value }))
        })
    }

    /// Follows a live position, so the dict may change meanwhile.
    pub fn items(&self) -> impl Iterator<Item = DictItem> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let (position, item) = self.item_from(next)?;
            next = position + 1;
            Some(item)
        })
    }

    /// Where the value of a name is kept, if it is there. The answer holds until `forget_all_globals` is called.
    pub(crate) fn watch(&self, name: &Obj<Str>) -> Option<NonNull<Value>> {
        let position = self.find_name(name);
        self.change(|storage| {
            storage.watched = true;
            position.map(|position| NonNull::from(&mut storage.entries[position].value))
        })
    }
}

pub struct DictItem {
    pub hash: i64,
    pub key: Value,
    pub value: Value,
}

impl Trace for Dict {
    fn trace(&self, visit: &mut Visitor) {
        self.read(|storage| storage.entries.iter().flat_map(|entry| [&entry.key, &entry.value]).for_each(visit));
    }

    fn release(&self) {
        self.clear();
    }
}

impl Drop for Dict {
    #[inline]
    fn drop(&mut self) {
        self.0.get_mut().keys_change();
        let mut entries = std::mem::take(&mut self.0.get_mut().entries);
        entries.clear();
        super::recycle(entries);
    }
}
