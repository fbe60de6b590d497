//! Numbers the positions on each line as the runtime does, so that one word in a frame leads to an instruction of the
//! function's bytecode, and so to the columns for a traceback.

use std::collections::{BTreeMap, HashMap};

use ophid_bytecode::Position;
use ophid_bytecode::positions::{self, Place};

#[derive(Clone, Debug, Default)]
pub struct Places(HashMap<Position, u32>);

impl Places {
    /// From the position of each instruction.
    pub(crate) fn new(all: &[Position]) -> Places {
        let mut lines: BTreeMap<u32, Vec<(usize, Position)>> = BTreeMap::new();
        all.iter().copied().enumerate().for_each(|row| lines.entry(row.1.line).or_default().push(row));
        let numbered = |rows: Vec<_>| positions::distinct(rows.into_iter()).into_iter().map(|(_, at)| at).zip(1..);
        Places(lines.into_values().flat_map(numbered).collect())
    }

    pub fn of(&self, at: Position) -> Place {
        Place::new(at.line, self.0.get(&at).copied().unwrap_or(0))
    }
}
