//! All the uses of one attribute name in the busy code of a module: tables, indexed by shape, that inline code reads.
//!
//! Unlike a [`Site`], a table costs the same however many classes pass through it. Only the generic paths fill it.

use std::cell::Cell;

use super::global::Place;
use super::resolve::{Getter, Way};
use super::{NameCache, Site};
use crate::memory::{Locked, Ref, ShapeId, WordOffset};
use crate::prelude::*;
use crate::types::descriptors::Property;
use crate::types::module;

const ROWS: usize = 256;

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

    fn set(&'static self, site: &Site, shape: ShapeId, content: T) {
        let row = &self.0[shape.index() % ROWS];
        row.content.set(content);
        site.tag(&row.tag, shape);
    }
}

/// All zero at first, so that it takes no room in the executable, and memory only where it is used.
pub struct Tables(Locked<Rows>);

#[repr(C)]
struct Rows {
    loads: Table<WordOffset>,
    /// With the shape that the object has afterwards.
    stores: Table<(WordOffset, ShapeId)>,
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
    site: &'static Site,
    tables: &'static Tables,
}

impl Attribute {
    pub const fn new(site: &'static Site, tables: &'static Tables) -> Self {
        Attribute { site, tables }
    }

    /// The word from which the attribute is read.
    #[inline(always)]
    pub(crate) fn word<'a>(self, object: Ref<'a>) -> Option<&'a Slot<Option<Value>>> {
        // SAFETY: every object of the row's shape has that word.
        self.tables.0.loads.get(&object).map(|offset| unsafe { offset.word_of(object) })
    }

    /// The word to store to, if the object has the attribute already.
    #[inline(always)]
    pub(crate) fn existing_word<'a>(self, object: Ref<'a>) -> Option<&'a Slot<Option<Value>>> {
        let (offset, after) = self.tables.0.stores.get(&object)?;
        // SAFETY: as in `word`.
        (Some(after) == object.heap_shape()).then(|| unsafe { offset.word_of(object) })
    }

    /// The word that a store would go to, which is empty if the attribute is new.
    #[inline(always)]
    pub(crate) fn stored_word<'a>(self, object: Ref<'a>) -> Option<&'a Slot<Option<Value>>> {
        // SAFETY: as in `word`.
        self.tables.0.stores.get(&object).map(|(offset, _)| unsafe { offset.word_of(object) })
    }

    /// The word to store to, which the caller must fill: the object's shape now says that it has the attribute.
    #[inline(always)]
    pub(crate) fn claim_word<'a>(self, object: Ref<'a>) -> Option<&'a Slot<Option<Value>>> {
        let (offset, after) = self.tables.0.stores.get(&object)?;
        // SAFETY: as in `word`, and the new shape differs only in naming that word.
        unsafe {
            object.reshape_unchecked(after);
            Some(offset.word_of(object))
        }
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
        self.tables.0.properties.get(object)??.payload::<Property>()?.getter.lend()
    }

    /// The global of a module.
    #[inline(always)]
    pub(crate) fn known_member(self, object: &Value) -> Option<Ref<'static>> {
        let Member { tag, module, place } = &self.tables.0.member;
        let is_known = module.lend().is_some_and(|module| module.is(object)) && object.heap_shape()? == tag.get();
        if is_known { place.lend() } else { None }
    }

    #[inline(never)]
    fn load_any_way(self, object: Ref) -> PyResult {
        self.site.shared().follow(self.note_load(&object), &object)
    }

    #[inline(never)]
    fn method_any_way(self, object: Ref) -> PyResult<(Value, bool)> {
        self.site.shared().follow_to_method(self.note_load(&object), &object)
    }

    #[inline(always)]
    fn note_load(self, object: &Value) -> Way {
        let (rows, way) = (&self.tables.0, self.site.shared().load_way(object));
        let Some(shape) = object.heap_shape().filter(|_| self.site.deserves_tables()) else { return way };
        match way {
            Way::Word(word) => rows.loads.set(self.site, shape, WordOffset::of(word)),
            Way::Method(function) => rows.methods.set(self.site, shape, Some(function)),
            Way::Constant(value) => rows.constants.set(self.site, shape, Some(value)),
            Way::Property(property) => rows.properties.set(self.site, shape, Some(property)),
            Way::Computed(get) => rows.computed.set(self.site, shape, Some(get)),
            Way::Dict(..) | Way::DictOrMethod(..)
                if object.downcast::<module::Module>().is_some()
                    && let Some(place) = module::globals(object).and_then(|it| it.watch(self.site.name())) =>
            {
                rows.member.place.fill(place);
                self.site.tag(&rows.member.tag, shape);
                // Dropping the module that was here may run code, after which the way may be another.
                rows.member.module.set(Some(object.clone()));
                return self.site.shared().load_way(object);
            }
            _ => {}
        }
        way
    }
}

/// What an operation on an attribute asks of a [`Site`] or an [`Attribute`]. The first three are inline.
pub trait AttributeCache: Copy {
    fn load_quickly(self, object: &Value) -> Option<Value>;

    /// Gives the value back on a miss.
    fn store_quickly(self, object: &Value, value: Value) -> Result<(), Value>;

    /// The function that takes `object` as its first argument.
    fn method_quickly(self, object: &Value) -> Option<Value>;

    fn load(self, object: Ref) -> PyResult;

    fn store(self, object: Ref, value: Value) -> PyResult<()>;

    /// What to call, and whether it takes `object` as its first argument.
    fn method(self, object: Ref) -> PyResult<(Value, bool)>;

    fn name(self) -> &'static Obj<Str>;
    fn shared(self) -> &'static NameCache;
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
        if let Some(value) = self.known_constant(&object).or_else(|| self.known_member(&object)) {
            Ok(Value::clone(&value))
        } else if let Some(Some(get)) = self.tables.0.computed.get(&object) {
            self.site.shared().compute(get, object)
        } else if let Some(Some(property)) = self.tables.0.properties.get(&object) {
            self.site.shared().read_property(property, &object)
        } else {
            self.load_any_way(object)
        }
    }

    #[inline(never)]
    fn store(self, object: Ref, value: Value) -> PyResult<()> {
        let (stores, shape) = (&self.tables.0.stores, object.shape());
        match self.site.shared().store_way(&object) {
            _ if !self.site.deserves_tables() => {}
            Way::Word(word) => stores.set(self.site, shape, (WordOffset::of(word), shape)),
            Way::NewWord(word, after) => stores.set(self.site, shape, (WordOffset::of(word), after)),
            _ => {}
        }
        self.site.store(object, value)
    }

    #[inline(never)]
    fn method(self, object: Ref) -> PyResult<(Value, bool)> {
        if let Some(value) = self.known_constant(&object).or_else(|| self.known_member(&object)) {
            return Ok((Value::clone(&value), false));
        }
        self.method_any_way(object)
    }

    fn name(self) -> &'static Obj<Str> {
        self.site.name()
    }

    fn shared(self) -> &'static NameCache {
        self.site.shared()
    }
}
