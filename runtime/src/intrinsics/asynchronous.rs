//! `async for`

use crate::exec::Frame;
use crate::prelude::*;

pub fn aiter(_: &Frame, iterable: &Value) -> PyResult {
    let Some(iterator) = ops::call_special(iterable, Special::AIter, [])? else {
        fail!(TypeError, "'async for' requires an object with __aiter__ method, got {}", iterable.type_name())
    };
    if iterator.special(Special::ANext).is_none() {
        let class = iterator.type_name();
        fail!(TypeError, "'async for' received an object from __aiter__ that does not implement __anext__: {class}");
    }
    Ok(iterator)
}

pub fn anext(_: &Frame, iterator: &Value) -> PyResult {
    let Some(awaitable) = ops::call_special(iterator, Special::ANext, [])? else {
        fail!(TypeError, "'async for' requires an iterator with __anext__ method, got {}", iterator.type_name())
    };
    Ok(awaitable)
}

pub fn stop_async_iteration(_: &Frame) -> PyResult {
    Ok(exc::StopAsyncIteration.class().to_value())
}
