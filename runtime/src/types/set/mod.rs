//! `set` and `frozenset`

use crate::prelude::*;

/// `{*items}`
pub fn from_items(_items: &[Value]) -> PyResult {
    fail!(NotImplementedError, "sets are not supported")
}

/// A display of three or more constants, which CPython builds from a `frozenset`; that can change the order.
pub fn from_constants(items: &[Value]) -> PyResult {
    from_items(items)
}

/// Adds to the set that a display or a comprehension is building.
pub fn add(_set: &Value, _item: &Value) -> PyResult<()> {
    fail!(NotImplementedError, "sets are not supported")
}

/// Likewise for `*iterable`.
pub fn update(_set: &Value, _iterable: &Value) -> PyResult<()> {
    fail!(NotImplementedError, "sets are not supported")
}
