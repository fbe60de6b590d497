//! The items of a sequence, which a loop finds once and then keeps.

use super::{Look, Peek, Put};
use crate::memory::{ListItems, PackedItems, Ref, UncountedItem};
use crate::ops::fast::{position, read_at};
use crate::prelude::*;

/// For a loop that changes the length of no list. Anything but a `list` has no items.
#[derive(Clone, Copy)]
pub struct ListView<'a>(ListItems<'a>);

impl<'a> ListView<'a> {
    #[inline(always)]
    pub(super) fn of(object: Ref<'a>) -> Self {
        ListView(object.exact_payload().map_or(ListItems::NONE, List::lend_all))
    }

    #[inline(always)]
    pub fn list_at(self, index: i64) -> Option<Peek<'a>> {
        match self.0.lend(index as usize) {
            Some(item) => Some(Peek(item)),
            None => self.counted_back(index),
        }
    }

    /// Replaces one value that is not counted with another.
    #[inline(always)]
    pub fn put_for_now(self, index: i64, value: Value) -> Option<Change<'a>> {
        let place = read_at(index, self.0.len(), |place| self.0.uncounted(place))?;
        Some(Change(place, place.replace(value)?))
    }

    /// Out of line, it leaves the loop a straight path.
    #[cold]
    #[inline(never)]
    fn counted_back(self, index: i64) -> Option<Peek<'a>> {
        self.0.lend(position(index, self.0.len())).map(Peek)
    }
}

/// A store, with the value that it has replaced. Dropping it takes the store back.
#[must_use]
pub struct Change<'a>(UncountedItem<'a>, Value);

impl Change<'_> {
    #[inline(always)]
    pub fn keep(self) {
        std::mem::forget(self);
    }
}

impl Drop for Change<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.0.replace(std::mem::take(&mut self.1));
    }
}

/// For what is likely to be an `array` or a `bytearray`.
#[derive(Clone, Copy)]
pub struct PackedView<'a> {
    object: Peek<'a>,
    items: PackedItems<'a>,
}

impl<'a> PackedView<'a> {
    #[inline(always)]
    pub(super) fn of(object: Ref<'a>) -> Self {
        PackedView { object: Peek(object), items: PackedItems::of(object) }
    }

    #[inline(always)]
    pub fn packed_at(self, index: i64) -> Option<Peek<'a>> {
        match self.items.get(index) {
            Some(item) => Some(Peek(Ref::immediate(item))),
            None => other_item(self.object, index),
        }
    }

    /// Never replaces anything that would have to be dropped.
    #[inline(always)]
    pub fn put_packed(self, index: i64, value: Value) -> Option<Value> {
        match self.items.set(index, &value) {
            Some(()) => Some(Value::NONE),
            None => put_other_item(self.object, index, value),
        }
    }

    /// Only for the types of item that are read inline.
    #[inline(always)]
    pub fn put_packed_for_now(self, index: i64, value: Value) -> Option<PackedChange<'a>> {
        let old = self.items.get(index)?;
        self.items.set(index, &value).map(|()| PackedChange { items: self.items, index, old })
    }
}

/// A [`Change`] to an `array` or a `bytearray`.
#[must_use]
pub struct PackedChange<'a> {
    items: PackedItems<'a>,
    index: i64,
    old: Value,
}

impl PackedChange<'_> {
    #[inline(always)]
    pub fn keep(self) {
        std::mem::forget(self);
    }
}

impl Drop for PackedChange<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.items.set(self.index, &self.old);
    }
}

#[cold]
#[inline(never)]
fn other_item(object: Peek, index: i64) -> Option<Peek> {
    object.at(index)
}

#[cold]
#[inline(never)]
fn put_other_item(object: Peek, index: i64, value: Value) -> Option<Value> {
    object.at(index)?.uncounted()?;
    object.put_at(index, value)
}
