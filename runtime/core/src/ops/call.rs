//! Calling any object.

use crate::call::{Builtin, MethodDescriptor};
use crate::exec::stack;
use crate::memory::{Ref, with_first};
use crate::object::{descriptor, lifecycle};
use crate::prelude::*;
use crate::types::function::Function;
use crate::types::method::Method;

#[inline(always)]
pub fn call<const N: usize>(callee: &Value, args: [&Value; N]) -> PyResult {
    call_args(callee, Args::from_refs(&args.map(Handle::borrowed)))
}

#[inline(always)]
pub fn call_args(callee: &Value, args: Args) -> PyResult {
    match callee.downcast::<Function>() {
        Some(function) => function.entry.get()(function.borrowed(), args),
        None => call_other(callee.borrowed(), args),
    }
}

/// [`call_args`] for a Python frame, which has just checked the stack.
#[inline(always)]
pub fn call_from_frame(callee: Ref, args: Args) -> PyResult {
    if let Some(function) = callee.downcast::<Function>() {
        function.entry.get()(function.borrowed(), args)
    } else if let Some(method) = callee.downcast::<MethodDescriptor>() {
        method.call(args)
    } else if let Some(builtin) = callee.downcast::<Builtin>().filter(|builtin| builtin.is_plain_function()) {
        (builtin.native.call)(builtin.native, args)
    } else {
        call_other(callee, args)
    }
}

/// Each way out is a jump, so that it has no registers to save.
#[inline(never)]
fn call_other(callee: Ref, args: Args) -> PyResult {
    stack::check(" while calling a Python object")?;
    if let Some(method) = callee.downcast::<MethodDescriptor>() {
        method.call(args)
    } else if let Some(builtin) = callee.downcast::<Builtin>() {
        if builtin.is_plain_function() { (builtin.native.call)(builtin.native, args) } else { builtin.call(args) }
    } else if let Some(class) = callee.downcast::<Class>().filter(|class| class.has_plain_call()) {
        lifecycle::construct(class, args)
    } else {
        call_indirectly(callee, args)
    }
}

#[inline(never)]
fn call_indirectly(callee: Ref, args: Args) -> PyResult {
    if let Some(method) = callee.downcast::<Method>() {
        return with_first(&method.receiver, args, |args| call_args(&method.function, args));
    }
    let class = callee.class();
    let Some(method) = class.special(Special::Call) else {
        fail!(TypeError, "'{}' object is not callable", class.message_name())
    };
    with_first(&callee, args, |args| call_unbound(method, args))
}

/// Calls an attribute of the first argument's class as a method of that argument.
#[inline(always)]
pub fn call_unbound(method: Value, args: Args) -> PyResult {
    match method.downcast::<Function>() {
        Some(function) => function.entry.get()(function.borrowed(), args),
        None => call_other_unbound(method, args),
    }
}

#[inline(never)]
fn call_other_unbound(method: Value, args: Args) -> PyResult {
    match method.downcast::<MethodDescriptor>().filter(|native| native.takes_instance()) {
        Some(native) => stack::check(" while calling a Python object").and_then(|()| native.call(args)),
        None => bind_then_call(method, args),
    }
}

#[inline(never)]
fn bind_then_call(method: Value, args: Args) -> PyResult {
    let receiver = args.positional().first().unwrap_or(Value::none_ref());
    call_args(&descriptor::get(method, Some(receiver), &receiver.class())?, args.rest())
}

/// `None` if the object's class has no such method.
#[inline(always)]
pub fn call_special<const N: usize>(object: &Value, special: Special, args: [&Value; N]) -> PyResult<Option<Value>> {
    const { assert!(N < 4) };
    let words: [Ref; 4] =
        std::array::from_fn(|index| if (1..=N).contains(&index) { args[index - 1] } else { object }.borrowed());
    call_special_on(special, &words[..=N])
}

#[inline(never)]
fn call_special_on(special: Special, args: &[Ref]) -> PyResult<Option<Value>> {
    let method = args.first().and_then(|receiver| receiver.special(special));
    let Some(method) = method else { return Ok(None) };
    call_unbound(method, Args::from_refs(args)).map(Some)
}

/// The special method, bound to the object.
pub fn bound_special(object: &Value, special: Special) -> PyResult<Option<Value>> {
    let class = object.class();
    class.special(special).map(|method| descriptor::get(method, Some(object), &class)).transpose()
}

/// `object.name(*args)`
pub fn call_method<const N: usize>(object: &Value, name: &Obj<Str>, args: [&Value; N]) -> PyResult {
    call(&ops::get_attr(object, name)?, args)
}

pub fn is_callable(object: &Value) -> bool {
    object.special(Special::Call).is_some()
}
