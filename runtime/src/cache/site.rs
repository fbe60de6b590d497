//! One place in the code that loads an attribute, stores one, or calls a method; never two of these.

use std::cell::{Cell, OnceCell};

use super::AttributeCache;
use super::names::{self, NameCache};
use super::resolve::{self, Getter, Way};
use crate::StaticName;
use crate::call::MethodDescriptor;
use crate::memory::{Locked, Ref, ShapeId};
use crate::prelude::*;
use crate::types::descriptors::Property;
use crate::types::method::Method;

pub struct Site {
    last: Locked<Last>,
    name: StaticName,
    shared: Locked<OnceCell<&'static NameCache>>,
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
        Site::named(StaticName::new(name.as_bytes()))
    }

    pub(super) const fn named(name: StaticName) -> Self {
        let last = Last {
            load_shape: Cell::new(ShapeId::NONE),
            store_shape: Cell::new(ShapeId::NONE),
            method_shape: Cell::new(ShapeId::NONE),
            word: Cell::new(0),
            shape_after_store: Cell::new(ShapeId::NONE),
            method: Cell::new(Ref::NONE),
            misses: Cell::new(0),
        };
        Site { last: Locked::new(last), name, shared: Locked::new(OnceCell::new()) }
    }

    /// # Safety
    /// It is not used again, and has never filled a table.
    pub(super) unsafe fn retire(&self) {
        if self.shared.get().is_some() {
            // SAFETY: the caller's promise.
            unsafe { names::unregister(self, self.name.get()) }
        }
    }

    #[inline(always)]
    pub(super) fn clear(&self) {
        self.last.load_shape.set(ShapeId::NONE);
        self.last.store_shape.set(ShapeId::NONE);
        self.last.method_shape.set(ShapeId::NONE);
    }

    #[inline(always)]
    pub(super) fn load_way(&'static self, object: &Value) -> Way {
        let known = self.shared.get().and_then(|shared| shared.loads.get(object.shape()));
        known.unwrap_or_else(|| self.learn(object, false))
    }

    #[inline(always)]
    pub(super) fn store_way(&'static self, object: &Value) -> Way {
        let known = self.shared.get().and_then(|shared| shared.stores.get(object.shape()));
        known.unwrap_or_else(|| self.learn(object, true))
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

    #[cold]
    #[inline(never)]
    fn learn(&'static self, object: &Value, is_store: bool) -> Way {
        let shared = self.shared.get_or_init(|| names::register(self));
        let way =
            if is_store { resolve::store(object, self.name.get()) } else { resolve::load(object, self.name.get()) };
        if is_store { &shared.stores } else { &shared.loads }.set(object.shape(), way);
        shared.is_used.set(true);
        way
    }

    #[inline(never)]
    fn load_any_way(&'static self, object: Ref) -> PyResult {
        self.follow(self.load_way(&object), &object)
    }

    #[inline(always)]
    pub(super) fn follow(&self, way: Way, object: &Value) -> PyResult {
        let found = match way {
            // SAFETY: the way was worked out for the object's shape.
            Way::Word(word) => unsafe { word_of(object, word) }.get(),
            Way::Constant(value) => Some(Value::clone(&value)),
            Way::Item(index) => object.downcast::<Tuple>().and_then(|tuple| tuple.get(index).cloned()),
            Way::Dict(word, _) => self.find_in_dict(object, word),
            Way::DictOrConstant(word, value) => self.find_in_dict(object, word).or_else(|| Some(Value::clone(&value))),
            Way::Method(function) if let Some(native) = function.downcast::<MethodDescriptor>() => {
                return native.bind(Some(object), &object.class());
            }
            Way::Method(function) if function.heap_shape() == Some(Core::Function.shape()) => {
                Some(Method::bind(Value::clone(&function), object.clone()))
            }
            Way::Property(property) => return self.read_property(property, object),
            Way::Computed(get) => return self.compute(get, object.borrowed()),
            Way::Method(_) | Way::NewWord(..) | Way::Generic => None,
        };
        found.map_or_else(|| ops::get_attr(object, self.name.get()), Ok)
    }

    #[inline(always)]
    pub(super) fn follow_to_method(&self, way: Way, object: &Value) -> PyResult<(Value, bool)> {
        match way {
            Way::Method(function) => Ok((Value::clone(&function), true)),
            Way::Dict(word, Some(function)) => {
                Ok(self.find_in_dict(object, word).map_or_else(|| (Value::clone(&function), true), |own| (own, false)))
            }
            way => Ok((self.follow(way, object)?, false)),
        }
    }

    #[inline(always)]
    fn find_in_dict(&self, object: &Value, word: u32) -> Option<Value> {
        // SAFETY: the way was worked out for the object's shape.
        unsafe { word_of(object, word) }.peek(|dict| dict.as_ref()?.downcast::<Dict>()?.get_name(self.name.get()))
    }

    #[inline(never)]
    pub(super) fn compute(&self, get: Getter, object: Ref) -> PyResult {
        get(&object).or_else(|raised| ops::attr_fallback(&object, self.name.get(), raised))
    }

    #[inline(never)]
    pub(super) fn read_property(&self, property: Ref, object: &Value) -> PyResult {
        match property.downcast::<Property>().and_then(|property| property.getter.get()) {
            Some(getter) => {
                ops::call(&getter, [object]).or_else(|raised| ops::attr_fallback(object, self.name.get(), raised))
            }
            None => ops::get_attr(object, self.name.get()),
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
        let shape = object.heap_shape().unwrap_or(ShapeId::NONE);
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
        self.load_any_way(object)
    }

    fn name(self) -> &'static Obj<Str> {
        self.name.get()
    }

    #[inline(never)]
    fn method(self, object: Ref) -> PyResult<(Value, bool)> {
        self.follow_to_method(self.load_way(&object), &object)
    }

    #[inline(never)]
    fn store(self, object: Ref, value: Value) -> PyResult<()> {
        let (word, after) = match self.store_way(&object) {
            Way::Word(word) => (word, object.shape()),
            Way::NewWord(word, after) => (word, after),
            Way::Dict(word, _)
                if let Some(Ok(dict)) = crate::object::instance::field(&object, word).map(Value::into_obj::<Dict>) =>
            {
                dict.set_name(self.name.get(), value);
                return Ok(());
            }
            _ => return ops::set_attr(&object, self.name.get(), &value),
        };
        self.clear();
        self.last.word.set(word);
        self.last.shape_after_store.set(after);
        self.last.store_shape.set(object.shape());
        self.store_quickly(&object, value).or_else(|value| ops::set_attr(&object, self.name.get(), &value))
    }
}

/// # Safety
/// The object has that word.
#[inline(always)]
unsafe fn word_of(object: &Value, word: u32) -> &Slot<Option<Value>> {
    // SAFETY: the caller's promise.
    unsafe { object.attribute_word_unchecked(word) }
}
