//! The bytecode of a compiled function, and what the evaluator needs in order to finish a call of that.

use crate::encoding::{self, Field, record};
use crate::{Malformed, Reader, Reg};

#[derive(Clone, Debug, PartialEq)]
pub struct Fallback<'a> {
    /// The function's own, encoded. Its children are empty, since they stay compiled.
    pub header: &'a [u8],
    pub registers: u16,
    /// By their numbers.
    pub exits: Vec<Exit>,
    pub handovers: Vec<Handover>,
}

record!(Fallback<'a> { header, registers, exits, handovers });

/// An exit that compiled code takes when it finds that it is being traced: after a call, whose result is the exit's
/// one operand, or at the start of a round of a loop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Handover {
    /// A [`Place`](crate::positions::Place). That of a loop is its line alone.
    pub place: u32,
    pub exit: u32,
}

record!(Handover { place, exit });

/// Where a side exit leads. Each variable goes to the register with its own number.
#[derive(Clone, Debug, PartialEq)]
pub struct Exit {
    pub instruction: u32,
    /// For the operands that the guard hands over, in their order. One that is [not needed](Exit::DISCARD) is dropped.
    pub operands: Vec<Reg>,
    pub slots: Vec<SlotMove>,
    pub loops: Vec<LoopMove>,
}

impl Exit {
    pub const DISCARD: Reg = Reg(u16::MAX);
}

record!(Exit { instruction, operands, slots, loops });

/// For what a statement holds in a slot that is no variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SlotMove {
    pub from: u16,
    pub to: Reg,
}

record!(SlotMove { from, to });

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LoopMove {
    pub number: u16,
    pub source: Reg,
    pub index: Reg,
}

record!(LoopMove { number, source, index });

impl<'a> Fallback<'a> {
    pub fn encode(&self) -> Vec<u8> {
        encoding::encode(self)
    }

    /// Reads only the [header](Self::header).
    pub fn header_in(bytes: &'a [u8]) -> Result<&'a [u8], Malformed> {
        Field::read(&mut Reader(bytes))
    }

    /// Reads one from the start of the bytes.
    pub fn decode(bytes: &'a [u8]) -> Result<Self, Malformed> {
        Field::read(&mut Reader(bytes))
    }
}
