//! Numbers and text.

use ophid_runtime::codecs::{self, Codec};
use ophid_runtime::import;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::float;
use ophid_runtime::types::int::{self, BigInt};

use super::{Reader, to_bytes};
use crate::errors::unpickling;
use crate::opcode;

/// Two's complement, from the lowest byte.
pub fn long(digits: &[u8]) -> PyResult {
    if digits.len() > 8 {
        return Ok(BigInt::from_signed_bytes_le(digits).into());
    }
    let mut word = [if digits.last().is_some_and(|top| *top >= 0x80) { 0xFF } else { 0 }; 8];
    word[..digits.len()].copy_from_slice(digits);
    Ok(i64::from_le_bytes(word).into())
}

pub fn decimal(line: &[u8]) -> PyResult {
    match str::from_utf8(line).ok().and_then(|line| line.parse::<i64>().ok()) {
        Some(word) => Ok(word.into()),
        None => int::convert(&text(line)?),
    }
}

/// The argument of `INT`, `LONG` or `FLOAT`.
pub fn number(code: u8, line: &[u8]) -> PyResult {
    match (code, line) {
        (opcode::INT, b"00") => Ok(Value::FALSE),
        (opcode::INT, b"01") => Ok(Value::TRUE),
        (opcode::INT, _) => {
            decimal(line).unless(&exc::ValueError)?.ok_or_else(|| error!(ValueError, "could not convert string to int"))
        }
        (opcode::FLOAT, _) => float::convert(Bytes::from_slice(line).as_value()),
        (opcode::LONG, [digits @ .., b'L']) => decimal(digits),
        _ => decimal(line),
    }
}

#[inline]
pub fn text(data: &[u8]) -> PyResult {
    Ok(match str::from_utf8(data) {
        Ok(text) => text.into(),
        Err(_) => Codec::Utf8.decode(data, "surrogatepass", true)?.0.into(),
    })
}

pub fn escaped_text(line: &[u8]) -> PyResult {
    Ok(Codec::RawUnicodeEscape.decode(line, "strict", true)?.0.into())
}

fn unquoted(line: &[u8]) -> PyResult<Obj<Bytes>> {
    let ([b'\'', content @ .., b'\''] | [b'"', content @ .., b'"']) = line else {
        return Err(unpickling("the STRING opcode argument must be quoted"));
    };
    let content = Bytes::from_slice(content);
    let decoded = ops::call_method(&import::module("_codecs")?, name!("escape_decode"), [content.as_value()])?;
    to_bytes(&ops::get_item(&decoded, &0.into())?)
}

impl Reader<'_> {
    /// A `str` of Python 2.
    pub(super) fn old_string(&mut self, code: u8) -> PyResult {
        let bytes = match code {
            opcode::STRING => unquoted(self.input.line()?)?,
            opcode::BINSTRING => self.signed_count("BINSTRING").and_then(|length| self.input.bytes(length))?,
            _ => self.short().and_then(|length| self.input.bytes(length.into()))?,
        };
        match self.encoding.to_utf8()? {
            "bytes" => Ok(bytes.into()),
            encoding => codecs::decode(bytes.as_slice(), encoding, self.errors.to_utf8()?).map(Value::from),
        }
    }
}
