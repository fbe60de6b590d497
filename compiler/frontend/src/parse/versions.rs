//! Refuses syntax that an earlier Python does not have, for `ast.parse(feature_version=…)`.

use ruff_python_ast::PythonVersion;
use ruff_python_parser::{ParseOptions, UnsupportedSyntaxError, UnsupportedSyntaxErrorKind, parse_unchecked};

use crate::diagnostic::{Diagnostic, Result, Stage};

/// The text is valid Python 3.14.
pub(super) fn check(text: &str, grammar: ruff_python_parser::Mode, minor: u8) -> Result<()> {
    let parsed =
        parse_unchecked(text, ParseOptions::from(grammar).with_target_version(PythonVersion { major: 3, minor }));
    parsed.unsupported_syntax_errors().iter().find_map(refusal).map_or(Ok(()), Err)
}

/// CPython lets the smaller changes to its grammar pass.
fn refusal(error: &UnsupportedSyntaxError) -> Option<Diagnostic> {
    use UnsupportedSyntaxErrorKind::*;
    let (subject, minor) = match error.kind {
        Walrus => ("Assignment expressions are", 8),
        PositionalOnlyParameter => ("Positional-only parameters are", 8),
        Match => ("Pattern matching is", 10),
        ExceptStar => ("Except* expressions are", 11),
        TypeParameterList => ("Type parameter lists are", 12),
        TypeAliasStatement => ("Type statement is", 12),
        TypeParamDefault => ("Type parameter defaults are", 13),
        UnparenthesizedExceptionTypes => ("except expressions without parentheses are", 14),
        TemplateStrings => ("t-strings are", 14),
        _ => return None,
    };
    let message = format!("{subject} only supported in Python 3.{minor} and greater");
    Some(Diagnostic::syntax(message, error).in_stage(Stage::Grammar))
}
