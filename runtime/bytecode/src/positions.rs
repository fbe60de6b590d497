//! Where in the source each instruction comes from. Running code never reads this table, so it stays encoded until a
//! traceback asks.

use crate::encoding::Field;
use crate::{Malformed, Reader};

/// Lines count from 1, and columns count bytes from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

impl Position {
    /// One with no columns.
    pub fn of_line(line: u32) -> Self {
        Position { line, column: 0, end_line: line, end_column: 0 }
    }

    pub fn has_columns(self) -> bool {
        self != Position::of_line(self.line)
    }
}

/// What follows the step to a row's line, whose low bits say so.
const NOTHING: u32 = 0;
const COLUMNS: u32 = 1;
const COLUMNS_AND_END_LINE: u32 = 2;

pub fn encode(positions: impl IntoIterator<Item = Position>) -> Vec<u8> {
    let (mut out, mut last) = (Vec::new(), 0_u32);
    for position @ Position { line, column, end_line, end_column } in positions {
        let form = match end_line == line {
            _ if !position.has_columns() => NOTHING,
            true => COLUMNS,
            false => COLUMNS_AND_END_LINE,
        };
        let step = line.wrapping_sub(std::mem::replace(&mut last, line)).cast_signed();
        // The sign comes last, so that a short step either way takes one byte.
        let step = (step << 1 ^ step >> 31).cast_unsigned();
        (step.min(FAR) << 2 | form).write(&mut out);
        let rest = [(step >= FAR, step), (form > NOTHING, column), (form > NOTHING, end_column.wrapping_sub(column))];
        for (_, number) in rest.into_iter().chain([(form > COLUMNS, end_line.wrapping_sub(line))]).filter(|it| it.0) {
            number.write(&mut out);
        }
    }
    out
}

/// A step of this much or more follows as a number of its own.
const FAR: u32 = 31;

/// Ends early if the table is damaged.
pub fn decode(table: &[u8]) -> impl Iterator<Item = Position> {
    let (mut reader, mut line) = (Reader(table), 0_u32);
    let mut row = move || {
        let mut number = || u32::read(&mut reader);
        let (step, form) = number().map(|head| (head >> 2, head & 3))?;
        let step = if step == FAR { number()? } else { step };
        line = line.wrapping_add(step >> 1 ^ (step & 1).wrapping_neg());
        let (column, width) = if form > NOTHING { (number()?, number()?) } else { (0, 0) };
        let end_line = line.wrapping_add(if form > COLUMNS { number()? } else { 0 });
        Ok::<_, Malformed>(Position { line, column, end_line, end_column: column.wrapping_add(width) })
    };
    std::iter::from_fn(move || row().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_survive_encoding() {
        let rows = [[1, 0, 1, 0], [1, 4, 1, 9], [17, 40, 19, 1], [2, 0, 2, 300], [u32::MAX, 0, u32::MAX, 0], [0; 4]];
        let rows = rows.map(|[line, column, end_line, end_column]| Position { line, column, end_line, end_column });
        assert!(decode(&encode(rows)).eq(rows));
    }
}
