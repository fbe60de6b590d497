//! Encoding and decoding text.

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::codecs::{self, ByteOrder, Codec, Width};
use ophid_runtime::os::path;
use ophid_runtime::types::bytes::Bytes;

use super::strings::from_utf8;
use super::{family, imported};
use crate::mirror::give;
use crate::prelude::*;

const STRICT: &str = "strict";

fn decode(encoding: &str, bytes: &[u8], errors: Option<&str>) -> PyResult<Owned> {
    if bytes.is_ascii() && matches!(encoding, "utf-8" | "ascii" | "latin-1") {
        return from_utf8(bytes);
    }
    codecs::decode(bytes, encoding, errors.unwrap_or(STRICT)).map(|text| give(text.into()))
}

family! {
    fn(bytes: &[u8], errors: Option<&str>) -> PyResult<Owned> = decode(bytes, errors);
    PyUnicode_DecodeUTF8 => "utf-8",
    PyUnicode_DecodeUTF7 => "utf-7",
    PyUnicode_DecodeASCII => "ascii",
    PyUnicode_DecodeLatin1 => "latin-1",
    PyUnicode_DecodeLocaleAndSize => "utf-8",
    PyUnicode_DecodeUnicodeEscape => "unicode-escape",
    PyUnicode_DecodeRawUnicodeEscape => "raw-unicode-escape",
}

fn encode((encoding, errors): (&str, &str), text: &Obj<Str>) -> PyResult<Obj<Bytes>> {
    codecs::encode(text, encoding, errors)
}

family! {
    fn(text: &Obj<Str>) -> PyResult<Obj<Bytes>> = encode(text);
    PyUnicode_AsUTF8String => ("utf-8", STRICT),
    PyUnicode_AsUTF16String => ("utf-16", STRICT),
    PyUnicode_AsUTF32String => ("utf-32", STRICT),
    PyUnicode_AsASCIIString => ("ascii", STRICT),
    PyUnicode_AsLatin1String => ("latin-1", STRICT),
    PyUnicode_AsUnicodeEscapeString => ("unicode-escape", STRICT),
    PyUnicode_AsRawUnicodeEscapeString => ("raw-unicode-escape", STRICT),
    PyUnicode_EncodeFSDefault => ("utf-8", path::ERRORS),
}

/// `order` is -1 for little-endian, 1 for big-endian, and 0 for what a mark says, which it is then set to.
fn decode_wide(width: Width, bytes: &[u8], errors: Option<&str>, order: Option<&mut c_int>) -> PyResult<Obj<Str>> {
    let given = order
        .as_deref()
        .filter(|order| **order != 0)
        .map(|order| if *order < 0 { ByteOrder::Little } else { ByteOrder::Big });
    if let Some(order) = order.filter(|order| **order == 0) {
        let (size, starts) = (width as usize, |mark: &[u8]| c_int::from(bytes.starts_with(mark)));
        *order = starts(&[0, 0, 0xFE, 0xFF][4 - size..]) - starts(&[0xFF, 0xFE, 0, 0][..size]);
    }
    Codec::Wide(width, given).decode(bytes, errors.unwrap_or(STRICT), true).map(|(text, _)| text)
}

family! {
    fn(bytes: &[u8], errors: Option<&str>, order: Option<&mut c_int>) -> PyResult<Obj<Str>> = decode_wide(bytes, errors, order);
    PyUnicode_DecodeUTF16 => Width::Two,
    PyUnicode_DecodeUTF32 => Width::Four,
}

fn lookup(encoding: &str) -> PyResult {
    ops::call(&imported("_codecs", name!("lookup"))?, [&encoding.into()])
}

fn part_of_codec(name: &Obj<Str>, encoding: &str) -> PyResult {
    ops::get_attr(&lookup(encoding)?, name)
}

family! {
    fn(encoding: &str) -> PyResult = part_of_codec(encoding);
    PyCodec_Encoder => name!("encode"),
    PyCodec_Decoder => name!("decode"),
}

fn incremental(name: &Obj<Str>, encoding: &str, errors: Option<&str>) -> PyResult {
    ops::call(&part_of_codec(name, encoding)?, [&errors.unwrap_or(STRICT).into()])
}

family! {
    fn(encoding: &str, errors: Option<&str>) -> PyResult = incremental(encoding, errors);
    PyCodec_IncrementalEncoder => name!("incrementalencoder"),
    PyCodec_IncrementalDecoder => name!("incrementaldecoder"),
}

fn transcode(name: &Obj<Str>, object: &Value, encoding: &str, errors: Option<&str>) -> PyResult {
    ops::call(&imported("_codecs", name)?, [object, &encoding.into(), &errors.unwrap_or(STRICT).into()])
}

family! {
    fn(object: &Value, encoding: &str, errors: Option<&str>) -> PyResult = transcode(object, encoding, errors);
    PyCodec_Encode => name!("encode"),
    PyCodec_Decode => name!("decode"),
}

/// The result of a converter for `O&` that wants to be called again, with null, if a later argument is wrong.
pub const WANTS_CLEAN_UP: c_int = 0x20000;

fn convert_path(wants_text: bool, object: Option<&Object>, place: &Field) -> c_int {
    let Some(object) = object else { return place.take().map_or(1, |_| 1) };
    let converted = value_of(object).and_then(|it| path::native(&it)).and_then(|native| match wants_text {
        _ if native.contains(&0) => {
            fail!(ValueError, "embedded null {}", if wants_text { "character" } else { "byte" })
        }
        true => decode("utf-8", &native, Some(path::ERRORS)),
        false => Ok(give(Bytes::from_vec(native).into())),
    });
    // What was there before is undefined.
    converted
        .map(|path| std::mem::forget(place.replace(Some(path))))
        .map_err(crate::boundary::set_error)
        .map_or(0, |()| WANTS_CLEAN_UP)
}

family! {
    fn(object: Option<&Object>, place: &Field) -> c_int = convert_path(object, place);
    PyUnicode_FSConverter => false,
    PyUnicode_FSDecoder => true,
}

#[exported]
mod functions {
    use super::*;

    fn PyUnicode_Decode(bytes: &[u8], encoding: Option<&str>, errors: Option<&str>) -> PyResult<Owned> {
        decode(encoding.unwrap_or("utf-8"), bytes, errors)
    }

    fn PyUnicode_DecodeUTF8Stateful(bytes: &[u8], errors: Option<&str>, mut used: Out<usize>) -> PyResult<Obj<Str>> {
        let (text, size) = Codec::Utf8.decode(bytes, errors.unwrap_or(STRICT), !used.is_wanted())?;
        used.put(size);
        Ok(text)
    }

    fn PyUnicode_DecodeLocale(text: &CStr, errors: Option<&str>) -> PyResult<Owned> {
        decode("utf-8", text.to_bytes(), errors)
    }

    fn PyUnicode_DecodeFSDefault(text: &CStr) -> PyResult<Owned> {
        decode("utf-8", text.to_bytes(), Some(path::ERRORS))
    }

    fn PyUnicode_DecodeFSDefaultAndSize(bytes: &[u8]) -> PyResult<Owned> {
        decode("utf-8", bytes, Some(path::ERRORS))
    }

    fn PyUnicode_FromEncodedObject(object: &Value, encoding: Option<&str>, errors: Option<&str>) -> PyResult<Owned> {
        if object.downcast::<Str>().is_some() {
            fail!(TypeError, "decoding str is not supported");
        }
        let refuse = || error!(TypeError, "decoding to str: need a bytes-like object, {} found", object.type_name());
        // A codec may run code that changes the object.
        let copy = BytesLike::find(object)?.ok_or_else(refuse)?.bytes().to_vec();
        decode(encoding.unwrap_or("utf-8"), &copy, errors)
    }

    fn PyUnicode_AsEncodedString(
        text: &Obj<Str>,
        encoding: Option<&str>,
        errors: Option<&str>,
    ) -> PyResult<Obj<Bytes>> {
        encode((encoding.unwrap_or("utf-8"), errors.unwrap_or(STRICT)), text)
    }

    fn PyUnicode_EncodeLocale(text: &Obj<Str>, errors: Option<&str>) -> PyResult<Obj<Bytes>> {
        encode(("utf-8", errors.unwrap_or(STRICT)), text)
    }

    fn PyUnicode_GetDefaultEncoding() -> CText {
        CText::new(c"utf-8")
    }

    fn PyCodec_KnownEncoding(encoding: &str) -> PyResult<bool> {
        Ok(lookup(encoding).map_err(Raised::catch).is_ok())
    }

    fn PyOS_FSPath(object: &Value) -> PyResult {
        path::fspath(object)
    }
}
