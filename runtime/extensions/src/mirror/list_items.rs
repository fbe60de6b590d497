//! The array of a list's mirror, which C reads and writes directly.
//!
//! The block holds a [`State`], the items, and then their *shadows*: the items as Python last knew them. A shadow has a
//! reference of its own, so that no other object can turn up at its address.

use std::cell::Cell;
use std::slice;

use crate::abi::layouts::ListObject;
use crate::prelude::*;

#[repr(C)]
pub struct State {
    capacity: Cell<usize>,
    /// The number of shadows.
    pub known: Cell<usize>,
    /// One more than its place among those that C has been handed, if it is there.
    pub handed_as: Cell<usize>,
    /// It is empty until C next gets it, whatever its value has.
    pub is_stale: Cell<bool>,
    /// It is worth keeping filled: C has made it, or has had it more than once.
    pub is_lasting: Cell<bool>,
    pub is_kept: Cell<bool>,
    pub has_lists: Cell<bool>,
    pub is_being_read: Cell<bool>,
}

impl ListObject {
    /// `None` for a new one, which has no block.
    #[inline]
    pub fn state(&self) -> Option<&State> {
        // SAFETY: only `reserve` sets the pointer.
        (!self.items.get().is_null()).then(|| unsafe { &*self.items.get().cast::<State>().sub(1) })
    }

    /// Not to be kept while the list may grow.
    #[inline]
    pub(crate) fn items(&self) -> &[Field] {
        // SAFETY: C never makes the size larger than `allocated`.
        self.state().map_or(&[], |_| unsafe { slice::from_raw_parts(self.items.get(), self.size.get()) })
    }

    /// Likewise.
    #[inline]
    pub(super) fn shadows(&self) -> &[Field] {
        // SAFETY: there is room for as many as there is for items.
        let shadows = |state: &State| unsafe {
            slice::from_raw_parts(self.items.get().add(state.capacity.get()), state.known.get())
        };
        self.state().map_or(&[], shadows)
    }

    /// Whether C has left it as Python last knew it.
    #[inline]
    pub(super) fn is_unchanged(&self) -> bool {
        // SAFETY: a field is one word, and nothing changes meanwhile.
        let words = |fields: &[Field]| unsafe { slice::from_raw_parts(fields.as_ptr().cast::<usize>(), fields.len()) };
        words(self.items()) == words(self.shadows())
    }

    pub fn reserve(&self, length: usize) -> &State {
        let old = self.state().map(|state| state.capacity.get());
        if old.is_none_or(|old| old < length) {
            let capacity = length.max(old.map_or(0, |old| old + old / 2 + 4));
            let size = size_of::<State>() + 2 * capacity * size_of::<Field>();
            // SAFETY: the block comes from here and grows, and all that is new in it is zeroed or written before it is read.
            unsafe {
                let block = old.map_or(std::ptr::null_mut(), |_| self.items.get().cast::<State>().sub(1));
                let block = libc::realloc(block.cast(), size).cast::<State>();
                if block.is_null() {
                    std::alloc::handle_alloc_error(std::alloc::Layout::new::<State>());
                }
                if old.is_none() {
                    block.write_bytes(0, 1);
                }
                let items = block.add(1).cast::<Field>();
                items.add(capacity).copy_from(items.add(old.unwrap_or(0)), (*block).known.get());
                (*block).capacity.set(capacity);
                self.items.set(items);
            }
        }
        self.state().expect("it has a block now")
    }

    /// Adds null items, or gives those that are cut off.
    pub fn resize(&self, length: usize) -> Vec<Owned> {
        let cut = self.items().iter().skip(length).filter_map(Field::take).collect();
        self.reserve(length);
        // SAFETY: there is room.
        (self.size.get()..length).for_each(|index| unsafe { self.items.get().add(index).write(Field::default()) });
        self.size.set(length);
        self.allocated.set(length);
        cut
    }

    /// Makes the shadows at these positions, and their number, those of the items. Gives the old ones.
    pub(super) fn cast_shadows(&self, positions: std::ops::Range<usize>) -> Vec<Owned> {
        let (state, length) = (self.reserve(0), self.size.get());
        let mut old: Vec<Owned> = self.shadows().iter().skip(length).filter_map(Field::take).collect();
        let known = state.known.replace(length);
        // SAFETY: there is room.
        (known..length)
            .for_each(|index| unsafe { self.items.get().add(state.capacity.get() + index).write(Field::default()) });
        for index in (positions.start..positions.end.min(known).min(length)).chain(known..length) {
            old.extend(self.shadows()[index].replace(self.items()[index].get()));
        }
        old
    }

    /// Drops every item. One that dies may reach the list, and finds it whole.
    pub(super) fn empty(&self) {
        while let Some(last) = self.items().last().map(Field::take) {
            self.size.set(self.size.get() - 1);
            self.allocated.set(self.size.get());
            drop(last);
        }
        while let Some((state, last)) = self.state().zip(self.shadows().last().map(Field::take)) {
            state.known.set(state.known.get() - 1);
            drop(last);
        }
    }

    pub(super) fn free_items(&self) {
        self.empty();
        if let Some(block) = self.state().map(std::ptr::from_ref) {
            self.items.set(std::ptr::null_mut());
            // SAFETY: `reserve` has made it, and nothing points to it now.
            unsafe { libc::free(block.cast_mut().cast()) };
        }
    }
}
