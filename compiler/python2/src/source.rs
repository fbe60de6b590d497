//! From bytes to text, and back again for the literals that stand for bytes.

use ophid_frontend::toolkit::{self, Codec};
use ophid_frontend::{Diagnostic, DiagnosticKind, Undecodable, unify_newlines};

/// A text whose lines end in `\n`, and how it was encoded.
#[derive(Clone)]
pub struct Source {
    pub text: String,
    encoding: Encoding,
}

#[derive(Clone)]
enum Encoding {
    /// Need not be valid: each stray byte is U+FFFD in the text, and is listed here under its offset.
    Utf8(Vec<(usize, u8)>),
    Latin1,
    Other(Codec),
}

/// Decodes a source file, which is ASCII unless it says otherwise.
pub fn decode(bytes: &[u8]) -> Result<Source, Undecodable> {
    if let Some(error) = toolkit::wide_encoding(bytes) {
        return Err(error);
    }
    read(bytes, |bytes| {
        let Some(at) = bytes.iter().position(|byte| !byte.is_ascii()) else { return Ok(Source::latin1(bytes)) };
        let line = bytes[..at].iter().filter(|&&byte| byte == b'\n').count() + 1;
        let message = format!("Non-ASCII character '\\x{:02x}' on line {line}, but no encoding declared", bytes[at]);
        let text = String::from_utf8_lossy(bytes).into_owned();
        Err(refuse(text, at, message, "name the file's encoding on its first line, as in `# coding: utf-8`"))
    })
}

fn read(bytes: &[u8], undeclared: fn(&[u8]) -> Result<Source, Undecodable>) -> Result<Source, Undecodable> {
    let after_mark = bytes.strip_prefix(b"\xef\xbb\xbf");
    let bytes = unify_newlines(after_mark.unwrap_or(bytes));
    let Some(span) = toolkit::declaration(&bytes) else {
        return if after_mark.is_some() { Ok(Source::utf8(&bytes)) } else { undeclared(&bytes) };
    };
    let name = String::from_utf8_lossy(&bytes[span.clone()]);
    let bad_name = |message, hint| {
        let at = String::from_utf8_lossy(&bytes[..span.start]).len();
        Err(refuse(String::from_utf8_lossy(&bytes).into_owned(), at, message, hint))
    };
    match Codec::named(&name) {
        Some(Codec::Utf8) => Ok(Source::utf8(&bytes)),
        _ if after_mark.is_some() => bad_name(
            format!("encoding problem: {name} with BOM"),
            "the file starts with UTF-8's byte order mark: remove its `coding:` line",
        ),
        None => bad_name(format!("unknown encoding: {name}"), "check the spelling in the `coding:` line"),
        Some(codec) => match codec.decode(&bytes) {
            (text, None) => Ok(Source { text, encoding: Encoding::Other(codec) }),
            (text, Some(at)) => {
                let message = format!("the file declares the encoding {name}, but is not valid in it");
                Err(refuse(text, at, message, "save the file in that encoding, or correct its `coding:` line"))
            }
        },
    }
}

fn refuse(text: String, at: usize, message: String, hint: &str) -> Undecodable {
    let span = at..text.ceil_char_boundary(at + 1);
    Undecodable { text, diagnostic: Diagnostic::new(DiagnosticKind::Syntax, message, span).with_hint(hint) }
}

impl Source {
    /// A `str` given to `exec`, `eval` or `compile`, which needs no `coding:` line.
    pub fn of_bytes(bytes: &[u8]) -> Result<Source, Undecodable> {
        read(bytes, |bytes| Ok(Source::latin1(bytes)))
    }

    /// A `unicode` given to them. Its byte literals are UTF-8.
    pub fn of_text(text: String) -> Source {
        Source::utf8(&unify_newlines(text.as_bytes()))
    }

    fn latin1(bytes: &[u8]) -> Source {
        Source { text: bytes.iter().copied().map(char::from).collect(), encoding: Encoding::Latin1 }
    }

    fn utf8(bytes: &[u8]) -> Source {
        let (mut text, mut strays) = (String::with_capacity(bytes.len()), Vec::new());
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            for &byte in chunk.invalid() {
                strays.push((text.len(), byte));
                text.push(char::REPLACEMENT_CHARACTER);
            }
        }
        Source { text, encoding: Encoding::Utf8(strays) }
    }

    /// The byte that was not valid at this offset of the text.
    pub(crate) fn stray_byte(&self, offset: usize) -> Option<u8> {
        let Encoding::Utf8(strays) = &self.encoding else { return None };
        strays.binary_search_by_key(&offset, |&(at, _)| at).ok().map(|index| strays[index].1)
    }

    /// The bytes that a part of the text came from.
    pub(crate) fn bytes(&self, start: usize, end: usize) -> Option<Vec<u8>> {
        let part = &self.text[start..end];
        match &self.encoding {
            Encoding::Latin1 => part.chars().map(|character| character.try_into().ok()).collect(),
            Encoding::Other(codec) => codec.encode(part),
            Encoding::Utf8(_) => {
                let mut bytes = Vec::new();
                for (at, character) in part.char_indices() {
                    match self.stray_byte(start + at) {
                        Some(byte) => bytes.push(byte),
                        None => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
                    }
                }
                Some(bytes)
            }
        }
    }
}
