//! The steps of matching that leave no choice behind.

use super::characters::{after, is_word, lower, step_back};
use super::code::Fold;
use super::program::{Anchor, Instruction, Program, Run, UNLIMITED};
use super::set::Set;

/// Runs the program's opening on text of single bytes. Its marks need no undoing, since each attempt sets them anew.
#[inline(never)]
pub fn run_opening(program: &Program, text: &[u8], mut at: usize, registers: &mut [usize]) -> Option<usize> {
    let sets = &program.sets[..];
    for instruction in &program.instructions[..program.opening as usize] {
        // Tests in a row are predicted better than one jump is.
        if let Instruction::Byte(byte) = *instruction {
            at = (*text.get(at)? == byte).then_some(at + 1)?;
        } else if let Instruction::Run(Run { set, min, max, .. }) = *instruction {
            let end = sets[set as usize].skip::<false>(&text[..text.len().min(at.saturating_add(limit(max)))], at);
            at = (end - at >= min as usize).then_some(end)?;
        } else if let Instruction::Mark(register) = *instruction {
            registers[register as usize] = at;
            if register % 2 == 1 {
                registers[program.last_group as usize] = register as usize / 2;
            }
        } else {
            at = match *instruction {
                Instruction::Bytes(ref bytes) => skip_bytes(text, at, bytes),
                Instruction::Set(set) => sets[set as usize].step::<false>(text, at),
                Instruction::At(anchor) => is_at::<false>(anchor, text, at).then_some(at),
                _ => None,
            }?;
        }
    }
    Some(at)
}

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
