//! Lets a function that takes and gives bytes serve Python 2, which has only strings.

use ophid_runtime::exec::stack;
use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::prelude::*;
use ophid_runtime::types::builtin::{forwarding_call, receiver};
use ophid_runtime::types::bytes::Bytes;

use super::convert::{from_bytes, to_bytes};

static BINARY: TypeDef = TypeDef::of::<Binary>("builtin_function_or_method")
    .members(&[
        attributes::MEMBERS,
        &[forwarding_call("builtin_function_or_method", |native, args| call(receiver(native, &args)?, args.rest()))],
    ])
    .has_weakrefs();

#[derive(Trace, Payload)]
#[payload(BINARY)]
pub(super) struct Binary(pub Value);

fn call(this: &Value, args: Args) -> PyResult {
    let argument = |value: &Value| match value.downcast::<Str>() {
        Some(_) => to_bytes(value).map(|bytes| Bytes::from_vec(bytes).into()),
        None => Ok(value.clone()),
    };
    let mut converted = ArgBuffer::with_room(args.positional().iter().map(argument).collect::<PyResult<_>>()?, 0);
    for (name, value) in args.keywords().iter() {
        converted.push_keyword(name.clone(), argument(value)?);
    }
    let function = this.downcast::<Binary>().map_or(Value::none_ref(), |this| &this.0);
    with_strings(converted.pass(|args| ops::call_args(function, args))?)
}

fn with_strings(result: Value) -> PyResult {
    stack::check(" while converting a result")?;
    Ok(if let Some(bytes) = result.exact::<Bytes>() {
        from_bytes(bytes.as_slice()).into()
    } else if let Some(tuple) = result.exact::<Tuple>() {
        Tuple::from_vec(tuple.iter().cloned().map(with_strings).collect::<PyResult<_>>()?).into()
    } else if let Some(list) = result.exact::<List>() {
        list.iter().map(with_strings).collect::<PyResult<Vec<_>>>()?.into()
    } else {
        result
    })
}

#[builtins]
mod attributes {
    use super::*;

    #[getter("__name__")]
    fn name(this: &Obj<Binary>) -> PyResult {
        ops::get_attr(&this.0, name!("__name__"))
    }

    #[getter("__doc__")]
    fn doc(this: &Obj<Binary>) -> PyResult {
        ops::get_attr(&this.0, name!("__doc__"))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Binary>) -> PyResult<Obj<Str>> {
        ops::repr(&this.0)
    }
}
