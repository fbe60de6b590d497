//! Brackets and indentation, which CPython checks before it looks at the grammar.

use ruff_python_ast::token::{Token, TokenKind};
use ruff_text_size::Ranged;

use super::{is_significant, nesting};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Result};
use crate::parse::Source;

const MAX_BRACKETS: usize = 200;
const MAX_INDENTS: usize = 100;

pub(super) fn check(source: &Source) -> Result<()> {
    let mut open: Vec<&Token> = Vec::new();
    let mut indents = Indents(vec![Width::default()]);
    let mut line_start = Some(0);
    for token in source.tokens() {
        match token.kind() {
            TokenKind::Newline if open.is_empty() => line_start = Some(token.end().to_usize()),
            TokenKind::NonLogicalNewline => line_start = line_start.and(Some(token.end().to_usize())),
            _ => {}
        }
        if !is_significant(token) {
            continue;
        }
        if let Some(start) = line_start.take() {
            indents.line(source.text, start)?;
        }
        match nesting(token) {
            1 if open.len() == MAX_BRACKETS => return Err(Diagnostic::syntax("too many nested parentheses", token)),
            1 => open.push(token),
            -1 => close(source, open.pop(), token)?,
            // After a broken string, nothing is known about the brackets that follow.
            _ if token.kind() == TokenKind::Unknown => return Ok(()),
            _ => {}
        }
    }
    match open.last() {
        Some(&bracket) => Err(Diagnostic::syntax(format!("'{}' was never closed", source.slice(bracket)), bracket)),
        None => Ok(()),
    }
}

fn close(source: &Source, opening: Option<&Token>, closing: &Token) -> Result<()> {
    let right = source.slice(closing);
    let Some(opening) = opening else { return Err(Diagnostic::syntax(format!("unmatched '{right}'"), closing)) };
    let left = source.slice(opening);
    if matches!((left, right), ("(", ")") | ("[", "]") | ("{", "}")) {
        return Ok(());
    }
    let line = source.line(opening);
    let place = if line == source.line(closing) { String::new() } else { format!(" on line {line}") };
    let message = format!("closing parenthesis '{right}' does not match opening parenthesis '{left}'{place}");
    Err(Diagnostic::syntax(message, closing))
}

/// Indentation is measured twice, and the two measures must agree on how lines compare.
#[derive(Clone, Copy, Default)]
struct Width {
    /// A tab goes to the next multiple of 8.
    columns: usize,
    characters: usize,
}

struct Indents(Vec<Width>);

impl Indents {
    fn line(&mut self, text: &str, start: usize) -> Result<()> {
        // A backslash joins lines, but the first one that is indented at all sets the level.
        let start = text.len() - text[start..].trim_start_matches("\\\n").len();
        let end = text.len() - text[start..].trim_start_matches([' ', '\t', '\x0c']).len();
        let width = text[start..end].bytes().fold(Width::default(), |width, byte| match byte {
            b'\t' => Width { columns: width.columns / 8 * 8 + 8, characters: width.characters + 1 },
            b' ' => Width { columns: width.columns + 1, characters: width.characters + 1 },
            _ => Width::default(),
        });
        let error = |kind, message| Diagnostic::new(kind, message, start..end);

        let depth = self.0.len();
        self.0.retain(|level| level.columns <= width.columns);
        let level = self.0.last().copied().unwrap_or_default();
        if level.columns < width.columns && self.0.len() < depth {
            return Err(error(DiagnosticKind::Indentation, "unindent does not match any outer indentation level"));
        }
        if level.columns.cmp(&width.columns) != level.characters.cmp(&width.characters) {
            return Err(error(DiagnosticKind::Tab, "inconsistent use of tabs and spaces in indentation")
                .with_hint("Python 2 took a tab for 8 spaces; in Python 3, indent with only one or the other"));
        }
        if level.columns < width.columns {
            if depth == MAX_INDENTS {
                return Err(error(DiagnosticKind::Indentation, "too many levels of indentation"));
            }
            self.0.push(width);
        }
        Ok(())
    }
}
