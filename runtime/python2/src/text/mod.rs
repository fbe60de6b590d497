//! Python 2's strings. `str` is the runtime's, with one code point for each byte, and `unicode` derives from it.

mod binary;
mod buffer;
mod bytearray;
mod codecs;
mod convert;
mod errors;
mod format;
mod methods;
mod percent;
mod sequence;
mod template;
mod unicode;

pub use buffer::BUFFER;
pub use codecs::encode_text;
pub use convert::{from_bytes, is_unicode, narrow_bytes, str, to_bytes, to_unicode, widen};
use ophid_runtime::cache::Known;
use ophid_runtime::call::Member;
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::{STR, intern};
pub use percent::percent;
pub use unicode::{BASESTRING, UNICODE};

use crate::numbers::c_long;
use crate::patch;

/// For `__builtin__`.
pub const FUNCTIONS: &[Member] = functions::MEMBERS;
/// For `_py2`.
pub const LIBRARY: &[Member] = library::MEMBERS;

pub fn install() -> PyResult<()> {
    let (class, base) = (STR.class(), BASESTRING.class());
    class.set_bases(base.clone(), Tuple::of([base.to_value()]));
    insert_basestring(class);
    sequence::install();
    methods::install();
    codecs::install();
    format::install();
    patch::add(&STR, percent::operator::MEMBERS);
    bytearray::install();
    errors::install();
    Known::register("str", class.dict());
    Ok(())
}

/// Puts it just before `object` in the order of the class, and of those that derive from it already.
fn insert_basestring(class: &Obj<Class>) {
    let mut order = class.mro().to_vec();
    order.insert(order.len().saturating_sub(1), BASESTRING.class().to_value());
    class.set_mro(Tuple::from_vec(order));
    class.subclasses().iter().for_each(insert_basestring);
}

/// Calls a method that has been replaced, with other positional arguments.
fn call_with(original: &Value, positional: &[Value], args: &Args) -> PyResult {
    ophid_runtime::memory::ArgBuffer::from_parts(positional, args.keywords())
        .pass(|args| ops::call_args(original, args))
}

#[builtins]
mod functions {
    use super::*;

    /// Return the string of one byte that has this value.
    #[def("chr(i, /)")]
    fn chr(code: &Value) -> PyResult<Obj<Str>> {
        let character = u8::try_from(c_long(code)?).ok().and_then(|byte| Str::from_code_point(byte.into()));
        character.ok_or_else(|| error!(ValueError, "chr() arg not in range(256)"))
    }

    /// Return the Unicode string of one character that has this code point.
    #[def("unichr(i, /)")]
    fn unichr(code: &Value) -> PyResult {
        match u32::try_from(crate::numbers::c_int(code)?).ok().and_then(Str::from_code_point) {
            Some(character) => Ok(to_unicode(&character)),
            None => fail!(ValueError, "unichr() arg not in range(0x110000) (wide Python build)"),
        }
    }

    /// Return the one shared string that has this text.
    #[def("intern(string, /)")]
    fn intern_text(text: &Value) -> PyResult<Obj<Str>> {
        match text.exact() {
            Some(text) => Ok(intern::object(text)),
            None if convert::as_narrow(text).is_some() => fail!(TypeError, "can't intern subclass of string"),
            None => fail!(TypeError, "intern() argument 1 must be string, not {}", text.type_name()),
        }
    }

    /// Return the value as text, as its `__format__` method understands the specification.
    #[def("format(value, format_spec='', /)")]
    fn format_value(value: &Value, spec: &Value) -> PyResult<Obj<Str>> {
        match spec.downcast() {
            Some(spec) => format::value(value, spec),
            None => fail!(TypeError, "format expects arg 2 to be string or unicode, not {}", spec.type_name()),
        }
    }

    #[def("_py2_unicode(text, /)")]
    fn literal(text: &Obj<Str>) -> Value {
        crate::literals::of(text.as_value(), || to_unicode(text))
    }
}

#[builtins("_py2")]
mod library {
    use ophid_runtime::buffer::BytesLike;
    use ophid_runtime::types::bytes::Bytes;

    use super::*;

    /// The bytes of a str or a buffer, or of a unicode in the default encoding.
    #[def("to_bytes(object, /)")]
    fn bytes_of(object: &Value) -> PyResult<Obj<Bytes>> {
        to_bytes(object).map(Bytes::from_vec)
    }

    /// The str that has these bytes.
    #[def("from_bytes(data, /)")]
    fn text_of(data: BytesLike) -> Obj<Str> {
        from_bytes(&data.bytes())
    }

    /// The unicode that has the same code points.
    #[def("to_unicode(text, /)")]
    fn as_unicode(text: &Obj<Str>) -> Value {
        to_unicode(text)
    }

    /// The exact str that has the same code points.
    #[def("to_text(text, /)")]
    fn as_text(text: &Obj<Str>) -> Obj<Str> {
        text.to_exact()
    }

    /// Python 2's str(object).
    #[def("str_of(object, /)")]
    fn str_of(object: &Value) -> PyResult<Obj<Str>> {
        str(object)
    }

    /// A callable that gives the function bytes for strings, and turns the bytes in its result into str.
    #[def("binary(function, /)")]
    fn with_bytes(function: &Value) -> Value {
        Value::new(binary::Binary(function.clone()))
    }

    /// The encoding between str and unicode where none is named.
    #[def("get_default_encoding()")]
    fn get_default_encoding() -> Obj<Str> {
        codecs::default_encoding()
    }

    /// Change the encoding between str and unicode.
    #[def("set_default_encoding(name, /)")]
    fn set_default_encoding(name: &Obj<Str>) -> PyResult<()> {
        codecs::set_default_encoding(name)
    }

    /// Python 2's codecs.encode.
    #[def("encode(obj, encoding=None, errors=None)")]
    fn encode(object: &Value, encoding: Option<&str>, errors: Option<&str>) -> PyResult {
        codecs::apply(codecs::Direction::Encode, object, encoding, errors)
    }

    /// Python 2's codecs.decode.
    #[def("decode(obj, encoding=None, errors=None)")]
    fn decode(object: &Value, encoding: Option<&str>, errors: Option<&str>) -> PyResult {
        codecs::apply(codecs::Direction::Decode, object, encoding, errors)
    }

    /// Add a function that finds codecs which take and give str rather than bytes.
    #[def("register_codec(search, /)")]
    fn register_codec(search: &Value) -> PyResult<()> {
        codecs::register(search)
    }

    /// The codec that one of those functions finds, or None.
    #[def("registered_codec(name, /)")]
    fn registered_codec(name: &str) -> PyResult<Option<Obj<Tuple>>> {
        codecs::registered(name)
    }
}
