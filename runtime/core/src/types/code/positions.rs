//! Where in the source a frame is, and the tables by which Python finds that out.
//!
//! Offsets count two for each instruction, as CPython's do. Zero stands for the call itself, before the first.

use ophid_bytecode::Position;
use ophid_bytecode::positions::{self, Place, Role, Row};

pub(super) use self::members::MEMBERS;
use super::{Code, CodeKind};
use crate::prelude::*;

const INSTRUCTION_SIZE: usize = 2;

/// A line, and enough to find the columns if anything asks.
#[derive(Clone, Copy)]
pub struct Spot {
    pub line: u32,
    within: Within,
}

#[derive(Clone, Copy)]
enum Within {
    Offset(i32),
    /// As [`Place::nth`].
    Nth(u32),
}

impl Spot {
    pub fn on_line(line: u32) -> Spot {
        Spot::at_offset(line, -1)
    }

    pub fn at_offset(line: u32, offset: i32) -> Spot {
        Spot { line, within: Within::Offset(offset) }
    }

    pub fn start_of(code: &Code) -> Spot {
        Spot::at_offset(code.first_line, 0)
    }

    pub fn of_instruction(line: u32, index: usize) -> Spot {
        Spot::at_offset(line, Spot::offset(index))
    }

    pub fn offset(instruction: usize) -> i32 {
        ((instruction + 1) * INSTRUCTION_SIZE) as i32
    }

    /// For a compiled frame.
    pub(crate) fn place(self) -> Place {
        Place::new(self.line, if let Within::Nth(nth) = self.within { nth } else { 0 })
    }
}

impl From<Place> for Spot {
    fn from(place: Place) -> Spot {
        Spot { line: place.line(), within: Within::Nth(place.nth()) }
    }
}

impl Code {
    /// One for each offset.
    fn rows(&self) -> impl Iterator<Item = Row> {
        let line = if self.kind == CodeKind::Module { 0 } else { self.first_line };
        let start = Row { position: Position::of_line(line), role: Role::Plain };
        let table = self.header().and_then(|header| header.positions().ok()).unwrap_or_default();
        std::iter::once(start).chain(positions::decode(table))
    }

    /// `f_lasti` and `tb_lasti`. It is -1 where compiled code is at no instruction in particular.
    pub fn offset_of(&self, Spot { line, within }: Spot) -> i32 {
        let nth = match within {
            Within::Offset(offset) => return offset,
            Within::Nth(nth) => nth as usize,
        };
        let mut rows = self.rows().map(|row| row.position).enumerate().filter(|(_, position)| position.line == line);
        let found = match nth.checked_sub(1) {
            Some(index) => positions::distinct(rows).get(index).copied(),
            None => rows.find(|(_, position)| !position.has_columns()),
        };
        found.map_or(-1, |(index, _)| (index * INSTRUCTION_SIZE) as i32)
    }

    /// `None` unless it has columns.
    pub(crate) fn position_of(&self, spot: Spot) -> Option<Position> {
        let index = usize::try_from(self.offset_of(spot)).ok()? / INSTRUCTION_SIZE;
        Some(self.rows().nth(index)?.position).filter(|position| position.has_columns())
    }
}

#[builtins("code")]
mod members {
    use super::*;

    /// Iterates over `(start, end, line)` for each run of instructions on one line, or on none.
    #[def("co_lines(self, /)")]
    fn lines(this: &Obj<Code>) -> PyResult {
        let lines = Vec::from_iter(this.rows().map(|row| (row.role != Role::Silent).then_some(row.position.line)));
        let mut end = 0;
        let range = |run: &[Option<u32>]| {
            let start = end;
            end += run.len() * INSTRUCTION_SIZE;
            Value::from((start, end, run[0].map_or(Value::NONE, Value::from)))
        };
        ops::iter(&lines.chunk_by(Option::eq).map(range).collect::<Vec<_>>().into())
    }

    /// Iterates over `(line, end_line, column, end_column)` for each instruction. One that cannot fail has no columns.
    #[def("co_positions(self, /)")]
    fn positions(this: &Obj<Code>) -> PyResult {
        let tuple = |Row { position, .. }: Row| {
            let column = |column: u32| if position.has_columns() { column.into() } else { Value::NONE };
            let parts =
                [position.line.into(), position.end_line.into(), column(position.column), column(position.end_column)];
            Value::from(Tuple::of(parts))
        };
        ops::iter(&this.rows().map(tuple).collect::<Vec<_>>().into())
    }
}
