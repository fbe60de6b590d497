//! The descriptor protocol, and the two descriptors that reach into instances.

use super::foreign::Accessor;
use super::instance;
use crate::call::MethodDescriptor;
use crate::prelude::*;
use crate::types::descriptors::{ClassMethod, GETSET_DESCRIPTOR, MEMBER_DESCRIPTOR, StaticMethod};
use crate::types::function::Function;
use crate::types::method::Method;

/// `None` deletes.
pub type Setter = fn(&Value, Option<&Value>) -> PyResult<()>;

/// A computed attribute of a built-in type.
#[derive(Trace, Payload)]
#[payload(GETSET_DESCRIPTOR)]
pub struct GetSet {
    pub owner: Obj<Class>,
    pub name: &'static str,
    pub doc: &'static str,
    #[untraced]
    pub get: fn(&Value) -> PyResult,
    #[untraced]
    pub set: Option<Setter>,
    /// Takes the place of the three above.
    #[untraced]
    pub foreign: Option<&'static dyn Accessor>,
}

/// One of a class's `__slots__`, or a field of a built-in type.
#[derive(Trace, Payload)]
#[payload(MEMBER_DESCRIPTOR)]
pub struct SlotMember {
    pub owner: Obj<Class>,
    pub name: Obj<Str>,
    #[untraced]
    pub content: Content,
}

/// Where a [`SlotMember`] finds its value.
#[derive(Clone, Copy)]
pub enum Content {
    /// A word of the instance, which is missing until it is set.
    Slot(u32),
    /// A word of the instance, which is `None` until it is set.
    Field(u32),
    /// A part of the payload.
    ReadOnly { get: fn(&Value) -> PyResult, doc: &'static str },
    /// A field of a C structure.
    Foreign(&'static dyn Accessor),
}

/// Refuses an object that a descriptor of `owner` was not made for.
#[inline]
pub fn check_receiver(name: impl std::fmt::Display, owner: &Obj<Class>, object: &Value) -> PyResult<()> {
    if object.shape() == owner.instance_shape() || object.with_class(|class| class.is_subclass(owner)) {
        return Ok(());
    }
    let (owner, actual) = (owner.message_name(), object.type_name());
    fail!(TypeError, "descriptor '{name}' for '{owner}' objects doesn't apply to a '{actual}' object")
}

impl GetSet {
    pub fn foreign(owner: Obj<Class>, name: &'static str, accessor: &'static dyn Accessor) -> GetSet {
        GetSet { owner, name, doc: "", get: |_| Ok(Value::NONE), set: None, foreign: Some(accessor) }
    }

    pub fn read(&self, object: &Value) -> PyResult {
        check_receiver(self.name, &self.owner, object)?;
        self.foreign.map_or_else(|| (self.get)(object), |foreign| foreign.get(object))
    }

    pub fn write(&self, object: &Value, value: Option<&Value>) -> PyResult<()> {
        check_receiver(self.name, &self.owner, object)?;
        if let Some(foreign) = self.foreign {
            return foreign.set(object, value);
        }
        let Some(set) = self.set else {
            fail!(
                AttributeError,
                "attribute '{}' of '{}' objects is not writable",
                self.name,
                self.owner.message_name()
            );
        };
        set(object, value)
    }
}

impl SlotMember {
    pub fn word(&self) -> Option<u32> {
        match self.content {
            Content::Slot(word) | Content::Field(word) => Some(word),
            Content::ReadOnly { .. } | Content::Foreign(_) => None,
        }
    }

    pub fn read(&self, object: &Value) -> PyResult {
        check_receiver(&self.name, &self.owner, object)?;
        match self.content {
            Content::Slot(word) => instance::field(object, word).ok_or_else(|| self.unset(object)),
            Content::Field(word) => Ok(instance::field(object, word).unwrap_or_default()),
            Content::ReadOnly { get, .. } => get(object),
            Content::Foreign(foreign) => foreign.get(object),
        }
    }

    #[cold]
    fn unset(&self, object: &Value) -> Raised {
        let (class, name) = (crate::types::class::full_name(&object.class()), &self.name);
        super::attribute::raise_missing(object, name, format!("'{class}' object has no attribute '{name}'"))
    }

    pub fn write(&self, object: &Value, value: Option<&Value>) -> PyResult<()> {
        check_receiver(&self.name, &self.owner, object)?;
        match self.content {
            Content::Slot(word) if value.is_none() && instance::field(object, word).is_none() => {
                fail!(AttributeError, "{}", self.name)
            }
            Content::Slot(word) | Content::Field(word) => instance::set_field(object, word, value.cloned()),
            Content::ReadOnly { .. } => fail!(AttributeError, "readonly attribute"),
            Content::Foreign(foreign) => foreign.set(object, value)?,
        }
        Ok(())
    }
}

/// Whether binding it to an instance only puts that before the arguments, so that a call can skip the binding.
#[inline(always)]
pub fn is_plain_method(attribute: &Value) -> bool {
    attribute.downcast::<Function>().is_some()
        || attribute.downcast::<MethodDescriptor>().is_some_and(|method| method.takes_instance())
}

pub fn has_get(attribute: &Value) -> bool {
    is_plain_method(attribute) || attribute.is_heap() && attribute.with_class(|class| class.has_special(Special::Get))
}

/// Whether it takes over assignment, and so comes before the instance's own attributes.
pub fn has_set(attribute: &Value) -> bool {
    attribute.is_heap()
        && !is_plain_method(attribute)
        && attribute.with_class(|class| class.has_special(Special::Set) || class.has_special(Special::Delete))
}

/// What a class attribute gives when it is read from an instance, or from the class `owner` itself.
pub fn get(attribute: Value, instance: Option<&Value>, owner: &Obj<Class>) -> PyResult {
    if let Some(instance) = instance {
        if attribute.downcast::<Function>().is_some() {
            return Ok(Method::bind(attribute, instance.clone()));
        } else if let Some(getset) = attribute.downcast::<GetSet>() {
            return getset.read(instance);
        } else if let Some(member) = attribute.downcast::<SlotMember>() {
            return member.read(instance);
        }
    }
    if let Some(method) = attribute.downcast::<MethodDescriptor>() {
        return method.bind(instance, owner);
    } else if let Some(method) = attribute.exact::<StaticMethod>().map(|it| it.0.function()).filter(Value::is_heap) {
        return Ok(method);
    } else if let Some(method) = attribute.exact::<ClassMethod>().map(|it| it.0.function()).filter(Value::is_heap) {
        return Ok(Method::bind(method, owner.to_value()));
    } else if attribute.downcast::<Function>().is_some() {
        return Ok(attribute);
    }
    match attribute.class().special(Special::Get) {
        Some(get) => {
            let arguments = [&attribute, instance.unwrap_or(Value::none_ref()), owner.as_value()].map(Handle::borrowed);
            let known =
                get.downcast::<Function>().and_then(|get| get.try_shortcut(Args::from_refs(&arguments).positional()));
            known.map_or_else(|| ops::call_args(&get, Args::from_refs(&arguments)), Ok)
        }
        None => Ok(attribute),
    }
}

/// Assigns or deletes through a descriptor that [`has_set`].
pub fn set(attribute: &Value, instance: &Value, value: Option<&Value>) -> PyResult<()> {
    let (special, result) = match value {
        Some(value) => (Special::Set, ops::call_special(attribute, Special::Set, [instance, value])?),
        None => (Special::Delete, ops::call_special(attribute, Special::Delete, [instance])?),
    };
    result.map(drop).ok_or_else(|| error!(AttributeError, "{}", special.name()))
}
