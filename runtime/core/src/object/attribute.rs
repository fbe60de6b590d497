//! What `object` and `type` do to get, set and delete an attribute.

use super::{descriptor, instance};
use crate::prelude::*;

/// The fields of an `AttributeError`.
const NAME_FIELD: u32 = 0;
const OBJECT_FIELD: u32 = 1;

/// `object.__getattribute__`. `None` where that raises because it finds nothing.
#[inline]
pub fn find_plainly(object: &Value, class: &Obj<Class>, name: &Obj<Str>) -> PyResult<Option<Value>> {
    let inherited = class.lookup(name);
    let overrides = inherited.as_ref().is_some_and(|found| descriptor::has_set(found) && descriptor::has_get(found));
    if !overrides && let Some(own) = instance::get(object, name) {
        return Ok(Some(own));
    }
    inherited.map(|inherited| descriptor::get(inherited, Some(object), class)).transpose()
}

/// Likewise, followed by what the object's built-in type does about a missing attribute.
pub fn find_on_instance(object: &Value, name: &Obj<Str>) -> PyResult<Option<Value>> {
    let class = object.class();
    let found = find_plainly(object, &class, name);
    let Some(on_missing) = class.def().on_missing else { return found };
    found.unless(&exc::AttributeError)?.flatten().map_or_else(|| on_missing(object, name), Ok).map(Some)
}

/// `type.__getattribute__`, likewise.
pub fn find_on_class(class: &Obj<Class>, name: &Obj<Str>) -> PyResult<Option<Value>> {
    if let Some(dialect) = class.dialect() {
        return (dialect.class_attribute)(class, name);
    }
    let metaclass = class.as_value().class();
    let inherited = metaclass.lookup(name);
    let overrides = inherited.as_ref().is_some_and(|found| descriptor::has_set(found) && descriptor::has_get(found));
    if !overrides && let Some(own) = class.lookup(name) {
        return descriptor::get(own, None, class).map(Some);
    }
    inherited.map(|inherited| descriptor::get(inherited, Some(class.as_value()), &metaclass)).transpose()
}

/// `object.__setattr__`, or `__delattr__` without a value.
pub fn store_on_instance(object: &Value, name: &Obj<Str>, value: Option<&Value>) -> PyResult<()> {
    let class = object.class();
    let inherited = class.lookup(name);
    if let Some(descriptor) = inherited.as_ref().filter(|found| descriptor::has_set(found)) {
        return descriptor::set(descriptor, object, value);
    }
    let is_done = match value {
        Some(value) => instance::set(object, name, value.clone()),
        None => instance::remove(object, name).is_some(),
    };
    let class_name = || class.message_name();
    match inherited {
        _ if is_done => Ok(()),
        _ if class.storage.has_dict => Err(missing(object, name)),
        Some(_) => fail!(AttributeError, "'{}' object attribute '{name}' is read-only", class_name()),
        None if !class.protocol().plain_set => Err(missing(object, name)),
        None => {
            let ending = "and no __dict__ for setting new attributes";
            Err(raise_missing(object, name, format!("'{}' object has no attribute '{name}' {ending}", class_name())))
        }
    }
}

/// `type.__setattr__`, likewise.
pub fn store_on_class(class: &Obj<Class>, name: &Obj<Str>, value: Option<&Value>) -> PyResult<()> {
    if class.is_immutable() {
        fail!(TypeError, "cannot set '{name}' attribute of immutable type '{}'", class.message_name());
    }
    if let Some(descriptor) = class.as_value().class().lookup(name).filter(descriptor::has_set) {
        return descriptor::set(&descriptor, class.as_value(), value);
    }
    if class.set_own(name, value.cloned()).is_none() && value.is_none() {
        return Err(missing(class.as_value(), name));
    }
    Ok(())
}

/// Raises the `AttributeError` for an attribute that is not there.
#[inline(never)]
pub fn missing(object: &Value, name: &Obj<Str>) -> Raised {
    // Programs catch these in loops, where `format!` would be much of the cost.
    let (start, class, middle) = match object.downcast::<Class>() {
        Some(class) => ("type object '", class.message_name(), "' has no attribute '"),
        None => ("'", object.type_name(), "' object has no attribute '"),
    };
    let message = [start.as_bytes(), class.as_bytes(), middle.as_bytes(), name.as_bytes(), b"'"].concat();
    raise_missing(object, name, Str::from_bytes(&message))
}

#[cold]
pub fn raise_missing(object: &Value, name: &Obj<Str>, message: impl Into<Value>) -> Raised {
    let exception = Exception::new(&exc::AttributeError, &[message.into()]);
    note_lookup(exception.as_value(), object, name);
    exceptions::raise(exception)
}

/// Tells an `AttributeError` from a hook or a descriptor what was looked up, unless it knows of another lookup.
#[cold]
pub(crate) fn locate(raised: Raised, object: &Value, name: &Obj<Str>) -> Raised {
    if !raised.is(&exc::AttributeError) {
        return raised;
    }
    let exception = raised.catch();
    if [NAME_FIELD, OBJECT_FIELD].iter().all(|word| instance::field(exception.as_value(), *word).is_none()) {
        note_lookup(exception.as_value(), object, name);
    }
    exceptions::restore(exception)
}

fn note_lookup(exception: &Value, object: &Value, name: &Obj<Str>) {
    instance::set_field(exception, NAME_FIELD, Some(name.to_value()));
    instance::set_field(exception, OBJECT_FIELD, Some(object.clone()));
}

/// The `__getattribute__` of a type that has an [`on_missing`](TypeDef::on_missing).
#[builtins]
pub(super) mod with_fallback {
    use super::*;
    use crate::types::object::AttributeName;

    #[def("__getattribute__(self, name, /)")]
    fn get_attribute(this: &Value, name: AttributeName) -> PyResult {
        find_on_instance(this, name.0)?.ok_or_else(|| missing(this, name.0))
    }
}
