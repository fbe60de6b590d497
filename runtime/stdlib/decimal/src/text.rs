//! Reads and writes the numeric strings of the specification.

use std::borrow::Cow;

use ophid_runtime::prelude::*;
use ophid_runtime::types::str::unicode::{decimal_value, is_space};

use crate::arithmetic::{Coefficient, FAR_EXPONENT, Kind, Number};

/// A number with no positive exponent is written without one, unless its first digit is below this place.
pub const LOWEST_PLAIN_PLACE: i64 = -6;

/// `is_lenient` allows spaces around the number, and underscores anywhere.
#[inline]
pub fn parse(text: &Str, is_lenient: bool) -> Option<Number> {
    parse_short(text.as_bytes()).or_else(|| parse_ascii(&simplified(text, is_lenient)))
}

#[inline(always)]
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}

/// Digits that fit a word, with or without a point.
#[inline]
fn parse_short(text: &[u8]) -> Option<Number> {
    let (is_negative, text) = split_sign(text);
    if text.len() > u64::MAX.ilog10() as usize || matches!(text, [] | [b'.']) {
        return None;
    }
    let (mut coefficient, mut places) = (0, None);
    for (index, byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' => coefficient = coefficient * 10 + u64::from(byte - b'0'),
            b'.' if places.is_none() => places = Some((text.len() - 1 - index) as i64),
            _ => return None,
        }
    }
    Some(Number::new(is_negative, u128::from(coefficient).into(), -places.unwrap_or(0)))
}

/// In lower-case ASCII, with `?` for any other character that is neither a digit nor a space.
fn simplified(text: &Str, is_lenient: bool) -> Vec<u8> {
    let simplify = |point: u32| match point {
        _ if is_space(point) => b' ',
        ..0x80 => (point as u8).to_ascii_lowercase(),
        _ => decimal_value(point).map_or(b'?', |digit| b'0' + digit as u8),
    };
    let ascii: Vec<u8> = text.code_points().map(simplify).collect();
    if is_lenient { ascii.trim_ascii().iter().copied().filter(|byte| *byte != b'_').collect() } else { ascii }
}

fn only_digits(text: &[u8]) -> Option<&[u8]> {
    text.iter().all(u8::is_ascii_digit).then_some(text)
}

fn split_at(text: &[u8], mark: u8) -> Option<(&[u8], &[u8])> {
    text.iter().position(|byte| *byte == mark).map(|index| (&text[..index], &text[index + 1..]))
}

fn parse_ascii(text: &[u8]) -> Option<Number> {
    let (is_negative, text) = split_sign(text);
    let (kind, payload) = match text {
        b"inf" | b"infinity" => return Some(Number::infinity(is_negative)),
        [b'n', b'a', b'n', payload @ ..] => (Kind::QuietNan, payload),
        [b's', b'n', b'a', b'n', payload @ ..] => (Kind::SignallingNan, payload),
        _ => return parse_finite(is_negative, text),
    };
    Some(Number { coefficient: Coefficient::parse(only_digits(payload)?), ..Number::special(kind, is_negative) })
}

fn parse_finite(is_negative: bool, text: &[u8]) -> Option<Number> {
    let (mantissa, exponent) = split_at(text, b'e').unwrap_or((text, b"0"));
    let (whole, fraction) = split_at(mantissa, b'.').unwrap_or((mantissa, b""));
    let (digits, (scales_down, exponent)) = ([whole, fraction].concat(), split_sign(exponent));
    if digits.is_empty() || exponent.is_empty() {
        return None;
    }
    let append = |high: i64, digit: &u8| high.saturating_mul(10).saturating_add((digit - b'0').into());
    let scale = only_digits(exponent)?.iter().fold(0, append).min(FAR_EXPONENT);
    let exponent = if scales_down { -scale } else { scale } - fraction.len() as i64;
    Some(Number::new(is_negative, Coefficient::parse(only_digits(&digits)?), exponent))
}

/// The string of a number that fits a word and shows no exponent, which takes no context and no buffer on the heap.
#[inline]
pub fn write_short(number: &Number) -> Option<Obj<Str>> {
    let mut rest = number.coefficient.word().filter(|_| number.is_finite() && number.exponent <= 0)?;
    if number.exponent < LOWEST_PLAIN_PLACE && number.adjusted() < LOWEST_PLAIN_PLACE {
        return None;
    }
    let mut buffer = [0; 32];
    let mut start = buffer.len();
    let mut prepend = |byte| {
        start -= 1;
        buffer[start] = byte;
    };
    for place in number.exponent.. {
        prepend(b'0' + (rest % 10) as u8);
        rest /= 10;
        if place == -1 {
            prepend(b'.');
        } else if place >= 0 && rest == 0 {
            break;
        }
    }
    if number.is_negative {
        prepend(b'-');
    }
    Some(Str::from_bytes(&buffer[start..]))
}

/// A number that is not finite, without its sign.
pub fn write_special(number: &Number) -> Option<String> {
    let name = match number.kind {
        Kind::Finite => return None,
        Kind::Infinite => "Infinity",
        Kind::QuietNan => "NaN",
        Kind::SignallingNan => "sNaN",
    };
    Some(if number.coefficient.is_zero() { name.into() } else { format!("{name}{}", number.coefficient) })
}

/// What stands before and after a point that follows the first `count` digits, with zeros where there are no digits.
pub fn place_point(digits: &str, count: i64) -> (Cow<'_, str>, Cow<'_, str>) {
    let zeros = |count: i64| "0".repeat(count as usize);
    match usize::try_from(count).ok().filter(|count| *count > 0) {
        None => ("0".into(), (zeros(-count) + digits).into()),
        Some(whole) if whole > digits.len() => {
            ((digits.to_owned() + &zeros(count - digits.len() as i64)).into(), "".into())
        }
        Some(whole) => (digits[..whole].into(), digits[whole..].into()),
    }
}

/// `is_engineering` keeps the exponent to multiples of three.
pub fn write(number: &Number, capitals: bool, is_engineering: bool) -> String {
    let sign = if number.is_negative { "-" } else { "" };
    if let Some(special) = write_special(number) {
        return [sign, &special].concat();
    }
    let (digits, adjusted) = (number.coefficient.to_string(), number.adjusted());
    let shown_exponent = match is_engineering {
        _ if number.exponent <= 0 && adjusted >= LOWEST_PLAIN_PLACE => 0,
        false => adjusted,
        true if number.is_zero() => adjusted + (-adjusted).rem_euclid(3),
        true => adjusted - adjusted.rem_euclid(3),
    };
    let (whole, fraction) = place_point(&digits, adjusted + 1 - shown_exponent);
    let plain = [sign, &whole, if fraction.is_empty() { "" } else { "." }, &fraction].concat();
    if shown_exponent == 0 { plain } else { format!("{plain}{}{shown_exponent:+}", if capitals { 'E' } else { 'e' }) }
}
