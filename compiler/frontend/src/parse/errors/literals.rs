//! Malformed numbers and strings, and characters that belong to no token.

use ruff_python_ast::token::{Token, TokenKind};
use ruff_python_parser::{InterpolatedStringErrorType as InString, LexicalErrorType, ParseError, ParseErrorType};
use ruff_text_size::{Ranged, TextRange};

use crate::diagnostic::Diagnostic;
use crate::parse::Source;
use crate::repr::is_printable;

/// CPython lets these follow a number without a space.
const KEYWORDS_AFTER_NUMBER: &[&str] = &["and", "else", "for", "if", "in", "is", "not", "or"];

pub(super) fn first_error(source: &Source) -> Option<Diagnostic> {
    let from_lexer = source.errors().iter().find_map(|error| lexer_error(source, error));
    let from_tokens = source.tokens().iter().find_map(|token| token_error(source, token));
    [from_tokens, from_lexer].into_iter().flatten().min_by_key(|error| error.span.start)
}

fn token_error(source: &Source, token: &Token) -> Option<Diagnostic> {
    let (text, after) = (source.slice(token), &source.text[token.end().to_usize()..]);
    let is_number = text.trim_start_matches('.').starts_with(|c: char| c.is_ascii_digit());
    let message = match token.kind() {
        TokenKind::Name if after.starts_with(['"', '\'']) => incompatible_prefixes(text)?,
        TokenKind::Int | TokenKind::Float | TokenKind::Complex => {
            let runs_on = after.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '_');
            (runs_on && !KEYWORDS_AFTER_NUMBER.iter().any(|word| after.starts_with(word)))
                .then(|| malformed_number(text, after))?
        }
        TokenKind::Unknown if is_number => malformed_number(text, after),
        _ => return None,
    };
    Some(Diagnostic::syntax(message, token))
}

fn incompatible_prefixes(prefix: &str) -> Option<String> {
    let prefix = prefix.to_ascii_lowercase();
    if !prefix.chars().all(|letter| "bfrtu".contains(letter) && prefix.matches(letter).count() == 1) {
        return None;
    }
    let pairs = [['u', 'b'], ['u', 'r'], ['u', 'f'], ['u', 't'], ['b', 'f'], ['b', 't'], ['f', 't']];
    let [first, second] = pairs.into_iter().find(|pair| pair.iter().all(|&letter| prefix.contains(letter)))?;
    Some(format!("'{first}' and '{second}' prefixes are incompatible"))
}

pub(crate) fn malformed_number(text: &str, after: &str) -> String {
    let text = text.to_ascii_lowercase();
    let base = match text.get(..2) {
        Some("0x") => "hexadecimal",
        Some("0o") => "octal",
        Some("0b") => "binary",
        _ if text.ends_with('j') => "imaginary",
        _ if has_leading_zero(&text) => {
            return "leading zeros in decimal integer literals are not permitted; use an 0o prefix for octal integers"
                .to_owned();
        }
        _ => "decimal",
    };
    match after.trim_start_matches('_').chars().next() {
        Some(digit @ '0'..='9') if matches!(base, "octal" | "binary") => {
            format!("invalid digit '{digit}' in {base} literal")
        }
        _ => format!("invalid {base} literal"),
    }
}

pub(super) fn has_leading_zero(text: &str) -> bool {
    let is_integer = text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'_');
    is_integer && text.starts_with('0') && !text.trim_matches(['0', '_']).is_empty()
}

fn lexer_error(source: &Source, error: &ParseError) -> Option<Diagnostic> {
    let ParseErrorType::Lexical(kind) = &error.error else { return None };
    let message = match kind {
        LexicalErrorType::UnclosedStringError => return Some(unterminated(source, "", error.range())),
        LexicalErrorType::FStringError(InString::UnterminatedString | InString::UnterminatedTripleQuotedString) => {
            return unterminated_with_fields(source, "f-", TokenKind::FStringStart, error);
        }
        LexicalErrorType::TStringError(InString::UnterminatedString | InString::UnterminatedTripleQuotedString) => {
            return unterminated_with_fields(source, "t-", TokenKind::TStringStart, error);
        }
        LexicalErrorType::UnrecognizedToken { tok } if tok.is_ascii_graphic() => "invalid syntax".to_owned(),
        LexicalErrorType::UnrecognizedToken { tok } if is_printable(*tok) => {
            format!("invalid character '{tok}' (U+{:04X})", u32::from(*tok))
        }
        LexicalErrorType::UnrecognizedToken { tok } => {
            format!("invalid non-printable character U+{:04X}", u32::from(*tok))
        }
        LexicalErrorType::LineContinuationError if source.text[error.start().to_usize()..].len() > 1 => {
            "unexpected character after line continuation character".to_owned()
        }
        LexicalErrorType::LineContinuationError => "unexpected EOF while parsing".to_owned(),
        LexicalErrorType::UnicodeError
        | LexicalErrorType::MissingUnicodeLbrace
        | LexicalErrorType::MissingUnicodeRbrace => return Some(bad_escape(source, error)),
        _ => return None,
    };
    Some(Diagnostic::syntax(message, error))
}

fn unterminated_with_fields(source: &Source, prefix: &str, start: TokenKind, error: &ParseError) -> Option<Diagnostic> {
    let opening = source.tokens_around(error.end()).0.iter().rfind(|token| token.kind() == start)?;
    Some(unterminated(source, prefix, opening.range().cover(error.range())))
}

fn unterminated(source: &Source, prefix: &str, literal: TextRange) -> Diagnostic {
    let text = source.slice(literal);
    let quoted = text.trim_start_matches(char::is_alphabetic);
    let triple = if quoted.starts_with("'''") || quoted.starts_with("\"\"\"") { "triple-quoted " } else { "" };
    let line = source.line(literal) as usize + text.strip_suffix('\n').unwrap_or(text).matches('\n').count();
    let message = format!("unterminated {triple}{prefix}string literal (detected at line {line})");
    Diagnostic::syntax(message, TextRange::at(literal.start(), ((text.len() - quoted.len() + 1) as u32).into()))
}

fn bad_escape(source: &Source, error: &ParseError) -> Diagnostic {
    let before = &source.text[..error.start().to_usize()];
    let start = before.rfind('\\').unwrap_or(before.len());
    let reason = match source.text.as_bytes().get(start + 1) {
        Some(b'x') => "truncated \\xXX escape",
        Some(b'u') => "truncated \\uXXXX escape",
        Some(b'U') => "truncated \\UXXXXXXXX escape",
        _ if error.error == ParseErrorType::Lexical(LexicalErrorType::UnicodeError) => "unknown Unicode character name",
        _ => "malformed \\N character escape",
    };
    Diagnostic::syntax(format!("(unicode error) 'unicodeescape' codec can't decode bytes: {reason}"), error)
        .with_hint("for a backslash itself, as in a Windows path, double it or put `r` before the string")
}
