//! Backslash escapes, as Python's literals have them.

use super::decoder::Decoder;
use crate::prelude::*;
use crate::types::str::TextBuffer;

pub(super) fn encode(text: &Str) -> Vec<u8> {
    let mut output = TextBuffer::with_capacity(text.len());
    text.code_points().for_each(|point| output.push_quoted(point, None, false));
    output.into_bytes()
}

pub(super) fn encode_raw(text: &Str) -> Vec<u8> {
    let mut output = Vec::with_capacity(text.len());
    for point in text.code_points() {
        match u8::try_from(point) {
            Ok(byte) => output.push(byte),
            Err(_) => {
                let mut escape = TextBuffer::default();
                escape.push_escape(point);
                output.extend_from_slice(escape.as_bytes());
            }
        }
    }
    output
}

/// The value of up to `most` leading digits, and their number.
fn digits(text: &[u8], radix: u32, most: usize) -> (u32, usize) {
    let values = text.iter().take(most).map_while(|byte| char::from(*byte).to_digit(radix));
    values.fold((0, 0), |(value, count), digit| (value * radix + digit, count + 1))
}

/// An escape that text and bytes share, after its backslash: what it stands for, if anything, and its length.
fn common_escape(text: &[u8]) -> Option<(Option<u32>, usize)> {
    let byte = match *text.first()? {
        b'\n' => return Some((None, 1)),
        b'0'..=b'7' => return Some(digits(text, 8, 3)).map(|(value, count)| (Some(value), count)),
        same @ (b'\\' | b'\'' | b'"') => same,
        letter => b"\x07\x08\x0C\n\r\t\x0B"[b"abfnrtv".iter().position(|known| *known == letter)?],
    };
    Some((Some(byte.into()), 1))
}

/// Remembers the first escape that is only tolerated.
#[derive(Default)]
struct Doubt(Option<String>);

impl Doubt {
    fn unknown(&mut self, letter: u8) {
        self.0.get_or_insert_with(|| format!("\"\\{}\" is an invalid escape sequence", char::from(letter)));
    }

    fn check_octal(&mut self, value: u32) {
        if value > 0xFF {
            self.0.get_or_insert_with(|| format!("\"\\{value:o}\" is an invalid octal escape sequence"));
        }
    }

    fn warn(self, prefix: &str) -> PyResult<()> {
        let Some(doubt) = self.0 else { return Ok(()) };
        exceptions::warn(
            &exc::DeprecationWarning,
            format_args!("{prefix}{doubt}. Such sequences will not work in the future. "),
            1,
        )
    }
}

pub(super) fn decode(decoder: &mut Decoder, is_raw: bool) -> PyResult<()> {
    let mut doubt = Doubt::default();
    loop {
        match *decoder.rest() {
            [] => break,
            [b'\\'] | [b'\\', b'N'] if !decoder.is_final && (!is_raw || decoder.rest().len() == 1) => break,
            [b'\\'] if !is_raw => decoder.reject(1, "\\ at end of string")?,
            [b'\\', letter @ (b'x' | b'u' | b'U'), ..] if !is_raw || letter != b'x' => {
                if !hexadecimal_escape(decoder, letter, is_raw)? {
                    break;
                }
            }
            [b'\\', b'N', b'{', ref name @ ..] if !is_raw => match memchr::memchr(b'}', name) {
                None if !decoder.is_final => break,
                None => decoder.reject(3 + name.len(), "malformed \\N character escape")?,
                Some(0) => decoder.reject(3, "malformed \\N character escape")?,
                Some(length) => match super::names::look_up(&name[..length])? {
                    Some(point) => decoder.accept(point, length + 4),
                    None => decoder.reject(length + 4, "unknown Unicode character name")?,
                },
            },
            [b'\\', b'N', ..] if !is_raw => decoder.reject(2, "malformed \\N character escape")?,
            [b'\\', letter, ..] => match common_escape(&decoder.rest()[1..]).filter(|_| !is_raw) {
                Some((Some(point), size)) => {
                    doubt.check_octal(point);
                    decoder.accept(point, 1 + size);
                }
                Some((None, size)) => decoder.position += 1 + size,
                None => {
                    doubt.unknown(letter);
                    decoder.accept(b'\\'.into(), 1);
                    decoder.accept(letter.into(), 1);
                }
            },
            [byte, ..] => decoder.accept(byte.into(), 1),
        }
    }
    if is_raw { Ok(()) } else { doubt.warn("") }
}

/// `false` if more input may complete it.
fn hexadecimal_escape(decoder: &mut Decoder, letter: u8, is_raw: bool) -> PyResult<bool> {
    let (wanted, truncated) = match letter {
        b'x' => (2, "truncated \\xXX escape"),
        b'u' => (4, "truncated \\uXXXX escape"),
        _ => (8, "truncated \\UXXXXXXXX escape"),
    };
    let (point, count) = digits(&decoder.rest()[2..], 16, wanted);
    match point {
        _ if count < wanted && !decoder.is_final && decoder.rest().len() == 2 + count => return Ok(false),
        _ if count < wanted => decoder.reject(2 + count, truncated)?,
        0x11_0000.. if is_raw => decoder.reject(2 + count, "\\Uxxxxxxxx out of range")?,
        0x11_0000.. => decoder.reject(2 + count, "illegal Unicode character")?,
        _ => decoder.accept(point, 2 + count),
    }
    Ok(true)
}

/// The content of a bytes literal.
pub(super) fn decode_bytes(input: &[u8], errors: &str) -> PyResult<Vec<u8>> {
    let (mut output, mut doubt, mut rest) = (Vec::with_capacity(input.len()), Doubt::default(), input);
    while let Some(plain) = memchr::memchr(b'\\', rest) {
        output.extend_from_slice(&rest[..plain]);
        rest = &rest[plain + 1..];
        let (value, size) = match rest {
            [] => fail!(ValueError, "Trailing \\ in string"),
            [b'x', after @ ..] => match (digits(after, 16, 2), errors) {
                ((value, 2), _) => (Some(value), 3),
                (_, "strict") => fail!(ValueError, "invalid \\x escape at position {}", input.len() - rest.len() - 1),
                ((_, count), "replace") => (Some(b'?'.into()), 1 + count),
                ((_, count), "ignore") => (None, 1 + count),
                _ => fail!(ValueError, "decoding error; unknown error handling code: {errors}"),
            },
            [letter, ..] => common_escape(rest).unwrap_or_else(|| {
                doubt.unknown(*letter);
                (Some(b'\\'.into()), 0)
            }),
        };
        output.extend(value.inspect(|value| doubt.check_octal(*value)).map(|value| value as u8));
        rest = &rest[size..];
    }
    output.extend_from_slice(rest);
    doubt.warn("b").map(|()| output)
}
