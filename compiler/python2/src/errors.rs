//! Making diagnostics, and placing them as a `SyntaxError` of Python 2 does.

use ophid_frontend::{Diagnostic, DiagnosticKind, Stage};

use crate::ast::Span;

pub(crate) type Result<T> = std::result::Result<T, Diagnostic>;

pub(crate) fn syntax(message: impl Into<String>, span: Span) -> Diagnostic {
    Diagnostic::new(DiagnosticKind::Syntax, message, span.into())
}

/// Keeps the first error of a pass that can carry on after it.
#[derive(Default)]
pub(crate) struct FirstError(Option<Diagnostic>);

impl FirstError {
    pub fn report(&mut self, message: impl Into<String>, span: Span) {
        self.0.get_or_insert_with(|| syntax(message, span));
    }

    pub fn or<T>(self, value: T) -> Result<T> {
        self.0.map_or(Ok(value), Err)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub diagnostic: Diagnostic,
    /// It concerns scopes or `__future__`. Python 2 then leaves the location out of the exception's `args`.
    pub is_about_names: bool,
}

impl From<Diagnostic> for Refusal {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, is_about_names: false }
    }
}

/// The attributes of a `SyntaxError`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location<'a> {
    pub line: usize,
    /// Counts from 1, up to the end of the offending token. `None` if the grammar is in order.
    pub offset: Option<usize>,
    /// The lines that hold the token.
    pub text: &'a str,
}

/// Where Python 2 reports a diagnostic about `text`.
pub fn locate<'a>(text: &'a str, diagnostic: &Diagnostic) -> Location<'a> {
    let start = text.floor_char_boundary(diagnostic.span.start);
    let end = text.floor_char_boundary(diagnostic.span.end).max(start);
    let has_offset = diagnostic.stage != Stage::Meaning;
    let last = if has_offset && end > start { text.floor_char_boundary(end - 1) } else { start };
    let from = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
    let to = text[last..].find('\n').map_or(text.len(), |newline| last + newline + 1);
    let implied_newline = usize::from(start == text.len());
    Location {
        line: text[..last].matches('\n').count() + 1,
        offset: has_offset.then(|| text[from..end].chars().count() + implied_newline),
        text: &text[from..to],
    }
}
