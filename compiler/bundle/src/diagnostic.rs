//! Errors and warnings as the user sees them.

use std::io;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Warning,
    Error,
    /// A fault of ophid's own.
    Bug,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The exception that CPython raises for the same fault.
    exception: Option<&'static str>,
    message: String,
    location: Option<Box<Location>>,
    notes: Vec<String>,
    hints: Vec<String>,
}

#[derive(Clone, Debug)]
struct Location {
    file: String,
    first_line: usize,
    /// The whole lines that the span touches.
    lines: String,
    /// Byte offsets into `lines`.
    span: Range<usize>,
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self { severity, exception: None, message: message.into(), location: None, notes: vec![], hints: vec![] }
    }

    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message)
    }

    /// "cannot `action` `path`: `cause`"
    pub fn io(action: &str, path: &Path, cause: &io::Error) -> Self {
        let cause = cause.to_string();
        let cause = cause.split(" (os error").next().unwrap_or_default();
        Self::error(format!("cannot {action} `{}`: {cause}", path.display()))
    }

    /// A fault of ophid's own, met while it worked on `script`.
    pub fn bug(script: &Path, cause: &str) -> Self {
        Self::new(Severity::Bug, format!("internal compiler error while compiling `{}`", script.display()))
            .note(cause)
            .hint("this is a bug in ophid, not in your program: please report it, with the program if you can")
    }

    pub fn exception(mut self, name: &'static str) -> Self {
        self.exception = Some(name);
        self
    }

    /// Points at `span`, byte offsets into `text`, which is the content of `file`.
    pub fn at(mut self, file: &Path, text: &str, span: &Range<usize>) -> Self {
        // A fault at the end of the file is shown on the last line that has something to show.
        let last = text.trim_end_matches('\n').len();
        let start = text.floor_char_boundary(span.start.min(last));
        let end = text.ceil_char_boundary(span.end.clamp(start, last));
        let end = start + text[start..end].trim_end_matches('\n').len();
        let from = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let to = text[end..].find('\n').map_or(text.len(), |newline| end + newline);
        self.location = Some(Box::new(Location {
            file: file.display().to_string(),
            first_line: text[..from].matches('\n').count() + 1,
            lines: text[from..to].to_owned(),
            span: start - from..end - from,
        }));
        self
    }

    /// Adds a fact that explains the message.
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Adds what to do about it.
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(hint.into());
        self
    }

    /// The text to show, without a last newline.
    pub fn render(&self, colored: bool) -> String {
        let level = if self.severity == Severity::Warning { Level::WARNING } else { Level::ERROR };
        let mut title = level.primary_title(&self.message);
        if let Some(exception) = self.exception {
            title = title.id(exception);
        }
        let snippet = self.location.as_deref().map(|location| {
            Snippet::source(&location.lines)
                .path(&location.file)
                .line_start(location.first_line)
                .annotation(AnnotationKind::Primary.span(location.span.clone()))
        });
        let group = Group::with_title(title)
            .elements(snippet)
            .elements(self.notes.iter().map(|note| Level::NOTE.message(note)))
            .elements(self.hints.iter().map(|hint| Level::HELP.message(hint)));
        if colored { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

impl From<Diagnostic> for Vec<Diagnostic> {
    fn from(diagnostic: Diagnostic) -> Self {
        vec![diagnostic]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn render(text: &str, span: Range<usize>) -> String {
        Diagnostic::error("bad").at(Path::new("app.py"), text, &span).hint("mend it").render(false)
    }

    #[test]
    fn shows_file_line_column_source_and_hint() {
        let expected = "error: bad\n --> app.py:2:5\n  |\n2 | é = $$\n  |     ^^\n  |\n  = help: mend it";
        assert_eq!(render("a = 1\né = $$\nb = 2\n", 11..13), expected);
    }

    #[test]
    fn a_span_past_the_end_points_at_the_last_line() {
        assert!(render("a = 1\nif a:\n\n", 13..14).contains("app.py:2:6"));
    }

    #[test]
    fn any_span_can_be_shown() {
        for text in ["", "\n", "é\n\n\té\0\n"] {
            for (start, end) in (0..12).flat_map(|start| (0..12).map(move |end| (start, end))) {
                assert!(render(text, start..end).contains("app.py:"), "{text:?} {start}..{end}");
            }
        }
    }
}
