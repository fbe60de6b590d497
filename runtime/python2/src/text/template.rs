//! Finds the fields of a template for `str.format`. Unlike Python 3, it gives brackets no meaning at this stage.

use ophid_runtime::format::template::{Field, Piece};
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::code_points;
use ophid_runtime::types::str::unicode::utf8_size;

/// Takes the next piece off the template. `None` at its end.
pub(super) fn next_piece<'a>(template: &mut &'a [u8]) -> PyResult<Option<Piece<'a>>> {
    let whole = *template;
    let (literal, rest) = whole.split_at(whole.iter().position(|byte| b"{}".contains(byte)).unwrap_or(whole.len()));
    let (piece, rest) = match rest {
        [] if literal.is_empty() => return Ok(None),
        [] => (Piece { literal, field: None }, rest),
        [brace, next, rest @ ..] if brace == next => (Piece { literal: &whole[..=literal.len()], field: None }, rest),
        [b'{', inside @ ..] if !inside.is_empty() => {
            let mut depth = 1;
            let closes = |byte: &u8| {
                depth += isize::from(*byte == b'{') - isize::from(*byte == b'}');
                depth == 0
            };
            let Some(end) = inside.iter().position(closes) else { fail!(ValueError, "unmatched '{{' in format") };
            (Piece { literal, field: Some(field(&inside[..end])?) }, &inside[end + 1..])
        }
        [brace, ..] => fail!(ValueError, "Single '{}' encountered in format string", char::from(*brace)),
    };
    *template = rest;
    Ok(Some(piece))
}

fn field(text: &[u8]) -> PyResult<Field<'_>> {
    let (name, mut rest) = text.split_at(text.iter().position(|byte| b":!".contains(byte)).unwrap_or(text.len()));
    let mut conversion = None;
    if let [b'!', after @ ..] = rest {
        let Some(point) = code_points(after).next() else {
            fail!(ValueError, "end of format while looking for conversion specifier")
        };
        (conversion, rest) = (Some(point).filter(|point| *point != 0), &after[utf8_size(point)..]);
    }
    match rest {
        [] => Ok(Field { name, conversion, spec: rest }),
        [b':', spec @ ..] => Ok(Field { name, conversion, spec }),
        _ => fail!(ValueError, "expected ':' after format specifier"),
    }
}
