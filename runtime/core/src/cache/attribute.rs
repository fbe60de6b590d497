//! The inline cache for one attribute name in one module: tables, indexed by shape, that compiled code reads.
//!
//! A hit costs the same however many classes pass through. A miss asks the [`NameCache`], and fills a row.

use std::cell::Cell;

use super::global::Place;
use super::resolve::{Getter, Way};
use super::{Name, NameCache};
use crate::exec::token::Owned;
use crate::memory::{Locked, Ref, ShapeId, WordOffset};
use crate::prelude::*;
use crate::types::descriptors::Property;
use crate::types::module;

const ROWS: usize = 256;

/// Filling a table takes pages of memory, which is wasted on a name that is rarely used.
const LEAST_MISSES: u8 = 12;

/// Holds for the shape in `tag`.
struct Row<T> {
    tag: Cell<ShapeId>,
    content: Cell<T>,
}

struct Table<T>([Row<T>; ROWS]);

impl<T: Copy> Table<T> {
    #[inline(always)]
    fn get(&self, object: &Value) -> Option<T> {
        let shape = object.heap_shape()?;
        let row = &self.0[shape.index() % ROWS];
        if row.tag.get() == shape { Some(row.content.get()) } else { None }
    }

    fn set(&'static self, cache: &NameCache, shape: ShapeId, content: T) {
        let row = &self.0[shape.index() % ROWS];
        row.content.set(content);
        cache.tag(&row.tag, shape);
    }
}

impl NameCache {
    /// Tags a row, until the way that this has just given is forgotten.
    fn tag(&self, tag: &'static Cell<ShapeId>, shape: ShapeId) {
        if tag.replace(shape) == ShapeId::NONE {
            self.tags.borrow_mut().push(tag);
        }
    }

    #[inline(always)]
    fn deserves_tables(&self) -> bool {
        self.misses.replace(self.misses.get().saturating_add(1)) >= LEAST_MISSES
    }
}

/// All zero at first, so that it takes no room in the executable, and memory only where it is used.
pub struct Tables(Locked<Rows>);

#[repr(C)]
struct Rows {
    loads: Table<WordOffset>,
    /// With the shape that the object has afterwards.
    stores: Table<(WordOffset, ShapeId)>,
    /// The fields of named tuples.
    items: Table<u32>,
    methods: Table<Option<Ref<'static>>>,
    constants: Table<Option<Ref<'static>>>,
    properties: Table<Option<Ref<'static>>>,
    computed: Table<Option<Getter>>,
    member: Member,
    /// Keeps the rows of one shape, in the tables of several names, out of each other's cache lines.
    stagger: [u8; 168],
}

/// The attribute of the module that was asked last.
struct Member {
    tag: Cell<ShapeId>,
    module: Slot<Option<Value>>,
    place: Place,
}

impl Tables {
    #[expect(clippy::new_without_default, reason = "it exists only as a static")]
    pub const fn new() -> Self {
        // SAFETY: zero is a number, `ShapeId::NONE` or `None` in every field, and no row is read until it has a tag.
        Tables(Locked::new(unsafe { std::mem::zeroed() }))
    }
}

#[derive(Clone, Copy)]
pub struct Attribute {
    name: &'static Name,
    tables: &'static Tables,
}

/// What a hit finds. Each result lasts until Python code next runs.
impl Attribute {
    pub const fn new(name: &'static Name, tables: &'static Tables) -> Self {
        Attribute { name, tables }
    }

    /// The word from which the attribute is read.
    #[inline(always)]
    pub(crate) fn word<'a>(self, object: Ref<'a>) -> Option<&'a Slot<Option<Value>>> {
        // SAFETY: every object of the row's shape has that word.
        self.tables.0.loads.get(&object).map(|offset| unsafe { offset.word_of(object) })
    }

    /// The word to store to, which the caller must fill if it is empty: the object's shape now says that it has the
    /// attribute.
    #[inline(always)]
    pub(crate) fn claim_word<'a>(self, object: Ref<'a>) -> Option<&'a Slot<Option<Value>>> {
        let (offset, after) = self.tables.0.stores.get(&object)?;
        // SAFETY: as in `word`, and the new shape differs only in naming that word.
        unsafe {
            object.reshape_unchecked(after);
            Some(offset.word_of(object))
        }
    }

    /// A field of a named tuple.
    #[inline(always)]
    pub(crate) fn known_item<'a>(self, object: Ref<'a>) -> Option<Ref<'a>> {
        let index = self.tables.0.items.get(&object)?;
        object.payload::<Tuple>()?.get(index as usize).map(Handle::borrowed)
    }

    /// The function that takes the object as its first argument.
    #[inline(always)]
    pub(crate) fn known_method(self, object: &Value) -> Option<Ref<'static>> {
        // SAFETY: a row with a tag has content.
        self.tables.0.methods.get(object).map(|method| unsafe { method.unwrap_unchecked() })
    }

    /// The attribute that the object has from its class, or is as a class, and that needs no binding.
    #[inline(always)]
    pub(crate) fn known_constant(self, object: &Value) -> Option<Ref<'static>> {
        // SAFETY: a row with a tag has content.
        self.tables.0.constants.get(object).map(|constant| unsafe { constant.unwrap_unchecked() })
    }

    /// The getter of the property that the attribute is.
    #[inline(always)]
    pub(crate) fn known_getter(self, object: &Value) -> Option<Ref<'static>> {
        // SAFETY: the result is for a guard, or is counted at once.
        unsafe { self.tables.0.properties.get(object)??.payload::<Property>()?.getter.lend() }
    }

    /// The global of a module.
    #[inline(always)]
    pub(crate) fn known_member(self, object: &Value) -> Option<Ref<'static>> {
        let Member { tag, module, place } = &self.tables.0.member;
        let is_known = module.identity() == Some(object.identity()) && object.heap_shape()? == tag.get();
        // SAFETY: the result is for a guard, or is counted at once.
        if is_known { unsafe { place.lend() } } else { None }
    }

    #[inline(always)]
    fn known_otherwise<'a>(self, object: Ref<'a>) -> Option<Ref<'a>> {
        self.known_item(object).or_else(|| self.known_constant(&object)).or_else(|| self.known_member(&object))
    }
}

/// What a miss comes to if no Python code may run.
impl Attribute {
    #[cold]
    #[inline(never)]
    pub(crate) fn find_field<'a>(self, object: Ref<'a>) -> Option<Ref<'a>> {
        #[inline(never)]
        fn any_way<'a>(this: Attribute, object: Ref<'a>) -> Option<Ref<'a>> {
            // SAFETY: the result is for a guard, or is counted at once.
            unsafe { this.name.cache().find_stored(this.note_load(&object), &object)?.into_lent() }
        }
        self.known_otherwise(object).or_else(|| any_way(self, object))
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn find_method(self, object: Ref) -> Option<Ref<'static>> {
        match self.note_load(&object) {
            Way::Method(function) => Some(function),
            way @ Way::DictOrMethod(_, function) => {
                self.name.cache().find_stored(way, &object).is_none().then_some(function)
            }
            _ => None,
        }
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn find_special<'a>(self, object: Ref<'a>) -> Option<Ref<'a>> {
        self.note_load(&object);
        // SAFETY: the result is for a guard, or is counted at once.
        unsafe { object.class().lookup(self.name.cache().name())?.into_lent() }
    }

    #[inline(never)]
    pub(crate) fn find_getter(self, object: Ref) -> Option<Ref<'static>> {
        let Way::Property(property) = self.note_load(&object) else { return None };
        // SAFETY: the result is for a guard, or is counted at once.
        unsafe { property.payload::<Property>()?.getter.lend() }
    }

    /// Stores, unless that would run Python code or free what was there.
    #[cold]
    #[inline(never)]
    pub(crate) fn put_field(self, object: Ref, value: Owned) -> Option<()> {
        let (cache, way) = (self.name.cache(), self.note_store(&object));
        let old = cache.find_stored(way, &object);
        let stays = old.as_ref().and_then(Value::reference_count).is_none_or(|count| count > 2);
        (stays && cache.stores_without_code(way, &object)).then(|| cache.store(object, value.into_value()).ok())?
    }

    #[inline(always)]
    fn note_load(self, object: &Value) -> Way {
        let (rows, cache) = (&self.tables.0, self.name.cache());
        let way = cache.load_way(object);
        let Some(shape) = object.heap_shape().filter(|_| cache.deserves_tables()) else { return way };
        match way {
            Way::Word(word) => rows.loads.set(cache, shape, WordOffset::of(word)),
            Way::Item(index) => rows.items.set(cache, shape, index as u32),
            Way::Method(function) => rows.methods.set(cache, shape, Some(function)),
            Way::Constant(value) => rows.constants.set(cache, shape, Some(value)),
            Way::Property(property) => rows.properties.set(cache, shape, Some(property)),
            Way::Computed(get) => rows.computed.set(cache, shape, Some(get)),
            Way::Dict(..) | Way::DictOrMethod(..)
                if object.downcast::<module::Module>().is_some()
                    && let Some(place) = module::globals(object).and_then(|it| it.watch(cache.name())) =>
            {
                rows.member.place.fill(place);
                cache.tag(&rows.member.tag, shape);
                // As an `Owned`, the module that was here goes only when Python code may run.
                rows.member.module.replace(Some(object.clone())).map(Owned::new);
            }
            _ => {}
        }
        way
    }

    #[inline(always)]
    fn note_store(self, object: &Value) -> Way {
        let (stores, cache, shape) = (&self.tables.0.stores, self.name.cache(), object.shape());
        let way = cache.store_way(object);
        match way {
            _ if !cache.deserves_tables() => {}
            Way::Word(word) => stores.set(cache, shape, (WordOffset::of(word), shape)),
            Way::NewWord(word, after) => stores.set(cache, shape, (WordOffset::of(word), after)),
            _ => {}
        }
        way
    }
}

/// What an operation on an attribute asks of an [`Attribute`], or of the bare [`Name`] that code which seldom runs has.
/// The first three are inline.
pub trait AttributeCache: Copy {
    #[inline(always)]
    fn load_quickly(self, object: &Value) -> Option<Value> {
        self.shared().load_quickly(object)
    }

    /// Gives the value back on a miss.
    #[inline(always)]
    fn store_quickly(self, _: &Value, value: Value) -> Result<(), Value> {
        Err(value)
    }

    /// The function that takes `object` as its first argument.
    #[inline(always)]
    fn method_quickly(self, _: &Value) -> Option<Value> {
        None
    }

    #[inline]
    fn load(self, object: Ref) -> PyResult {
        self.shared().load(object)
    }

    #[inline]
    fn store(self, object: Ref, value: Value) -> PyResult<()> {
        self.shared().store(object, value)
    }

    /// What to call, and whether it takes `object` as its first argument.
    #[inline]
    fn method(self, object: Ref) -> PyResult<(Value, bool)> {
        self.shared().method(object)
    }

    fn shared(self) -> &'static NameCache;
}

impl AttributeCache for &'static Name {
    #[inline(always)]
    fn shared(self) -> &'static NameCache {
        self.cache()
    }
}

impl AttributeCache for Attribute {
    #[inline(always)]
    fn load_quickly(self, object: &Value) -> Option<Value> {
        self.word(object.borrowed())?.get()
    }

    #[inline(always)]
    fn store_quickly(self, object: &Value, value: Value) -> Result<(), Value> {
        let Some(word) = self.claim_word(object.borrowed()) else { return Err(value) };
        word.set(Some(value));
        Ok(())
    }

    #[inline(always)]
    fn method_quickly(self, object: &Value) -> Option<Value> {
        self.known_method(object).map(|method| Value::clone(&method))
    }

    #[inline(never)]
    fn load(self, object: Ref) -> PyResult {
        #[inline(never)]
        fn any_way(this: Attribute, object: Ref) -> PyResult {
            this.shared().follow(this.note_load(&object), &object)
        }
        if let Some(value) = self.known_otherwise(object) {
            Ok(Value::clone(&value))
        } else if let Some(Some(get)) = self.tables.0.computed.get(&object) {
            self.shared().compute(get, object)
        } else if let Some(Some(property)) = self.tables.0.properties.get(&object) {
            self.shared().read_property(property, &object)
        } else {
            any_way(self, object)
        }
    }

    #[inline(never)]
    fn store(self, object: Ref, value: Value) -> PyResult<()> {
        self.note_store(&object);
        self.shared().store(object, value)
    }

    #[inline(never)]
    fn method(self, object: Ref) -> PyResult<(Value, bool)> {
        #[inline(never)]
        fn any_way(this: Attribute, object: Ref) -> PyResult<(Value, bool)> {
            this.shared().follow_to_method(this.note_load(&object), &object)
        }
        match self.known_member(&object).or_else(|| self.known_constant(&object)) {
            Some(value) => Ok((Value::clone(&value), false)),
            None => any_way(self, object),
        }
    }

    #[inline(always)]
    fn shared(self) -> &'static NameCache {
        self.name.cache()
    }
}
