//! CPython's words for the parser's errors. Where CPython says only "invalid syntax", the parser's are the hint.

use ruff_python_ast::token::{Token, TokenKind};
use ruff_python_parser::{InterpolatedStringErrorType as InString, LexicalErrorType, ParseError, ParseErrorType};
use ruff_python_parser::{UnsupportedSyntaxError, UnsupportedSyntaxErrorKind};
use ruff_text_size::{Ranged, TextRange};

use super::{is_significant, logical_line, nesting, targets};
use crate::diagnostic::{Diagnostic, DiagnosticKind};
use crate::parse::Source;

/// For the errors that the parser tells apart only by their text: how that starts, and CPython's.
const REWORDED: &[(&str, &str)] = &[
    ("'/' parameter must appear before", "/ must be ahead of *"),
    ("Only one '/' separator", "/ may appear only once"),
    ("Only one '*' ", "* argument may appear only once"),
    ("Only one '**' parameter", "arguments cannot follow var-keyword argument"),
    ("Position-only parameter separator", "at least one argument must precede /"),
    ("Boolean 'not' expression", "'not' after an operator must be parenthesized"),
    ("Cannot have both 'except'", "cannot have both 'except' and 'except*' on the same 'try'"),
    ("Expected `except` or `finally`", "expected 'except' or 'finally' block"),
    ("Expected one or more exception", "expected one or more exception types"),
    ("Multiple exception types", "multiple exception types must be parenthesized when using 'as'"),
    ("Only single target (not list)", "only single target (not list) can be annotated"),
    ("Only single target (not tuple)", "only single target (not tuple) can be annotated"),
    ("Positional patterns cannot", "positional patterns follow keyword patterns"),
    ("Trailing comma not allowed", "trailing comma not allowed without surrounding parentheses"),
    ("Bytes literal cannot be mixed", "cannot mix bytes and nonbytes literals"),
    ("Cannot mix t-string", "cannot mix t-string literals with string or bytes literals"),
];

const MAYBE_COMPARISON: &str = "invalid syntax. Maybe you meant '==' or ':=' instead of '='?";

pub(super) fn parser_error(source: &Source, error: &ParseError) -> Diagnostic {
    let detail = error.error.to_string();
    if detail.starts_with("Expected an indented block")
        && let Some(missing) = missing_block(source, error)
    {
        return missing;
    }
    if matches!(
        error.error,
        ParseErrorType::UnexpectedIndentation | ParseErrorType::Lexical(LexicalErrorType::IndentationError)
    ) {
        let message = if error.error == ParseErrorType::UnexpectedIndentation { "unexpected indent" } else { &detail };
        return Diagnostic::syntax(message, error).with_kind(DiagnosticKind::Indentation);
    }
    let reworded = || REWORDED.iter().find(|(start, _)| detail.starts_with(start)).map(|&(_, message)| message);
    let message = fixed(&error.error).or_else(reworded).or_else(|| from_tokens(source, error)).map(str::to_owned);
    match message
        .or_else(|| empty_field(source, error))
        .or_else(|| in_string(&error.error))
        .or_else(|| targets::message(source, error))
    {
        Some(message) => Diagnostic::syntax(message, error),
        None => Diagnostic::syntax("invalid syntax", error).with_hint(uncapitalised(&detail)),
    }
}

/// Syntax that the parser knows from another version of Python.
pub(super) fn newer_syntax(error: &UnsupportedSyntaxError) -> Diagnostic {
    let message = match error.kind {
        UnsupportedSyntaxErrorKind::UnpackingInComprehension(_) => "iterable unpacking cannot be used in comprehension",
        _ => "invalid syntax",
    };
    Diagnostic::syntax(message, error).with_hint(uncapitalised(&error.to_string()))
}

fn uncapitalised(sentence: &str) -> String {
    let mut characters = sentence.chars();
    characters.next().map(|first| first.to_ascii_lowercase()).into_iter().chain(characters).collect()
}

fn fixed(error: &ParseErrorType) -> Option<&'static str> {
    use ParseErrorType::*;
    Some(match error {
        EmptyImportNames => "Expected one or more names after 'import'",
        EmptyTypeParams => "Type parameter list cannot be empty",
        UnparenthesizedGeneratorExpression => "Generator expression must be parenthesized",
        InvalidMatchPatternTarget => "cannot use '_' as a target",
        ParamAfterVarKeywordParam => "arguments cannot follow var-keyword argument",
        NonDefaultParamAfterDefaultParam => "parameter without a default follows parameter with a default",
        InvalidAnnotatedAssignmentTarget => "illegal target for annotation",
        InvalidStarredExpressionUsage => "cannot use starred expression here",
        PositionalAfterKeywordArgument => "positional argument follows keyword argument",
        PositionalAfterKeywordUnpacking => "positional argument follows keyword argument unpacking",
        InvalidArgumentUnpackingOrder => "iterable argument unpacking follows keyword argument unpacking",
        IterableUnpackingInComprehension => "iterable unpacking cannot be used in comprehension",
        ExpectedKeywordParam => "named arguments must follow bare *",
        ExpectedRealNumber => "real number required in complex literal",
        ExpectedImaginaryNumber => "imaginary number required in complex literal",
        Lexical(LexicalErrorType::InvalidByteLiteral) => "bytes can only contain ASCII literal characters",
        Lexical(LexicalErrorType::Eof) => "unexpected EOF while parsing",
        _ => return None,
    })
}

fn in_string(error: &ParseErrorType) -> Option<String> {
    let (prefix, error) = match error {
        ParseErrorType::FStringError(error) | ParseErrorType::Lexical(LexicalErrorType::FStringError(error)) => {
            ('f', error)
        }
        ParseErrorType::TStringError(error) | ParseErrorType::Lexical(LexicalErrorType::TStringError(error)) => {
            ('t', error)
        }
        _ => return None,
    };
    Some(match error {
        InString::NewlineInFormatSpec => {
            format!("{prefix}-string: newlines are not allowed in format specifiers for single quoted {prefix}-strings")
        }
        _ => format!("{prefix}-string: {}", error.to_string().replace('`', "'")),
    })
}

/// A field of an f-string or t-string that starts with no expression.
fn empty_field(source: &Source, error: &ParseError) -> Option<String> {
    use TokenKind::*;
    let (before, after) = source.tokens_around(error.start());
    let (brace, before) = before.split_last()?;
    let prefix = match (brace.kind(), before.last()?.kind()) {
        (Lbrace, FStringStart | FStringMiddle) => 'f',
        (Lbrace, TStringStart | TStringMiddle) => 't',
        _ => return Option::None,
    };
    Some(match source.slice(after.first()?) {
        _ if error.error != ParseErrorType::ExpectedExpression => return Option::None,
        next @ ("}" | "!" | ":" | "=") => format!("{prefix}-string: valid expression required before '{next}'"),
        _ => format!("{prefix}-string: expecting a valid expression after '{{'"),
    })
}

/// The messages that depend on the tokens around the error.
fn from_tokens(source: &Source, error: &ParseError) -> Option<&'static str> {
    use TokenKind::*;
    let line = logical_line(source, error.start());
    let (before, after) = line.split_at(line.partition_point(|token| token.start() < error.start()));
    let in_brackets = before.iter().map(nesting).sum::<isize>() > 0;
    let keyword = line.iter().map(Token::kind).find(|&kind| kind != Async)?;
    let starts_operand = |kind| matches!(kind, Name | Int | Float | Complex | String | FStringStart | Lbrace);
    Some(match error.error {
        ParseErrorType::ExpectedToken { expected: Colon, found: Equal } if matches!(keyword, If | Elif | While) => {
            MAYBE_COMPARISON
        }
        ParseErrorType::ExpectedToken { expected: Colon, found } => {
            (found == Newline || matches!(keyword, Def | Try | Else | Finally)).then_some("expected ':'")?
        }
        ParseErrorType::ExpectedToken { expected: Lpar, .. } if keyword == Def => "expected '('",
        ParseErrorType::ExpectedToken { expected: Else, .. } => "expected 'else' after 'if' expression",
        ParseErrorType::ExpectedToken { expected: Comma, found: Equal } => MAYBE_COMPARISON,
        ParseErrorType::ExpectedToken { expected: Comma | Rpar | Rsqb | Rbrace, found }
            if in_brackets && starts_operand(found) && !matches!(keyword, Def | From) =>
        {
            "invalid syntax. Perhaps you forgot a comma?"
        }
        ParseErrorType::ExpectedToken { expected: Rsqb | Rbrace, found: For } => {
            "did you forget parentheses around the comprehension target?"
        }
        _ if keyword == Import && after.first()?.kind() == From => "Did you mean to use 'from ... import ...' instead?",
        ParseErrorType::VarParameterWithDefault => {
            match before.iter().rfind(|token| matches!(token.kind(), Star | DoubleStar))?.kind() {
                Star => "var-positional argument cannot have default value",
                _ => "var-keyword argument cannot have default value",
            }
        }
        ParseErrorType::ExpectedExpression => match (before.last()?.kind(), after.first()?.kind()) {
            (Equal, Comma | Rpar) if keyword == Def => "expected default value expression",
            (Equal, Comma | Rpar) if in_brackets => "expected argument value expression",
            (Colon, Comma | Rbrace) => "expression expected after dictionary key and ':'",
            _ => return Option::None,
        },
        _ => return Option::None,
    })
}

fn missing_block(source: &Source, error: &ParseError) -> Option<Diagnostic> {
    let (before, after) = source.tokens_around(error.start());
    let header = logical_line(source, before.iter().rfind(|token| is_significant(token))?.start());
    let mut words = header.iter().filter(|token| token.kind() != TokenKind::Async);
    let keyword = words.next()?;
    let clause = match (keyword.kind(), words.next()?.kind()) {
        (TokenKind::Def, _) => "function definition".to_owned(),
        (TokenKind::Class, _) => "class definition".to_owned(),
        (TokenKind::Except, TokenKind::Star) => "'except*' statement".to_owned(),
        _ => format!("'{}' statement", source.slice(keyword)),
    };
    let message = format!("expected an indented block after {clause} on line {}", source.line(keyword));
    let place =
        after.iter().find(|token| is_significant(token)).map_or(TextRange::empty(header.last()?.end()), Ranged::range);
    Some(Diagnostic::syntax(message, place).with_kind(DiagnosticKind::Indentation))
}
