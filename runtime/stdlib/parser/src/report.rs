//! The front end's diagnostics as `SyntaxError` and `SyntaxWarning`.

use ophid_frontend::tree::Located;
use ophid_frontend::{Diagnostic, DiagnosticKind, Stage};
use ophid_runtime::prelude::*;

pub struct Report<'a> {
    pub class: &'static TypeDef,
    pub message: &'a str,
    /// A line and a column, both from 1. Columns count characters, but after parsing bytes.
    pub start: (usize, usize),
    pub end: (usize, usize),
    pub stage: Stage,
    pub first_line: Option<&'a str>,
    /// The whole text, in which `traceback` looks for misspelt keywords.
    pub source: Option<&'a str>,
}

pub fn class(diagnostic: &Diagnostic) -> &'static TypeDef {
    match diagnostic.kind {
        DiagnosticKind::Syntax | DiagnosticKind::Unsupported => &exc::SyntaxError,
        DiagnosticKind::Indentation => &exc::IndentationError,
        DiagnosticKind::Tab => &exc::TabError,
    }
}

/// Also gives the whole line. The end of the text belongs to its last line.
fn locate(text: &str, offset: usize, stage: Stage) -> ((usize, usize), &str) {
    let before = &text[..offset.min(text.strip_suffix('\n').unwrap_or(text).len())];
    let start = before.rfind('\n').map_or(0, |newline| newline + 1);
    let line = text[start..].split_inclusive('\n').next().unwrap_or_default();
    let column = if stage == Stage::Meaning { before.len() - start } else { before[start..].chars().count() };
    ((before.matches('\n').count() + 1, column + 1), line)
}

impl<'a> Report<'a> {
    pub fn in_text(diagnostic: &'a Diagnostic, text: &'a str) -> Self {
        let Diagnostic { message, stage, span, .. } = diagnostic;
        let ((start, line), (end, _)) = (locate(text, span.start, *stage), locate(text, span.end, *stage));
        let line = if *stage == Stage::Tokens { line.trim_end_matches('\n') } else { line };
        Report {
            class: class(diagnostic),
            message,
            start,
            end,
            stage: *stage,
            first_line: Some(line),
            source: Some(text),
        }
    }

    pub fn in_tree((diagnostic, at): &'a Located) -> Self {
        let (start, end) =
            ((at.line as usize, at.column as usize + 1), (at.end_line as usize, at.end_column as usize + 1));
        let Diagnostic { message, stage, .. } = diagnostic;
        Report { class: class(diagnostic), message, start, end, stage: *stage, first_line: None, source: None }
    }

    pub fn raise(&self, filename: &Obj<Str>) -> Raised {
        let [line, column, end_line, end_column] =
            [self.start.0, self.start.1, self.end.0, self.end.1].map(Value::from);
        // After parsing, CPython has only the file to take the line from.
        let text = self.first_line.filter(|_| self.stage != Stage::Meaning || !filename.as_bytes().starts_with(b"<"));
        let details = Tuple::of([filename.to_value(), line, column, text.into(), end_line, end_column]);
        let raise = || {
            let error = ops::call(self.class.class().as_value(), [&self.message.into(), details.as_value()])?;
            if let Some(source) = self.source.filter(|_| self.stage == Stage::Grammar) {
                ops::set_attr(&error, name!("_metadata"), &(0, 0, source).into())?;
            }
            error.into_obj().map_err(|_| error!(SystemError, "SyntaxError() gave no exception"))
        };
        raise().map_or_else(|raised| raised, exceptions::raise)
    }

    /// A warning that a filter turns into an error becomes a `SyntaxError`.
    pub fn warn(&self, filename: &Obj<Str>) -> PyResult<()> {
        let given = exceptions::warn_at(&exc::SyntaxWarning, self.message, filename, self.start.0);
        given.unless(&exc::SyntaxWarning)?.ok_or_else(|| {
            let message = self.message.replace(" Such sequences will not work in the future.", "");
            Report { message: &message, ..*self }.raise(filename)
        })
    }
}
