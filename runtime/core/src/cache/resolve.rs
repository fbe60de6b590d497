//! Works out, without running Python code, a shortcut that holds for every object of a shape.

use crate::memory::{Ref, ShapeId};
use crate::object::descriptor::{self, Content, GetSet, SlotMember};
use crate::object::shape::{self, Home};
use crate::prelude::*;
use crate::types::descriptors::{ClassMethod, Property, StaticMethod, TupleGetter};
use crate::types::function::Function;

pub(super) type Getter = fn(&Value) -> PyResult;

/// Each `Ref` borrows from what a class has looked up, which is dropped only after the caches have been emptied.
#[derive(Clone, Copy)]
pub(super) enum Way {
    Generic,
    /// Neither the instance nor its class has it, which leaves `__getattr__`.
    Missing,
    /// The instance's word. An empty one means that the attribute is missing.
    Word(u32),
    /// A store to this word, which gives the instance another shape.
    NewWord(u32, ShapeId),
    /// A value that needs no binding.
    Constant(Ref<'static>),
    /// A function that takes the object as its first argument.
    Method(Ref<'static>),
    /// A plain `property`.
    Property(Ref<'static>),
    /// A computed attribute of a built-in type.
    Computed(Getter),
    /// A field of a named tuple, which may be too short to have it.
    Item(usize),
    /// A function that takes the object's class as its first argument.
    ClassMethod(Ref<'static>),
    /// Any other object with `__get__`.
    Descriptor(Ref<'static>),
    /// In the dict that this word holds, or else a value that needs no binding, if the class has one.
    Dict(u32, Option<Ref<'static>>),
    /// In the dict that this word holds, or else a method.
    DictOrMethod(u32, Ref<'static>),
    /// In the dict that this word holds, or else the generic way.
    DictOrOther(u32),
}

/// # Safety
/// A class's remembered lookups own the value, directly or through an object that empties the caches when it changes.
unsafe fn lend(value: &Value) -> Ref<'static> {
    // SAFETY: the caller's promise.
    unsafe { value.borrowed().extended() }
}

fn slot_word(attribute: &Value, class: &Obj<Class>) -> Option<u32> {
    attribute.downcast::<SlotMember>().filter(|member| class.is_subclass(&member.owner))?.word()
}

fn computed(attribute: &Value, class: &Obj<Class>) -> Option<Way> {
    let (owner, get) = match (attribute.downcast::<GetSet>(), attribute.downcast::<SlotMember>().map(|it| &**it)) {
        (Some(getset), _) if getset.foreign.is_none() => (&getset.owner, getset.get),
        (_, Some(SlotMember { owner, content: Content::ReadOnly { get, .. }, .. })) => (owner, *get),
        _ => return None,
    };
    class.is_subclass(owner).then_some(Way::Computed(get))
}

/// May give a class object a new shape, for which the answer then holds.
pub(super) fn load(object: &Value, name: &Obj<Str>) -> Way {
    let class = object.class();
    if let Some(this) = object.downcast::<Class>() {
        shape::individualize(this);
        return if class.protocol().plain_get { load_from_class(this, &class, name) } else { Way::Generic };
    }
    if !class.protocol().plain_get {
        return Way::Generic;
    }
    // Looking at one value may fill the dict of its class, but removes nothing from this one's lookups.
    let inherited = class.lookup(name);
    // SAFETY: `lookup` has remembered it.
    let lent = inherited.as_ref().map(|found| unsafe { lend(found) });
    if let Some(found) = lent.filter(|found| descriptor::has_set(found)) {
        let getter = computed(&found, &class).or(found.exact::<Property>().map(|_| Way::Property(found)));
        let getter = getter.or(found.exact::<TupleGetter>().map(|field| Way::Item(field.index as usize)));
        let getter = getter.or(descriptor::has_get(&found).then_some(Way::Descriptor(found)));
        let getter = getter.filter(|_| class.def().on_missing.is_none());
        return slot_word(&found, &class).map(Way::Word).or(getter).unwrap_or(Way::Generic);
    }
    // A built-in type may have more to say where a descriptor raises.
    let is_last_word = class.def().on_missing.is_none();
    let inherited = match lent {
        Some(found) if descriptor::is_plain_method(&found) => Way::Method(found),
        Some(found) if let Some(function) = class_function(&found) => Way::ClassMethod(function),
        Some(found) if let way @ Way::Constant(_) = unbound(found) => way,
        Some(found) if is_last_word => Way::Descriptor(found),
        None if is_last_word => Way::Missing,
        _ => Way::Generic,
    };
    match (shape::home(object.shape(), name), inherited) {
        (Home::Word(word), _) => Way::Word(word),
        (Home::Dict(word), Way::Method(function)) => Way::DictOrMethod(word, function),
        (Home::Dict(word), Way::Constant(value)) => Way::Dict(word, Some(value)),
        (Home::Dict(word), _) if lent.is_none() => Way::Dict(word, None),
        (Home::Dict(word), _) => Way::DictOrOther(word),
        _ => inherited,
    }
}

/// The Python function inside a class method that a class has looked up.
fn class_function(found: &Value) -> Option<Ref<'static>> {
    let function = found.exact::<ClassMethod>()?.0.function();
    // SAFETY: a class method tells the caches when it changes.
    function.downcast::<Function>().map(|_| unsafe { lend(&function) })
}

fn load_from_class(class: &Obj<Class>, metaclass: &Obj<Class>, name: &Obj<Str>) -> Way {
    let inherited = metaclass.lookup(name);
    if let Some(found) = inherited.as_ref().filter(|found| descriptor::has_set(found)) {
        return computed(found, metaclass).unwrap_or(Way::Generic);
    }
    // SAFETY: `lookup` has remembered each.
    match [class.lookup(name), inherited].map(|found| found.map(|found| unsafe { lend(&found) })) {
        [Some(found), _] if let Some(function) = class_function(&found) => Way::Method(function),
        [Some(found), _] if class.style.get() == 0 && descriptor::is_plain_method(&found) => Way::Constant(found),
        [Some(found), _] => unbound(found),
        [None, _] if class.style.get() != 0 => Way::Generic,
        [None, Some(found)] if descriptor::is_plain_method(&found) => Way::Method(found),
        [None, Some(_)] => Way::Generic,
        [None, None] => Way::Missing,
    }
}

/// For a class attribute that is the same through every instance.
fn unbound(found: Ref<'static>) -> Way {
    match found.exact::<StaticMethod>() {
        // SAFETY: a static method tells the caches when it changes.
        Some(method) => Way::Constant(unsafe { lend(&method.0.function()) }),
        None if descriptor::has_get(&found) => Way::Generic,
        None => Way::Constant(found),
    }
}

pub(super) fn store(object: &Value, name: &Obj<Str>) -> Way {
    let is_plain = object.class().protocol().plain_set && object.downcast::<Class>().is_none();
    if is_plain { plain_store(object, name) } else { Way::Generic }
}

/// For `object.__setattr__`.
pub(super) fn plain_store(object: &Value, name: &Obj<Str>) -> Way {
    let class = object.class();
    if let Some(found) = class.lookup(name).filter(descriptor::has_set) {
        // SAFETY: `lookup` has remembered it.
        let property = found.exact::<Property>().map(|_| Way::Property(unsafe { lend(&found) }));
        return slot_word(&found, &class).map(Way::Word).or(property).unwrap_or(Way::Generic);
    }
    match shape::home(object.shape(), name) {
        Home::Word(word) => Way::Word(word),
        Home::Dict(word) => Way::Dict(word, None),
        Home::Absent => {
            shape::extended(&class, object.shape(), name).map_or(Way::Generic, |(new, word)| Way::NewWord(word, new))
        }
        Home::Nowhere => Way::Generic,
    }
}
