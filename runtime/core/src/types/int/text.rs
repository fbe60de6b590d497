//! Between integers and their digits.

use std::borrow::Cow;
use std::cell::Cell;

use num_bigint::BigInt;

use super::{IntRef, Wide};
use crate::buffer::BytesLike;
use crate::memory::Locked;
use crate::prelude::*;
use crate::types::str::unicode::decimal_value;

pub const DEFAULT_MAX_STR_DIGITS: usize = 4300;
/// The lowest limit that a program may set, other than zero.
pub const STR_DIGITS_THRESHOLD: usize = 640;
/// The most digits that are converted in a base which is no power of two. Zero lifts the limit.
pub static MAX_STR_DIGITS: Locked<Cell<usize>> = Locked::new(Cell::new(DEFAULT_MAX_STR_DIGITS));

/// The text that a number is parsed from.
pub(crate) struct NumberText<'a>(Cow<'a, str>);

impl<'a> NumberText<'a> {
    /// Any Unicode digit or space becomes its ASCII form, and whatever else is not ASCII becomes `?`.
    pub fn of_str(text: &'a Str) -> Self {
        if let Some(ascii) = text.as_str().filter(|_| text.is_ascii()) {
            return NumberText(ascii.into());
        }
        let simplify = |point: u32| match char::from_u32(point) {
            Some(character) if character.is_ascii() => character,
            Some(character) if character.is_whitespace() => ' ',
            _ => decimal_value(point).map_or('?', |digit| char::from(b'0' + digit as u8)),
        };
        NumberText(text.code_points().map(simplify).collect())
    }

    /// `None` unless the value is a string or holds bytes.
    pub fn of(value: &'a Value) -> PyResult<Option<Self>> {
        if let Some(text) = value.downcast::<Str>() {
            return Ok(Some(NumberText::of_str(text)));
        }
        let data = BytesLike::find(value).unless(&exc::BufferError)?.flatten();
        Ok(data.map(|data| NumberText(String::from_utf8_lossy(&data.bytes()).into_owned().into())))
    }

    pub fn trimmed(&self) -> &str {
        NumberText::trim(&self.0)
    }

    pub fn trim(text: &str) -> &str {
        text.trim_matches([' ', '\t', '\n', '\r', '\x0b', '\x0c'])
    }

    /// Whether it starts with `-`, and what follows the sign.
    pub fn split_sign(text: &str) -> (bool, &str) {
        (text.starts_with('-'), text.strip_prefix(['+', '-']).unwrap_or(text))
    }

    /// `None` unless each underscore stands between two digits.
    pub fn without_underscores(text: &str, radix: u32) -> Option<Cow<'_, str>> {
        if !text.contains('_') {
            return Some(text.into());
        }
        let is_digit = |character: char| character.is_digit(radix);
        let is_between = |(at, _)| text[..at].ends_with(is_digit) && text[at + 1..].starts_with(is_digit);
        text.match_indices('_').all(is_between).then(|| text.replace('_', "").into())
    }
}

fn check_digit_count(count: usize, is_parsing: bool) -> PyResult<()> {
    let limit = MAX_STR_DIGITS.get();
    if limit == 0 || count <= limit {
        return Ok(());
    }
    let detail = if is_parsing { format!(": value has {count} digits") } else { String::new() };
    fail!(
        ValueError,
        "Exceeds the limit ({limit} digits) for integer string conversion{detail}; \
         use sys.set_int_max_str_digits() to increase the limit"
    )
}

/// The commonest form of an integer. `None` for any other.
#[inline]
pub(super) fn few_digits(text: &[u8]) -> Option<i64> {
    let push = |int: i64, byte: &u8| byte.is_ascii_digit().then(|| int * 10 + i64::from(byte - b'0'));
    if (1..=18).contains(&text.len()) { text.iter().try_fold(0, push) } else { None }
}

/// `None` if the text is no integer. With a base of zero, the prefix decides.
pub(super) fn parse(text: &NumberText, base: u32) -> PyResult<Option<Value>> {
    let (is_negative, text) = NumberText::split_sign(text.trimmed());
    let prefixed = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => Some(16),
        [b'0', b'o' | b'O', ..] => Some(8),
        [b'0', b'b' | b'B', ..] => Some(2),
        _ => None,
    };
    let (radix, digits) = match prefixed.filter(|radix| base == 0 || base == *radix) {
        Some(radix) => (radix, text[2..].strip_prefix('_').unwrap_or(&text[2..])),
        None if base != 0 => (base, text),
        None if text.starts_with('0') && !text.trim_matches(['0', '_']).is_empty() => return Ok(None),
        None => (10, text),
    };
    let Some(digits) = NumberText::without_underscores(digits, radix) else { return Ok(None) };
    if !digits.bytes().all(|byte| char::from(byte).is_digit(radix)) {
        return Ok(None);
    }
    if !radix.is_power_of_two() {
        check_digit_count(digits.len(), true)?;
    }
    Ok(from_digits(is_negative, &digits, radix))
}

pub(super) fn from_digits(is_negative: bool, digits: &str, radix: u32) -> Option<Value> {
    if let Ok(magnitude) = u64::from_str_radix(digits, radix) {
        return Some(Wide::new(is_negative, magnitude.into()).into());
    }
    let magnitude = parse_magnitude(digits.as_bytes(), radix)?;
    Some(Value::from(if is_negative { -magnitude } else { magnitude }))
}

/// Halves a long text, which takes less than quadratic time.
fn parse_magnitude(digits: &[u8], radix: u32) -> Option<BigInt> {
    if digits.len() < 8000 || radix.is_power_of_two() {
        return BigInt::parse_bytes(digits, radix);
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    let scale = num_traits::Pow::pow(BigInt::from(radix), low.len());
    Some(parse_magnitude(high, radix)? * scale + parse_magnitude(low, radix)?)
}

impl IntRef<'_> {
    /// Of the magnitude, in lower case. The radix is 2, 8, 10 or 16.
    pub fn digits(self, radix: u32) -> PyResult<String> {
        if let Some(magnitude) = self.to_wide().map(Wide::magnitude) {
            return Ok(match radix {
                2 => format!("{magnitude:b}"),
                8 => format!("{magnitude:o}"),
                16 => format!("{magnitude:x}"),
                _ => itoa::Buffer::new().format(magnitude).to_owned(),
            });
        }
        let check = |count: usize| if radix == 10 { check_digit_count(count, false) } else { Ok(()) };
        // A bit is worth more than 0.3 digits, so most numbers that are too long need not be converted to tell.
        check(self.bit_length() as usize / 10 * 3)?;
        let digits = self.to_big().magnitude().to_str_radix(radix);
        check(digits.len())?;
        Ok(digits)
    }

    /// `repr`
    #[inline]
    pub fn to_text(self) -> PyResult<Obj<Str>> {
        match self {
            IntRef::Word(int) => Ok(Str::from_text(itoa::Buffer::new().format(int))),
            _ => self.to_prefixed("", 10),
        }
    }

    /// The sign, the prefix and the digits.
    pub fn to_prefixed(self, prefix: &str, radix: u32) -> PyResult<Obj<Str>> {
        Ok(Str::from_text(&[if self.is_negative() { "-" } else { "" }, prefix, &self.digits(radix)?].concat()))
    }
}
