//! The content of a `set` or `frozenset`, one key at a time. No borrow of the table lasts while Python code runs.

use std::cell::{Cell, RefCell};

use super::table::{Probe, Spot, Table};
use super::{FROZENSET, SET};
use crate::prelude::*;

const ROLE: &str = "set element";

#[derive(Default, Trace, Payload)]
#[payload(SET)]
pub struct Set {
    table: RefCell<Table>,
    /// Changes whenever the table does.
    version: Cell<u32>,
    /// A mirror shows how many keys there are.
    pub(crate) is_watched: Cell<bool>,
    /// Of a `frozenset`. Zero until it is computed.
    hash: Cell<i64>,
}

impl Set {
    /// A `set` or a `frozenset`, but no instance of a subclass.
    #[inline]
    pub fn plain(value: &Value) -> Option<&Obj<Set>> {
        value.downcast().filter(|_| value.has_native_class())
    }

    pub fn freeze(self) -> Obj<Set> {
        Obj::with_def(&FROZENSET, self)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.table.borrow().len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub(super) fn read<R>(&self, read: impl FnOnce(&Table) -> R) -> R {
        read(&self.table.borrow())
    }

    #[inline(always)]
    pub(super) fn change<R>(&self, change: impl FnOnce(&mut Table) -> R) -> R {
        self.version.set(self.version.get().wrapping_add(1));
        if self.is_watched.get() {
            self.is_watched.set(false);
            crate::memory::mirrors::will_change(std::ptr::from_ref(self).addr(), 0..0);
        }
        change(&mut self.table.borrow_mut())
    }

    /// Each key with its hash. Follows a live position, so the set may change meanwhile.
    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = (Value, i64)> {
        let mut position = 0;
        std::iter::from_fn(move || self.read(|table| table.next_entry(&mut position)))
    }

    #[inline(always)]
    fn find(&self, key: &Value, hash: i64) -> PyResult<Spot> {
        let spot = self.table.borrow().search(key, hash, &mut Probe::new(hash));
        spot.or_else(|_| self.find_comparing(key, hash))
    }

    /// Starts again whenever a comparison has changed the set.
    #[inline(never)]
    fn find_comparing(&self, key: &Value, hash: i64) -> PyResult<Spot> {
        let mut probe = Probe::new(hash);
        loop {
            let place = match self.read(|table| table.search(key, hash, &mut probe)) {
                Ok(spot) => return Ok(spot),
                Err(place) => place,
            };
            let version = self.version.get();
            let is_equal = ops::equal(&self.read(|table| table.key_at(place)).unwrap_or_default(), key)?;
            if version != self.version.get() {
                probe = Probe::new(hash);
            } else if is_equal {
                return Ok(Spot::Found(place));
            }
        }
    }

    #[inline(always)]
    pub fn has_hashed(&self, key: &Value, hash: i64) -> PyResult<bool> {
        self.read(|table| table.has_quickly(key, hash)).map_or_else(|| self.has_comparing(key, hash), Ok)
    }

    #[inline(never)]
    fn has_comparing(&self, key: &Value, hash: i64) -> PyResult<bool> {
        Ok(matches!(self.find(key, hash)?, Spot::Found(_)))
    }

    /// `None` if it takes a comparison.
    pub(crate) fn equals_quickly(&self, other: &Set) -> Option<bool> {
        self.read(|own| other.read(|other| own.equals_quickly(other)))
    }

    /// The hash of a `frozenset`.
    pub(crate) fn kept_hash(&self) -> i64 {
        if self.hash.get() == 0 {
            self.hash.set(self.content_hash());
        }
        self.hash.get()
    }

    #[inline]
    pub fn add_hashed(&self, key: Value, hash: i64) -> PyResult<()> {
        let Spot::Vacant(place) = self.find(&key, hash)? else { return Ok(()) };
        self.put(place, key, hash)
    }

    #[inline(always)]
    fn put(&self, place: usize, key: Value, hash: i64) -> PyResult<()> {
        self.read(Table::ensure_room_for_one).map(|()| self.change(|table| table.put(place, key, hash)))
    }

    /// Adds the key, or removes it if it is there.
    #[inline]
    pub(super) fn toggle(&self, key: Value, hash: i64) -> PyResult<()> {
        match self.find(&key, hash)? {
            Spot::Vacant(place) => self.put(place, key, hash)?,
            Spot::Found(place) => drop(self.change(|table| table.take(place))),
        }
        Ok(())
    }

    /// Tells whether the key was there.
    pub fn discard_hashed(&self, key: &Value, hash: i64) -> PyResult<bool> {
        let Spot::Found(place) = self.find(key, hash)? else { return Ok(false) };
        Ok(self.change(|table| table.take(place)).is_some())
    }

    /// [`Set::add`] for a set that nothing else can reach yet.
    #[inline(always)]
    pub(crate) fn gather(&mut self, key: Value) -> PyResult<()> {
        hash_element(&key).and_then(|hash| self.gather_hashed(key, hash))
    }

    #[inline(always)]
    pub(super) fn gather_hashed(&mut self, key: Value, hash: i64) -> PyResult<()> {
        let table = self.table.get_mut();
        match table.search(&key, hash, &mut Probe::new(hash)) {
            Ok(Spot::Vacant(place)) => table.ensure_room_for_one().map(|()| table.put(place, key, hash))?,
            Ok(Spot::Found(_)) => {}
            Err(_) => self.add_hashed(key, hash)?,
        }
        Ok(())
    }

    #[inline]
    pub fn add(&self, key: &Value) -> PyResult<()> {
        self.add_hashed(key.clone(), hash_element(key)?)
    }

    #[inline]
    pub fn contains(&self, key: &Value) -> PyResult<bool> {
        self.has_hashed(key, hash_wanted(key)?)
    }

    /// `None` if it takes a comparison, or the key has not been hashed. Calls nothing.
    #[inline(always)]
    pub(crate) fn has_quickly(&self, key: &Value) -> Option<bool> {
        self.table.try_borrow().ok()?.has_quickly(key, ops::known_hash(key)?)
    }

    /// Tells whether the key was there.
    pub fn discard(&self, key: &Value) -> PyResult<bool> {
        self.discard_hashed(key, hash_wanted(key)?)
    }

    pub fn clear(&self) {
        self.become_like(Set::default());
    }

    pub(super) fn become_like(&self, other: Set) {
        drop(self.change(|table| table.replace(other.table.into_inner())));
    }

    /// The hash of a `frozenset` of these keys, in CPython's numbers. It does not depend on their order.
    pub(super) fn content_hash(&self) -> i64 {
        let scatter = |hash: u64| (hash ^ 89_869_747 ^ hash << 16).wrapping_mul(3_644_798_167);
        let mut state = self.read(|table| table.hashes().fold(0, |state, hash| state ^ scatter(hash as u64)));
        state ^= (self.len() as u64 + 1).wrapping_mul(1_927_868_237);
        state ^= state >> 11 ^ state >> 25;
        match state.wrapping_mul(69_069).wrapping_add(907_133_923) as i64 {
            -1 => 590_923_713,
            hash => hash,
        }
    }
}

#[inline(always)]
pub(super) fn hash_element(key: &Value) -> PyResult<i64> {
    ops::hash_key(key, ROLE)
}

/// In a search, a `set` stands for the equal `frozenset`.
#[inline(always)]
fn hash_wanted(key: &Value) -> PyResult<i64> {
    match key.downcast::<Set>() {
        Some(set) => Ok(hash_element(key).unless(&exc::TypeError)?.unwrap_or_else(|| set.content_hash())),
        None => hash_element(key),
    }
}
