//! `type`, `isinstance` and `issubclass`. They hide that `unicode` derives from `str`, `long` from `int`, and
//! `classobj` from `type`, which the library relies on.

use ophid_runtime::exec::stack;
use ophid_runtime::prelude::*;
use ophid_runtime::types::class::TYPE;
use ophid_runtime::types::dict::DICT;
use ophid_runtime::types::int::{INT, IntRef};
use ophid_runtime::types::method::METHOD;
use ophid_runtime::types::module::MODULE;
use ophid_runtime::types::object::OBJECT;
use ophid_runtime::types::str::STR;

use super::classic::{CLASS_DICT, CLASSOBJ, ROOT_TYPE, root};
use super::{UNBOUND, as_classic, is_classic};
use crate::numbers::{LONG, is_long};
use crate::text::{UNICODE, is_unicode};

pub fn type_of(object: &Value) -> Obj<Class> {
    let class = object.class();
    let seen = match &class {
        _ if !object.is_heap() => return class,
        _ if is_classic(&class) => root(),
        // A standard module may need a class of its own, for its properties.
        _ if class.style.get() == 0 && *class.name() == *"module" => MODULE.class(),
        _ if !class.is_native() => return class,
        _ if IntRef::exact(object).is_some_and(|int| int.to_i64().is_none()) => LONG.class(),
        class if class.is(UNBOUND.class()) => METHOD.class(),
        class if class.is(ROOT_TYPE.class()) => TYPE.class(),
        class if class.is(CLASS_DICT.class()) => DICT.class(),
        _ => return class,
    };
    seen.clone()
}

fn any_of(subject: &Value, classes: &Tuple, test: fn(&Value, &Value) -> PyResult<bool>) -> PyResult<bool> {
    stack::check(" in __instancecheck__")?;
    for class in classes.iter() {
        if test(subject, class)? {
            return Ok(true);
        }
    }
    Ok(false)
}

pub fn is_instance(object: &Value, classes: &Value) -> PyResult<bool> {
    if let Some(classes) = classes.downcast::<Tuple>() {
        return any_of(object, classes, is_instance);
    }
    let is_hidden = match classes {
        _ if !object.is_heap() => false,
        _ if LONG.class().is(classes) && is_long(object) => return Ok(true),
        _ if STR.class().is(classes) => is_unicode(object),
        _ if INT.class().is(classes) => is_long(object),
        _ => TYPE.class().is(classes) && as_classic(object).is_some(),
    };
    Ok(!is_hidden && ops::is_instance(object, classes)?)
}

pub fn is_subclass(derived: &Value, classes: &Value) -> PyResult<bool> {
    if let Some(classes) = classes.downcast::<Tuple>() {
        return any_of(derived, classes, is_subclass);
    }
    let is_hidden = derived.downcast::<Class>().is_some_and(|derived| {
        let mut pairs = [(&UNICODE, &STR), (&LONG, &INT), (&CLASSOBJ, &TYPE)].into_iter();
        pairs.any(|(inner, outer)| outer.class().is(classes) && derived.is_subclass(inner.class()))
            || is_classic(derived) && (OBJECT.class().is(classes) || root().is(classes))
    });
    Ok(!is_hidden && ops::is_subclass(derived, classes)?)
}
