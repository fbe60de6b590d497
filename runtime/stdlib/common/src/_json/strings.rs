//! Reads and writes JSON's strings.

use ophid_runtime::import;
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::{TextBuffer, code_points, unicode};

/// How many bytes come before the first quote, backslash or control character, or with `stops_at_unicode` the first
/// beyond `~`. Tests eight at a time: a borrow between bytes can only mark those after a true match.
#[inline]
fn plain_length(bytes: &[u8], stops_at_unicode: bool) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let first_stop = |word: [u8; 8]| {
        let word = u64::from_le_bytes(word);
        let below = |word: u64, limit: u64| word.wrapping_sub(ONES * limit) & !word;
        let equal = |byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
        let unicode = if stops_at_unicode { word | equal(0x7F) } else { 0 };
        ((below(word, 0x20) | equal(b'"') | equal(b'\\') | unicode) & (ONES << 7)).trailing_zeros() as usize / 8
    };
    let (words, rest) = bytes.as_chunks();
    for (index, word) in words.iter().enumerate() {
        if let stop @ ..8 = first_stop(*word) {
            return index * 8 + stop;
        }
    }
    let is_plain = |byte: &&u8| !matches!(byte, ..0x20 | b'"' | b'\\') && (**byte < 0x7F || !stops_at_unicode);
    words.len() * 8 + rest.iter().take_while(is_plain).count()
}

pub(super) fn write(text: &Str, escapes_unicode: bool, output: &mut TextBuffer) {
    let mut rest = text.as_bytes();
    output.push_text("\"");
    loop {
        let (plain, special) = rest.split_at(plain_length(rest, escapes_unicode));
        output.push_bytes(plain);
        let Some(point) = code_points(special).next() else { break };
        rest = &special[unicode::utf8_size(point)..];
        match special[0] {
            byte @ (b'"' | b'\\') => output.push_bytes(&[b'\\', byte]),
            8 => output.push_text("\\b"),
            12 => output.push_text("\\f"),
            b'\n' => output.push_text("\\n"),
            b'\r' => output.push_text("\\r"),
            b'\t' => output.push_text("\\t"),
            _ => unicode::utf16_units(point).for_each(|unit| {
                let digit = |shift: u32| b"0123456789abcdef"[(unit >> shift & 15) as usize];
                output.push_bytes(&[b'\\', b'u', digit(12), digit(8), digit(4), digit(0)]);
            }),
        }
    }
    output.push_text("\"");
}

/// The code unit of the `\uXXXX` that `text` starts with.
fn escaped_unit(text: &[u8]) -> Option<u32> {
    let digits = text.strip_prefix(b"\\u")?.get(..4)?;
    digits.iter().try_fold(0, |unit, digit| Some(unit << 4 | char::from(*digit).to_digit(16)?))
}

/// A place in a document.
pub(super) struct Cursor<'a> {
    pub document: &'a Obj<Str>,
    pub rest: &'a [u8],
}

impl<'a> Cursor<'a> {
    pub fn new(document: &'a Obj<Str>, index: usize) -> Self {
        Cursor { document, rest: &document.as_bytes()[document.byte_offset(index)..] }
    }

    fn index_of(&self, rest: &[u8]) -> usize {
        self.document.char_index(self.document.as_bytes().len() - rest.len())
    }

    pub fn index(&self) -> usize {
        self.index_of(self.rest)
    }

    /// Raises `JSONDecodeError` for the character `back` places before `rest`.
    #[cold]
    pub fn refuse(&self, message: &str, rest: &[u8], back: i64) -> Raised {
        let args = [message.into(), self.document.to_value(), (self.index_of(rest) as i64 - back).into()];
        let class = import::module("json.decoder").and_then(|module| ops::get_attr(&module, name!("JSONDecodeError")));
        class.map_or_else(|raised| raised, |class| exceptions::raise_value(&class, &args))
    }

    /// Reads on from an opening quote. `make` is given the content if it has no escapes.
    #[inline]
    pub fn string(&mut self, is_strict: bool, make: impl FnOnce(&[u8]) -> Obj<Str>) -> PyResult<Obj<Str>> {
        match self.rest.split_at(plain_length(self.rest, false)) {
            (content, [b'"', rest @ ..]) => {
                self.rest = rest;
                Ok(make(content))
            }
            _ => self.escaped_string(is_strict),
        }
    }

    fn escaped_string(&mut self, is_strict: bool) -> PyResult<Obj<Str>> {
        let (mut content, mut rest) = (TextBuffer::default(), self.rest);
        loop {
            let (plain, special) = rest.split_at(plain_length(rest, false));
            content.push_bytes(plain);
            let (point, used) = match *special {
                [] | [b'\\'] => return Err(self.refuse("Unterminated string starting at", self.rest, 1)),
                [b'"', ..] => {
                    self.rest = &special[1..];
                    return Ok(content.finish());
                }
                [b'\\', b'u', ..] => match escaped_unit(special) {
                    None => return Err(self.refuse("Invalid \\uXXXX escape", &special[1..], 0)),
                    Some(high @ 0xD800..0xDC00) if let Some(low @ 0xDC00..0xE000) = escaped_unit(&special[6..]) => {
                        (unicode::join_surrogates(high, low), 12)
                    }
                    Some(unit) => (unit, 6),
                },
                [b'\\', letter, ..] => match b"\"\\/bfnrt".iter().position(|known| *known == letter) {
                    Some(position) => (b"\"\\/\x08\x0C\n\r\t"[position].into(), 2),
                    None => return Err(self.refuse("Invalid \\escape", special, 0)),
                },
                _ if is_strict => return Err(self.refuse("Invalid control character at", special, 0)),
                [control, ..] => (control.into(), 1),
            };
            content.push(point);
            rest = &special[used..];
        }
    }
}
