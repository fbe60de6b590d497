//! A list's storage.
//!
//! No method runs Python code while it has the vector borrowed: whatever is removed is handed to the caller, who
//! drops it. So any `__eq__`, `__del__` or sort key may change the list, and reading an item needs no borrow flag.

use std::cell::UnsafeCell;
use std::ops::Range;

use super::exhaustion::LARGE;
use super::header::{Flag, Header};
use super::object::body_words;
use super::{Obj, Trace, Value, Visitor, mirrors, vectors};
use crate::exec::interrupt::{self, Interrupt};
use crate::object::Class;
use crate::{Payload, PyResult};

/// A list that is a field of a payload. It has a blank where a list object has its header.
#[repr(C)]
pub struct ListField([usize; size_of::<Header>() / size_of::<usize>()], List);

impl Default for ListField {
    fn default() -> Self {
        ListField(Default::default(), List(UnsafeCell::default()))
    }
}

impl std::ops::Deref for ListField {
    type Target = List;

    fn deref(&self) -> &List {
        std::ptr::from_ref(self).expose_provenance();
        &self.1
    }
}

impl Trace for ListField {
    fn trace(&self, visit: &mut Visitor) {
        self.1.trace(visit)
    }

    fn release(&self) {
        self.1.release()
    }
}

/// Exists only within an object, or a [`ListField`].
#[derive(Payload)]
#[payload(crate::types::list::LIST, core = List)]
pub struct List(UnsafeCell<Vec<Value>>);

impl List {
    #[inline]
    pub fn from_vec(items: Vec<Value>) -> Obj<List> {
        Obj::new(List(UnsafeCell::new(items)))
    }

    /// An empty instance of `list` or of a subclass.
    pub fn with_class(class: &Obj<Class>) -> PyResult<Obj<List>> {
        Obj::with_class(class, List(UnsafeCell::default()))
    }

    /// [`List::with`] for a change of the length, and of the items at no other positions than these.
    #[inline(always)]
    fn change<R>(&self, positions: impl FnOnce() -> Range<usize>, change: impl FnOnce(&mut Vec<Value>) -> R) -> R {
        let payload = std::ptr::from_ref(self).addr();
        // SAFETY: a header comes before every list, and the provenance of the block was exposed at allocation.
        if unsafe { &*std::ptr::with_exposed_provenance::<Header>(payload - size_of::<Header>()) }.has(Flag::Watched) {
            mirrors::will_change(payload, positions());
        }
        self.with(change)
    }

    /// `change` must not run Python code, which dropping a value can, nor reach this list again.
    #[inline(always)]
    fn with<R>(&self, change: impl FnOnce(&mut Vec<Value>) -> R) -> R {
        // SAFETY: the contract above, which every caller in this file keeps.
        change(unsafe { &mut *self.0.get() })
    }

    /// Lends the items to a scan, which must not run Python code, drop a value or change a list.
    #[inline(always)]
    pub(crate) fn scan<R>(&self, read: impl FnOnce(&[Value]) -> R) -> R {
        // SAFETY: the contract above, which the callers in this crate keep.
        read(unsafe { &*self.0.get() })
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.scan(<[Value]>::len)
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<Value> {
        self.scan(|items| items.get(index).cloned())
    }

    /// Gives the old item, or the new one back if the index is out of range.
    #[inline(always)]
    pub fn replace(&self, index: usize, item: Value) -> Result<Value, Value> {
        self.change(
            || index..index.wrapping_add(1),
            |items| match items.get_mut(index) {
                Some(place) => Ok(std::mem::replace(place, item)),
                None => Err(item),
            },
        )
    }

    /// Without the memory, it appends all the same, and the program gets the error when it next polls.
    #[inline(always)]
    pub fn push(&self, item: Value) {
        self.try_push(item).unwrap_or_else(|item| self.push_from_reserve(item));
    }

    /// Gives the item back if there is no memory for it.
    #[inline(always)]
    pub fn try_push(&self, item: Value) -> Result<(), Value> {
        self.change(
            || self.len()..usize::MAX,
            |items| {
                if items.len() == items.capacity() && !grow(items) {
                    return Err(item);
                }
                items.push(item);
                Ok(())
            },
        )
    }

    #[cold]
    #[inline(never)]
    fn push_from_reserve(&self, item: Value) {
        interrupt::request(Interrupt::OutOfMemory);
        self.with(|items| {
            items.reserve_exact(1);
            items.push(item);
        });
    }

    #[inline]
    pub fn pop(&self) -> Option<Value> {
        self.change(|| self.len().saturating_sub(1)..usize::MAX, Vec::pop)
    }

    /// Removes the items from the last on, up to one that would be destroyed. Tells whether that was all of them.
    #[inline(always)]
    pub(super) fn release_shared_items(&self) -> bool {
        // SAFETY: the vector forgets the items whose references have gone.
        self.with(|items| unsafe {
            let kept = items.iter().rposition(|item| !item.release_unless_last()).map_or(0, |last| last + 1);
            items.set_len(kept);
            kept == 0
        })
    }

    /// Appends if the index is past the end.
    pub fn insert(&self, index: usize, item: Value) {
        self.change(|| index.min(self.len())..usize::MAX, |items| items.insert(index.min(items.len()), item));
    }

    pub fn remove(&self, index: usize) -> Option<Value> {
        self.change(|| index..usize::MAX, |items| (index < items.len()).then(|| items.remove(index)))
    }

    pub fn reserve(&self, additional: usize) -> PyResult<()> {
        self.with(|items| vectors::grow(items, additional)).then_some(()).ok_or_else(crate::exceptions::memory_error)
    }

    pub fn capacity(&self) -> usize {
        self.with(|items| items.capacity())
    }

    pub fn extend_from_slice(&self, more: &[Value]) {
        self.change(|| self.len()..usize::MAX, |items| items.extend_from_slice(more));
    }

    /// Replaces a range with as many items of another list, unless one of the old ones is on the heap. Tells whether it did.
    #[inline(always)]
    pub(crate) fn overwrite(&self, range: Range<usize>, other: &List) -> bool {
        let overwrite = |old: &mut [Value], new: &[Value]| {
            let fits = old.len() == new.len() && !old.iter().any(Value::is_heap);
            old.iter_mut()
                .zip(new)
                .filter(|_| fits)
                .for_each(|(old, new)| std::mem::forget(std::mem::replace(old, new.clone())));
            fits
        };
        !std::ptr::eq(self, other)
            && self.change(
                || range.clone(),
                |items| items.get_mut(range.clone()).is_some_and(|old| other.scan(|new| overwrite(old, new))),
            )
    }

    /// `other` may be this list.
    pub fn extend_from_list(&self, other: &List) {
        if std::ptr::eq(self, other) {
            self.change(|| self.len()..usize::MAX, |items| items.extend_from_within(..));
        } else {
            other.scan(|more| self.extend_from_slice(more));
        }
    }

    /// Removes the items at ascending positions, and gives them.
    pub fn remove_each(&self, positions: impl Iterator<Item = usize>) -> Vec<Value> {
        let (mut positions, mut index) = (positions.peekable(), 0..);
        self.change(
            || 0..usize::MAX,
            |items| items.extract_if(.., |_| positions.next_if_eq(&index.next().unwrap_or(0)).is_some()).collect(),
        )
    }

    /// Puts `new` in the place of a range, which is clipped to the list, and gives the items that were there.
    #[inline(always)]
    pub fn splice(&self, range: Range<usize>, mut new: Vec<Value>) -> Vec<Value> {
        self.change(
            || range.start.min(self.len())..usize::MAX,
            |items| {
                let start = range.start.min(items.len());
                let range = start..range.end.clamp(start, items.len());
                if range.len() == new.len() {
                    // Slices are mostly short, and the set-up of a vectorised loop would cost more than it saves.
                    for (old, new) in items[range].iter_mut().zip(&mut new) {
                        // SAFETY: both places are valid, and each value ends up in one of them.
                        unsafe { std::ptr::write_volatile(new, std::ptr::replace(old, std::ptr::read(new))) };
                    }
                    return new;
                }
                resize_range(items, range, new)
            },
        )
    }

    pub fn reverse(&self) {
        self.change(|| 0..usize::MAX, |items| items.reverse());
    }

    /// Exchanges the whole content, for work that runs Python code, such as sorting.
    #[inline]
    pub fn swap(&self, new: Vec<Value>) -> Vec<Value> {
        self.change(|| 0..usize::MAX, |items| std::mem::replace(items, new))
    }

    pub fn to_vec(&self) -> Vec<Value> {
        self.scan(|items| vectors::short_vec_of(items.len(), |index| items[index].clone()))
    }

    /// [`List::to_vec`] for a list of any length.
    #[inline]
    pub fn try_to_vec(&self) -> PyResult<Vec<Value>> {
        super::ensure_room(self.scan(size_of_val)).map(|()| self.to_vec())
    }

    /// Follows a live index, as a `for` loop does.
    pub fn iter(&self) -> impl Iterator<Item = Value> {
        (0..).map_while(|index| self.get(index))
    }
}

#[inline(never)]
fn resize_range(items: &mut Vec<Value>, range: Range<usize>, new: Vec<Value>) -> Vec<Value> {
    items.splice(range, new).collect()
}

#[cold]
#[inline(never)]
fn grow(items: &mut Vec<Value>) -> bool {
    const LONGEST_MOVED: usize = 16;
    if size_of_val(&items[..]) >= LARGE {
        return vectors::grow(items, 1);
    } else if items.len() > LONGEST_MOVED {
        // The rows of a matrix would share a few cache sets if their sizes were a power of two.
        let doubled = items.len() * 2;
        items.reserve_exact(if doubled.is_power_of_two() { doubled / 8 * 7 } else { doubled } - items.len());
    } else {
        // A first buffer of the list's own size comes from the same pool, and so mostly lies beside it.
        vectors::rehouse(items, (items.len() * 2).max(body_words::<List>()));
    }
    true
}

impl Trace for List {
    fn trace(&self, visit: &mut Visitor) {
        self.scan(|items| items.iter().for_each(visit));
    }

    fn release(&self) {
        self.swap(Vec::new());
    }
}

impl Drop for List {
    #[inline]
    fn drop(&mut self) {
        vectors::recycle(std::mem::take(self.0.get_mut()));
    }
}
