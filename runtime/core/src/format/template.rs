//! Parses the templates of `str.format`, piece by piece. All text is generalised UTF-8.

use super::spec::{split_number, split_point};
use crate::prelude::*;

/// Literal text, and the field that follows it.
pub struct Piece<'a> {
    pub literal: &'a [u8],
    pub field: Option<Field<'a>>,
}

/// `{name!conversion:spec}`
pub struct Field<'a> {
    pub name: &'a [u8],
    /// A code point.
    pub conversion: Option<u32>,
    pub spec: &'a [u8],
}

/// The first part of a field's name, or what stands in brackets.
#[derive(Clone, Copy)]
pub enum Key<'a> {
    Number(usize),
    Text(&'a [u8]),
}

/// A later part of a field's name.
pub enum Step<'a> {
    Attribute(&'a [u8]),
    Item(Key<'a>),
}

/// Splits off everything before the first byte that `ends`.
#[inline]
fn take_until<'a>(text: &mut &'a [u8], mut ends: impl FnMut(u8) -> bool) -> &'a [u8] {
    let (taken, rest) = text.split_at(text.iter().position(|byte| ends(*byte)).unwrap_or(text.len()));
    *text = rest;
    taken
}

/// Takes the next piece off the template. `None` at its end.
pub fn next_piece<'a>(template: &mut &'a [u8]) -> PyResult<Option<Piece<'a>>> {
    let start = *template;
    let literal = take_until(template, |byte| matches!(byte, b'{' | b'}'));
    match *template {
        [] => Ok((!literal.is_empty()).then_some(Piece { literal, field: None })),
        [brace, next, rest @ ..] if brace == next => {
            *template = rest;
            Ok(Some(Piece { literal: &start[..=literal.len()], field: None }))
        }
        [b'{', rest @ ..] if !rest.is_empty() => {
            *template = rest;
            Ok(Some(Piece { literal, field: Some(take_field(template)?) }))
        }
        [brace, ..] => fail!(ValueError, "Single '{}' encountered in format string", char::from(*brace)),
    }
}

fn take_field<'a>(text: &mut &'a [u8]) -> PyResult<Field<'a>> {
    let mut in_brackets = false;
    let name = take_until(text, |byte| {
        in_brackets = if in_brackets { byte != b']' } else { byte == b'[' };
        !in_brackets && matches!(byte, b'{' | b'}' | b':' | b'!')
    });
    let mut field = Field { name, conversion: None, spec: &[] };
    let mut mark = text.split_off_first();
    if mark == Some(&b'!') {
        let Some((conversion, rest)) = split_point(text) else {
            fail!(ValueError, "end of string while looking for conversion specifier")
        };
        (field.conversion, *text) = (Some(conversion).filter(|point| *point != 0), rest);
        mark = text.split_off_first().or(Some(&b':'));
        if !matches!(mark, Some(b':' | b'}')) {
            fail!(ValueError, "expected ':' after conversion specifier");
        }
    }
    match mark {
        Some(b'}') => return Ok(field),
        Some(b':') => {}
        Some(_) => fail!(ValueError, "unexpected '{{' in field name"),
        None => fail!(ValueError, "expected '}}' before end of string"),
    }
    let mut depth = 1;
    field.spec = take_until(text, |byte| {
        depth += isize::from(byte == b'{') - isize::from(byte == b'}');
        depth == 0
    });
    text.split_off_first().map(|_| field).ok_or_else(|| error!(ValueError, "unmatched '{{' in format spec"))
}

fn key(text: &[u8]) -> PyResult<Key<'_>> {
    Ok(match split_number(text)? {
        (Some(number), []) => Key::Number(number),
        _ => Key::Text(text),
    })
}

fn take_word<'a>(name: &mut &'a [u8]) -> &'a [u8] {
    take_until(name, |byte| matches!(byte, b'.' | b'['))
}

/// Takes the part that selects an argument off a field's name.
pub fn first_key<'a>(name: &mut &'a [u8]) -> PyResult<Key<'a>> {
    key(take_word(name))
}

/// Takes the next attribute or item off what [`first_key`] has left of a name.
pub fn next_step<'a>(name: &mut &'a [u8]) -> PyResult<Option<Step<'a>>> {
    let step = match name.split_off_first() {
        None => return Ok(None),
        Some(b'.') => Step::Attribute(take_word(name)),
        Some(b'[') => {
            let inside = take_until(name, |byte| byte == b']');
            name.split_off_first().ok_or_else(|| error!(ValueError, "Missing ']' in format string"))?;
            Step::Item(key(inside)?)
        }
        Some(_) => fail!(ValueError, "Only '.' or '[' may follow ']' in format field specifier"),
    };
    if matches!(step, Step::Attribute([]) | Step::Item(Key::Text([]))) {
        fail!(ValueError, "Empty attribute in format string");
    }
    Ok(Some(step))
}

impl From<Key<'_>> for Value {
    fn from(key: Key) -> Value {
        match key {
            Key::Number(number) => number.into(),
            Key::Text(text) => Str::from_bytes(text).into(),
        }
    }
}
