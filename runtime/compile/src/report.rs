//! The front end's diagnostics as `SyntaxError` and `SyntaxWarning`.

use ophid_frontend::{Diagnostic, DiagnosticKind};
use ophid_runtime::prelude::*;

pub struct Reporter<'a> {
    pub filename: &'a Obj<Str>,
    pub text: &'a str,
}

/// A place in the text. Both numbers count from 1, and columns are characters.
struct Location<'a> {
    line: usize,
    column: usize,
    whole_line: &'a str,
}

impl Reporter<'_> {
    fn locate(&self, offset: usize) -> Location<'_> {
        // The end of the text belongs to its last line.
        let before = &self.text[..offset.min(self.text.strip_suffix('\n').unwrap_or(self.text).len())];
        let start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let whole_line = self.text[start..].split_inclusive('\n').next().unwrap_or_default();
        Location { line: before.matches('\n').count() + 1, column: before[start..].chars().count() + 1, whole_line }
    }

    pub fn error(&self, diagnostic: &Diagnostic) -> Raised {
        let class = match diagnostic.kind {
            DiagnosticKind::Syntax | DiagnosticKind::Unsupported => &exc::SyntaxError,
            DiagnosticKind::Indentation => &exc::IndentationError,
            DiagnosticKind::Tab => &exc::TabError,
        };
        let (start, end) = (self.locate(diagnostic.span.start), self.locate(diagnostic.span.end));
        let details = Tuple::of([
            self.filename.to_value(),
            start.line.into(),
            start.column.into(),
            start.whole_line.into(),
            end.line.into(),
            end.column.into(),
        ]);
        exceptions::raise_value(class.class().as_value(), &[diagnostic.message.as_str().into(), details.into()])
    }

    /// A warning that a filter turns into an error becomes a `SyntaxError`.
    pub fn warn(&self, warnings: &[Diagnostic]) -> PyResult<()> {
        for warning in warnings {
            let line = self.locate(warning.span.start).line;
            let given = exceptions::warn_at(&exc::SyntaxWarning, &warning.message, self.filename, line);
            if given.unless(&exc::SyntaxWarning)?.is_none() {
                let message = warning.message.replace(" Such sequences will not work in the future.", "");
                return Err(self.error(&Diagnostic { message, ..warning.clone() }));
            }
        }
        Ok(())
    }
}
