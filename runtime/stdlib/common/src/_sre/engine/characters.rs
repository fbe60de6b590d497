//! What patterns ask about one character. Every locale is taken to have only ASCII letters of one byte.

use ophid_runtime::types::str::{code_points, unicode};

use super::code::Fold;

pub fn ascii_lower(point: u32) -> u32 {
    u8::try_from(point).map_or(point, |byte| byte.to_ascii_lowercase().into())
}

pub fn ascii_upper(point: u32) -> u32 {
    u8::try_from(point).map_or(point, |byte| byte.to_ascii_uppercase().into())
}

pub(super) fn lower(point: u32, fold: Fold) -> u32 {
    match fold {
        Fold::Exact => point,
        Fold::Unicode if point >= 0x80 => unicode::first_of_lower(point),
        _ => ascii_lower(point),
    }
}

#[inline]
pub(super) fn is_word(point: u32, is_unicode: bool) -> bool {
    match u8::try_from(point) {
        Ok(byte @ ..0x80) => byte.is_ascii_alphanumeric() || byte == b'_',
        _ => is_unicode && unicode::is_alphanumeric(point),
    }
}

pub(super) const CATEGORIES: u32 = 18;
pub(super) const FIRST_UNICODE_CATEGORY: u32 = 10;

/// Each odd category is the opposite of the one before it.
pub(super) fn is_in_category(point: u32, category: u32) -> bool {
    let is_in = match category / 2 {
        0 => matches!(point, 0x30..=0x39),
        1 => matches!(point, 9..=13 | 0x20),
        2 | 4 => is_word(point, false),
        3 => point == 0x0A,
        5 => unicode::is_decimal(point),
        6 => unicode::is_space(point),
        7 => is_word(point, true),
        _ => matches!(point, 0x0A..=0x0D | 0x1C..=0x1E | 0x85 | 0x2028 | 0x2029),
    };
    is_in != (category % 2 == 1)
}

/// The character at an offset, and the offset after it. `WIDE` text is UTF-8.
#[inline(always)]
pub(super) fn after<const WIDE: bool>(text: &[u8], at: usize) -> Option<(u32, usize)> {
    let lead = *text.get(at)?;
    if WIDE && !lead.is_ascii() {
        return Some((code_points(&text[at..]).next()?, at + lead.leading_ones() as usize));
    }
    Some((lead.into(), at + 1))
}

/// Where the character before an offset starts.
#[inline(always)]
pub(super) fn step_back<const WIDE: bool>(text: &[u8], at: usize) -> Option<usize> {
    if WIDE { text[..at].iter().rposition(|byte| byte & 0xC0 != 0x80) } else { at.checked_sub(1) }
}
