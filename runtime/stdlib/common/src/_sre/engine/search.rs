//! Finds the places where a match may start.

use memchr::memmem::Finder;

use super::analysis;
use super::program::{Anchor, Instruction, UNLIMITED};
use super::set::{Set, next_of};

enum Filter {
    Everywhere,
    TextStart,
    LineStart,
    Byte(u8),
    Prefix(Box<Finder<'static>>),
    /// Bit `n` of a byte's mask is set if it can be byte `n` of a match.
    Window {
        masks: Box<[u8; 256]>,
        width: usize,
    },
}

pub struct Start {
    filter: Filter,
    /// A literal that every match holds, and how far into it at most. Only where the filter is a weak one.
    literal: Option<(Box<Finder<'static>>, Option<usize>)>,
    is_text: bool,
    /// The set of an unlimited run that every match starts with. An attempt that fails has tried every end of that run,
    /// so another from inside it would fail too.
    pub leading_run: Option<u32>,
}

impl Start {
    pub fn of(instructions: &[Instruction], sets: &[Set], is_text: bool) -> Start {
        let unmarked = || instructions.iter().filter(|instruction| !matches!(instruction, Instruction::Mark(_)));
        let filter = match (unmarked().next(), unmarked().find(|first| !matches!(first, Instruction::At(_)))) {
            (Some(Instruction::At(Anchor::Start)), _) => Filter::TextStart,
            (_, Some(Instruction::Bytes(bytes))) => Filter::Prefix(Box::new(Finder::new(bytes).into_owned())),
            (Some(Instruction::At(Anchor::LineStart)), _) => Filter::LineStart,
            (_, Some(Instruction::Byte(byte))) if !byte.is_ascii_alphabetic() => Filter::Byte(*byte),
            _ => window(instructions, sets, is_text),
        };
        let reads_groups = unmarked().any(|any| matches!(any, Instruction::Repeated(..) | Instruction::IfMatched(..)));
        let leading_run = match unmarked().next() {
            Some(Instruction::Run(run)) if run.max == UNLIMITED && !reads_groups => Some(run.set),
            _ => None,
        };
        let literal = analysis::required_literal(instructions, sets, is_text)
            .filter(|_| matches!(filter, Filter::Everywhere | Filter::Window { .. }))
            .map(|(bytes, most)| (Box::new(Finder::new(bytes).into_owned()), most));
        Start { filter, literal, is_text, leading_run }
    }

    /// Skips what lies too far before the literal. `checked` is the offset after the place where that was last seen.
    #[inline(always)]
    pub fn near_literal(&self, text: &[u8], from: usize, checked: &mut usize) -> Option<usize> {
        let Some((finder, most)) = self.literal.as_ref().filter(|_| from >= *checked) else { return Some(from) };
        let place = from + finder.find(text.get(from..)?)?;
        *checked = place + 1;
        let earliest = most.map_or(from, |most| place.saturating_sub(most).max(from));
        (earliest..=place).find(|at| !self.is_text || text[*at] & 0xC0 != 0x80)
    }

    /// The first such place from an offset on.
    #[inline(always)]
    pub fn find(&self, text: &[u8], from: usize) -> Option<usize> {
        let rest = text.get(from..)?;
        let skipped = match &self.filter {
            Filter::Everywhere => 0,
            Filter::TextStart => (from == 0).then_some(0)?,
            Filter::LineStart if from == 0 || text[from - 1] == b'\n' => 0,
            Filter::LineStart => memchr::memchr(b'\n', rest)? + 1,
            Filter::Byte(byte) => Some(next_of(*byte, rest, 0)).filter(|place| *place < rest.len())?,
            Filter::Prefix(finder) => finder.find(rest)?,
            Filter::Window { masks, width: 1 } => rest.iter().position(|byte| masks[usize::from(*byte)] != 0)?,
            Filter::Window { masks, width } => {
                let (mut alive, complete) = (0u8, 1 << (width - 1));
                let completes = |byte: &u8| {
                    alive = (alive << 1 | 1) & masks[usize::from(*byte)];
                    alive & complete != 0
                };
                rest.iter().position(completes)? + 1 - width
            }
        };
        Some(from + skipped)
    }
}

fn window(instructions: &[Instruction], sets: &[Set], is_text: bool) -> Filter {
    let leading = analysis::leading_bytes(instructions, sets, is_text, u8::BITS as usize);
    let mask = |byte| {
        let mask = leading.iter().rev().fold(0, |mask, guard| mask << 1 | u8::from(guard.has(byte)));
        // No match starts inside a character.
        if is_text && byte & 0xC0 == 0x80 { mask & !1 } else { mask }
    };
    match leading.len() {
        0 => Filter::Everywhere,
        width => Filter::Window { masks: Box::new(std::array::from_fn(mask)), width },
    }
}
