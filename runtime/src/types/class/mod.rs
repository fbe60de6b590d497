//! `type`

use crate::prelude::*;

pub static TYPE: TypeDef = TypeDef::of::<Class>("type").core(Core::Type).subclassable().has_dict().has_weakrefs();

/// `type.__instancecheck__(class, object)`, and what `isinstance` does for a `class` that has no such method.
pub fn default_instance_check(object: &Value, class: &Value) -> PyResult<bool> {
    let Some(class) = class.downcast::<Class>() else {
        fail!(TypeError, "isinstance() arg 2 must be a type, a tuple of types, or a union")
    };
    Ok(object.class().is_subclass(class))
}

/// Likewise for `issubclass`.
pub fn default_subclass_check(derived: &Value, class: &Value) -> PyResult<bool> {
    let Some(derived) = derived.downcast::<Class>() else { fail!(TypeError, "issubclass() arg 1 must be a class") };
    let Some(class) = class.downcast::<Class>() else {
        fail!(TypeError, "issubclass() arg 2 must be a class, a tuple of classes, or a union")
    };
    Ok(derived.is_subclass(class))
}

/// `module.qualname`, without the module if that is `builtins` or `__main__`.
pub fn full_name(class: &Obj<Class>) -> String {
    class.message_name()
}

/// `types.GenericAlias(class, key)`
pub fn generic_alias(_class: &Obj<Class>, _key: &Value) -> PyResult {
    fail!(NotImplementedError, "generic aliases are not supported")
}
