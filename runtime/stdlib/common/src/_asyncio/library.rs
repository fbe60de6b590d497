//! What futures and tasks ask of an event loop, and of the half of `asyncio` that is written in Python.

use ophid_runtime::constructs::calls::call_method;
use ophid_runtime::prelude::*;
use ophid_runtime::{attribute, import, keywords};

/// A global of another module, which is looked up once.
pub struct Imported {
    module: &'static str,
    name: &'static str,
    value: Lazy<Value>,
}

macro_rules! imported {
    ($($item:ident $module:literal $name:literal;)*) => {
        $(pub static $item: Imported = Imported { module: $module, name: $name, value: Lazy::new() };)*
    };
}

imported! {
    CANCELLED_ERROR "asyncio.exceptions" "CancelledError";
    INVALID_STATE_ERROR "asyncio.exceptions" "InvalidStateError";
    EVENT_LOOP_POLICY "asyncio.events" "_get_event_loop_policy";
    FUTURE_REPR "asyncio.base_futures" "_future_repr";
    TASK_REPR "asyncio.base_tasks" "_task_repr";
    GET_STACK "asyncio.base_tasks" "_task_get_stack";
    PRINT_STACK "asyncio.base_tasks" "_task_print_stack";
    IS_COROUTINE "asyncio.coroutines" "iscoroutine";
    EXTRACT_STACK "traceback" "extract_stack";
    WEAK_SET "_weakrefset" "WeakSet";
}

impl Imported {
    pub fn get(&self) -> PyResult<&Value> {
        if let Some(value) = self.value.peek() {
            return Ok(value);
        }
        let value = ops::get_attr(&import::module(self.module)?, &Str::from_text(self.name))?;
        Ok(self.value.get(|| value))
    }

    pub fn call<const N: usize>(&self, args: [&Value; N]) -> PyResult {
        ops::call(self.get()?, args)
    }
}

#[cold]
pub fn invalid_state(message: &str) -> Raised {
    INVALID_STATE_ERROR.get().map_or_else(|raised| raised, |class| exceptions::raise_value(class, &[message.into()]))
}

pub fn is_cancellation(exception: &Obj<Exception>) -> PyResult<bool> {
    exceptions::matches(exception.as_value(), CANCELLED_ERROR.get()?)
}

pub fn call_soon(
    event_loop: &Value,
    callback: Value,
    argument: Option<&Value>,
    context: Option<Value>,
) -> PyResult<()> {
    let (name, names) = (attribute!("call_soon"), Some(keywords!("context").get()));
    let handle = match (argument, context) {
        (Some(argument), Some(context)) => call_method(event_loop, name, (callback, argument, context), names),
        (None, Some(context)) => call_method(event_loop, name, (callback, context), names),
        (Some(argument), None) => call_method(event_loop, name, (callback, argument), None),
        (None, None) => call_method(event_loop, name, (callback,), None),
    };
    handle.map(drop)
}

pub fn is_debugging(event_loop: &Value) -> PyResult<bool> {
    ops::truth(&call_method(event_loop, attribute!("get_debug"), (), None)?)
}

pub fn is_running(event_loop: &Value) -> PyResult<bool> {
    ops::truth(&call_method(event_loop, attribute!("is_running"), (), None)?)
}

/// The loop of anything that acts as a future.
pub fn loop_of(future: &Value) -> PyResult {
    match ops::find_attr(future, name!("get_loop"))? {
        Some(method) => ops::call(&method, []),
        None => ops::get_attr(future, name!("_loop")),
    }
}

pub fn add_done_callback(future: &Value, callback: Value, context: Value) -> PyResult<()> {
    call_method(future, attribute!("add_done_callback"), (callback, context), Some(keywords!("context").get()))
        .map(drop)
}

/// Tells whether the future agreed.
pub fn cancel(future: &Value, message: &Value) -> PyResult<bool> {
    ops::truth(&call_method(future, attribute!("cancel"), (message,), None)?)
}
