//! Streams whose content is in memory.

mod bytes;
mod string;

pub use bytes::BYTES_IO;
pub use string::STRING_IO;
pub(super) use string::StringIo;

use crate::object::instance;
use crate::prelude::*;
use crate::types::int::IntRef;

/// The instance's own attributes, for `__getstate__`.
fn saved_attributes(stream: &Value) -> Value {
    instance::dict(stream).filter(|attributes| !attributes.is_empty()).map(|attributes| attributes.copy()).into()
}

/// The first `N` items of what `__setstate__` is given.
fn state_items<'a, const N: usize>(stream: &Value, state: &'a Value) -> PyResult<&'a [Value; N]> {
    state.downcast::<Tuple>().and_then(|state| state.first_chunk()).ok_or_else(|| {
        error!(TypeError, "{}.__setstate__ argument should be {N}-tuple, got {}", stream.type_name(), state.type_name())
    })
}

/// `ordinal` says which item of the state it is.
fn saved_position(position: &Value, ordinal: &str) -> PyResult<usize> {
    if IntRef::of(position).is_none() {
        fail!(TypeError, "{ordinal} item of state must be an integer, not {}", position.type_name());
    }
    ops::to_i64(position)?.try_into().map_err(|_| error!(ValueError, "position value cannot be negative"))
}

fn restore_attributes(stream: &Value, saved: &Value, ordinal: &str) -> PyResult<()> {
    match (saved.downcast::<Dict>(), instance::dict(stream)) {
        (Some(saved), Some(own)) => saved.copy().items().try_for_each(|item| own.insert(&item.key, item.value)),
        _ if saved.is_none() => Ok(()),
        _ => fail!(TypeError, "{ordinal} item of state should be a dict, got a {}", saved.type_name()),
    }
}
