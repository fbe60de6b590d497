//! The instructions before a program's first jump or split, gathered into strides that need no dispatch.
//!
//! A greedy run among them keeps all that it takes. That is only a guess, but it is what the matcher would try first, so
//! a match that follows from it is the right one.

use super::program::{Anchor, Greed, Guard, Instruction, Label, Register, Run};
use super::set::Set;
use super::straight::{is_at, limit};

/// Does what it has of these, in this order. A mark that it lacks goes to register 0, which is written last anyway.
#[derive(Default)]
struct Stride {
    anchor: Option<Anchor>,
    /// The first `length` bytes of `word`, which `mask` covers.
    word: u64,
    mask: u64,
    length: usize,
    first_mark: Register,
    run: Option<Run>,
    last_mark: Register,
    follows_guess: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Anchor,
    Literal,
    FirstMark,
    Run,
    LastMark,
}

#[derive(Default)]
pub struct Opening {
    strides: Vec<Stride>,
    /// The last part that the last stride has.
    filled: Option<Part>,
    last_group: Option<usize>,
    /// The instruction after it. Zero if there is no opening.
    pub end: Label,
    pub guesses: bool,
}

pub enum Outcome {
    Reached(usize),
    Failed,
    GuessedWrong,
}

impl Opening {
    pub fn of(instructions: &[Instruction], sets: &[Set], guards: &[Guard]) -> Opening {
        const FEWEST: Label = 3;
        let mut opening = Opening::default();
        for (instruction, following) in instructions.iter().zip(&guards[1..]) {
            match *instruction {
                Instruction::At(anchor) => opening.room_for(Part::Anchor).anchor = Some(anchor),
                Instruction::Byte(byte) => opening.add_literal(&[byte]),
                Instruction::Bytes(ref bytes) => bytes.chunks(8).for_each(|bytes| opening.add_literal(bytes)),
                Instruction::Mark(register) => opening.add_mark(register),
                Instruction::Set(set) => opening.add_run(Run { set, min: 1, max: 1, greed: Greed::Possessive }),
                Instruction::Run(run @ Run { greed: Greed::Possessive, .. }) => opening.add_run(run),
                Instruction::Run(run @ Run { greed: Greed::Greedy, .. })
                    if may_end(&sets[run.set as usize], following) =>
                {
                    opening.add_run(run)
                }
                _ => break,
            }
            opening.end += 1;
        }
        if opening.end < FEWEST { Opening::default() } else { opening }
    }

    fn room_for(&mut self, part: Part) -> &mut Stride {
        if self.filled.replace(part).is_none_or(|filled| filled >= part) {
            self.strides.push(Stride { follows_guess: self.guesses, ..Stride::default() });
        }
        self.strides.last_mut().expect("there is one by now")
    }

    fn add_literal(&mut self, bytes: &[u8]) {
        let stride = self.room_for(Part::Literal);
        (stride.word, stride.mask, stride.length) = (word_of(bytes), u64::MAX >> (64 - 8 * bytes.len()), bytes.len());
    }

    fn add_mark(&mut self, register: Register) {
        if matches!(self.filled, Some(Part::FirstMark | Part::Run)) {
            self.room_for(Part::LastMark).last_mark = register;
        } else {
            self.room_for(Part::FirstMark).first_mark = register;
        }
        if register % 2 == 1 {
            self.last_group = Some(register as usize / 2);
        }
    }

    fn add_run(&mut self, run: Run) {
        self.room_for(Part::Run).run = Some(run);
        self.guesses |= run.greed == Greed::Greedy;
    }

    /// For text of single bytes. The marks need no undoing, since each attempt sets them anew.
    #[inline(never)]
    pub fn run(&self, sets: &[Set], text: &[u8], mut at: usize, marks: &mut [usize]) -> Outcome {
        for stride in &self.strides {
            match stride.take(sets, text, at, marks) {
                Some(end) => at = end,
                None if stride.follows_guess => return Outcome::GuessedWrong,
                None => return Outcome::Failed,
            }
        }
        if let (Some(group), Some(place)) = (self.last_group, marks.last_mut()) {
            *place = group;
        }
        Outcome::Reached(at)
    }
}

impl Stride {
    #[inline(always)]
    fn take(&self, sets: &[Set], text: &[u8], mut at: usize, marks: &mut [usize]) -> Option<usize> {
        if self.anchor.is_some_and(|anchor| !is_at::<false>(anchor, text, at)) {
            return None;
        }
        let ahead = match text.get(at..)?.first_chunk() {
            Some(bytes) => u64::from_le_bytes(*bytes),
            None => word_of(text.get(at..at + self.length)?),
        };
        if ahead & self.mask != self.word {
            return None;
        }
        at += self.length;
        marks[self.first_mark as usize] = at;
        if let Some(Run { set, min, max, .. }) = self.run {
            let end = sets[set as usize].skip::<false>(&text[..text.len().min(at.saturating_add(limit(max)))], at);
            at = (end - at >= min as usize).then_some(end)?;
        }
        marks[self.last_mark as usize] = at;
        Some(at)
    }
}

#[inline(always)]
fn word_of(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |word, byte| word << 8 | u64::from(*byte))
}

/// Whether what follows a run can start where the run cannot go on. If not, as in `.*x`, the guess is always wrong.
fn may_end(set: &Set, following: &Guard) -> bool {
    (0..=u8::MAX).any(|byte| !set.may_start_with(byte) && following.has(byte.into()))
}
