//! What `isinstance` and `issubclass` do without a hook. Any object with a tuple for `__bases__` may pose as a class.

use crate::exec::stack;
use crate::prelude::*;

/// `type.__instancecheck__(class, object)`, and what `isinstance` does for a `class` that has no such method.
#[inline]
pub fn default_instance_check(object: &Value, class: &Value) -> PyResult<bool> {
    if let Some(class) = class.downcast::<Class>() {
        let actual = object.class();
        if actual.is_subclass(class) {
            return Ok(true);
        } else if actual.protocol().tells_its_class {
            return Ok(false);
        }
    }
    check_claimed_class(object, class)
}

#[inline(never)]
fn check_claimed_class(object: &Value, class: &Value) -> PyResult<bool> {
    let real = class.downcast::<Class>();
    if real.is_none() && claimed_bases(class)?.is_none() {
        fail!(TypeError, "isinstance() arg 2 must be a type, a tuple of types, or a union");
    }
    let Some(claimed) = ops::find_attr(object, name!("__class__"))? else { return Ok(false) };
    match real {
        Some(class) => Ok(claimed.downcast::<Class>().is_some_and(|claimed| claimed.is_subclass(class))),
        None => claims_descent(&claimed, class),
    }
}

/// Likewise for `issubclass`.
pub fn default_subclass_check(derived: &Value, class: &Value) -> PyResult<bool> {
    if let (Some(derived), Some(class)) = (derived.downcast::<Class>(), class.downcast()) {
        return Ok(derived.is_subclass(class));
    }
    if claimed_bases(derived)?.is_none() {
        fail!(TypeError, "issubclass() arg 1 must be a class");
    } else if claimed_bases(class)?.is_none() {
        fail!(TypeError, "issubclass() arg 2 must be a class, a tuple of classes, or a union");
    }
    claims_descent(derived, class)
}

fn claimed_bases(class: &Value) -> PyResult<Option<Obj<Tuple>>> {
    Ok(ops::find_attr(class, name!("__bases__"))?.and_then(|bases| bases.into_obj().ok()))
}

fn claims_descent(derived: &Value, class: &Value) -> PyResult<bool> {
    if derived.is(class) {
        return Ok(true);
    }
    stack::check(" in __issubclass__")?;
    for base in claimed_bases(derived)?.iter().flat_map(|bases| bases.iter()) {
        if claims_descent(base, class)? {
            return Ok(true);
        }
    }
    Ok(false)
}
