//! `isinstance` and `issubclass`.

use crate::exec::stack;
use crate::prelude::*;
use crate::types::class::{TYPE, default_instance_check, default_subclass_check};
use crate::types::typing::union;

pub fn is_instance(object: &Value, classes: &Value) -> PyResult<bool> {
    if let Some(answer) = super::fast::is_instance(object, classes) {
        return Ok(answer);
    } else if classes.downcast::<Class>().is_some() && classes.with_class(|meta| meta.protocol().plain_instance_check) {
        return default_instance_check(object, classes);
    }
    check(object, classes, Special::InstanceCheck, is_instance, default_instance_check)
}

pub fn is_subclass(class: &Value, classes: &Value) -> PyResult<bool> {
    check(class, classes, Special::SubclassCheck, is_subclass, default_subclass_check)
}

type Test = fn(&Value, &Value) -> PyResult<bool>;

#[inline(always)]
fn check(subject: &Value, classes: &Value, hook: Special, each: Test, default: Test) -> PyResult<bool> {
    if classes.has_class(TYPE.class()) {
        return default(subject, classes);
    }
    stack::check(if hook == Special::InstanceCheck { " in __instancecheck__" } else { " in __subclasscheck__" })?;
    if let Some(classes) = classes.downcast::<Tuple>().or_else(|| union::members(classes)) {
        for class in classes.iter() {
            if each(subject, class)? {
                return Ok(true);
            }
        }
        return Ok(false);
    }
    ops::call_special(classes, hook, [subject])?.map_or_else(|| default(subject, classes), |answer| ops::truth(&answer))
}
