//! Where in the source each instruction comes from. Running code never reads this table, so it stays encoded until a
//! traceback or a tracer asks.

use crate::encoding::{Field, Malformed, Reader};

/// Lines count from 1, and columns count bytes from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

impl Position {
    /// One with no columns.
    pub const fn of_line(line: u32) -> Self {
        Position { line, column: 0, end_line: line, end_column: 0 }
    }

    pub fn has_columns(self) -> bool {
        self != Position::of_line(self.line)
    }
}

/// What a tracer makes of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The compiler's own: running it is no step onto its line. It has no columns.
    Silent,
    Plain,
    /// The first of a statement, to which a debugger may jump.
    Statement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    pub position: Position,
    pub role: Role,
}

/// What follows the step to a row's line, whose low bits say so.
const NOTHING: u32 = 0;
const COLUMNS: u32 = 1;
const COLUMNS_AND_END_LINE: u32 = 2;
const SILENT: u32 = 3;
const STARTS_STATEMENT: u32 = 4;

/// A step of this much or more follows as a number of its own.
const FAR: u32 = 15;

pub fn encode(rows: impl IntoIterator<Item = Row>) -> Vec<u8> {
    let (mut out, mut last) = (Vec::new(), 0_u32);
    for Row { position: position @ Position { line, column, end_line, end_column }, role } in rows {
        let form = match end_line == line {
            _ if role == Role::Silent => SILENT,
            _ if !position.has_columns() => NOTHING,
            true => COLUMNS,
            false => COLUMNS_AND_END_LINE,
        };
        let step = line.wrapping_sub(std::mem::replace(&mut last, line)).cast_signed();
        // The sign comes last, so that a short step either way takes one byte.
        let step = (step << 1 ^ step >> 31).cast_unsigned();
        (step.min(FAR) << 3 | if role == Role::Statement { STARTS_STATEMENT } else { 0 } | form).write(&mut out);
        let has_columns = matches!(form, COLUMNS | COLUMNS_AND_END_LINE);
        let rest = [
            (step >= FAR, step),
            (has_columns, column),
            (has_columns, end_column.wrapping_sub(column)),
            (form == COLUMNS_AND_END_LINE, end_line.wrapping_sub(line)),
        ];
        rest.into_iter().filter(|(is_there, _)| *is_there).for_each(|(_, number)| number.write(&mut out));
    }
    out
}

/// Ends early if the table is damaged.
pub fn decode(table: &[u8]) -> impl Iterator<Item = Row> {
    let (mut reader, mut line) = (Reader(table), 0_u32);
    let mut row = move || {
        let mut number = || u32::read(&mut reader);
        let head = number()?;
        let (step, form) = (if head >> 3 == FAR { number()? } else { head >> 3 }, head & 3);
        line = line.wrapping_add(step >> 1 ^ (step & 1).wrapping_neg());
        let (column, width) = if let COLUMNS | COLUMNS_AND_END_LINE = form { (number()?, number()?) } else { (0, 0) };
        let end_line = line.wrapping_add(if form == COLUMNS_AND_END_LINE { number()? } else { 0 });
        let role = match form {
            SILENT => Role::Silent,
            _ if head & STARTS_STATEMENT != 0 => Role::Statement,
            _ => Role::Plain,
        };
        Ok::<_, Malformed>(Row {
            position: Position { line, column, end_line, end_column: column.wrapping_add(width) },
            role,
        })
    };
    std::iter::from_fn(move || row().ok())
}

/// Where compiled code is, in one word: a line, and which of the [`distinct`] positions on it, counted from one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place(pub u32);

impl Place {
    const NTH_BITS: u32 = 10;
    pub const MOST_ON_A_LINE: usize = (1 << Place::NTH_BITS) - 1;

    /// With an `nth` of zero it is anywhere on the line.
    #[inline(always)]
    pub const fn new(line: u32, nth: u32) -> Place {
        Place(line << Place::NTH_BITS | nth)
    }

    pub fn line(self) -> u32 {
        self.0 >> Place::NTH_BITS
    }

    pub fn nth(self) -> u32 {
        self.0 & Place::MOST_ON_A_LINE as u32
    }
}

/// Of the rows of one line, each with the number of its instruction: the first with each position that has columns.
pub fn distinct(rows: impl Iterator<Item = (usize, Position)>) -> Vec<(usize, Position)> {
    let mut found: Vec<(usize, Position)> = Vec::new();
    for (index, position) in rows.filter(|(_, position)| position.has_columns()) {
        if found.len() < Place::MOST_ON_A_LINE && found.iter().all(|(_, known)| *known != position) {
            found.push((index, position));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_survive_encoding() {
        let rows = [[1, 0, 1, 0], [1, 4, 1, 9], [17, 40, 19, 1], [2, 0, 2, 300], [u32::MAX, 0, u32::MAX, 0], [0; 4]];
        let roles = [Role::Silent, Role::Statement, Role::Plain, Role::Plain, Role::Statement, Role::Plain];
        let row = |([line, column, end_line, end_column], role): ([u32; 4], _)| Row {
            position: Position { line, column, end_line, end_column },
            role,
        };
        let rows = Vec::from_iter(rows.into_iter().zip(roles).map(row));
        assert!(decode(&encode(rows.clone())).eq(rows));
    }
}
