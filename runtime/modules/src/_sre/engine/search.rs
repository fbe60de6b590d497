//! Finds the places where a match may start.

use memchr::memmem::Finder;

use super::analysis;
use super::program::{Anchor, Instruction, UNLIMITED};
use super::set::Set;

enum Filter {
    Everywhere,
    TextStart,
    LineStart,
    Prefix(Box<Finder<'static>>),
    /// Bit `n` of a byte's mask is set if it can be byte `n` of a match.
    Window {
        masks: Box<[u8; 256]>,
        width: usize,
    },
}

pub struct Start {
    filter: Filter,
    /// The set of an unlimited run that every match starts with. An attempt that fails has tried every end of that run,
    /// so another from inside it would fail too.
    pub leading_run: Option<u32>,
}

impl Start {
    pub fn of(instructions: &[Instruction], sets: &[Set], is_text: bool) -> Start {
        let unmarked = || instructions.iter().filter(|instruction| !matches!(instruction, Instruction::Mark(_)));
        let prefix = |bytes: &[u8]| Filter::Prefix(Box::new(Finder::new(bytes).into_owned()));
        let filter = match (unmarked().next(), unmarked().find(|first| !matches!(first, Instruction::At(_)))) {
            (Some(Instruction::At(Anchor::Start)), _) => Filter::TextStart,
            (_, Some(Instruction::Bytes(bytes))) => prefix(bytes),
            (Some(Instruction::At(Anchor::LineStart)), _) => Filter::LineStart,
            (_, Some(Instruction::Byte(byte))) if !byte.is_ascii_alphabetic() => prefix(&[*byte]),
            _ => window(instructions, sets, is_text),
        };
        let reads_groups = unmarked().any(|any| matches!(any, Instruction::Repeated(..) | Instruction::IfMatched(..)));
        let leading_run = match unmarked().next() {
            Some(Instruction::Run(run)) if run.max == UNLIMITED && !reads_groups => Some(run.set),
            _ => None,
        };
        Start { filter, leading_run }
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
