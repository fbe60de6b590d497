//! Indentation, joined lines and the end of the text.

use super::{Halt, Kind, Lexer, Scan};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Stage};

const MAX_INDENTS: usize = 99;

/// Indentation is measured twice, and the two measures must agree on how lines compare.
#[derive(Clone, Copy, Default)]
pub(super) struct Width {
    /// A tab goes to the next multiple of 8.
    columns: usize,
    characters: usize,
}

pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\x0c')
}

fn error(kind: DiagnosticKind, message: &str, at: usize) -> Diagnostic {
    Diagnostic::new(kind, message, at..at).in_stage(Stage::Grammar)
}

impl Lexer<'_> {
    /// Takes a backslash and the newline after it.
    pub(super) fn continuation(&mut self) -> Scan<()> {
        self.at += 1;
        if !self.eat_newline() {
            let message = "unexpected character after line continuation character";
            return Err(Halt::Layout(error(DiagnosticKind::Syntax, message, self.at)));
        }
        if self.is_at_end()? { Err(self.unfinished()) } else { Ok(()) }
    }

    fn unfinished(&self) -> Halt {
        let at_end = || error(DiagnosticKind::Syntax, "unexpected EOF while parsing", self.at);
        Halt::Unfinished(self.never_closed().unwrap_or_else(at_end))
    }

    pub(super) fn end(&mut self) -> Scan<Kind> {
        if !self.open.is_empty() {
            Err(self.unfinished())
        } else if std::mem::take(&mut self.is_in_line) {
            Ok(Kind::Newline)
        } else {
            Ok(if self.indents.pop().is_some() { Kind::Dedent } else { Kind::EndOfText })
        }
    }

    /// A backslash joins lines, but the first one that is indented at all sets the level.
    fn width(&mut self) -> Scan<Width> {
        let (mut width, mut fixed) = (Width::default(), None);
        loop {
            let Width { columns, characters } = width;
            width = match self.rest().first() {
                Some(b' ') => Width { columns: columns + 1, characters: characters + 1 },
                Some(b'\t') => Width { columns: columns / 8 * 8 + 8, characters: characters + 1 },
                Some(b'\x0c') => Width::default(),
                Some(b'\\') => {
                    fixed = fixed.or((columns > 0).then_some(Width { columns, characters: columns }));
                    self.continuation()?;
                    continue;
                }
                _ => return Ok(fixed.unwrap_or(width)),
            };
            self.at += 1;
        }
    }

    /// Takes the blanks that start a line, and tells whether they begin a block.
    pub(super) fn indentation(&mut self) -> Scan<bool> {
        let width = self.width()?;
        if matches!(self.rest(), [] | [b'#' | b'\r' | b'\n', ..]) {
            return Ok(false);
        }
        self.is_in_line = true;
        self.start += self.taken().rfind('\n').map_or(0, |newline| newline + 1);
        self.dedents = self.indents.iter().rev().take_while(|level| level.columns > width.columns).count();
        self.indents.truncate(self.indents.len() - self.dedents);
        let level = self.indents.last().copied().unwrap_or_default();
        let is_deeper = level.columns < width.columns;
        Err(Halt::Layout(if is_deeper && self.dedents > 0 {
            self.eat_while(|byte| byte != b'\n');
            error(DiagnosticKind::Indentation, "unindent does not match any outer indentation level", self.at)
        } else if is_deeper && self.indents.len() == MAX_INDENTS {
            error(DiagnosticKind::Indentation, "too many levels of indentation", self.start)
        } else if level.columns.cmp(&width.columns) != level.characters.cmp(&width.characters) {
            error(DiagnosticKind::Tab, "inconsistent use of tabs and spaces in indentation", self.start)
                .with_hint("Python 2 took a tab for 8 spaces; in Python 3, indent with only one or the other")
        } else {
            self.indents.extend(is_deeper.then_some(width));
            return Ok(is_deeper);
        }))
    }
}
