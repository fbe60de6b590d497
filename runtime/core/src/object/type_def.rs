//! Declares a built-in type. Its class is made when it is first needed, and the class's dict later still.

use std::cell::Cell;

use super::native_class;
use crate::call::Member;
use crate::memory::{Layout, Locked, Payload, Ref, ShapeId};
use crate::ops::End;
use crate::options::options;
use crate::prelude::*;

/// `None` at the end, so that a loop raises no `StopIteration`.
pub type NextFn = fn(Ref) -> PyResult<Option<Value>>;

/// The payload of a built-in iterator.
pub trait Iterate: Payload {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>>;

    /// `__next__`. Where the end comes from a `StopIteration`, which may carry a value, this raises that again.
    #[inline(always)]
    fn next_or_stop(this: &Obj<Self>) -> PyResult<Option<Value>> {
        Self::next(this)
    }
}

/// The payload of a built-in iterator that ends when another iterator or a function stops it.
pub trait Adapt: Payload {
    fn step<E: End>(this: &Obj<Self>) -> PyResult<Option<Value>>;
}

impl<T: Adapt> Iterate for T {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        T::step::<ops::Silently>(this)
    }

    fn next_or_stop(this: &Obj<Self>) -> PyResult<Option<Value>> {
        T::step::<ops::WithStop>(this)
    }
}

/// Shortcuts for `len(object)` and for `object[index]` with a small integer, on exactly this type. Each may decline, with
/// `None` or `false`, and leave the case to `__len__`, `__getitem__` or `__setitem__`.
#[derive(Clone, Copy)]
pub struct Items {
    pub len: fn(Ref) -> Option<usize>,
    pub get: fn(Ref, i64) -> Option<Value>,
    pub set: fn(Ref, i64, Ref) -> bool,
}

/// Which patterns of `match` can take an object apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collection {
    Sequence,
    Mapping,
}

type Converts = fn(&Value) -> PyResult;
type Operates = fn(BinaryOp, &Value, &Value) -> Option<Value>;
pub(crate) type Subscripts = fn(&Value, &Value) -> Option<PyResult>;
type OnMissing = fn(&Value, &Obj<Str>) -> PyResult;

pub struct TypeDef {
    name: &'static str,
    pub(super) doc: Option<&'static str>,
    pub(super) base: Option<&'static TypeDef>,
    pub(super) second_base: Option<&'static TypeDef>,
    pub(super) metaclass: Option<&'static TypeDef>,
    layout: &'static Layout,
    pub(crate) core: Option<Core>,
    pub(super) members: &'static [&'static [Member]],
    pub(crate) fields: &'static [&'static str],
    pub(super) fill: Option<fn(&Obj<Dict>)>,
    next: Option<NextFn>,
    pub(crate) next_or_stop: Option<NextFn>,
    pub(crate) items: Option<Items>,
    pub(crate) subscripts: Option<Subscripts>,
    /// Python 2 replaces some.
    pub converts: Locked<Cell<Option<Converts>>>,
    pub(crate) operates: Option<Operates>,
    pub(crate) on_missing: Option<OnMissing>,
    pub(super) has_dict: bool,
    pub(super) hides_dict: bool,
    pub(super) has_weakrefs: bool,
    pub(super) is_unhashable: bool,
    pub(crate) is_subclassable: bool,
    pub is_sequence: bool,
    pub is_keyed: bool,
    pub(super) collection: Option<Collection>,
    pub(super) class: Lazy<Obj<Class>>,
}

impl TypeDef {
    /// The name is dotted outside `builtins`: `itertools.count`.
    pub const fn of<T: Payload>(name: &'static str) -> Self {
        TypeDef {
            name,
            doc: None,
            base: None,
            second_base: None,
            metaclass: None,
            layout: Layout::of::<T>(),
            core: None,
            members: &[],
            fields: &[],
            fill: None,
            next: None,
            next_or_stop: None,
            items: None,
            subscripts: None,
            converts: Locked::new(Cell::new(None)),
            operates: None,
            on_missing: None,
            has_dict: false,
            hides_dict: false,
            has_weakrefs: false,
            is_unhashable: false,
            is_subclassable: false,
            is_sequence: false,
            is_keyed: false,
            collection: None,
            class: Lazy::new(),
        }
    }

    options! {
        doc(doc: &'static str) doc = Some(doc);
        /// Without one, the base is `object`.
        base(base: &'static TypeDef) base = Some(base);
        /// Adds nothing to the storage of instances.
        second_base(base: &'static TypeDef) second_base = Some(base);
        /// Derives from `type`.
        metaclass(metaclass: &'static TypeDef) metaclass = Some(metaclass);
        core(core: Core) core = Some(core);
        /// Tables made by `#[builtins]`.
        members(members: &'static [&'static [Member]]) members = members;
        /// Attributes like those of `__slots__`, but `None` until they are set. One without a name is hidden from Python.
        fields(fields: &'static [&'static str]) fields = fields;
        /// Adds class attributes other than members. Runs no Python code.
        fill(fill: fn(&Obj<Dict>)) fill = Some(fill);
        items(items: Items) items = Some(items);
        /// What its `__getitem__` comes to, which spares the call. It may decline.
        subscripts(shortcut: Subscripts) subscripts = Some(shortcut);
        /// What a call of exactly this type with one positional argument comes to.
        converts(shortcut: Converts) converts = Locked::new(Cell::new(Some(shortcut)));
        /// A shortcut for a binary or in-place operator whose left operand has exactly this type. It may decline.
        operates(shortcut: Operates) operates = Some(shortcut);
        /// Gives, or raises for, an attribute that the usual lookup does not find.
        on_missing(on_missing: OnMissing) on_missing = Some(on_missing);
        /// Instances take any attribute, and have a `__dict__`.
        has_dict() has_dict = true;
        /// Instances take any attribute if they have a dict, but do not show it as `__dict__`.
        hides_dict() hides_dict = true;
        /// Instances can be referred to weakly.
        has_weakrefs() has_weakrefs = true;
        /// `__hash__` is `None`.
        unhashable() is_unhashable = true;
        subclassable() is_subclassable = true;
        /// Its `+` and `*` concatenate and repeat: they are tried after the other operand's, and raise rather than
        /// return `NotImplemented`.
        sequence() is_sequence = true;
        /// Its `__getitem__` takes no positions, and so does not make it iterable.
        keyed() is_keyed = true;
        /// Sequence or mapping patterns match its instances.
        matches_as(collection: Collection) collection = Some(collection);
    }

    /// Also gives it `__iter__` and `__next__`.
    pub const fn iterator<T: Iterate>(mut self) -> Self {
        self.next = Some(|this| this.downcast().map_or(Ok(None), T::next));
        self.next_or_stop = Some(|this| this.downcast().map_or(Ok(None), T::next_or_stop));
        self
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    pub fn documentation(&self) -> Option<&'static str> {
        self.doc
    }

    pub(crate) fn layout(&self) -> &'static Layout {
        self.layout
    }

    pub(crate) fn next(&self) -> Option<NextFn> {
        self.next
    }

    /// The owner for the methods of a class that C has defined. It keeps the class for ever.
    pub fn standing_for(class: &Obj<Class>, is_sequence: bool) -> &'static TypeDef {
        let def = TypeDef::of::<crate::types::object::Object>(class.message_name().leak());
        def.class.get(|| class.clone());
        Box::leak(Box::new(TypeDef { is_sequence, ..def }))
    }

    pub(crate) fn is_metaclass(&self) -> bool {
        self.core == Some(Core::Type) || self.base.is_some_and(TypeDef::is_metaclass)
    }

    /// Whether instances of both have the same Rust type inside.
    pub fn has_payload_of(&self, other: &TypeDef) -> bool {
        (self.layout.kind)() == (other.layout.kind)()
    }

    #[inline]
    pub fn class(&'static self) -> &'static Obj<Class> {
        self.class.get(|| native_class::create(self))
    }

    #[inline]
    pub(crate) fn shape(&'static self) -> ShapeId {
        self.class().instance_shape()
    }
}

impl Value {
    /// Whether its class is a built-in one or derives from it. Unlike `isinstance`, this runs no Python code.
    pub fn is_instance(&self, class: &'static TypeDef) -> bool {
        let class = class.class();
        self.with_class(|own| own.is_subclass(class))
    }

    /// The name of its class as error messages spell it.
    pub fn type_name(&self) -> String {
        self.class().message_name()
    }
}
