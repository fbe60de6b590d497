//! The codecs and error handlers that Python code registers.

use std::cell::Cell;

use super::handlers;
use crate::buffer::Buffer;
use crate::call::{Builtin, Member};
use crate::prelude::*;
use crate::types::bytearray::ByteArray;
use crate::types::bytes::Bytes;

pub(super) struct Registry {
    search_functions: Obj<List>,
    found: Obj<Dict>,
    pub handlers: Obj<Dict>,
    has_imported_encodings: Cell<bool>,
}

pub(super) fn registry() -> &'static Registry {
    static REGISTRY: Lazy<Registry> = Lazy::new();
    REGISTRY.get(|| {
        let handlers = Dict::new();
        for member in handlers::functions::MEMBERS {
            if let Member::Native(native) = member {
                let name = Str::from_text(native.name.trim_end_matches("_errors"));
                handlers.set_name(&name, Builtin::unbound(native, Value::NONE));
            }
        }
        let search_functions = List::from_vec(Vec::new());
        Registry { search_functions, found: Dict::new(), handlers, has_imported_encodings: Cell::new(false) }
    })
}

impl Registry {
    /// The `encodings` package registers the standard search function, which comes before any other.
    fn import_encodings(&self) -> PyResult<()> {
        if !self.has_imported_encodings.replace(true) {
            crate::import::module("encodings").unless(&exc::ModuleNotFoundError)?;
        }
        Ok(())
    }

    pub fn register(&self, search: &Value) -> PyResult<()> {
        self.import_encodings().map(|()| self.search_functions.push(search.clone()))
    }

    pub fn unregister(&self, search: &Value) {
        if let Some(index) = self.search_functions.iter().position(|known| known.is(search)) {
            self.found.clear();
            self.search_functions.remove(index);
        }
    }

    /// The encoder, the decoder, the stream reader and the stream writer.
    pub fn lookup(&self, encoding: &str) -> PyResult<Obj<Tuple>> {
        self.import_encodings()?;
        let key = Str::from_text(&super::normalized(encoding));
        if let Some(Ok(codec)) = self.found.get_name(&key).map(Value::into_obj) {
            return Ok(codec);
        }
        for search in self.search_functions.iter() {
            match ops::call(&search, [key.as_value()])?.into_obj::<Tuple>() {
                Err(nothing) if nothing.is_none() => {}
                Ok(codec) if codec.len() == 4 => {
                    self.found.set_name(&key, codec.to_value());
                    return Ok(codec);
                }
                _ => fail!(TypeError, "codec search functions must return 4-tuples"),
            }
        }
        fail!(LookupError, "unknown encoding: {encoding}")
    }
}

pub(super) fn error_handler(name: &str) -> PyResult {
    let handler = registry().handlers.get_name(&Str::from_text(name));
    handler.ok_or_else(|| error!(LookupError, "unknown error handler name '{name}'"))
}

/// Each is the position of its function in a codec.
#[derive(Clone, Copy)]
pub(super) enum Direction {
    Encode,
    Decode,
}

impl Direction {
    pub fn apply(self, codec: &Tuple, object: &Value, encoding: &str, errors: Option<&str>) -> PyResult {
        let function = &codec[self as usize];
        let answer = match errors {
            Some(errors) => ops::call(function, [object, &errors.into()]),
            None => ops::call(function, [object]),
        };
        let answer = answer.map_err(|raised| {
            let (error, doing) = (raised.catch(), ["encoding", "decoding"][self as usize]);
            let note = format!("{doing} with '{encoding}' codec failed").into();
            ops::call_method(error.as_value(), name!("add_note"), [&note])
                .err()
                .unwrap_or_else(|| exceptions::restore(error))
        })?;
        match (handlers::pair(&answer), self) {
            (Some((result, _)), _) => Ok(result.clone()),
            (None, Direction::Encode) => fail!(TypeError, "encoder must return a tuple (object, integer)"),
            (None, Direction::Decode) => fail!(TypeError, "decoder must return a tuple (object,integer)"),
        }
    }

    fn verb(self) -> &'static str {
        ["encode", "decode"][self as usize]
    }

    fn apply_to_text(self, object: &Value, encoding: &str, errors: &str) -> PyResult {
        let codec = registry().lookup(encoding)?;
        if let Some(is_text) = ops::find_attr(codec.as_value(), name!("_is_text_encoding"))?
            && !ops::truth(&is_text)?
        {
            let verb = self.verb();
            fail!(LookupError, "'{encoding}' is not a text encoding; use codecs.{verb}() to handle arbitrary codecs");
        }
        self.apply(&codec, object, encoding, Some(errors).filter(|errors| *errors != "strict"))
    }

    fn wrong_result(self, encoding: &str, result: &Value, expected: &str) -> Raised {
        let (verb, actual) = (self.verb(), result.type_name());
        error!(
            TypeError,
            "'{encoding}' {verb}r returned '{actual}' instead of '{expected}'; use codecs.{verb}() to {verb} to arbitrary types"
        )
    }
}

pub(super) fn encode_text(text: &Obj<Str>, encoding: &str, errors: &str) -> PyResult<Obj<Bytes>> {
    Direction::Encode.apply_to_text(text.as_value(), encoding, errors)?.into_obj().or_else(|other| {
        let Some(array) = other.downcast::<ByteArray>() else {
            return Err(Direction::Encode.wrong_result(encoding, &other, "bytes"));
        };
        let advice = "use codecs.encode() to encode to arbitrary types";
        exceptions::warn(
            &exc::RuntimeWarning,
            format_args!("encoder {encoding} returned bytearray instead of bytes; {advice}"),
            1,
        )?;
        Ok(Bytes::from_slice(&array.read()))
    })
}

pub(super) fn decode_text(bytes: &[u8], encoding: &str, errors: &str) -> PyResult<Obj<Str>> {
    let view = Buffer::of_bytes(&Bytes::from_slice(bytes)).into();
    let text = Direction::Decode.apply_to_text(&view, encoding, errors)?;
    text.into_obj().map_err(|other| Direction::Decode.wrong_result(encoding, &other, "str"))
}
