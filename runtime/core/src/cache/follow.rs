//! Reads and stores an attribute by the way that its name knows for the object's shape.

use super::NameCache;
use super::names::Row;
use super::resolve::{self, Getter, Way};
use crate::call::MethodDescriptor;
use crate::memory::Ref;
use crate::object::descriptor::{Content, SlotMember};
use crate::object::shape::{self, Home};
use crate::object::{attribute, descriptor, instance};
use crate::prelude::*;
use crate::types::descriptors::Property;
use crate::types::method::Method;

/// The ways that call nothing. Each gives up if there is more to do.
impl NameCache {
    #[inline(always)]
    pub fn load_quickly(&self, object: &Value) -> Option<Value> {
        self.read(self.loads.row(object.heap_shape()?)?, object)
    }

    /// What to call, and whether it takes `object` as its first argument.
    #[inline(always)]
    pub fn method_quickly(&self, object: &Value) -> Option<(Value, bool)> {
        let row = self.loads.row(object.heap_shape()?)?;
        match row.way {
            Way::Method(function) => Some((Value::clone(&function), true)),
            _ => Some((self.read(row, object)?, false)),
        }
    }

    /// Gives the old value, or `None` itself for a new attribute.
    #[inline(always)]
    pub fn store_quickly(&self, object: &Value, value: impl FnOnce() -> Value) -> Option<Value> {
        store_in_word(self.stores.get(object.heap_shape()?)?, object, value)
    }

    /// Likewise for `object.__setattr__`.
    #[inline(always)]
    pub fn store_plainly_quickly(&self, object: &Value, value: impl FnOnce() -> Value) -> Option<Value> {
        store_in_word(self.plain_stores.get(object.heap_shape()?)?, object, value)
    }

    /// The word that a store would replace.
    pub(crate) fn stored_word<'a>(&self, object: &'a Value) -> Option<&'a Slot<Option<Value>>> {
        let Way::Word(word) = self.stores.get(object.heap_shape()?)? else { return None };
        object.attribute_word(word)
    }

    #[inline(always)]
    fn read(&self, row: &Row, object: &Value) -> Option<Value> {
        if let Way::Word(word) = row.way {
            // SAFETY: the way was worked out for the object's shape.
            return unsafe { word_of(object, word) }.get();
        }
        std::hint::cold_path();
        if let Way::Constant(value) = row.way {
            Some(Value::clone(&value))
        } else if let Way::Dict(word, _) | Way::DictOrMethod(word, _) | Way::DictOrOther(word) = row.way {
            dict_in(object, word)?.get_name_only_at(self.name(), row.position.get() as usize)
        } else if let Way::Item(index) = row.way {
            object.downcast::<Tuple>()?.get(index).cloned()
        } else {
            None
        }
    }
}

impl NameCache {
    #[inline(never)]
    pub fn load(&self, object: Ref) -> PyResult {
        self.follow(self.load_way(&object), &object)
    }

    /// [`ops::find_attr`]
    pub fn find(&self, object: &Value) -> PyResult<Option<Value>> {
        match self.load_way(object) {
            Way::Missing => ops::find_attr_by_hook(object, self.name()),
            Way::Generic => ops::find_attr(object, self.name()),
            Way::Dict(word, None) => match self.find_in_dict(object, word) {
                None if object.with_class(|class| class.def().on_missing.is_some()) => {
                    ops::find_attr(object, self.name())
                }
                None => ops::find_attr_by_hook(object, self.name()),
                found => Ok(found),
            },
            way @ Way::Word(_) => match self.find_stored(way, object) {
                None if self.is_plain_slot(object) => ops::find_attr_by_hook(object, self.name()),
                None => ops::find_attr(object, self.name()),
                found => Ok(found),
            },
            way => self.follow(way, object).unless(&exc::AttributeError),
        }
    }

    /// Whether the name is one of `__slots__`, for which only `__getattr__` can stand in while it is empty.
    fn is_plain_slot(&self, object: &Value) -> bool {
        let is_slot =
            |found: Value| found.downcast::<SlotMember>().is_some_and(|it| matches!(it.content, Content::Slot(_)));
        object.with_class(|class| class.def().on_missing.is_none() && class.lookup(self.name()).is_some_and(is_slot))
    }

    /// What to call, and whether it takes `object` as its first argument.
    #[inline(never)]
    pub fn method(&self, object: Ref) -> PyResult<(Value, bool)> {
        self.follow_to_method(self.load_way(&object), &object)
    }

    #[inline(never)]
    pub fn store(&self, object: Ref, value: Value) -> PyResult<()> {
        self.store_by(self.store_way(&object), &object, value, ops::set_attr)
    }

    /// `object.__setattr__`, for what is no class.
    pub(crate) fn store_plainly(&self, object: &Value, value: Value) -> PyResult<()> {
        let way = self.way(&self.plain_stores, object, resolve::plain_store);
        self.store_by(way, object, value, |object, name, value| attribute::store_on_instance(object, name, Some(value)))
    }

    #[inline(always)]
    fn store_by(
        &self,
        way: Way,
        object: &Value,
        value: Value,
        otherwise: fn(&Value, &Obj<Str>, &Value) -> PyResult<()>,
    ) -> PyResult<()> {
        match way {
            Way::Word(_) | Way::NewWord(..) => drop(store_in_word(way, object, || value)),
            Way::Dict(word, _)
                if let Some(dict) = instance::field(object, word).and_then(|it| it.into_obj::<Dict>().ok()) =>
            {
                dict.set_name(self.name(), value);
            }
            Way::Property(property)
                if let Some(setter) = property.downcast::<Property>().and_then(|property| property.setter.get()) =>
            {
                ops::call(&setter, [object, &value])?;
            }
            _ => otherwise(object, self.name(), &value)?,
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn follow(&self, way: Way, object: &Value) -> PyResult {
        let found = match way {
            Way::DictOrMethod(word, function) => {
                return self.find_in_dict(object, word).map_or_else(|| bind(function, object), Ok);
            }
            Way::Method(function) => return bind(function, object),
            Way::ClassMethod(function) => Some(Method::bind(Value::clone(&function), object.class().into())),
            Way::Property(property) => return self.read_property(property, object),
            Way::Computed(get) => return self.compute(get, object.borrowed()),
            Way::Descriptor(found) => return self.ask_descriptor(found, object),
            Way::Missing => return ops::get_attr_by_hook(object, self.name()),
            _ => self.find_stored(way, object),
        };
        found.map_or_else(|| ops::get_attr(object, self.name()), Ok)
    }

    /// The attribute, if the object or its class holds it just as it is.
    #[inline(always)]
    pub(super) fn find_stored(&self, way: Way, object: &Value) -> Option<Value> {
        match way {
            // SAFETY: the way was worked out for the object's shape.
            Way::Word(word) => unsafe { word_of(object, word) }.get(),
            Way::Constant(value) => Some(Value::clone(&value)),
            Way::Item(index) => object.downcast::<Tuple>().and_then(|tuple| tuple.get(index).cloned()),
            Way::Dict(word, inherited) => self.find_in_dict(object, word).or_else(|| inherited.as_deref().cloned()),
            Way::DictOrMethod(word, _) | Way::DictOrOther(word) => self.find_in_dict(object, word),
            _ => None,
        }
    }

    pub(super) fn stores_without_code(&self, way: Way, object: &Value) -> bool {
        match way {
            Way::Word(_) | Way::NewWord(..) => true,
            Way::Dict(word, _) => dict_in(object, word).is_some(),
            // It has run out of room, and moves its attributes to a dict.
            Way::Generic => {
                let is_plain = |class: &Obj<Class>| class.protocol().plain_set && class.lookup(self.name()).is_none();
                matches!(shape::home(object.shape(), self.name()), Home::Absent) && object.with_class(is_plain)
            }
            _ => false,
        }
    }

    #[inline(always)]
    pub(super) fn follow_to_method(&self, way: Way, object: &Value) -> PyResult<(Value, bool)> {
        match way {
            Way::Method(function) => Ok((Value::clone(&function), true)),
            Way::DictOrMethod(word, function) => {
                Ok(self.find_in_dict(object, word).map_or_else(|| (Value::clone(&function), true), |own| (own, false)))
            }
            way => Ok((self.follow(way, object)?, false)),
        }
    }

    /// Notes where it was, for [`NameCache::load_quickly`].
    #[inline(always)]
    fn find_in_dict(&self, object: &Value, word: u32) -> Option<Value> {
        let dict = dict_in(object, word)?;
        let position = dict.find_name(self.name())?;
        self.loads.row(object.shape()).inspect(|row| row.position.set(position as u32));
        dict.part_at(position, false)
    }

    #[inline(never)]
    pub(super) fn compute(&self, get: Getter, object: Ref) -> PyResult {
        get(&object).or_else(|raised| ops::attr_fallback(&object, self.name(), raised))
    }

    #[inline(never)]
    pub(super) fn read_property(&self, property: Ref, object: &Value) -> PyResult {
        match property.downcast::<Property>().and_then(|property| property.getter.get()) {
            Some(getter) => {
                ops::call(&getter, [object]).or_else(|raised| ops::attr_fallback(object, self.name(), raised))
            }
            None => ops::get_attr(object, self.name()),
        }
    }

    #[inline(never)]
    fn ask_descriptor(&self, found: Ref, object: &Value) -> PyResult {
        descriptor::get(Value::clone(&found), Some(object), &object.class())
            .or_else(|raised| ops::attr_fallback(object, self.name(), raised))
    }
}

#[inline]
fn bind(function: Ref, object: &Value) -> PyResult {
    match function.downcast::<MethodDescriptor>() {
        Some(native) => native.bind(Some(object), &object.class()),
        None => Ok(Method::bind(Value::clone(&function), object.clone())),
    }
}

/// `way` is for the object's shape.
#[inline(always)]
pub(super) fn store_in_word(way: Way, object: &Value, value: impl FnOnce() -> Value) -> Option<Value> {
    // SAFETY: every object of that shape has the word, and the new shape differs only in naming it.
    unsafe {
        let word = match way {
            Way::Word(word) => word,
            Way::NewWord(word, after) => {
                object.reshape_unchecked(after);
                word
            }
            _ => return None,
        };
        Some(word_of(object, word).replace(Some(value())).unwrap_or_default())
    }
}

/// `word` comes from a way for the object's shape. The dict must not be used once Python code has run.
#[inline(always)]
pub(super) fn dict_in(object: &Value, word: u32) -> Option<&Dict> {
    // SAFETY: the contract above.
    unsafe { word_of(object, word).lend() }?.payload()
}

/// # Safety
/// The object has that word.
#[inline(always)]
pub(super) unsafe fn word_of(object: &Value, word: u32) -> &Slot<Option<Value>> {
    // SAFETY: the caller's promise.
    unsafe { object.attribute_word_unchecked(word) }
}
