//! `bytearray` and `memoryview`, which deal in `str` where those of Python 3 deal in bytes.

use ophid_runtime::prelude::*;
use ophid_runtime::types::bytearray::{BYTEARRAY, ByteArray};
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::memoryview::MEMORYVIEW;
use ophid_runtime::types::slice::Slice;

use super::convert::{self, as_narrow, from_bytes, is_unicode, narrow_bytes};
use super::{call_with, codecs};
use crate::patch;

pub(super) fn install() {
    patch::add(&BYTEARRAY, methods::MEMBERS);
    patch::wrap(&BYTEARRAY, "__init__", initialize);
    for name in ["append", "insert", "remove"] {
        patch::wrap(&BYTEARRAY, name, |original, args| with_last(original, args, byte));
    }
    for name in ["ljust", "rjust", "center"] {
        patch::wrap(&BYTEARRAY, name, |original, args| with_last(original, args, |fill| Ok(plain_bytes(fill))));
    }
    patch::wrap(&BYTEARRAY, "extend", |original, args| with_last(original, args, content));
    patch::wrap(&BYTEARRAY, "__setitem__", |original, args| {
        let is_slice = args.positional().get(1).is_some_and(|key| key.downcast::<Slice>().is_some());
        with_last(original, args, if is_slice { content } else { byte })
    });
    for name in ["__eq__", "__ne__", "__lt__", "__le__", "__gt__", "__ge__"] {
        patch::wrap(&BYTEARRAY, name, |original, args| match args.positional() {
            [_, other] if is_unicode(other) => Ok(Value::NOT_IMPLEMENTED),
            _ => ops::call_args(original, args),
        });
    }
    for name in ["__add__", "__iadd__"] {
        patch::wrap(&BYTEARRAY, name, |original, args| match args.positional() {
            [_, other] if is_unicode(other) => fail!(TypeError, "can't concat unicode to bytearray"),
            _ => ops::call_args(original, args),
        });
    }
    patch::wrap(&BYTEARRAY, "decode", |original, args| match args.positional() {
        [this, rest @ ..] if crate::is_calling() => {
            let text = Value::from(from_bytes(&convert::to_bytes(this)?));
            call_with(&ops::get_attr(&text, name!("decode"))?, rest, &args)
        }
        _ => ops::call_args(original, args),
    });
    patch::wrap(&MEMORYVIEW, "tobytes", |original, args| {
        let bytes = ops::call_args(original, args)?;
        Ok(if crate::is_calling() { from_bytes(&convert::to_bytes(&bytes)?).into() } else { bytes })
    });
}

fn plain_bytes(value: &Value) -> Value {
    as_narrow(value).map_or_else(|| value.clone(), |text| Bytes::from_slice(&narrow_bytes(text)).into())
}

/// A `str` of one character stands for its number.
fn byte(value: &Value) -> PyResult {
    let Some(text) = as_narrow(value) else { return Ok(value.clone()) };
    text.as_code_point().map(Value::from).ok_or_else(|| error!(ValueError, "string must be of size 1"))
}

/// A `str`, or an iterable that may hold characters, in a form that Python 3 takes.
fn content(value: &Value) -> PyResult {
    if is_unicode(value) {
        fail!(TypeError, "unicode argument without an encoding");
    } else if ophid_runtime::buffer::Buffer::is_supported(value) || !ops::is_iterable(value) {
        return Ok(plain_bytes(value));
    }
    Ok(ops::to_vec(value)?.iter().map(byte).collect::<PyResult<Vec<_>>>()?.into())
}

fn with_last(original: &Value, args: Args, change: fn(&Value) -> PyResult) -> PyResult {
    match args.positional() {
        [before @ .., last] if !before.is_empty() && last.is_heap() => {
            call_with(original, &[before, &[change(last)?]].concat(), &args)
        }
        _ => ops::call_args(original, args),
    }
}

fn initialize(original: &Value, args: Args) -> PyResult {
    let option = |place: usize, name| {
        let given = args.positional().get(place).or_else(|| args.keywords().get(name));
        given.and_then(Value::downcast::<Str>).and_then(|text| text.as_str())
    };
    if let ([this], Some(source), None) = (args.positional(), args.keywords().get("source"), option(2, "encoding")) {
        return ops::call(original, [this, &content(source)?]);
    }
    match (args.positional(), option(2, "encoding")) {
        ([_, _], None) => with_last(original, args, content),
        ([this, source, ..], Some(encoding))
            if let Some(text) = source.downcast::<Str>()
                && crate::is_calling() =>
        {
            let encoded = codecs::encode_text(text, Some(encoding), option(3, "errors"))?;
            ops::call(original, [this, &plain_bytes(encoded.as_value())])
        }
        _ => ops::call_args(original, args),
    }
}

#[builtins("bytearray")]
mod methods {
    use super::*;

    /// Return what pickle needs to make it again.
    #[def("__reduce__(self, /, *args)")]
    #[def("__reduce_ex__(self, /, *args)")]
    fn reduce(this: &Obj<ByteArray>, _protocol: &[Value]) -> PyResult<(Obj<Class>, Value, Option<Value>)> {
        let text = convert::to_unicode(&str(this));
        Ok((this.as_value().class(), (text, "latin-1").into(), ops::find_attr(this.as_value(), name!("__dict__"))?))
    }

    #[def("__str__(self, /)")]
    fn str(this: &Obj<ByteArray>) -> Obj<Str> {
        from_bytes(&this.read())
    }
}
