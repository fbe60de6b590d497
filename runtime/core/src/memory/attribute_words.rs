//! The words before an object's header, which hold its `__slots__`, its `__dict__` and its inline attributes.

use std::ptr::NonNull;

use super::header::Header;
use super::{Ref, Slot, Value, shapes};

pub(super) type Word = Slot<Option<Value>>;

/// Word 0 is the one next to the header.
///
/// # Safety
/// The object is allocated, and has more than `index` words.
#[inline(always)]
pub(super) unsafe fn word_at(header: NonNull<Header>, index: usize) -> NonNull<Word> {
    // SAFETY: the caller's promise.
    unsafe { header.cast::<Word>().sub(index + 1) }
}

/// Where a word is, in the form that an address takes least time to make from.
#[derive(Clone, Copy)]
pub(crate) struct WordOffset(i32);

impl WordOffset {
    pub fn of(index: u32) -> Self {
        WordOffset(-1 - index as i32)
    }

    /// # Safety
    /// The object is on the heap, and has this word.
    #[inline(always)]
    pub unsafe fn word_of(self, object: Ref<'_>) -> &Word {
        // SAFETY: the caller's promise.
        unsafe { object.pointer().cast::<Word>().offset(self.0 as isize).as_ref() }
    }
}

impl Value {
    /// Fills an empty word of a new object. The index must come from the object's own shape.
    #[inline(always)]
    pub(crate) fn initialize_word(&self, index: u32, value: Value) {
        debug_assert!(self.attribute_word(index).is_some_and(|word| !word.is_some()));
        // SAFETY: the contract above, which the one caller keeps.
        unsafe { word_at(self.pointer(), index as usize).write(Slot::new(Some(value))) }
    }

    /// `None` if the object has no such word.
    #[inline]
    pub(crate) fn attribute_word(&self, index: u32) -> Option<&Word> {
        // SAFETY: the shape tells how many words there are.
        (index < shapes::info(self.heap_shape()?).words).then(|| unsafe { self.attribute_word_unchecked(index) })
    }

    /// # Safety
    /// The value is on the heap, and its shape has more than `index` words.
    #[inline(always)]
    pub(crate) unsafe fn attribute_word_unchecked(&self, index: u32) -> &Word {
        // SAFETY: the caller's promise; the words were zeroed, which is `None`, at allocation.
        unsafe { word_at(self.pointer(), index as usize).as_ref() }
    }

    pub(super) fn attribute_words(&self) -> impl Iterator<Item = &Word> {
        let count = self.heap_shape().map_or(0, |shape| shapes::info(shape).words);
        // SAFETY: each index is below the count of the shape.
        (0..count).map(|index| unsafe { self.attribute_word_unchecked(index) })
    }
}
