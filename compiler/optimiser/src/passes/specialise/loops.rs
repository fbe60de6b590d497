//! `for` over a range, a list or an `enumerate`.

use super::values::Known;
use super::{Done, Specialiser};
use crate::mir::{Op, Operand, Operation, Symbol};
use crate::types::Kinds;

/// What a loop is known to go through.
#[derive(Clone, Copy)]
pub enum Source {
    Range,
    List,
    CountedList,
    Counted,
}

fn depth(operation: &Operation) -> Option<u32> {
    if let Operand::Symbol(Symbol::Loop(depth)) = operation.operands[0] { Some(depth) } else { None }
}

impl Specialiser<'_> {
    pub(super) fn begin(&mut self, old: &Operation) -> Done {
        let (depth, iterable) = (depth(old)?, &old.operands[1]);
        self.sources.remove(&depth);
        let takes_one = old.op == Op::Begin && !iterable.value().is_some_and(|value| self.demand.is_paired(value));
        let (source, op, operands) = match self.known(iterable) {
            Known::Range(bounds) => (Source::Range, Op::BeginRange, bounds.into()),
            Known::Enumerate { iterable, is_list: true, start } if self.is_lendable(&iterable) => {
                (Source::CountedList, Op::BeginCountingList, vec![iterable, start])
            }
            Known::Enumerate { iterable, start, .. } => (Source::Counted, Op::BeginCounting, vec![iterable, start]),
            _ if takes_one && self.guess(iterable).kinds.is_only(Kinds::LIST) => {
                (Source::List, Op::BeginList, vec![self.lent(iterable)?])
            }
            _ => return None,
        };
        self.sources.insert(depth, source);
        self.replace(old, op, [vec![old.operands[0].clone()], operands].concat())
    }

    pub(super) fn next(&mut self, old: &Operation) -> Done {
        let op = match self.sources.get(&depth(old)?)? {
            Source::Range => Op::NextInt,
            Source::List => Op::NextItem,
            Source::CountedList => Op::NextCountedItem,
            Source::Counted => Op::NextCounted,
        };
        self.replace(old, op, old.operands.clone())
    }
}
