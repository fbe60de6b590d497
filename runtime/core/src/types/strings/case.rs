//! Letter case and classes of characters. Among bytes, only ASCII has any.

use super::Text;
use crate::prelude::*;
use crate::types::str::unicode::{self, Case};
use crate::types::str::{TextBuffer, code_points};

#[derive(Clone, Copy)]
pub(super) enum Style {
    Lower,
    Upper,
    Swapped,
    Capitalized,
    Title,
}

impl Style {
    /// The case for a character that has the case `own`. `None` leaves it as it is.
    #[inline]
    fn choose(self, own: Option<Case>, is_first: bool, follows_cased: bool) -> Option<Case> {
        match (self, own) {
            (Style::Upper, _) | (Style::Swapped, Some(Case::Lower)) => Some(Case::Upper),
            (Style::Swapped, None | Some(Case::Title)) => None,
            (Style::Capitalized, _) if is_first => Some(Case::Title),
            (Style::Title, _) if !follows_cased => Some(Case::Title),
            _ => Some(Case::Lower),
        }
    }
}

pub(super) fn convert(this: Text, style: Style) -> PyResult {
    // Text that is not ASCII is decoded, and then copied twice.
    Str::ensure_room(this.bytes().len() * if this.wide().is_some() { 4 } else { 1 })?;
    let mut follows_cased = false;
    let mut choose = |index: usize, own: Option<Case>| {
        style.choose(own, index == 0, std::mem::replace(&mut follows_cased, own.is_some()))
    };
    let Some(text) = this.wide() else {
        match (this, style) {
            (Text::Str(text), Style::Lower) => return Ok(convert_ascii(text, Case::Lower)),
            (Text::Str(text), Style::Upper) => return Ok(convert_ascii(text, Case::Upper)),
            _ => {}
        }
        let source = this.bytes();
        let mut fill = |out: &mut [u8]| match style {
            Style::Title => {
                out.copy_from_slice(&source);
                out.first_mut().into_iter().for_each(u8::make_ascii_uppercase);
                for (byte, before) in out.iter_mut().skip(1).zip(source.iter()) {
                    *byte = if before.is_ascii_alphabetic() {
                        byte.to_ascii_lowercase()
                    } else {
                        byte.to_ascii_uppercase()
                    };
                }
            }
            Style::Lower => out.iter_mut().zip(source.iter()).for_each(|(new, old)| *new = old.to_ascii_lowercase()),
            Style::Upper => out.iter_mut().zip(source.iter()).for_each(|(new, old)| *new = old.to_ascii_uppercase()),
            _ => {
                for (index, (new, old)) in out.iter_mut().zip(source.iter()).enumerate() {
                    let is_lower = choose(index, Case::of_ascii(*old)) == Some(Case::Lower);
                    *new = if is_lower { old.to_ascii_lowercase() } else { old.to_ascii_uppercase() };
                }
            }
        };
        return this.make_like(&mut fill);
    };
    // Only a capital sigma depends on its neighbours.
    match style {
        Style::Lower if memchr::memchr("Σ".as_bytes()[0], text.as_bytes()).is_none() => {
            return Ok(convert_each(text, Case::Lower));
        }
        Style::Upper => return Ok(convert_each(text, Case::Upper)),
        _ => {}
    }
    let (points, mut result): (Vec<_>, _) =
        (text.code_points().collect(), TextBuffer::with_capacity(text.as_bytes().len()));
    for (index, &point) in points.iter().enumerate() {
        match choose(index, Case::of(point)) {
            Some(Case::Lower) if unicode::is_final_sigma(&points, index) => result.push_text("ς"),
            Some(case) => case.apply(point, &mut result),
            None => result.push(point),
        }
    }
    result.try_finish().map(Value::from)
}

/// For a text in which no other character has to change.
fn convert_ascii(text: &Str, case: Case) -> Value {
    let converted =
        if case == Case::Lower { text.allocate_recased(b'A', b'Z') } else { text.allocate_recased(b'a', b'z') };
    // The shortest strings exist only once.
    if converted.as_bytes().len() <= 1 { Str::from_bytes(converted.as_bytes()).into() } else { converted.into() }
}

/// Converts in place while each character keeps its size, as nearly all do.
fn convert_each(text: &Str, case: Case) -> Value {
    let (source, mut result, mut done) = (text.as_bytes(), TextBuffer::default(), 0);
    let mut bytes = if case == Case::Lower { source.to_ascii_lowercase() } else { source.to_ascii_uppercase() };
    text.for_each_marked(
        |word| word.among(0xC0, 0x40),
        |at| {
            if !case.apply_in_place(&mut bytes[at..])
                && let Some(point) = code_points(&source[at..]).next()
            {
                result.push_bytes(&bytes[done..at]);
                case.apply(point, &mut result);
                done = at + unicode::utf8_size(point);
            }
        },
    );
    if done == 0 {
        return Str::from_counted(&bytes, text.len()).into();
    }
    result.push_bytes(&bytes[done..]);
    result.into()
}

/// Whether there are characters, and all are of a class.
#[inline]
pub(super) fn all(this: Text, of_byte: impl Fn(&u8) -> bool, of_point: fn(u32) -> bool) -> bool {
    this.len() > 0
        && this.wide().map_or_else(|| this.bytes().iter().all(of_byte), |text| text.code_points().all(of_point))
}

/// Whether there are cased characters, and each passes a test that also learns whether the one before is cased.
pub(super) fn cased_are(this: Text, test: fn(Case, bool) -> bool) -> bool {
    let (mut follows_cased, mut has_cased) = (false, false);
    let mut passes = |own: Option<Case>| {
        has_cased |= own.is_some();
        let follows_cased = std::mem::replace(&mut follows_cased, own.is_some());
        own.is_none_or(|case| test(case, follows_cased))
    };
    let all_pass = match this.wide() {
        Some(text) => text.code_points().all(|point| passes(Case::of(point))),
        None => this.bytes().iter().all(|byte| passes(Case::of_ascii(*byte))),
    };
    all_pass && has_cased
}
