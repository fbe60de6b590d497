//! Spells constants as Python's `repr` does.

use std::fmt::{self, Write};

use crate::hir::{Constant, Conversion};

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("None"),
            Self::Ellipsis => f.write_str("..."),
            Self::Bool(value) => f.write_str(if *value { "True" } else { "False" }),
            Self::Int(value) => write!(f, "{value}"),
            Self::BigInt(digits) => f.write_str(digits),
            Self::Float(value) => f.write_str(&float(*value, ".0")),
            Self::Imaginary(value) => write!(f, "{}j", float(*value, "")),
            Self::Str(text) => f.write_str(&quoted(text)),
            Self::Bytes(bytes) => write!(f, "b{}", quote(bytes, bytes.iter().map(|&byte| byte.into()), false)),
            Self::Tuple(items) => {
                let items: Vec<_> = items.iter().map(Self::to_string).collect();
                write!(f, "({}{})", items.join(", "), if items.len() == 1 { "," } else { "" })
            }
        }
    }
}

/// Infinity is spelled as a literal that overflows, so that the text can be read back.
fn float(value: f64, whole_suffix: &str) -> String {
    let scientific = format!("{value:e}");
    let Some((digits, exponent)) = scientific.split_once('e') else { return scientific.replace("inf", "1e309") };
    match exponent.parse::<i32>().unwrap_or_default() {
        -4..16 if value.fract() == 0.0 => format!("{value}{whole_suffix}"),
        -4..16 => value.to_string(),
        exponent => format!("{digits}e{exponent:+03}"),
    }
}

/// The `repr` of text that is encoded as [`Constant::Str`].
pub(crate) fn quoted(text: &[u8]) -> String {
    let code_points = text.chunk_by(|_, next| next & 0xc0 == 0x80).map(|bytes| {
        let first = if bytes.len() == 1 { bytes[0] } else { bytes[0] & (0x7f >> bytes.len()) };
        bytes[1..].iter().fold(u32::from(first), |code, byte| code << 6 | u32::from(byte & 0x3f))
    });
    quote(text, code_points, true)
}

fn quote(bytes: &[u8], codes: impl Iterator<Item = u32>, is_text: bool) -> String {
    let mark = if bytes.contains(&b'\'') && !bytes.contains(&b'"') { '"' } else { '\'' };
    let mut out = String::from(mark);
    for code in codes {
        _ = match char::from_u32(code) {
            Some(c) if c == mark => write!(out, "\\{c}"),
            Some(c @ ('\\' | '\n' | '\r' | '\t')) => write!(out, "{}", c.escape_default()),
            Some(c) if matches!(c, ' '..='~') || is_text && is_printable(c) => out.write_char(c),
            _ if code < 0x100 => write!(out, "\\x{code:02x}"),
            _ if code < 0x10000 => write!(out, "\\u{code:04x}"),
            _ => write!(out, "\\U{code:08x}"),
        };
    }
    out.push(mark);
    out
}

/// Rust escapes the same categories as Python does, once a combining mark has a letter to stand on.
pub(crate) fn is_printable(character: char) -> bool {
    character.is_ascii_graphic() || format!("a{character}").escape_debug().count() == 2
}

impl Conversion {
    /// What follows the `!`.
    pub(crate) fn letter(self) -> &'static str {
        match self {
            Self::Str => "s",
            Self::Repr => "r",
            Self::Ascii => "a",
        }
    }
}
