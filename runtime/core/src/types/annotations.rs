//! What the deferred annotations of functions, classes and modules have in common.

use crate::prelude::*;

/// `annotationlib.Format.VALUE`
pub(super) const VALUE_FORMAT: i64 = 1;

/// The annotations that an `__annotate__` gives: none, unless it can be called.
pub(super) fn evaluate(annotate: &Value) -> PyResult<Obj<Dict>> {
    if !ops::is_callable(annotate) {
        return Ok(Dict::new());
    }
    let not_dict = |other: Value| error!(TypeError, "__annotate__ returned non-dict of type '{}'", other.type_name());
    ops::call(annotate, [&VALUE_FORMAT.into()])?.into_obj().map_err(not_dict)
}

/// Checks what is assigned to `__annotate__`.
pub(super) fn checked_annotate(value: Option<&Value>) -> PyResult<&Value> {
    match value {
        Some(value) if value.is_none() || ops::is_callable(value) => Ok(value),
        Some(_) => fail!(TypeError, "__annotate__ must be callable or None"),
        None => fail!(TypeError, "cannot delete __annotate__ attribute"),
    }
}
