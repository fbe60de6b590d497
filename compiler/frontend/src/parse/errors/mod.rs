//! Picks the error to report for a text that does not parse, and words it as CPython does.

mod layout;
mod literals;
mod python2;
mod targets;
mod wording;

use ruff_python_ast::token::{Token, TokenKind};
use ruff_text_size::{Ranged, TextSize};

use super::Source;
use crate::diagnostic::{Diagnostic, Result};
pub(crate) use literals::malformed_number;

pub(super) fn check(source: &Source) -> Result<()> {
    let parser = source.errors().iter().min_by_key(|error| error.start());
    let newer = source.newer_syntax().iter().min_by_key(|error| error.start());
    let start = parser.map(Ranged::start).into_iter().chain(newer.map(Ranged::start)).min();
    let layout = layout::check(source).err();
    let Some(start) = start else { return layout.map_or(Ok(()), Err) };

    // The cause of an error is often a bad token on its line, or a bracket further up.
    let line_end = start.to_usize() + source.text[start.to_usize()..].find('\n').unwrap_or(source.text.len());
    let lexical = [layout, literals::first_error(source)].into_iter().flatten();
    let cause = lexical.filter(|error| error.span.start <= line_end).min_by_key(|error| error.span.start);
    let error = cause
        .or_else(|| newer.filter(|error| error.start() == start).map(wording::newer_syntax))
        .or_else(|| parser.map(|error| wording::parser_error(source, error)));
    error.map_or(Ok(()), |error| Err(python2::explain(source, error)))
}

/// The tokens of the logical line around an offset, without comments and layout.
fn logical_line(source: &Source, offset: TextSize) -> Vec<Token> {
    let (before, after) = source.tokens_around(offset);
    let in_line = |token: &&Token| token.kind() != TokenKind::Newline;
    let start = before.len() - before.iter().rev().take_while(in_line).count();
    before[start..].iter().chain(after.iter().take_while(in_line)).copied().filter(is_significant).collect()
}

fn is_significant(token: &Token) -> bool {
    use TokenKind::*;
    !matches!(token.kind(), Comment | NonLogicalNewline | Newline | Indent | Dedent) && !token.range().is_empty()
}

/// What the token adds to the depth of brackets.
fn nesting(token: &Token) -> isize {
    match token.kind() {
        TokenKind::Lpar | TokenKind::Lsqb | TokenKind::Lbrace => 1,
        TokenKind::Rpar | TokenKind::Rsqb | TokenKind::Rbrace => -1,
        _ => 0,
    }
}

/// The positions of the tokens that stand outside any bracket.
fn outside_brackets(tokens: &[Token]) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    (0..tokens.len()).filter(move |&index| {
        depth += nesting(&tokens[index]);
        depth == 0
    })
}

fn offset(error: &Diagnostic) -> TextSize {
    TextSize::new(error.span.start as u32)
}
