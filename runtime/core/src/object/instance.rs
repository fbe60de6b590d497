//! An instance's own attributes, wherever its shape keeps them.

use super::shape::{self, Home};
use crate::cache;
use crate::memory::shapes;
use crate::prelude::*;
use crate::types::str::intern;

fn dict_in(object: &Value, word: u32) -> Option<Obj<Dict>> {
    object.attribute_word(word)?.get()?.into_obj().ok()
}

pub fn get(object: &Value, name: &Obj<Str>) -> Option<Value> {
    match shape::home(object.shape(), name) {
        Home::Nowhere | Home::Absent => None,
        Home::Word(word) => object.attribute_word(word)?.get(),
        Home::Dict(word) => dict_in(object, word)?.get_name(name),
    }
}

/// Tells whether the object takes attributes at all.
pub fn set(object: &Value, name: &Obj<Str>, value: Value) -> bool {
    let word = match shape::home(object.shape(), name) {
        Home::Nowhere => return false,
        Home::Word(word) => Some(word),
        Home::Absent => shape::extended(&object.class(), object.shape(), &intern::object(name)).map(|(shape, word)| {
            object.reshape(shape);
            word
        }),
        Home::Dict(_) => None,
    };
    match word.and_then(|word| object.attribute_word(word)) {
        Some(word) => word.set(Some(value)),
        None => dict(object).into_iter().for_each(|dict| dict.set_name(name, value.clone())),
    }
    true
}

pub fn remove(object: &Value, name: &Obj<Str>) -> Option<Value> {
    get(object, name)?;
    dict(object)?.remove_name(name)
}

/// `object.__dict__`, which holds its attributes from then on. `None` if it takes none, or is a class.
pub fn dict(object: &Value) -> Option<Obj<Dict>> {
    let dict_word = shape::dict_word(object.shape())?;
    if let Some(dict) = dict_in(object, dict_word) {
        return Some(dict);
    }
    let gathered = gather(object, dict_word, Slot::take);
    if gathered.is_some() {
        object.reshape(shape::without_inline(&object.class(), shapes::info(object.shape()).words));
    }
    let dict = gathered.unwrap_or_else(Dict::new);
    object.attribute_word(dict_word)?.set(Some(dict.to_value()));
    Some(dict)
}

/// Like [`dict`], but only for reading: attributes that lie in the object are copied, and so stay quick to reach.
pub fn dict_or_copy(object: &Value) -> Option<Obj<Dict>> {
    let dict_word = shape::dict_word(object.shape())?;
    dict_in(object, dict_word).or_else(|| gather(object, dict_word, |word| word.get())).or_else(|| dict(object))
}

/// A new dict of the attributes that lie in the object. `None` if its shape keeps none there.
#[inline(always)]
fn gather(object: &Value, dict_word: u32, read: fn(&Slot<Option<Value>>) -> Option<Value>) -> Option<Obj<Dict>> {
    shape::with_inline_names(object.shape(), |names| {
        let items = names
            .iter()
            .zip(dict_word + 1..)
            .filter_map(|(name, word)| Some((name, read(object.attribute_word(word)?)?)));
        // One or two more attributes often follow.
        Dict::of_names(names.len() + 2, items)
    })
}

/// `object.__dict__ = new`
pub fn replace_dict(object: &Value, new: Obj<Dict>) {
    let old = dict(object);
    if let Some(word) = shape::dict_word(object.shape()).and_then(|word| object.attribute_word(word)) {
        word.set(Some(new.into()));
    }
    drop(old);
}

/// `object.__class__ = new`. The caller has checked that the program may do this.
pub fn set_class(object: &Value, new: &Obj<Class>) -> PyResult<()> {
    let old = object.class();
    if !object.is_heap() || !new.def().has_payload_of(old.def()) || new.storage != old.storage {
        let (new, old) = (new.message_name(), old.message_name());
        fail!(TypeError, "__class__ assignment: '{new}' object layout differs from '{old}'");
    }
    dict(object);
    object.reshape(shape::without_inline(new, shapes::info(object.shape()).words));
    if object.is_mirrored() {
        (super::foreign::bridge().retyped)(object);
    }
    // An inline cache may have taken the object for a plain class attribute, or for a descriptor.
    let binds =
        |class: &Obj<Class>| [Special::Get, Special::Set, Special::Delete].iter().any(|s| class.special(*s).is_some());
    if binds(&old) || binds(new) {
        cache::forget_all_attributes();
    }
    Ok(())
}

/// The slot or field of this number. `None` if it is empty.
pub fn field(object: &Value, word: u32) -> Option<Value> {
    object.attribute_word(word)?.get()
}

pub fn set_field(object: &Value, word: u32, value: Option<Value>) {
    if let Some(slot) = object.attribute_word(word) {
        slot.set(value);
    }
}

/// The `__dict__` descriptor for a class whose instances are the first in their line to have one.
pub fn dict_descriptor(owner: &Obj<Class>) -> Value {
    let (get, set) = (dict_attribute::get_value, assign_dict);
    let doc = "dictionary for instance variables";
    Value::new(super::descriptor::GetSet {
        owner: owner.clone(),
        name: "__dict__",
        doc,
        get,
        set: Some(set),
        foreign: None,
    })
}

/// A built-in base that gives the object its dict decides whether that can be replaced.
fn assign_dict(object: &Value, new: Option<&Value>) -> PyResult<()> {
    match object.class().def().class().lookup(name!("__dict__")) {
        Some(built_in) => super::descriptor::set(&built_in, object, new),
        None => dict_attribute::set_value(object, new),
    }
}

#[builtins]
pub(super) mod dict_attribute {
    use crate::prelude::*;

    #[getter("__dict__")]
    pub fn get_value(this: &Value) -> PyResult {
        if let Some(class) = this.downcast::<Class>() {
            return Ok(crate::types::mapping_proxy::view(class.dict().to_value()));
        }
        super::dict(this).map(Value::from).ok_or_else(|| error!(AttributeError, "This object has no __dict__"))
    }

    #[setter("__dict__")]
    pub fn set_value(this: &Value, new: Option<&Value>) -> PyResult<()> {
        if this.downcast::<Class>().is_some() {
            fail!(AttributeError, "attribute '__dict__' of 'type' objects is not writable");
        }
        let new = new.cloned().unwrap_or_else(|| Dict::new().into()).into_obj();
        let not_dict =
            |other: Value| error!(TypeError, "__dict__ must be set to a dictionary, not a '{}'", other.type_name());
        super::replace_dict(this, new.map_err(not_dict)?);
        Ok(())
    }
}
