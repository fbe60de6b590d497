//! One place in the code that loads an attribute, stores one, or calls a method; never two of these.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use super::follow::word_of;
use super::resolve::Way;
use super::{AttributeCache, NameCache};
use crate::StaticName;
use crate::memory::{Locked, Ref, ShapeId};
use crate::prelude::*;

pub struct Site {
    last: Locked<Last>,
    name: StaticName,
    shared: Locked<OnceCell<Rc<NameCache>>>,
}

/// The way for the shape that came last, if it is one that inline code handles. Each use has a shape of its own here,
/// so that misusing a site is only slow.
struct Last {
    load_shape: Cell<ShapeId>,
    store_shape: Cell<ShapeId>,
    method_shape: Cell<ShapeId>,
    word: Cell<u32>,
    shape_after_store: Cell<ShapeId>,
    method: Cell<Ref<'static>>,
    misses: Cell<u8>,
}

impl Site {
    pub const fn new(name: &'static str) -> Self {
        let last = Last {
            load_shape: Cell::new(ShapeId::NONE),
            store_shape: Cell::new(ShapeId::NONE),
            method_shape: Cell::new(ShapeId::NONE),
            word: Cell::new(0),
            shape_after_store: Cell::new(ShapeId::NONE),
            method: Cell::new(Ref::NONE),
            misses: Cell::new(0),
        };
        Site { last: Locked::new(last), name: StaticName::new(name.as_bytes()), shared: Locked::new(OnceCell::new()) }
    }

    #[inline(always)]
    pub(super) fn clear(&self) {
        self.last.load_shape.set(ShapeId::NONE);
        self.last.store_shape.set(ShapeId::NONE);
        self.last.method_shape.set(ShapeId::NONE);
    }

    #[cold]
    fn register(&'static self) -> &'static NameCache {
        let shared = self.shared.get_or_init(|| NameCache::of(self.name.get()));
        shared.sites.borrow_mut().push(self);
        shared
    }

    /// Counts a miss of its tables. Filling them takes pages of memory, which is wasted on a name that is rarely used.
    pub(super) fn deserves_tables(&self) -> bool {
        const LEAST_MISSES: u8 = 12;
        self.last.misses.replace(self.last.misses.get().saturating_add(1)) >= LEAST_MISSES
    }

    /// Tags the row of a table, until the way that this site has just given is forgotten.
    pub(super) fn tag(&self, tag: &'static Cell<ShapeId>, shape: ShapeId) {
        if let Some(shared) = self.shared.get()
            && tag.replace(shape) == ShapeId::NONE
        {
            shared.tags.borrow_mut().push(tag);
        }
    }

    /// The method for any shape that a site of this name has seen.
    #[inline(never)]
    fn known_method(&self, object: Ref) -> Option<Value> {
        let shape = object.shape();
        let Way::Method(function) = self.shared.get()?.loads.get(shape)? else { return None };
        self.last.method.set(function);
        self.last.method_shape.set(shape);
        Some(Value::clone(&function))
    }
}

impl AttributeCache for &'static Site {
    #[inline(always)]
    fn load_quickly(self, object: &Value) -> Option<Value> {
        // SAFETY: every object of the cached shape has that word.
        (object.heap_shape()? == self.last.load_shape.get())
            .then(|| unsafe { word_of(object, self.last.word.get()) })?
            .get()
    }

    #[inline(always)]
    fn store_quickly(self, object: &Value, value: Value) -> Result<(), Value> {
        if object.heap_shape() != Some(self.last.store_shape.get()) {
            return Err(value);
        }
        // SAFETY: every object of the cached shape has that word, and the new shape differs only in naming it.
        unsafe {
            object.reshape_unchecked(self.last.shape_after_store.get());
            word_of(object, self.last.word.get()).set(Some(value));
        }
        Ok(())
    }

    #[inline(always)]
    fn method_quickly(self, object: &Value) -> Option<Value> {
        if object.heap_shape() == Some(self.last.method_shape.get()) {
            return Some(Value::clone(&self.last.method.get()));
        }
        self.known_method(object.borrowed())
    }

    /// The common ways need no frame on the real stack, so they are kept apart from the rest.
    #[inline(never)]
    fn load(self, object: Ref) -> PyResult {
        let shape = object.shape();
        match self.shared.get().and_then(|shared| shared.loads.get(shape)) {
            Some(Way::Constant(value)) => return Ok(Value::clone(&value)),
            Some(Way::Word(word)) => {
                self.clear();
                self.last.word.set(word);
                self.last.load_shape.set(shape);
                if let Some(value) = self.load_quickly(&object) {
                    return Ok(value);
                }
            }
            _ => {}
        }
        self.shared().load(object)
    }

    #[inline(always)]
    fn shared(self) -> &'static NameCache {
        self.shared.get().map_or_else(|| self.register(), Rc::as_ref)
    }

    fn name(self) -> &'static Obj<Str> {
        self.name.get()
    }

    #[inline(never)]
    fn method(self, object: Ref) -> PyResult<(Value, bool)> {
        self.shared().method(object)
    }

    #[inline(never)]
    fn store(self, object: Ref, value: Value) -> PyResult<()> {
        let (word, after) = match self.shared().store_way(&object) {
            Way::Word(word) => (word, object.shape()),
            Way::NewWord(word, after) => (word, after),
            _ => return self.shared().store(object, value),
        };
        self.clear();
        self.last.word.set(word);
        self.last.shape_after_store.set(after);
        self.last.store_shape.set(object.shape());
        self.store_quickly(&object, value).or_else(|value| ops::set_attr(&object, self.name.get(), &value))
    }
}
