//! A pattern in the form that the matcher runs.

use super::code::Fold;
use super::opening::Opening;
use super::search::Start;
use super::set::Set;

/// The position of an instruction.
pub type Label = u32;
pub type Register = u32;

/// The `max` of a repetition that has no limit.
pub const UNLIMITED: u32 = u32::MAX;

/// Stands for the end of the text where a byte is expected.
pub const END: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    Start,
    LineStart,
    End,
    /// Also before a newline that is the last character.
    LastLineEnd,
    LineEnd,
    Boundary {
        is_unicode: bool,
        is_wanted: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Greed {
    Greedy,
    Lazy,
    Possessive,
}

/// A repetition of one character.
#[derive(Clone, Copy)]
pub struct Run {
    pub set: u32,
    pub min: u32,
    pub max: u32,
    pub greed: Greed,
}

#[repr(u8)]
pub enum Instruction {
    Fail,
    Accept,
    Byte(u8),
    Bytes(Vec<u8>),
    Set(u32),
    Run(Run),
    At(Anchor),
    /// The start of a group, in an even register, or its end, in the next.
    Mark(Register),
    /// The text of the group that starts in this register.
    Repeated(Register, Fold),
    /// Goes on if the group has matched, and otherwise jumps.
    IfMatched(Register, Label),
    Jump(Label),
    /// Tries the first, and the second if that fails.
    Split(Label, Label),
    /// Comes before a chain of splits, and jumps to the first of them that the next byte leaves a chance.
    Dispatch(Box<[Label; END + 1]>),
    /// Starts a loop, which keeps its count in this register and the position of its last optional round in the next.
    Reset(Register),
    /// Decides about another round. An optional one starts at the `Again` that follows, and a required one after that.
    Loop {
        counter: Register,
        min: u32,
        max: u32,
        is_greedy: bool,
        exit: Label,
    },
    Again(Register),
    /// Notes the number of open choices in this register, and the position in the next.
    Save(Register),
    /// Gives up the choices made since the `Save`.
    Cut(Register),
    /// Returns to the position of the `Save`.
    Rewind(Register),
    /// Steps back over this many characters.
    Back(u32),
}

/// A set of bytes, which may also hold [`END`].
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Guard([u64; 5]);

impl Guard {
    pub const ALL: Guard = Guard([u64::MAX; 5]);

    pub fn of(bytes: impl IntoIterator<Item = usize>) -> Guard {
        let mut guard = Guard::default();
        bytes.into_iter().for_each(|byte| guard.0[byte / 64] |= 1 << (byte % 64));
        guard
    }

    #[inline(always)]
    pub fn has(&self, byte: usize) -> bool {
        self.0[byte / 64] >> (byte % 64) & 1 == 1
    }

    /// Whether it holds what comes at this offset.
    #[inline(always)]
    pub fn admits(&self, text: &[u8], at: usize) -> bool {
        self.has(next_byte(text, at))
    }

    pub fn or(self, other: Guard) -> Guard {
        Guard(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    pub fn and(self, other: Guard) -> Guard {
        Guard(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

#[inline(always)]
pub fn next_byte(text: &[u8], at: usize) -> usize {
    text.get(at).map_or(END, |byte| usize::from(*byte))
}

pub struct Program {
    pub(super) instructions: Vec<Instruction>,
    /// For each instruction, the next bytes with which it is worth going there.
    pub(super) guards: Vec<Guard>,
    pub(super) sets: Vec<Set>,
    /// The first registers are the starts and ends of the groups, from group 0. This one follows them, and holds the
    /// number of the group that was closed last.
    pub(super) last_group: Register,
    pub(super) registers: Register,
    pub(super) opening: Opening,
    /// No match is shorter.
    pub(super) min_length: usize,
    pub(super) start: Start,
}
