//! Bytes as hexadecimal digits.

use super::Bytes;
use crate::buffer::BytesLike;
use crate::prelude::*;

/// The arguments of `hex`.
pub struct Grouping {
    separator: Option<u8>,
    /// Groups are counted from the end, or from the start if this is negative.
    size: i64,
}

impl Grouping {
    pub fn new(separator: Option<&Value>, size: i64) -> PyResult<Grouping> {
        if i32::try_from(size).is_err() {
            fail!(OverflowError, "Python int too large to convert to C int");
        }
        let Some(given) = separator else { return Ok(Grouping { separator: None, size }) };
        if ops::len(given)? != 1 {
            fail!(ValueError, "sep must be length 1.");
        }
        let text = given.downcast::<Str>().map(|text| text.as_bytes());
        match text.or_else(|| given.downcast::<Bytes>().map(|bytes| bytes.as_slice())) {
            Some([separator @ ..0x80]) => Ok(Grouping { separator: Some(*separator), size }),
            Some(_) => fail!(ValueError, "sep must be ASCII."),
            None => fail!(TypeError, "sep must be str or bytes."),
        }
    }

    pub fn encode(&self, bytes: &[u8]) -> Obj<Str> {
        let mut text = Vec::with_capacity(bytes.len() * 2);
        for (index, byte) in bytes.iter().enumerate() {
            let counted = if self.size < 0 { index } else { bytes.len() - index };
            text.extend(
                self.separator.filter(|_| index > 0 && counted.is_multiple_of(self.size.unsigned_abs() as usize)),
            );
            text.extend([byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)]));
        }
        Str::from_counted(&text, text.len())
    }
}

/// `fromhex`
pub(super) fn decode(source: &Value) -> PyResult<Vec<u8>> {
    let refuse = |position| error!(ValueError, "non-hexadecimal number found in fromhex() arg at position {position}");
    let text = match source.downcast::<Str>() {
        Some(text) if let Some(position) = text.as_bytes().iter().position(|byte| !byte.is_ascii()) => {
            return Err(refuse(position));
        }
        Some(text) => Some(text.as_bytes().into()),
        None => BytesLike::find(source)?,
    };
    let Some(text) = text else {
        fail!(TypeError, "fromhex() argument must be str or bytes-like, not {}", source.type_name())
    };
    let (mut bytes, mut high) = (Vec::new(), None);
    for (position, character) in text.bytes().iter().enumerate() {
        match (char::from(*character).to_digit(16), high.take()) {
            (None, None) if matches!(character, 9..=13 | 32) => {}
            (None, _) => return Err(refuse(position)),
            (first, None) => high = first,
            (Some(low), Some(high)) => bytes.push((high << 4 | low) as u8),
        }
    }
    if high.is_some() {
        fail!(ValueError, "fromhex() arg must contain an even number of hexadecimal digits");
    }
    Ok(bytes)
}
