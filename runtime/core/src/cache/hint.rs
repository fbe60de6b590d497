//! What one instruction of the evaluator remembers about an attribute: the way for one shape.
//!
//! Nothing keeps a list of hints. Each has the stamp of an epoch, which ends when a name that has given any changes.

use std::cell::Cell;

use super::NameCache;
use super::follow::{dict_in, store_in_word};
use super::resolve::Way;
use crate::memory::{Locked, Ref, ShapeId, WordOffset};
use crate::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hinted {
    Word = 1,
    Constant,
    Method,
    /// At a position in the object's dict.
    Entry,
    Store,
}

/// Leaves room for what is [`Hinted`].
const STEP: u32 = 8;
/// No hint is given in this epoch, and there is none after it.
const LAST: u32 = STEP.wrapping_neg();

static EPOCH: Locked<Cell<u32>> = Locked::new(Cell::new(STEP));

pub(super) fn end_epoch() {
    EPOCH.set(EPOCH.get().checked_add(STEP).unwrap_or(LAST));
}

#[derive(Clone, Copy)]
union Content {
    offset: WordOffset,
    value: Ref<'static>,
    /// The word of the dict, and the position in that.
    entry: (u32, u32),
    /// The word, and the shape afterwards.
    store: (u32, ShapeId),
}

pub struct Hint {
    shape: Cell<ShapeId>,
    stamp: Cell<u32>,
    content: Cell<Content>,
}

impl Default for Hint {
    fn default() -> Self {
        Hint { shape: Cell::new(ShapeId::NONE), stamp: Cell::new(0), content: Cell::new(Content { value: Ref::NONE }) }
    }
}

impl Hint {
    /// Whether it missed only because its epoch has ended.
    pub fn is_stale(&self) -> bool {
        (STEP..EPOCH.get()).contains(&self.stamp.get())
    }

    /// Takes the way that the name knows already, if it is one of those that call nothing.
    #[inline]
    pub fn learn(&self, name: &NameCache, object: &Value, is_store: bool) -> Option<Hinted> {
        self.stamp.set(0);
        let shape = object.heap_shape().filter(|_| EPOCH.get() != LAST && name.may_hint())?;
        let row = if is_store { &name.stores } else { &name.loads }.row(shape)?;
        let (kind, content) = match (row.way, is_store) {
            (Way::Word(word), true) => (Hinted::Store, Content { store: (word, shape) }),
            (Way::NewWord(word, after), true) => (Hinted::Store, Content { store: (word, after) }),
            (_, true) => return None,
            (Way::Word(word), _) => (Hinted::Word, Content { offset: WordOffset::of(word) }),
            (Way::Constant(value), _) => (Hinted::Constant, Content { value }),
            (Way::Method(value), _) => (Hinted::Method, Content { value }),
            (Way::Dict(word, _) | Way::DictOrMethod(word, _) | Way::DictOrOther(word), _) => {
                (Hinted::Entry, Content { entry: (word, row.position.get()) })
            }
            _ => return None,
        };
        name.has_hinted.set(true);
        self.shape.set(shape);
        self.stamp.set(EPOCH.get() + kind as u32);
        self.content.set(content);
        Some(kind)
    }

    #[inline(always)]
    fn content(&self, kind: Hinted, object: &Value) -> Option<Content> {
        (object.heap_shape()? == self.shape.get() && self.stamp.get() == EPOCH.get() + kind as u32)
            .then(|| self.content.get())
    }

    /// The attribute, or for a method the function that takes `object` as its first argument.
    #[inline(always)]
    pub fn load(&self, kind: Hinted, name: &NameCache, object: &Value) -> Option<Value> {
        let content = self.content(kind, object)?;
        // SAFETY: the stamp tells which field is set, and that the way still holds for this shape.
        unsafe {
            match kind {
                Hinted::Word => content.offset.word_of(object.borrowed()).get(),
                Hinted::Constant | Hinted::Method => Some(Value::clone(&content.value)),
                Hinted::Entry => {
                    dict_in(object, content.entry.0)?.get_name_only_at(name.name(), content.entry.1 as usize)
                }
                Hinted::Store => None,
            }
        }
    }

    /// As [`NameCache::store_quickly`].
    #[inline(always)]
    pub fn store(&self, object: &Value, value: impl FnOnce() -> Value) -> Option<Value> {
        // SAFETY: as in `load`.
        let (word, after) = unsafe { self.content(Hinted::Store, object)?.store };
        store_in_word(Way::NewWord(word, after), object, value)
    }
}
