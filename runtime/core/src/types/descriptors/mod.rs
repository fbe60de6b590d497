//! The built-in descriptors.

mod fields;
mod property;
mod tuple_getter;
mod wrappers;

pub use fields::{GETSET_DESCRIPTOR, MEMBER_DESCRIPTOR};
pub use property::{PROPERTY, Property};
pub use tuple_getter::TUPLE_GETTER;
pub(crate) use tuple_getter::TupleGetter;
pub use wrappers::{CLASS_METHOD, ClassMethod, STATIC_METHOD, StaticMethod, Wrapped};

use crate::prelude::*;

/// The instance that `__get__` was given. `None` when the attribute is read from the class.
#[inline]
pub fn instance_of<'a>(instance: &'a Value, owner: &Value) -> PyResult<Option<&'a Value>> {
    if instance.is_none() && owner.is_none() {
        fail!(TypeError, "__get__(None, None) is invalid");
    }
    Ok(Some(instance).filter(|instance| !instance.is_none()))
}

/// What `__reduce__` gives for something that is found again as `getattr(owner, name)`.
pub(super) fn reduce_to_attribute(owner: Value, name: Value) -> PyResult {
    Ok((crate::modules::builtins::dict().get_name(name!("getattr")), (owner, name)).into())
}

fn is_abstract(function: &Value) -> PyResult<bool> {
    ops::find_attr(function, name!("__isabstractmethod__"))?.map_or(Ok(false), |flag| ops::truth(&flag))
}
