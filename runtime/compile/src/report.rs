//! The front end's diagnostics as `SyntaxError` and `SyntaxWarning`.

use ophid_frontend::tree::Located;
use ophid_frontend::{Diagnostic, DiagnosticKind};
use ophid_runtime::prelude::*;

pub struct Report<'a> {
    pub class: &'static TypeDef,
    pub message: &'a str,
    /// A line and a column, both from 1. Columns count characters.
    start: (usize, usize),
    end: (usize, usize),
    first_line: Option<&'a str>,
}

fn class(diagnostic: &Diagnostic) -> &'static TypeDef {
    match diagnostic.kind {
        DiagnosticKind::Syntax | DiagnosticKind::Unsupported => &exc::SyntaxError,
        DiagnosticKind::Indentation => &exc::IndentationError,
        DiagnosticKind::Tab => &exc::TabError,
    }
}

/// Also gives the whole line. The end of the text belongs to its last line.
fn locate(text: &str, offset: usize) -> ((usize, usize), &str) {
    let before = &text[..offset.min(text.strip_suffix('\n').unwrap_or(text).len())];
    let start = before.rfind('\n').map_or(0, |newline| newline + 1);
    let line = text[start..].split_inclusive('\n').next().unwrap_or_default();
    ((before.matches('\n').count() + 1, before[start..].chars().count() + 1), line)
}

impl<'a> Report<'a> {
    pub fn in_text(diagnostic: &'a Diagnostic, text: &'a str) -> Self {
        let ((start, line), (end, _)) = (locate(text, diagnostic.span.start), locate(text, diagnostic.span.end));
        Report { class: class(diagnostic), message: &diagnostic.message, start, end, first_line: Some(line) }
    }

    pub fn in_tree((diagnostic, at): &'a Located) -> Self {
        let (start, end) =
            ((at.line as usize, at.column as usize + 1), (at.end_line as usize, at.end_column as usize + 1));
        Report { class: class(diagnostic), message: &diagnostic.message, start, end, first_line: None }
    }

    pub fn raise(&self, filename: &Obj<Str>) -> Raised {
        let [line, column, end_line, end_column] =
            [self.start.0, self.start.1, self.end.0, self.end.1].map(Value::from);
        let details = Tuple::of([filename.to_value(), line, column, self.first_line.into(), end_line, end_column]);
        exceptions::raise_value(self.class.class().as_value(), &[self.message.into(), details.into()])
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
