//! A class: its ancestry, its dict, and the layout of its instances.

use std::cell::{Cell, RefCell};

use super::foreign::{self, ForeignClass};
use super::lookup::Found;
use super::{Collection, Recipe, native_class, shape};
use crate::memory::{ShapeId, Unowned, shapes};
use crate::prelude::*;

/// What an instance has beside its payload.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Storage {
    /// The number of `__slots__` and fields, those of the base included. They are the first attribute words.
    pub slots: u32,
    /// The word after the slots is for a dict, and any further ones for attributes that need none.
    pub has_dict: bool,
    pub has_weakrefs: bool,
}

pub struct ClassSpec {
    pub name: Obj<Str>,
    /// The base whose layout instances extend. Only `object` has none.
    pub base: Option<Obj<Class>>,
    pub bases: Obj<Tuple>,
    pub dict: Obj<Dict>,
    pub storage: Storage,
}

#[derive(Trace, Payload)]
#[payload(crate::types::class::TYPE, core = Type)]
pub struct Class {
    /// The nearest built-in type along the line of bases.
    def: &'static TypeDef,
    is_native: bool,
    #[untraced]
    pub storage: Storage,
    pub name: Slot<Obj<Str>>,
    pub qualname: Slot<Obj<Str>>,
    base: Slot<Option<Obj<Class>>>,
    bases: Slot<Obj<Tuple>>,
    /// Absent while the class is being made, and once it is garbage.
    mro: Slot<Option<Obj<Tuple>>>,
    dict: Obj<Dict>,
    is_filled: Cell<bool>,
    /// Whether `__abstractmethods__` is not empty.
    pub is_abstract: Cell<bool>,
    /// Zero, unless it follows the rules of Python 2. The [dialect](crate::dialect) gives the bits their meaning.
    pub style: Cell<u8>,
    /// Holds for subclasses too, unless they have their own. `collections.abc` sets it on the classes it registers.
    pub collection: Cell<Option<Collection>>,
    #[untraced]
    subclasses: RefCell<Vec<Unowned>>,
    pub(super) found: Found,
    #[untraced]
    pub(crate) recipe: Recipe,
    instance_shape: Cell<ShapeId>,
    /// Every shape that this class must retire: those of its instances, and its own.
    #[untraced]
    pub(super) shapes: RefCell<Vec<ShapeId>>,
    /// The shape that only this class object has, once an inline cache has asked for one.
    pub(super) own_shape: Cell<ShapeId>,
    #[untraced]
    foreign: Option<Box<ForeignClass>>,
}

impl Class {
    pub(super) fn unfinished(spec: ClassSpec, def: &'static TypeDef, is_native: bool) -> Class {
        Class {
            def,
            is_native,
            storage: spec.storage,
            qualname: Slot::new(spec.name.clone()),
            name: Slot::new(spec.name),
            base: Slot::new(spec.base),
            bases: Slot::new(spec.bases),
            mro: Slot::new(None),
            dict: spec.dict,
            is_filled: Cell::new(!is_native),
            is_abstract: Cell::new(false),
            style: Cell::new(0),
            collection: Cell::new(def.collection.filter(|_| is_native)),
            subclasses: RefCell::default(),
            found: Found::default(),
            recipe: Recipe::default(),
            instance_shape: Cell::new(ShapeId::NONE),
            shapes: RefCell::default(),
            own_shape: Cell::new(ShapeId::NONE),
            foreign: None,
        }
    }

    /// A class that a program defines, which still needs its [MRO](Obj::set_mro). The caller has checked that the
    /// storage of each base fits into `spec.storage`.
    pub fn create(metaclass: &Obj<Class>, spec: ClassSpec, foreign: Option<ForeignClass>) -> PyResult<Obj<Class>> {
        let def = spec.base.as_ref().map_or(&crate::types::object::OBJECT, |base| base.def);
        let mut class = Class::unfinished(spec, def, false);
        class.foreign = foreign.map(Box::new);
        let class = Obj::with_class(metaclass, class)?;
        class.finish(shape::expected_attributes(&class));
        Ok(class)
    }

    #[inline]
    pub fn def(&self) -> &'static TypeDef {
        self.def
    }

    /// Built in, and so immutable.
    #[inline]
    pub fn is_native(&self) -> bool {
        self.is_native
    }

    /// If it has a [style](Self::style).
    #[inline]
    pub(crate) fn dialect(&self) -> Option<&'static crate::dialect::Dialect> {
        if self.style.get() == 0 { None } else { crate::dialect::current() }
    }

    /// If a C extension has defined it.
    pub fn foreign(&self) -> Option<&ForeignClass> {
        self.foreign.as_deref()
    }

    pub fn is_immutable(&self) -> bool {
        self.is_native || self.foreign().is_some_and(|foreign| foreign.has(ForeignClass::IMMUTABLE))
    }

    /// What the nearest class in the MRO that is marked at all is marked as.
    pub fn collection(&self) -> Option<Collection> {
        let inherited = || self.mro().iter().find_map(|ancestor| ancestor.downcast::<Class>()?.collection.get());
        self.collection.get().or_else(inherited)
    }

    pub fn is_subclassable(&self) -> bool {
        self.foreign().map_or(!self.is_native || self.def.is_subclassable, |it| it.has(ForeignClass::SUBCLASSABLE))
    }

    pub fn name(&self) -> Obj<Str> {
        self.name.get()
    }

    /// The name as error messages spell it: dotted for a built-in class outside `builtins`.
    pub fn message_name(&self) -> String {
        match self.foreign() {
            Some(foreign) => foreign.name.clone(),
            None if self.is_native => self.def.name().to_owned(),
            None => self.name().to_string(),
        }
    }

    pub fn base(&self) -> Option<Obj<Class>> {
        self.base.get()
    }

    pub fn bases(&self) -> Obj<Tuple> {
        self.bases.get()
    }

    /// Empty while the class is being made.
    pub fn mro(&self) -> Obj<Tuple> {
        self.mro.get().unwrap_or_else(|| Tuple::empty().clone())
    }

    pub(super) fn store_mro(&self, mro: Obj<Tuple>) {
        self.mro.set(Some(mro));
    }

    /// For reading. Changes go through [`Obj::set_own`], which tells the caches.
    pub fn dict(&self) -> &Obj<Dict> {
        if !self.is_filled.replace(true) {
            native_class::fill(self.def, &self.dict);
            crate::cache::Known::register(self.def.name(), &self.dict);
        }
        &self.dict
    }

    /// The direct subclasses, oldest first.
    pub fn subclasses(&self) -> Vec<Obj<Class>> {
        self.subclasses.borrow().iter().filter_map(|subclass| subclass.upgrade()?.into_obj().ok()).collect()
    }

    /// The shape of a new instance.
    #[inline]
    pub(crate) fn instance_shape(&self) -> ShapeId {
        self.instance_shape.get()
    }

    fn leave_bases(&self) {
        for base in self.bases().iter().filter_map(Value::downcast::<Class>) {
            base.subclasses.borrow_mut().retain(|subclass| !subclass.points_to(self));
        }
    }
}

impl Obj<Class> {
    pub(super) fn finish(&self, inline_attributes: u32) {
        self.join_bases();
        self.make_room_for(inline_attributes);
    }

    /// From now on, new instances have room for this many attributes without a dict.
    pub(super) fn make_room_for(&self, inline_attributes: u32) {
        let fixed = self.def.core.filter(|_| self.is_native);
        self.recipe.forget();
        self.instance_shape.set(shape::root(self, inline_attributes, fixed));
    }

    fn join_bases(&self) {
        for base in self.bases().iter().filter_map(Value::downcast::<Class>) {
            base.subclasses.borrow_mut().push(Unowned::new(self.as_value()));
        }
    }

    /// `mro` holds only classes.
    pub fn set_mro(&self, mro: Obj<Tuple>) {
        let old = self.mro.replace(Some(mro));
        self.follow_custom_order();
        self.forget_lookups();
        self.tell_mirror(None);
        drop(old);
    }

    pub(super) fn tell_mirror(&self, special: Option<Special>) {
        if self.as_value().is_mirrored() {
            (foreign::bridge().class_changed)(self, special);
        }
    }

    /// The caller has checked that the storage stays the same, and then sets the MROs that this changes.
    pub fn set_bases(&self, base: Obj<Class>, bases: Obj<Tuple>) {
        self.leave_bases();
        let old = (self.base.replace(Some(base)), self.bases.replace(bases));
        self.join_bases();
        drop(old);
    }

    /// By the MRO. Unlike `issubclass`, this runs no Python code.
    #[inline]
    pub fn is_subclass(&self, other: &Obj<Class>) -> bool {
        self.is(other)
            || self.mro.peek(|mro| match mro {
                Some(mro) => mro.iter().any(|ancestor| other.is(ancestor)),
                None => self.is_based_on(other),
            })
    }

    /// Likewise, and calls nothing. `None` while the order is being worked out.
    #[inline(always)]
    pub(crate) fn is_known_subclass(&self, other: &Obj<Class>) -> Option<bool> {
        self.mro.peek(|mro| Some(mro.as_ref()?.iter().any(|ancestor| other.is(ancestor))))
    }

    /// Whether `isinstance` is known to ask no hook of its metaclass.
    #[inline(always)]
    pub(crate) fn has_plain_checks(&self) -> bool {
        self.as_value().is_known_to(|protocol| protocol.plain_instance_check)
    }

    /// Whether calling it does what `type.__call__` does.
    #[inline(always)]
    pub(crate) fn has_plain_call(&self) -> bool {
        self.has_plain_metaclass() || self.as_value().with_class(|meta| meta.protocol().plain_call)
    }

    /// For a class whose order is still being worked out.
    #[cold]
    fn is_based_on(&self, other: &Obj<Class>) -> bool {
        std::iter::successors(self.base(), |class| class.base()).any(|ancestor| other.is(&ancestor))
    }

    /// Whether its own class is `type` itself.
    #[inline(always)]
    pub(crate) fn has_plain_metaclass(&self) -> bool {
        self.as_value().with_class(|meta| meta.is_native && meta.def.core == Some(Core::Type))
    }
}

impl Drop for Class {
    fn drop(&mut self) {
        self.leave_bases();
        self.leave_adopted();
        for shape in self.shapes.take() {
            shape::forget(shape);
            shapes::retire(shape);
        }
    }
}
