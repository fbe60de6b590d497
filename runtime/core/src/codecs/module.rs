//! `_codecs`, on which the standard library's `codecs` and `encodings` stand.

use super::ByteOrder::{Big, Little};
use super::decoder::Decoder;
use super::handlers::Standard;
use super::registry::{self, Direction, registry};
use super::{ByteOrder, Codec, Name, Width, charmap, escape, utf7, wide};
use crate::buffer::BytesLike;
use crate::modules::NativeModule;
use crate::prelude::*;
use crate::types::bytes::Bytes;
use crate::types::str::TextBuffer;

pub static MODULE: NativeModule = NativeModule {
    name: "_codecs",
    doc: "The codec registry and the built-in codecs.",
    functions: &[
        registration::MEMBERS,
        uniform::MEMBERS,
        special::MEMBERS,
        #[cfg(windows)]
        super::code_page::functions::MEMBERS,
    ],
    types: &[],
    init: |_| Ok(()),
};

#[builtins("_codecs")]
mod registration {
    use super::*;

    /// Add a function that finds a codec by its name.
    #[def("register(search_function, /)")]
    fn register(search: &Value) -> PyResult<()> {
        if !ops::is_callable(search) {
            fail!(TypeError, "argument must be callable");
        }
        registry().register(search)
    }

    /// Remove a search function, and forget the codecs found so far.
    #[def("unregister(search_function, /)")]
    fn unregister(search: &Value) {
        registry().unregister(search);
    }

    /// Return the codec of an encoding.
    #[def("lookup(encoding, /)")]
    fn lookup(encoding: Name) -> PyResult<Obj<Tuple>> {
        registry().lookup(encoding.0)
    }

    /// Encode any object with a registered codec.
    #[def("encode(obj, encoding='utf-8', errors='strict')")]
    fn encode(object: &Value, encoding: Name, errors: Option<Name>) -> PyResult {
        Direction::Encode.apply(&*registry().lookup(encoding.0)?, object, encoding.0, errors.map(|name| name.0))
    }

    /// Decode any object with a registered codec.
    #[def("decode(obj, encoding='utf-8', errors='strict')")]
    fn decode(object: &Value, encoding: Name, errors: Option<Name>) -> PyResult {
        Direction::Decode.apply(&*registry().lookup(encoding.0)?, object, encoding.0, errors.map(|name| name.0))
    }

    /// Give an error handler a name.
    #[def("register_error(errors, handler, /)")]
    fn register_error(name: Name, handler: &Value) -> PyResult<()> {
        if !ops::is_callable(handler) {
            fail!(TypeError, "handler must be callable");
        }
        registry().handlers.insert(&name.0.into(), handler.clone())
    }

    /// Remove an error handler, and tell whether there was one.
    #[def("_unregister_error(errors, /)")]
    fn unregister_error(name: Name) -> PyResult<bool> {
        if Standard::named(name.0).is_some() {
            fail!(ValueError, "cannot un-register built-in error handler '{}'", name.0);
        }
        Ok(registry().handlers.remove(&name.0.into())?.is_some())
    }

    /// Return the error handler of this name.
    #[def("lookup_error(name, /)")]
    fn lookup_error(name: Name) -> PyResult {
        registry::error_handler(name.0)
    }
}

pub(super) type Encoded = PyResult<(Obj<Bytes>, usize)>;
pub(super) type Decoded = PyResult<(Obj<Str>, usize)>;

pub(super) fn encode_with(codec: Codec, text: &Obj<Str>, errors: Option<Name>) -> Encoded {
    Ok((Bytes::from_vec(codec.encode(text, Name::or_strict(errors))?), text.len()))
}

pub(super) fn decode_with(codec: Codec, data: &BytesLike, errors: Option<Name>, is_final: bool) -> Decoded {
    codec.decode(&data.bytes(), Name::or_strict(errors), is_final)
}

/// A bytes-like object, or a string as UTF-8.
struct Data<'a>(BytesLike<'a>);

impl<'a> FromArg<'a> for Data<'a> {
    fn from_arg(value: &'a Value, _: Place) -> PyResult<Self> {
        match value.downcast::<Str>() {
            Some(text) => Ok(Data(text.to_utf8()?.as_bytes().into())),
            None => BytesLike::of(value).map(Data),
        }
    }
}

macro_rules! uniform {
    (
        encoders { $($encoder:ident $encoder_signature:literal $encoding:expr;)* }
        decoders { $($decoder:ident $decoder_signature:literal $decoding:expr;)* }
    ) => {
        #[builtins("_codecs")]
        mod uniform {
            use super::*;

            $(
                /// Return the encoded text, and its length in characters.
                #[def($encoder_signature)]
                fn $encoder(text: &Obj<Str>, errors: Option<Name>) -> Encoded {
                    encode_with($encoding, text, errors)
                }
            )*
            $(
                /// Return the decoded text, and the number of bytes used.
                #[def($decoder_signature)]
                fn $decoder(data: BytesLike, errors: Option<Name>, is_final: bool) -> Decoded {
                    decode_with($decoding, &data, errors, is_final)
                }
            )*
        }
    };
}

uniform! {
    encoders {
        to_utf8 "utf_8_encode(str, errors=None, /)" Codec::Utf8;
        to_ascii "ascii_encode(str, errors=None, /)" Codec::Ascii;
        to_latin1 "latin_1_encode(str, errors=None, /)" Codec::Latin1;
        to_utf16_le "utf_16_le_encode(str, errors=None, /)" Codec::Wide(Width::Two, Some(Little));
        to_utf16_be "utf_16_be_encode(str, errors=None, /)" Codec::Wide(Width::Two, Some(Big));
        to_utf32_le "utf_32_le_encode(str, errors=None, /)" Codec::Wide(Width::Four, Some(Little));
        to_utf32_be "utf_32_be_encode(str, errors=None, /)" Codec::Wide(Width::Four, Some(Big));
        to_escapes "unicode_escape_encode(str, errors=None, /)" Codec::UnicodeEscape;
        to_raw_escapes "raw_unicode_escape_encode(str, errors=None, /)" Codec::RawUnicodeEscape;
    }
    decoders {
        from_utf8 "utf_8_decode(data, errors=None, final=False, /)" Codec::Utf8;
        from_utf16 "utf_16_decode(data, errors=None, final=False, /)" Codec::Wide(Width::Two, None);
        from_utf16_le "utf_16_le_decode(data, errors=None, final=False, /)" Codec::Wide(Width::Two, Some(Little));
        from_utf16_be "utf_16_be_decode(data, errors=None, final=False, /)" Codec::Wide(Width::Two, Some(Big));
        from_utf32 "utf_32_decode(data, errors=None, final=False, /)" Codec::Wide(Width::Four, None);
        from_utf32_le "utf_32_le_decode(data, errors=None, final=False, /)" Codec::Wide(Width::Four, Some(Little));
        from_utf32_be "utf_32_be_decode(data, errors=None, final=False, /)" Codec::Wide(Width::Four, Some(Big));
    }
}

fn byte_order(sign: i64) -> Option<ByteOrder> {
    (sign != 0).then_some(if sign < 0 { Little } else { Big })
}

type Detected = PyResult<(Obj<Str>, usize, i64)>;

fn decode_and_detect(width: Width, data: &[u8], errors: Option<Name>, order: i64, is_final: bool) -> Detected {
    let mut decoder = Decoder::new(data, width.name(None), Name::or_strict(errors), is_final);
    let order = wide::decode(&mut decoder, width, byte_order(order))?;
    let (text, used) = decoder.finish();
    Ok((text, used, order.map_or(0, |order| if order == Little { -1 } else { 1 })))
}

#[builtins("_codecs")]
mod special {
    use super::*;

    /// Decode ASCII.
    #[def("ascii_decode(data, errors=None, /)")]
    fn ascii_decode(data: BytesLike, errors: Option<Name>) -> Decoded {
        decode_with(Codec::Ascii, &data, errors, true)
    }

    /// Decode Latin-1.
    #[def("latin_1_decode(data, errors=None, /)")]
    fn latin_1_decode(data: BytesLike, errors: Option<Name>) -> Decoded {
        decode_with(Codec::Latin1, &data, errors, true)
    }

    /// Encode as UTF-16: little-endian if byteorder is negative, big-endian if positive, else with a mark.
    #[def("utf_16_encode(str, errors=None, byteorder=0, /)")]
    fn utf16_encode(text: &Obj<Str>, errors: Option<Name>, order: i64) -> Encoded {
        encode_with(Codec::Wide(Width::Two, byte_order(order)), text, errors)
    }

    /// Decode UTF-16, and return the byte order too.
    #[def("utf_16_ex_decode(data, errors=None, byteorder=0, final=False, /)")]
    fn utf16_decode(data: BytesLike, errors: Option<Name>, order: i64, is_final: bool) -> Detected {
        decode_and_detect(Width::Two, &data.bytes(), errors, order, is_final)
    }

    /// Encode as UTF-32: little-endian if byteorder is negative, big-endian if positive, else with a mark.
    #[def("utf_32_encode(str, errors=None, byteorder=0, /)")]
    fn utf32_encode(text: &Obj<Str>, errors: Option<Name>, order: i64) -> Encoded {
        encode_with(Codec::Wide(Width::Four, byte_order(order)), text, errors)
    }

    /// Decode UTF-32, and return the byte order too.
    #[def("utf_32_ex_decode(data, errors=None, byteorder=0, final=False, /)")]
    fn utf32_decode(data: BytesLike, errors: Option<Name>, order: i64, is_final: bool) -> Detected {
        decode_and_detect(Width::Four, &data.bytes(), errors, order, is_final)
    }

    /// Decode the escapes of a string literal.
    #[def("unicode_escape_decode(data, errors=None, final=True, /)")]
    fn escapes_decode(data: Data, errors: Option<Name>, is_final: bool) -> Decoded {
        decode_with(Codec::UnicodeEscape, &data.0, errors, is_final)
    }

    /// Decode only the escapes with u and U.
    #[def("raw_unicode_escape_decode(data, errors=None, final=True, /)")]
    fn raw_escapes_decode(data: Data, errors: Option<Name>, is_final: bool) -> Decoded {
        decode_with(Codec::RawUnicodeEscape, &data.0, errors, is_final)
    }

    /// Encode as UTF-7.
    #[def("utf_7_encode(str, errors=None, /)")]
    fn utf7_encode(text: &Obj<Str>, _errors: Option<Name>) -> (Obj<Bytes>, usize) {
        (Bytes::from_vec(utf7::encode(text)), text.len())
    }

    /// Decode UTF-7.
    #[def("utf_7_decode(data, errors=None, final=False, /)")]
    fn utf7_decode(data: BytesLike, errors: Option<Name>, is_final: bool) -> Decoded {
        let bytes = data.bytes();
        let mut decoder = Decoder::new(&bytes, "utf7", Name::or_strict(errors), is_final);
        utf7::decode(&mut decoder)?;
        Ok(decoder.finish())
    }

    /// Encode through a mapping from code points to bytes.
    #[def("charmap_encode(str, errors=None, mapping=None, /)")]
    fn charmap_encode(text: &Obj<Str>, errors: Option<Name>, mapping: Option<&Value>) -> Encoded {
        let Some(mapping) = mapping else { return encode_with(Codec::Latin1, text, errors) };
        Ok((Bytes::from_vec(charmap::encode(text, Name::or_strict(errors), mapping)?), text.len()))
    }

    /// Decode through a mapping from bytes to characters.
    #[def("charmap_decode(data, errors=None, mapping=None, /)")]
    fn charmap_decode(data: BytesLike, errors: Option<Name>, mapping: Option<&Value>) -> Decoded {
        let Some(mapping) = mapping else { return decode_with(Codec::Latin1, &data, errors, true) };
        let bytes = data.bytes();
        Ok((charmap::decode(&bytes, Name::or_strict(errors), mapping)?, bytes.len()))
    }

    /// Turn a decoding table into a mapping for charmap_encode.
    #[def("charmap_build(map, /)")]
    fn charmap_build(table: &Obj<Str>) -> PyResult<Obj<Dict>> {
        charmap::invert(table)
    }

    /// Write bytes as the content of a literal.
    #[def("escape_encode(data, errors=None, /)")]
    fn escape_encode(data: &Obj<Bytes>, _errors: Option<Name>) -> (Obj<Bytes>, usize) {
        let mut output = TextBuffer::default();
        data.as_slice().iter().for_each(|byte| output.push_quoted((*byte).into(), Some(b'\''), false));
        (Bytes::from_vec(output.into_bytes()), data.as_slice().len())
    }

    /// Read the content of a bytes literal.
    #[def("escape_decode(data, errors=None, /)")]
    fn escape_decode(data: Data, errors: Option<Name>) -> Encoded {
        let bytes = data.0.bytes();
        Ok((Bytes::from_vec(escape::decode_bytes(&bytes, Name::or_strict(errors))?), bytes.len()))
    }

    /// Copy a buffer.
    #[def("readbuffer_encode(data, errors=None, /)")]
    fn readbuffer_encode(data: Data, _errors: Option<Name>) -> (Obj<Bytes>, usize) {
        let bytes = data.0.bytes();
        (Bytes::from_slice(&bytes), bytes.len())
    }
}
