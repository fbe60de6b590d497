//! `async for`

use crate::exec::Frame;
use crate::prelude::*;
use crate::types::generator::{NextItem, is_coroutine, next_step};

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
    if let Some(step) = next_step(iterator) {
        return step;
    }
    let Some(awaitable) = ops::call_special(iterator, Special::ANext, [])? else {
        fail!(TypeError, "'async for' requires an iterator with __anext__ method, got {}", iterator.type_name())
    };
    if is_coroutine(&awaitable) {
        return Ok(awaitable);
    }
    let item = NextItem::create(awaitable.clone(), None);
    item.iterator().map(|_| item.into()).map_err(|raised| {
        let class = awaitable.type_name();
        raised.explain(&exc::TypeError, format_args!("'async for' received an invalid object from __anext__: {class}"))
    })
}

pub fn stop_async_iteration(_: &Frame) -> PyResult {
    Ok(exc::StopAsyncIteration.class().to_value())
}
