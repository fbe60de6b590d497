//! Filling up to a width.

use super::Text;
use super::split::Side;
use crate::memory::try_vec;
use crate::prelude::*;

fn fill_character(this: Text, fill: &Value, method: &str) -> PyResult<Vec<u8>> {
    match (this.is_str(), Text::of(fill).filter(|given| given.is_str() == this.is_str())) {
        (_, Some(given)) if given.len() == 1 => Ok(given.bytes().to_vec()),
        (true, Some(_)) => fail!(TypeError, "The fill character must be exactly one character long"),
        (true, None) => fail!(TypeError, "The fill character must be a unicode character, not {}", fill.type_name()),
        (false, Some(given)) => {
            let (sort, length) = (if matches!(given, Text::Bytes(_)) { "bytes" } else { "bytearray" }, given.len());
            fail!(
                TypeError,
                "{method}(): argument 2 must be a byte string of length 1, not a {sort} object of length {length}"
            )
        }
        (false, None) => {
            fail!(
                TypeError,
                "{method}() argument 2 must be a byte string of length 1, not {}",
                super::methods::kind(fill)
            )
        }
    }
}

/// Puts the text at one side of `width` characters, or with `Both` in the middle.
pub(super) fn justify(this: Text, width: i64, fill: Option<&Value>, side: Side) -> PyResult {
    let method = ["ljust", "rjust", "center"][side as usize];
    let fill = fill.map(|fill| fill_character(this, fill, method)).transpose()?;
    let missing = (width.max(0) as usize).saturating_sub(this.len());
    let before = match side {
        Side::Left => 0,
        Side::Right => missing,
        Side::Both => missing / 2 + (missing & width as usize & 1),
    };
    pad(this, fill.as_deref().unwrap_or(b" "), 0, before, missing - before)
}

pub(super) fn zfill(this: Text, width: i64) -> PyResult {
    let sign = usize::from(matches!(this.bytes().first(), Some(b'+' | b'-')));
    pad(this, b"0", sign, (width.max(0) as usize).saturating_sub(this.len()), 0)
}

/// Inserts `before` copies of `fill` after the first `kept` bytes, and `after` copies at the end.
fn pad(this: Text, fill: &[u8], kept: usize, before: usize, after: usize) -> PyResult {
    if before + after == 0 {
        return Ok(this.unchanged());
    }
    let text = this.bytes();
    let mut result = try_vec((before + after).saturating_mul(fill.len()).saturating_add(text.len()))?;
    for (piece, copies) in [(&text[..kept], before), (&text[kept..], after)] {
        result.extend_from_slice(piece);
        result.extend(fill.iter().cycle().take(copies * fill.len()));
    }
    this.make(result)
}

pub(super) fn expand_tabs(this: Text, size: i64) -> PyResult {
    let size = i32::try_from(size).map_err(|_| error!(OverflowError, "Python int too large to convert to C int"))?;
    let (text, size) = (this.bytes(), size.max(0) as usize);
    let tabs = memchr::memchr_iter(b'\t', &text).count();
    if tabs == 0 {
        return Ok(this.unchanged());
    }
    let (mut result, mut column) = (try_vec(tabs.saturating_mul(size).saturating_add(text.len()))?, 0usize);
    for &byte in text.iter() {
        if byte == b'\t' {
            result.resize(result.len() + column.checked_rem(size).map_or(0, |used| size - used), b' ');
        } else {
            result.push(byte);
        }
        column = match byte {
            b'\t' | b'\n' | b'\r' => 0,
            0x80..0xC0 if this.is_str() => column,
            _ => column + 1,
        };
    }
    this.make(result)
}
