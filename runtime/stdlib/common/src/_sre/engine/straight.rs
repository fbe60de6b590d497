//! The steps of matching that leave no choice behind.

use super::characters::{after, is_word, lower, step_back};
use super::code::Fold;
use super::program::{Anchor, UNLIMITED};
use super::set::Set;

#[inline(always)]
pub fn limit(max: u32) -> usize {
    if max == UNLIMITED { usize::MAX } else { max as usize }
}

/// The offsets after the fewest and after the most characters of a run.
pub fn measure_wide(set: &Set, text: &[u8], at: usize, min: u32, max: u32) -> Option<(usize, usize)> {
    let floor = (0..min).try_fold(at, |at, _| set.step::<true>(text, at))?;
    if max == UNLIMITED {
        return Some((floor, set.skip::<true>(text, floor)));
    }
    let (Ok(end) | Err(end)) = (min..max).try_fold(floor, |at, _| set.step::<true>(text, at).ok_or(at));
    Some((floor, end))
}

/// Most literals are short or differ early, where a loop beats a call of `memcmp`.
#[inline(always)]
pub fn skip_bytes(text: &[u8], at: usize, bytes: &[u8]) -> Option<usize> {
    let end = at + bytes.len();
    text.get(at..end)?.iter().zip(bytes).all(|(actual, wanted)| actual == wanted).then_some(end)
}

pub fn skip_folded<const WIDE: bool>(text: &[u8], mut at: usize, group: &[u8], fold: Fold) -> Option<usize> {
    if fold == Fold::Exact {
        return text[at..].starts_with(group).then_some(at + group.len());
    }
    let mut offset = 0;
    while let Some((wanted, following)) = after::<WIDE>(group, offset) {
        (_, at) = after::<WIDE>(text, at).filter(|(actual, _)| lower(*actual, fold) == lower(wanted, fold))?;
        offset = following;
    }
    Some(at)
}

#[inline(always)]
pub fn is_at<const WIDE: bool>(anchor: Anchor, text: &[u8], at: usize) -> bool {
    match anchor {
        Anchor::Start => at == 0,
        Anchor::LineStart => at == 0 || text[at - 1] == b'\n',
        Anchor::End => at == text.len(),
        Anchor::LastLineEnd => matches!(text[at..], [] | [b'\n']),
        Anchor::LineEnd => matches!(text[at..], [] | [b'\n', ..]),
        Anchor::Boundary { is_unicode, is_wanted } => {
            let is_in_word = |at| after::<WIDE>(text, at).is_some_and(|(point, _)| is_word(point, is_unicode));
            (step_back::<WIDE>(text, at).is_some_and(is_in_word) != is_in_word(at)) == is_wanted
        }
    }
}
