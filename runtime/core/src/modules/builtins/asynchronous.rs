//! The built-in functions for asynchronous iterators.

use crate::prelude::*;
use crate::types::generator::NextItem;

#[builtins]
pub(super) mod functions {
    use super::*;

    /// The asynchronous iterator of an asynchronous iterable.
    #[def("aiter(async_iterable, /)")]
    fn aiter(iterable: &Value) -> PyResult {
        let Some(iterator) = ops::call_special(iterable, Special::AIter, [])? else {
            fail!(TypeError, "'{}' object is not an async iterable", iterable.type_name())
        };
        if iterator.special(Special::ANext).is_none() {
            fail!(TypeError, "aiter() returned not an async iterator of type '{}'", iterator.type_name());
        }
        Ok(iterator)
    }

    /// An awaitable for the next item of an asynchronous iterator, or for the default once there are no more.
    #[def("anext(aiterator, default=..., /)")]
    fn anext(iterator: &Value, default: Option<&Value>) -> PyResult {
        let Some(awaitable) = ops::call_special(iterator, Special::ANext, [])? else {
            fail!(TypeError, "'{}' object is not an async iterator", iterator.type_name())
        };
        Ok(if default.is_some() { NextItem::create(awaitable, default.cloned()).into() } else { awaitable })
    }
}
