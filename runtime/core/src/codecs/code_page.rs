//! The code pages of Windows: `mbcs`, `oem`, and the encoding of the locale. The system has their tables.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::decoder::Decoder;
use super::encoder::Encoder;
use super::module::{Decoded, Encoded, decode_with, encode_with};
use super::{Codec, Name};
use crate::buffer::BytesLike;
use crate::memory::Locked;
use crate::os::{self, code_page as system, command_line, path};
use crate::prelude::*;

/// Of any character in any code page.
const LONGEST_SEQUENCE: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct CodePage {
    number: u32,
    /// It stands in for the module of `encodings` with the same number, so that text files need no Python code.
    is_locale: bool,
}

/// `cp1252`, say.
fn spelled(number: u32) -> &'static str {
    static NAMES: Locked<RefCell<BTreeMap<u32, &'static str>>> = Locked::new(RefCell::new(BTreeMap::new()));
    NAMES.borrow_mut().entry(number).or_insert_with(|| format!("cp{number}").leak())
}

/// The encoding of a text stream, given what the program has asked for.
pub fn of_stream(encoding: Option<&str>) -> &str {
    match encoding {
        None if command_line::is_utf8_mode() => "utf-8",
        None | Some("locale") => spelled(system::ansi()),
        Some(encoding) => encoding,
    }
}

impl CodePage {
    pub(super) fn named(name: &str) -> Option<CodePage> {
        match name {
            "mbcs" => Some(CodePage { number: system::ANSI, is_locale: false }),
            _ => (name == spelled(system::ansi())).then(|| CodePage { number: system::ansi(), is_locale: true }),
        }
    }

    /// Whether Python has a table of 256 characters for it.
    fn is_charmap(self) -> bool {
        self.is_locale && matches!(self.number, 874 | 1250..=1258)
    }

    pub(super) fn name(self) -> &'static str {
        match self.number {
            _ if self.is_charmap() => "charmap",
            system::ANSI => "mbcs",
            number => spelled(number),
        }
    }

    /// Windows fills the gaps of such a table with control characters and private ones. Python leaves them undefined.
    fn has_gap(self, units: &[u16]) -> bool {
        self.is_charmap() && units.iter().any(|unit| matches!(unit, 0x80..=0x9F | 0xE000..=0xF8FF))
    }

    fn narrow(self, units: &[u16], errors: &str) -> PyResult<Option<Vec<u8>>> {
        let approximates = errors == "replace" && !self.is_locale;
        let bytes = system::encode(self.number, units, approximates).map_err(os::failure)?;
        Ok(bytes.filter(|_| !self.has_gap(units)))
    }

    fn widen(self, bytes: &[u8]) -> PyResult<Option<Vec<u16>>> {
        Ok(system::decode(self.number, bytes).map_err(os::failure)?.filter(|units| !self.has_gap(units)))
    }

    pub(super) fn encode(self, encoder: Encoder) -> PyResult<Vec<u8>> {
        if self.is_locale && encoder.text.is_ascii() {
            return Ok(encoder.text.as_bytes().to_vec());
        }
        let narrow = |text: &[u8]| self.narrow(path::wide(text).split_last().unwrap_or((&0, &[])).1, encoder.errors);
        if let Some(bytes) = narrow(encoder.text.as_bytes())? {
            return Ok(bytes);
        }
        let reason = match self.is_locale {
            true if self.is_charmap() => "character maps to <undefined>",
            true => "illegal multibyte sequence",
            false => "invalid character",
        };
        encoder.run(Vec::new(), reason, &|point, output| {
            let character = Str::from_code_point(point).unwrap_or_else(|| Str::empty().clone());
            Ok(narrow(character.as_bytes())?.map(|bytes| output.extend(bytes)).is_some())
        })
    }

    /// Tells whether the next `size` bytes are whole characters.
    fn take(self, decoder: &mut Decoder, size: usize) -> PyResult<bool> {
        let Some(units) = self.widen(&decoder.rest()[..size])? else { return Ok(false) };
        decoder.output.push_bytes(&path::from_wide(&units));
        decoder.position += size;
        Ok(true)
    }

    pub(super) fn decode(self, decoder: &mut Decoder) -> PyResult<()> {
        let reason = match self.is_locale {
            true if self.is_charmap() => "character maps to <undefined>",
            true => "illegal multibyte sequence",
            false => "No mapping for the Unicode character exists in the target code page.",
        };
        self.take(decoder, decoder.rest().len())?;
        'characters: while let left @ 1.. = decoder.rest().len() {
            for size in 1..=left.min(LONGEST_SEQUENCE) {
                if self.take(decoder, size)? {
                    continue 'characters;
                }
            }
            if !decoder.is_final && left < system::longest_sequence(self.number) {
                break;
            }
            decoder.reject(1, reason)?;
        }
        Ok(())
    }
}

fn numbered(number: i64) -> PyResult<Codec> {
    let Ok(number) = u32::try_from(os::c_int(number)?) else { fail!(ValueError, "invalid code page number") };
    Ok(Codec::CodePage(CodePage { number, is_locale: false }))
}

#[builtins("_codecs")]
pub(super) mod functions {
    use super::*;

    #[def("mbcs_encode(str, errors=None, /)")]
    fn mbcs_encode(text: &Obj<Str>, errors: Option<Name>) -> Encoded {
        encode(system::ANSI.into(), text, errors)
    }

    #[def("mbcs_decode(data, errors=None, final=False, /)")]
    fn mbcs_decode(data: BytesLike, errors: Option<Name>, is_final: bool) -> Decoded {
        decode(system::ANSI.into(), data, errors, is_final)
    }

    #[def("oem_encode(str, errors=None, /)")]
    fn oem_encode(text: &Obj<Str>, errors: Option<Name>) -> Encoded {
        encode(system::OEM.into(), text, errors)
    }

    #[def("oem_decode(data, errors=None, final=False, /)")]
    fn oem_decode(data: BytesLike, errors: Option<Name>, is_final: bool) -> Decoded {
        decode(system::OEM.into(), data, errors, is_final)
    }

    #[def("code_page_encode(code_page, str, errors=None, /)")]
    fn encode(number: i64, text: &Obj<Str>, errors: Option<Name>) -> Encoded {
        encode_with(numbered(number)?, text, errors)
    }

    #[def("code_page_decode(codepage, data, errors=None, final=False, /)")]
    fn decode(number: i64, data: BytesLike, errors: Option<Name>, is_final: bool) -> Decoded {
        decode_with(numbered(number)?, &data, errors, is_final)
    }
}
