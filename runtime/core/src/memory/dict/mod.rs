//! A dict's operations on its storage.
//!
//! As with lists, no Python code runs while the storage is borrowed. A lookup that has to call `__eq__` lets go of it,
//! and starts again if the dict has changed meanwhile.

mod block;
mod order;
mod storage;

use std::cell::UnsafeCell;
use std::ptr::NonNull;

use block::Block;
use storage::{Entry, Probe, Storage};

use super::{Handle, Obj, Ref, Str, Trace, Value, Visitor};
use crate::{Payload, PyResult, exceptions, ops};

#[derive(Default, Payload)]
#[payload(crate::types::dict::DICT, core = Dict)]
#[repr(transparent)]
pub struct Dict(UnsafeCell<Storage>);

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
        self.find_without_code(key, hash).map_or_else(|| self.find_comparing(key, hash), Ok)
    }

    /// `None` if only Python code can tell.
    #[inline(always)]
    fn find_without_code(&self, key: &Value, hash: i64) -> Option<Option<usize>> {
        let mut is_certain = true;
        // SAFETY: no Python code runs below. As a closure of `read`, the search would not stay inline.
        let storage = unsafe { &*self.0.get() };
        let hash_tells = !storage.is_mixed && ops::tells_text(key, hash);
        let found = storage.search(hash, |stored| {
            hash_tells | stored.is(key) || {
                let answer = ops::equal_keys(stored.borrowed(), key.borrowed());
                is_certain = answer.is_some();
                answer != Some(false)
            }
        });
        is_certain.then_some(found)
    }

    /// [`Dict::find`], if that takes no comparison. It calls nothing, so a caller
    /// that leaves the other cases to another function has no registers to save.
    #[inline(always)]
    fn find_quickly(&self, key: &Value, hash: i64) -> Option<Option<usize>> {
        // SAFETY: no Python code runs here.
        let storage = unsafe { &*self.0.get() };
        let Some(position) = storage.search(hash, |_| true) else { return Some(None) };
        let is_same = storage.entries.get(position)?.key.is(key) || !storage.is_mixed && ops::tells_text(key, hash);
        is_same.then_some(Some(position))
    }

    /// Likewise for [`Dict::get`].
    #[inline(always)]
    pub fn get_quickly(&self, key: &Value) -> Option<Option<Value>> {
        let Some(position) = self.find_quickly(key, ops::known_hash(key)?)? else { return Some(None) };
        self.read(|storage| storage.entries.get(position).map(|entry| Some(entry.value.clone())))
    }

    /// Likewise for `key in self`.
    #[inline(always)]
    pub fn has_quickly(&self, key: &Value) -> Option<bool> {
        self.find_quickly(key, ops::known_hash(key)?).map(|position| position.is_some())
    }

    /// Likewise for [`Dict::replace_without_code`]. Gives the value back if it cannot tell.
    #[inline(always)]
    pub(crate) fn replace_quickly(&self, key: &Value, value: Value) -> Result<Value, Value> {
        let Some(hash) = ops::known_hash(key) else { return Err(value) };
        match self.find_quickly(key, hash) {
            Some(position) if self.can_store(position) => Ok(self.replace(position, key, hash, value)),
            _ => Err(value),
        }
    }

    /// [`Dict::get`]. `None` if only Python code can find the key.
    #[inline(always)]
    pub(crate) fn get_without_code(&self, key: &Value) -> Option<Option<Value>> {
        Some(self.find_without_code(key, ops::hash_without_code(key)?)?.map(|position| self.value_at(position)))
    }

    /// [`Dict::insert`] that gives the old value, or `None` itself for a new key. Fails if it would run Python code.
    #[inline(always)]
    pub(crate) fn replace_without_code(&self, key: &Value, value: Value) -> Option<Value> {
        let hash = ops::hash_without_code(key)?;
        let position = self.find_without_code(key, hash).filter(|position| self.can_store(*position))?;
        Some(self.replace(position, key, hash, value))
    }

    #[inline(never)]
    fn find_comparing(&self, key: &Value, hash: i64) -> PyResult<Option<usize>> {
        let (mut version, mut probe, mut passed) = (self.version(), Probe::new(hash), 0);
        loop {
            let candidate = self.read(|storage| storage.next_candidate(hash, &mut probe, &mut passed));
            let Some(position) = candidate else { return Ok(None) };
            let stored = self.read(|storage| storage.entries[position].key.clone());
            let is_equal = ops::equal(&stored, key)?;
            let is_in_place =
                |storage: &Storage| storage.entries.get(position).is_some_and(|entry| entry.key.is(&stored));
            // Dropping the key runs no code while the dict holds it too.
            if is_equal && self.read(is_in_place) {
                return Ok(Some(position));
            }
            drop(stored);
            if version != self.version() {
                (version, probe, passed) = (self.version(), Probe::new(hash), 0);
            }
        }
    }

    /// Looks only among the keys that are strings, so it runs no Python code.
    #[inline(always)]
    pub(crate) fn find_name(&self, name: &Obj<Str>) -> Option<usize> {
        #[inline(never)]
        fn has_text(stored: Ref, name: &Str) -> bool {
            stored.downcast::<Str>().is_some_and(|text| **text == *name)
        }
        let hash = name.hash();
        self.read(|storage| storage.search(hash, |stored| name.is(stored) || has_text(stored.borrowed(), name)))
    }

    #[inline(always)]
    fn value_at(&self, position: usize) -> Value {
        self.read(|storage| storage.entries[position].value.clone())
    }

    /// Whether there is the memory for a new key, if that is what it takes.
    #[inline(always)]
    fn can_store(&self, position: Option<usize>) -> bool {
        position.is_some() || self.change(Storage::can_append)
    }

    #[inline(always)]
    fn store(&self, position: Option<usize>, key: &Value, hash: i64, value: Value) -> PyResult<()> {
        if !self.can_store(position) {
            return Err(exceptions::memory_error());
        }
        self.replace(position, key, hash, value);
        Ok(())
    }

    #[inline(always)]
    fn replace(&self, position: Option<usize>, key: &Value, hash: i64, value: Value) -> Value {
        let Some(position) = position else {
            self.append(hash, key.clone(), value);
            return Value::NONE;
        };
        self.change(|storage| std::mem::replace(&mut storage.entries[position].value, value))
    }

    #[inline(never)]
    fn append(&self, hash: i64, key: Value, value: Value) {
        self.change(|storage| storage.append(Entry { hash, key, value }));
    }

    pub fn get(&self, key: &Value) -> PyResult<Option<Value>> {
        self.get_hashed(key, ops::hash_key(key, "dict key")?)
    }

    #[inline(always)]
    pub fn get_hashed(&self, key: &Value, hash: i64) -> PyResult<Option<Value>> {
        Ok(self.find(key, hash)?.map(|position| self.value_at(position)))
    }

    pub fn insert(&self, key: &Value, value: Value) -> PyResult<()> {
        self.insert_hashed(key, ops::hash_key(key, "dict key")?, value)
    }

    /// [`Dict::insert`] for a loop that fills a dict, where most keys are new.
    #[inline(always)]
    pub(crate) fn gather(&self, key: Value, value: Value) -> PyResult<()> {
        let hash = ops::hash_key(&key, "dict key")?;
        if self.read(|storage| storage.search(hash, |_| true)).is_some() || !self.can_store(None) {
            return self.insert_hashed(&key, hash, value);
        }
        self.change(|storage| storage.append(Entry { hash, key, value }));
        Ok(())
    }

    #[inline(always)]
    pub fn insert_hashed(&self, key: &Value, hash: i64, value: Value) -> PyResult<()> {
        self.store(self.find(key, hash)?, key, hash, value)
    }

    /// The value of the key, which becomes `default` if it has none.
    pub fn get_or_insert(&self, key: &Value, default: &Value) -> PyResult {
        let hash = ops::hash_key(key, "dict key")?;
        let insert = || self.store(None, key, hash, default.clone()).map(|()| default.clone());
        self.get_hashed(key, hash)?.map_or_else(insert, Ok)
    }

    pub fn remove(&self, key: &Value) -> PyResult<Option<Value>> {
        let position = self.find(key, ops::hash_key(key, "dict key")?)?;
        Ok(position.map(|position| self.change(|storage| storage.remove(position)).1))
    }

    pub fn get_name(&self, name: &Obj<Str>) -> Option<Value> {
        self.find_name(name).map(|position| self.value_at(position))
    }

    /// [`Dict::get_name`] for a name that is likely to be at this position.
    #[inline(always)]
    pub(crate) fn get_name_at(&self, name: &Obj<Str>, likely: usize) -> Option<Value> {
        self.get_name_only_at(name, likely).or_else(|| self.get_name(name))
    }

    /// The value at a position, if the key there is this very object.
    #[inline(always)]
    pub(crate) fn get_name_only_at(&self, name: &Obj<Str>, position: usize) -> Option<Value> {
        // SAFETY: no Python code runs here.
        let entry = unsafe { &*self.0.get() }.entries.get(position)?;
        if name.is(&entry.key) { Some(entry.value.clone()) } else { None }
    }

    pub fn set_name(&self, name: &Obj<Str>, value: Value) {
        self.replace(self.find_name(name), name.as_value(), name.hash(), value);
    }

    /// Fills an empty dict with the first few pairs, as long as the keys are strings that differ. Gives their number.
    #[inline(always)]
    pub(crate) fn start_with_names(&self, keys: &[Value], values: &[Value]) -> usize {
        const MOST: usize = 32;
        self.change(|storage| {
            if storage.entries.capacity() != 0 {
                return 0;
            }
            let (mut entries, mut seen) = (Block::with_capacity(keys.len().min(values.len()).min(MOST)), 0_u64);
            for (key, value) in keys.iter().zip(values).take(MOST) {
                let Some(hash) = key.exact::<Str>().map(|name| name.hash()) else { break };
                let bit = 1 << (hash & 63);
                if seen & bit != 0 && entries.iter().any(|entry| entry.hash == hash) {
                    break;
                }
                seen |= bit;
                entries.push(Entry { hash, key: key.clone(), value: value.clone() });
            }
            storage.start_with(entries);
            storage.entries.len()
        })
    }

    /// A dict of at most `most` different names.
    #[inline(always)]
    pub(crate) fn of_names<'a>(most: usize, items: impl Iterator<Item = (&'a Obj<Str>, Value)>) -> Obj<Dict> {
        let mut entries = Block::with_capacity(most);
        items.for_each(|(name, value)| entries.push(Entry { hash: name.hash(), key: name.to_value(), value }));
        let is_mixed = entries.iter().any(|entry: &Entry| entry.key.exact::<Str>().is_none());
        let mut storage = Storage { is_mixed, ..Storage::default() };
        storage.start_with(entries);
        Obj::new(Dict(UnsafeCell::new(storage)))
    }

    pub fn remove_name(&self, name: &Obj<Str>) -> Option<Value> {
        self.find_name(name).map(|position| self.change(|storage| storage.remove(position)).1)
    }

    /// Removes the newest key, and gives it with its value.
    pub fn pop_last(&self) -> Option<(Value, Value)> {
        self.change(|storage| {
            let end = storage.entries.iter().rposition(|entry| !entry.key.is_unbound()).map_or(0, |last| last + 1);
            storage.entries.truncate(end);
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
        self.read(|Storage { entries, length, filled, is_mixed, .. }| Storage {
            entries: entries.clone(),
            length: *length,
            filled: *filled,
            is_mixed: *is_mixed,
            ..Storage::default()
        })
    }

    /// The bytes that it has allocated beside the object.
    pub fn storage_size(&self) -> usize {
        self.read(|storage| Block::bytes_for(storage.entries.capacity()))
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

    /// The key or else the value at a position, unless that is a gap or past the end.
    #[inline(always)]
    pub(crate) fn part_at(&self, position: usize, is_key: bool) -> Option<Value> {
        self.read(|storage| {
            let entry = storage.entries.get(position).filter(|entry| !entry.key.is_unbound())?;
            Some(if is_key { &entry.key } else { &entry.value }.clone())
        })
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

    /// For a dict that is within an object.
    pub(super) fn report_change(&self, is_wanted: bool) {
        self.change(|storage| storage.is_mirrored = is_wanted);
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
    }
}
