//! From the bytes of a document to text, and from offsets in that to lines and columns.

use std::cell::Cell;

use ophid_runtime::codecs::{self, ByteOrder, Codec, Width};

use crate::errors::{Problem, Read};

/// Stands for whatever is not a character of XML. The scanner refuses it.
const FORBIDDEN: char = '\u{1}';

#[derive(Clone, Default, PartialEq)]
enum Encoding {
    #[default]
    Utf8,
    Utf16(ByteOrder),
    /// The character of each byte.
    Table(Vec<char>),
}

impl Encoding {
    /// `None` for UTF-16 in either order.
    fn named(name: &str, offset: usize) -> Read<Option<Encoding>> {
        let table = match Codec::named(name) {
            Some(Codec::Utf8) => return Ok(Some(Encoding::Utf8)),
            Some(Codec::Wide(Width::Two, order)) => return Ok(order.map(Encoding::Utf16)),
            _ => codecs::decode(&(0..=255).collect::<Vec<_>>(), name, "replace")?,
        };
        if table.len() != 256 {
            return Err(ophid_runtime::error!(ValueError, "multi-byte encodings are not supported").into());
        }
        let allowed = |point| char::from_u32(point).filter(|c| *c < '\u{FFFD}').unwrap_or(FORBIDDEN);
        let table: Vec<_> = table.code_points().map(allowed).collect();
        let is_markup = |c: char| c.is_ascii_alphanumeric() || "\t\n\r !\"#%&'()*+,-./:;<=>?[]_|".contains(c);
        if (0..=255).map(char::from).zip(&table).any(|(byte, &c)| byte != c && (is_markup(byte) || is_markup(c))) {
            return Problem::UnknownEncoding.at(offset);
        }
        Ok(Some(Encoding::Table(table)))
    }
}

#[derive(Default)]
pub struct Decoder {
    /// Bytes that are not text yet.
    pub pending: Vec<u8>,
    /// An encoding that overrides the document's own.
    pub imposed: Option<String>,
    encoding: Encoding,
    pub has_started: bool,
}

impl Decoder {
    /// Chooses the encoding to begin with. Gives how many bytes it is sure to hold for, or `None` if it is too early.
    pub fn start(&mut self, source: &mut Position, is_final: bool) -> Read<Option<usize>> {
        let (encoding, mark) = match self.pending[..] {
            [] | [_] | [0xEF, 0xBB] if !is_final => return Ok(None),
            [0xEF, 0xBB, 0xBF, ..] => (Encoding::Utf8, 3),
            [0xFE, 0xFF, ..] => (Encoding::Utf16(ByteOrder::Big), 2),
            [0xFF, 0xFE, ..] => (Encoding::Utf16(ByteOrder::Little), 2),
            [0, _, ..] => (Encoding::Utf16(ByteOrder::Big), 0),
            [_, 0, ..] => (Encoding::Utf16(ByteOrder::Little), 0),
            _ => (Encoding::Utf8, 0),
        };
        let bytes = &self.pending[mark..];
        let mut certain = bytes.len();
        if bytes.iter().zip(b"<?xml").all(|(left, right)| left == right) {
            match memchr::memmem::find(bytes, b"?>") {
                Some(end) => certain = end + 2,
                None if !is_final => return Ok(None),
                None => {}
            }
        }
        self.encoding = match &self.imposed {
            Some(name) if encoding == Encoding::Utf8 && mark == 0 => {
                Encoding::named(name, 0)?.unwrap_or(Encoding::Utf16(ByteOrder::Big))
            }
            _ => encoding,
        };
        self.pending.drain(..mark);
        (self.has_started, source.byte, source.column) = (true, mark, mark.min(1));
        Ok(Some(certain))
    }

    /// Obeys the XML declaration.
    pub fn declare(&mut self, name: &str, offset: usize) -> Read {
        if self.imposed.is_some() {
            return Ok(());
        }
        match (&self.encoding, Encoding::named(name, offset)?) {
            (Encoding::Utf16(_), None) => {}
            (current, Some(declared)) if *current == declared => {}
            (Encoding::Utf8, Some(table @ Encoding::Table(_))) => self.encoding = table,
            _ => return Problem::IncorrectEncoding.at(offset),
        }
        Ok(())
    }

    /// Turns up to `limit` bytes into text. Leaves a character that is not whole.
    pub fn decode(&mut self, limit: usize, source: &mut Source) {
        let (bytes, text) = (&self.pending[..limit.min(self.pending.len())], &mut source.text);
        let mut left = 0;
        match &self.encoding {
            Encoding::Table(table) => {
                source.unit = Some(1);
                text.extend(bytes.iter().map(|&byte| table[usize::from(byte)]));
            }
            Encoding::Utf16(order) => {
                source.unit = Some(2);
                let unit = if *order == ByteOrder::Big { u16::from_be_bytes } else { u16::from_le_bytes };
                let mut pairs = bytes.as_chunks().0;
                if let [whole @ .., last] = pairs
                    && (0xD800..0xDC00).contains(&unit(*last))
                {
                    pairs = whole;
                }
                left = bytes.len() - 2 * pairs.len();
                let allowed = |c: Option<char>| c.filter(|c| !NONCHARACTERS.contains(c)).unwrap_or(FORBIDDEN);
                text.extend(char::decode_utf16(pairs.iter().copied().map(unit)).map(|c| allowed(c.ok())));
            }
            Encoding::Utf8 => left = push_utf8(bytes, text),
        }
        self.pending.drain(..bytes.len() - left);
    }
}

const NONCHARACTERS: [char; 2] = ['\u{FFFE}', '\u{FFFF}'];

/// Gives the number of bytes left over.
fn push_utf8(mut bytes: &[u8], text: &mut String) -> usize {
    loop {
        let (valid, error) = match str::from_utf8(bytes) {
            Ok(valid) => (valid, None),
            Err(error) => (str::from_utf8(&bytes[..error.valid_up_to()]).unwrap_or_default(), error.error_len()),
        };
        match memchr::memmem::find(valid.as_bytes(), b"\xEF\xBF") {
            Some(_) => text.extend(valid.chars().map(|c| if NONCHARACTERS.contains(&c) { FORBIDDEN } else { c })),
            None => text.push_str(valid),
        }
        let Some(length) = error else { return bytes.len() - valid.len() };
        text.push(FORBIDDEN);
        bytes = &bytes[valid.len() + length..];
    }
}

#[derive(Clone, Copy, Default)]
pub struct Position {
    offset: usize,
    /// From zero.
    pub line: usize,
    pub column: usize,
    pub byte: usize,
    follows_return: bool,
}

/// The text that has not been read to its end.
#[derive(Default)]
pub struct Source {
    pub text: String,
    /// Where the token that is being reported starts.
    pub event: Cell<usize>,
    /// The last position that was asked for.
    pub known: Cell<Position>,
    /// The bytes in a code unit of the document, unless that is UTF-8.
    unit: Option<usize>,
}

impl Source {
    pub fn position(&self) -> Position {
        let mut position = self.known.get();
        let Some(passed) = self.text.get(position.offset..self.event.get()) else { return position };
        let (bytes, mut line_start) = (passed.as_bytes(), 0);
        for index in memchr::memchr2_iter(b'\n', b'\r', bytes) {
            let follows_return = index.checked_sub(1).map_or(position.follows_return, |last| bytes[last] == b'\r');
            position.line += usize::from(bytes[index] == b'\r' || !follows_return);
            (position.column, line_start) = (0, index + 1);
        }
        position.column += passed[line_start..].chars().count();
        position.follows_return = bytes.last().map_or(position.follows_return, |last| *last == b'\r');
        position.byte += self.unit.map_or(passed.len(), |unit| unit * passed.encode_utf16().count());
        position.offset += passed.len();
        self.known.set(position);
        position
    }

    /// Forgets the text before the event.
    pub fn discard(&mut self) {
        let position = self.position();
        self.text.drain(..position.offset);
        self.known.set(Position { offset: 0, ..position });
        self.event.set(0);
    }
}
