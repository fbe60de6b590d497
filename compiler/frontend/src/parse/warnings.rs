//! Escapes that mean nothing, and numbers that run into a keyword.

use ruff_python_ast::token::{Token, TokenKind};
use ruff_text_size::Ranged;

use super::Source;
use crate::lexer::base_of;
use crate::{Diagnostic, DiagnosticKind, Stage};

pub(crate) fn in_tokens(source: &Source) -> Vec<Diagnostic> {
    let warning = |token: &Token| match token.kind() {
        TokenKind::String | TokenKind::FStringMiddle | TokenKind::TStringMiddle => invalid_escape(source, token),
        TokenKind::Int | TokenKind::Float | TokenKind::Complex => {
            let after = &source.text[token.end().to_usize()..];
            let is_keyword =
                ["and", "else", "for", "if", "in", "is", "not", "or"].iter().any(|word| after.starts_with(word));
            let base = if token.kind() == TokenKind::Complex {
                "imaginary"
            } else {
                base_of(source.slice(token).as_bytes()).1
            };
            let last = token.end().to_usize() - 1;
            is_keyword.then(|| Diagnostic::new(DiagnosticKind::Syntax, format!("invalid {base} literal"), last..last))
        }
        _ => None,
    };
    source.tokens().iter().filter_map(warning).map(|warning| warning.in_stage(Stage::Grammar)).collect()
}

/// The first one in a literal.
fn invalid_escape(source: &Source, token: &Token) -> Option<Diagnostic> {
    let flags = token.string_flags().filter(|flags| !flags.is_raw_string())?;
    let (mut at, end) = (token.start().to_usize(), token.end().to_usize());
    while let Some(distance) = source.text.get(at..end)?.find('\\') {
        let start = at + distance;
        let after = &source.text[start + 1..];
        let next = after.chars().next()?;
        at = start + 1 + next.len_utf8();
        let (escape, kind) = match (next, after.as_bytes()) {
            (_, [b'4'..=b'7', b'0'..=b'7', b'0'..=b'7', ..]) => (&after[..3], "octal escape"),
            ('\n' | '\\' | '\'' | '"' | 'a' | 'b' | 'f' | 'n' | 'r' | 't' | 'v' | 'x' | '0'..='7', _) => continue,
            ('N' | 'u' | 'U', _) if !flags.is_byte_string() => continue,
            _ if !next.is_ascii() => continue,
            _ => (&after[..1], "escape"),
        };
        let message = format!(
            "\"\\{escape}\" is an invalid {kind} sequence. Such sequences will not work in the future. \
             Did you mean \"\\\\{escape}\"? A raw string is also an option."
        );
        return Some(Diagnostic::new(DiagnosticKind::Syntax, message, start..at));
    }
    None
}
