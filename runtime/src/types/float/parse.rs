//! Reads floats from decimal text.

use crate::types::int::NumberText;

pub(super) fn whole(text: &NumberText) -> Option<f64> {
    NumberText::without_underscores(text.trimmed(), 10)?.parse().ok()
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
