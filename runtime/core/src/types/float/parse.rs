//! Reads floats from decimal text.

use crate::types::int::NumberText;

pub(super) fn whole(text: &NumberText) -> Option<f64> {
    NumberText::without_underscores(text.trimmed(), 10)?.parse().ok()
}

/// The commonest form: digits, perhaps with a point. So few are exact, which leaves the division the only rounding.
#[inline]
pub(super) fn few_digits(text: &[u8]) -> Option<f64> {
    if text.len() > 15 || !text.last()?.is_ascii_digit() {
        return None;
    }
    let (mut digits, mut scale, mut has_point) = (0_i64, 1_i64, false);
    for byte in text {
        match byte {
            b'0'..=b'9' => {
                (digits, scale) = (digits * 10 + i64::from(byte - b'0'), if has_point { scale * 10 } else { 1 })
            }
            b'.' if !has_point => has_point = true,
            _ => return None,
        }
    }
    Some(digits as f64 / scale as f64)
}

/// The float that the text starts with, and the rest.
pub(crate) fn leading(text: &str) -> Option<(f64, &str)> {
    fn after_digits(text: &str) -> &str {
        text.trim_start_matches(|character: char| character.is_ascii_digit())
    }
    let (_, unsigned) = NumberText::split_sign(text);
    let after_word = |word: &str| {
        unsigned
            .split_at_checked(word.len())
            .filter(|(start, _)| start.eq_ignore_ascii_case(word))
            .map(|(_, rest)| rest)
    };
    let rest = ["infinity", "inf", "nan"].into_iter().find_map(after_word).unwrap_or_else(|| {
        let rest = after_digits(unsigned);
        let rest = rest.strip_prefix('.').map_or(rest, after_digits);
        rest.strip_prefix(['e', 'E']).map_or(rest, |exponent| after_digits(NumberText::split_sign(exponent).1))
    });
    Some((text[..text.len() - rest.len()].parse().ok()?, rest))
}
