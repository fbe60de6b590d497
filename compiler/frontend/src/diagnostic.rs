//! Why a source was refused.

use std::fmt;
use std::ops::Range;

use ruff_text_size::Ranged;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub kind: DiagnosticKind,
    pub message: String,
    /// Byte offsets into the decoded source, on character boundaries. May be empty.
    pub span: Range<usize>,
    pub hint: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DiagnosticKind {
    Syntax,
    Indentation,
    Tab,
    /// Python that may be valid, but is beyond a limit of ours.
    Unsupported,
}

impl DiagnosticKind {
    /// The class of the exception that reports it at run time.
    pub fn exception(self) -> &'static str {
        match self {
            Self::Syntax | Self::Unsupported => "SyntaxError",
            Self::Indentation => "IndentationError",
            Self::Tab => "TabError",
        }
    }
}

impl Diagnostic {
    pub(crate) fn new(kind: DiagnosticKind, message: impl Into<String>, span: Range<usize>) -> Self {
        Self { kind, message: message.into(), span, hint: None }
    }

    pub(crate) fn syntax(message: impl Into<String>, at: impl Ranged) -> Self {
        Self::new(DiagnosticKind::Syntax, message, at.range().into())
    }

    /// Whether more lines after `text` could mend this error in it.
    pub fn is_for_want_of_input(&self, text: &str) -> bool {
        let is_open = ["was never closed", "unterminated triple", "unexpected EOF"]
            .iter()
            .any(|words| self.message.contains(words));
        let lacks_block = self.message.starts_with("expected an indented block") && self.span.is_empty();
        is_open || lacks_block || self.span.start == text.len()
    }

    pub(crate) fn with_kind(self, kind: DiagnosticKind) -> Self {
        Self { kind, ..self }
    }

    pub(crate) fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.kind.exception(), self.message)
    }
}

impl std::error::Error for Diagnostic {}

pub(crate) type Result<T> = std::result::Result<T, Diagnostic>;
