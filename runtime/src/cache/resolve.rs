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
    /// In the dict that this word holds, or else the method, if there is one.
    Dict(u32, Option<Ref<'static>>),
    /// In the dict that this word holds, or else a value that needs no binding.
    DictOrConstant(u32, Ref<'static>),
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
        (Some(getset), _) => (&getset.owner, getset.get),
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
        let getter = getter.filter(|_| class.def().on_missing.is_none());
        return slot_word(&found, &class).map(Way::Word).or(getter).unwrap_or(Way::Generic);
    }
    let method = lent.filter(|found| descriptor::is_plain_method(found));
    match (shape::home(object.shape(), name), method, lent) {
        (Home::Word(word), ..) => Way::Word(word),
        (Home::Dict(word), None, Some(found)) if let Way::Constant(value) = unbound(found) => {
            Way::DictOrConstant(word, value)
        }
        (Home::Dict(word), ..) => Way::Dict(word, method),
        (_, Some(method), _) => Way::Method(method),
        (_, _, Some(found)) => unbound(found),
        (_, _, None) => Way::Generic,
    }
}

fn load_from_class(class: &Obj<Class>, metaclass: &Obj<Class>, name: &Obj<Str>) -> Way {
    if metaclass.lookup(name).is_some_and(|found| descriptor::has_set(&found)) {
        return Way::Generic;
    }
    let Some(found) = class.lookup(name) else { return Way::Generic };
    let class_function = found.exact::<ClassMethod>().map(|method| method.0.function());
    // SAFETY: `lookup` has remembered the attribute, and a class method tells the caches when it changes.
    unsafe {
        match class_function {
            Some(function) if function.downcast::<Function>().is_some() => Way::Method(lend(&function)),
            _ if descriptor::is_plain_method(&found) => Way::Constant(lend(&found)),
            _ => unbound(lend(&found)),
        }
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
    let class = object.class();
    if !class.protocol().plain_set || object.downcast::<Class>().is_some() {
        return Way::Generic;
    }
    if let Some(found) = class.lookup(name).filter(descriptor::has_set) {
        return slot_word(&found, &class).map_or(Way::Generic, Way::Word);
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
