//! From the bytes of a file to text whose lines end in `\n`.

mod codec;

use std::ops::Range;

use crate::{Diagnostic, DiagnosticKind, Stage};
pub use codec::Codec;

/// A file that could not be decoded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Undecodable {
    /// The best reading of the file, which the diagnostic's span points into.
    pub text: String,
    pub diagnostic: Diagnostic,
}

/// Decodes a source file as UTF-8, or as its `coding:` line says.
pub fn decode(bytes: &[u8]) -> Result<String, Undecodable> {
    decode_with(bytes, &|name, bytes| Some(Codec::named(name)?.decode(bytes)))
}

/// Knows only UTF-8 and Latin-1, so that a program that calls it carries no tables.
pub fn decode_plainly(bytes: &[u8]) -> Result<String, Undecodable> {
    decode_with(bytes, &codec::without_tables)
}

/// Takes the name of an encoding, and gives `None` if it is unknown.
type Codecs = dyn Fn(&str, &[u8]) -> Option<codec::Reading>;

fn decode_with(bytes: &[u8], codecs: &Codecs) -> Result<String, Undecodable> {
    if let Some(error) = wide_encoding(bytes) {
        return Err(error);
    }
    let after_mark = bytes.strip_prefix(b"\xef\xbb\xbf");
    let bytes = unify_newlines(after_mark.unwrap_or(bytes));
    let declared = declaration(&bytes).map(|span| (String::from_utf8_lossy(&bytes[span.clone()]), span));
    let (text, malformed) = match &declared {
        None => codec::utf8(&bytes),
        Some((name, span)) => {
            as_declared(codecs(name, &bytes), name, after_mark.is_some()).map_err(|mut diagnostic| {
                let start = String::from_utf8_lossy(&bytes[..span.start]).len();
                diagnostic.span = start..start + name.len();
                Undecodable { text: String::from_utf8_lossy(&bytes).into_owned(), diagnostic }
            })?
        }
    };
    if let Some(start) = malformed {
        let span = start..start + char::REPLACEMENT_CHARACTER.len_utf8();
        let (message, hint) = match &declared {
            Some((name, _)) => (
                format!("the file declares the encoding {name}, but is not valid in it"),
                "save the file in that encoding, or correct its `coding:` line",
            ),
            None => (
                format!("Non-UTF-8 code starting with '\\x{:02x}', but no encoding declared", bytes[start]),
                "save the file as UTF-8, or name its encoding on the first line, as in `# coding: cp1252`",
            ),
        };
        let diagnostic = Diagnostic::new(DiagnosticKind::Syntax, message, span).in_stage(Stage::Tokens).with_hint(hint);
        return Err(Undecodable { text, diagnostic });
    }
    match refuse_null(&text) {
        Ok(()) => Ok(text),
        Err(diagnostic) => Err(Undecodable { text, diagnostic }),
    }
}

pub fn refuse_null(text: &str) -> Result<(), Diagnostic> {
    match text.find('\0') {
        Some(at) => Err(Diagnostic::new(DiagnosticKind::Syntax, "source code cannot contain null bytes", at..at + 1)),
        None => Ok(()),
    }
}

fn as_declared(reading: Option<codec::Reading>, name: &str, has_mark: bool) -> Result<codec::Reading, Diagnostic> {
    let error = |message: String, hint| Diagnostic::new(DiagnosticKind::Syntax, message, 0..0).with_hint(hint);
    let is_plainly_utf8 = (name.to_ascii_lowercase().replace('_', "-") + "-").starts_with("utf-8-");
    match reading {
        _ if has_mark && !is_plainly_utf8 => Err(error(
            format!("encoding problem: {name} with BOM"),
            "the file starts with UTF-8's byte order mark: remove its `coding:` line",
        )),
        Some(reading) => Ok(reading),
        None => Err(error(
            format!("unknown encoding: {name}"),
            "check the spelling, or save the file as UTF-8 and remove its `coding:` line",
        )),
    }
}

/// Recognises UTF-16 and UTF-32 by their byte order mark, or by the zeros around the first ASCII characters.
pub fn wide_encoding(bytes: &[u8]) -> Option<Undecodable> {
    let (name, readable_as) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => ("UTF-32", None),
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => ("UTF-16", Some(u16::from_le_bytes as fn(_) -> _)),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => ("UTF-16", Some(u16::from_be_bytes as _)),
        _ => return None,
    };
    let units = readable_as.into_iter().flat_map(|unit| bytes.as_chunks().0.iter().copied().map(unit));
    let text = String::from_utf16_lossy(&units.skip_while(|unit| *unit == 0xfeff).collect::<Vec<u16>>());
    let message = format!("the file is encoded as {name}, which Python source cannot be");
    Some(Undecodable {
        text: String::from_utf8_lossy(&unify_newlines(text.as_bytes())).into_owned(),
        diagnostic: Diagnostic::new(DiagnosticKind::Syntax, message, 0..0).with_hint("save the file as UTF-8"),
    })
}

/// Makes every line end in `\n`. Safe before decoding: no supported encoding has CR or LF inside a longer sequence.
pub fn unify_newlines(bytes: &[u8]) -> Vec<u8> {
    let mut unified = Vec::with_capacity(bytes.len());
    for (index, piece) in bytes.split(|&byte| byte == b'\r').enumerate() {
        if index > 0 && !piece.starts_with(b"\n") {
            unified.push(b'\n');
        }
        unified.extend_from_slice(piece);
    }
    unified
}

/// The name in the `coding:` line.
pub fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    str::from_utf8(&bytes[declaration(bytes)?]).ok()
}

/// Where the encoding's name stands: in a comment on line 1, or on line 2 if line 1 has no code.
pub fn declaration(bytes: &[u8]) -> Option<Range<usize>> {
    let mut offset = 0;
    for line in bytes.split_inclusive(|&byte| byte == b'\n').take(2) {
        if line.trim_ascii_start().first().is_some_and(|&first| first != b'#') {
            return None;
        }
        for (at, window) in line.windows(7).enumerate() {
            if window == b"coding:" || window == b"coding=" {
                let start = at + 7 + line[at + 7..].iter().take_while(|byte| b" \t".contains(byte)).count();
                let in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-_.".contains(byte);
                let length = line[start..].iter().take_while(in_name).count();
                if length > 0 {
                    return Some(offset + start..offset + start + length);
                }
            }
        }
        offset += line.len();
    }
    None
}
