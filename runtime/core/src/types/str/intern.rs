//! One object for each text that is used as a name, so that names compare by identity. The table keeps none alive.

use std::cell::RefCell;

use hashbrown::HashTable;

use crate::memory::{Flag, Locked, Unowned};
use crate::prelude::*;

static TABLE: Locked<RefCell<HashTable<Unowned>>> = Locked::new(RefCell::new(HashTable::new()));

/// For a table that is still empty.
pub(crate) fn reserve(names: usize) {
    *TABLE.borrow_mut() = HashTable::with_capacity(names);
}

fn find_or_add(text: &[u8], hash: i64, make: impl FnOnce() -> Obj<Str>) -> Obj<Str> {
    let object = |entry: &Unowned| entry.upgrade()?.into_obj::<Str>().ok();
    let is_text = |entry: &Unowned| object(entry).is_some_and(|known| known.as_bytes() == text);
    let known = TABLE.borrow().find(hash as u64, is_text).and_then(object);
    known.unwrap_or_else(|| {
        let new = make();
        new.as_value().set_flag(Flag::Interned, true);
        let rehash = |entry: &Unowned| entry.inspect(Str::hash).unwrap_or(0) as u64;
        TABLE.borrow_mut().insert_unique(hash as u64, Unowned::new(new.as_value()), rehash);
        new
    })
}

/// `text` is generalised UTF-8.
pub fn bytes(text: &[u8]) -> Obj<Str> {
    find_or_add(text, ops::hash_bytes(text), || Str::from_bytes(text))
}

pub fn text(text: &str) -> Obj<Str> {
    bytes(text.as_bytes())
}

/// Always an exact `str`.
#[inline]
pub fn object(text: &Obj<Str>) -> Obj<Str> {
    if text.as_value().has_flag(Flag::Interned) {
        return text.clone();
    }
    find_or_add(text.as_bytes(), text.hash(), || text.to_exact())
}

pub(crate) fn remove(dying: &Value) {
    let hash = dying.downcast::<Str>().map_or(0, |text| text.hash());
    if let Ok(entry) = TABLE.borrow_mut().find_entry(hash as u64, |entry| entry.identity() == dying.identity()) {
        entry.remove();
    }
}
