//! Between text and bytes. The common encodings are built in; the registry finds all others.

mod charmap;
#[cfg(windows)]
pub(crate) mod code_page;
mod decoder;
mod encoder;
mod escape;
mod handlers;
mod module;
mod names;
mod registry;
mod utf7;
mod wide;

pub use module::MODULE;
pub use wide::{ByteOrder, Width};

use self::decoder::Decoder;
use self::encoder::Encoder;
use crate::prelude::*;
use crate::types::bytes::Bytes;

/// An encoding that needs no Python code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Codec {
    Utf8,
    Ascii,
    Latin1,
    /// UTF-16 or UTF-32. Without an order, the text starts with a byte order mark.
    Wide(Width, Option<ByteOrder>),
    UnicodeEscape,
    RawUnicodeEscape,
    #[cfg(windows)]
    CodePage(code_page::CodePage),
}

/// In small letters, with one underscore between words.
fn normalized(encoding: &str) -> String {
    let words = encoding.split(|c: char| !c.is_ascii_alphanumeric() && c != '.').filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_ascii_lowercase()
}

impl Codec {
    /// Case and punctuation do not matter.
    pub fn named(encoding: &str) -> Option<Codec> {
        if encoding == "utf-8" {
            return Some(Codec::Utf8);
        }
        Some(match normalized(encoding).as_str() {
            "utf_8" | "utf8" | "u8" | "utf" | "cp65001" => Codec::Utf8,
            "ascii" | "us_ascii" | "646" | "ansi_x3.4_1968" => Codec::Ascii,
            "latin_1" | "latin1" | "latin" | "l1" | "iso_8859_1" | "iso8859_1" | "8859" => Codec::Latin1,
            "utf_16" | "utf16" | "u16" => Codec::Wide(Width::Two, None),
            "utf_16_le" | "utf_16le" => Codec::Wide(Width::Two, Some(ByteOrder::Little)),
            "utf_16_be" | "utf_16be" => Codec::Wide(Width::Two, Some(ByteOrder::Big)),
            "utf_32" | "utf32" | "u32" => Codec::Wide(Width::Four, None),
            "utf_32_le" | "utf_32le" => Codec::Wide(Width::Four, Some(ByteOrder::Little)),
            "utf_32_be" | "utf_32be" => Codec::Wide(Width::Four, Some(ByteOrder::Big)),
            "unicode_escape" => Codec::UnicodeEscape,
            "raw_unicode_escape" => Codec::RawUnicodeEscape,
            #[cfg(windows)]
            other => Codec::CodePage(code_page::CodePage::named(other)?),
            #[cfg(unix)]
            _ => return None,
        })
    }

    /// As errors name it.
    fn name(self) -> &'static str {
        match self {
            Codec::Utf8 => "utf-8",
            Codec::Ascii => "ascii",
            Codec::Latin1 => "latin-1",
            Codec::Wide(width, order) => width.name(order),
            Codec::UnicodeEscape => "unicodeescape",
            Codec::RawUnicodeEscape => "rawunicodeescape",
            #[cfg(windows)]
            Codec::CodePage(page) => page.name(),
        }
    }

    pub fn encode(self, text: &Obj<Str>, errors: &str) -> PyResult<Vec<u8>> {
        crate::memory::ensure_room(text.as_bytes().len())?;
        let encoder = Encoder { text, errors, encoding: self.name(), unit: 1 };
        match self {
            Codec::Utf8 if text.as_str().is_some() => Ok(text.as_bytes().to_vec()),
            Codec::Ascii | Codec::Latin1 if text.is_ascii() => Ok(text.as_bytes().to_vec()),
            Codec::Utf8 => encoder.utf8(),
            Codec::Ascii => encoder.below(0x80, "ordinal not in range(128)"),
            Codec::Latin1 => encoder.below(0x100, "ordinal not in range(256)"),
            Codec::Wide(width, order) => wide::encode(encoder, width, order),
            Codec::UnicodeEscape => Ok(escape::encode(text)),
            Codec::RawUnicodeEscape => Ok(escape::encode_raw(text)),
            #[cfg(windows)]
            Codec::CodePage(page) => page.encode(encoder),
        }
    }

    /// The text, and the number of bytes used. Unless `is_final`, an incomplete character at the end is left over.
    pub fn decode(self, bytes: &[u8], errors: &str, is_final: bool) -> PyResult<(Obj<Str>, usize)> {
        Str::ensure_room(bytes.len())?;
        let is_same = match self {
            Codec::Utf8 => simdutf8::basic::from_utf8(bytes).is_ok(),
            Codec::Ascii | Codec::Latin1 => bytes.is_ascii(),
            _ => false,
        };
        if is_same {
            return Ok((Str::from_bytes(bytes), bytes.len()));
        }
        let mut decoder = Decoder::new(bytes, self.name(), errors, is_final);
        match self {
            Codec::Utf8 => decoder.utf8()?,
            Codec::Ascii => decoder.ascii()?,
            Codec::Latin1 => decoder.latin1(),
            Codec::Wide(width, order) => _ = wide::decode(&mut decoder, width, order)?,
            Codec::UnicodeEscape => escape::decode(&mut decoder, false)?,
            Codec::RawUnicodeEscape => escape::decode(&mut decoder, true)?,
            #[cfg(windows)]
            Codec::CodePage(page) => page.decode(&mut decoder)?,
        }
        Str::ensure_room(decoder.output.as_bytes().len()).map(|()| decoder.finish())
    }
}

/// `text.encode(encoding, errors)`
pub fn encode(text: &Obj<Str>, encoding: &str, errors: &str) -> PyResult<Obj<Bytes>> {
    match Codec::named(encoding) {
        Some(codec) => codec.encode(text, errors).map(Bytes::from_vec),
        None => registry::encode_text(text, encoding, errors),
    }
}

/// `bytes.decode(encoding, errors)`
pub fn decode(bytes: &[u8], encoding: &str, errors: &str) -> PyResult<Obj<Str>> {
    match Codec::named(encoding) {
        Some(codec) => Ok(codec.decode(bytes, errors, true)?.0),
        None if bytes.is_empty() => Ok(Str::empty().clone()),
        None => registry::decode_text(bytes, encoding, errors),
    }
}

/// The name of an encoding or of an error handler, as an argument.
#[derive(Clone, Copy)]
pub struct Name<'a>(pub &'a str);

impl<'a> FromArg<'a> for Name<'a> {
    fn from_arg(value: &'a Value, place: Place) -> PyResult<Self> {
        let name = <&str>::from_arg(value, place)?;
        if name.contains('\0') {
            fail!(ValueError, "embedded null character");
        }
        Ok(Name(name))
    }
}

impl<'a> Name<'a> {
    pub fn or_utf8(name: Option<Self>) -> &'a str {
        name.map_or("utf-8", |name| name.0)
    }

    pub fn or_strict(name: Option<Self>) -> &'a str {
        name.map_or("strict", |name| name.0)
    }
}
