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
    pub stage: Stage,
    /// More lines after the source could mend it.
    pub is_for_want_of_input: bool,
}

/// What was being checked, which decides how much of the source a `SyntaxError` carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Tokens,
    Grammar,
    Meaning,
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
    pub fn new(kind: DiagnosticKind, message: impl Into<String>, span: Range<usize>) -> Self {
        Self { kind, message: message.into(), span, hint: None, stage: Stage::Meaning, is_for_want_of_input: false }
    }

    pub(crate) fn syntax(message: impl Into<String>, at: impl Ranged) -> Self {
        Self::new(DiagnosticKind::Syntax, message, at.range().into())
    }

    pub fn in_stage(self, stage: Stage) -> Self {
        Self { stage, ..self }
    }

    pub fn for_want_of_input(self, is_for_want_of_input: bool) -> Self {
        Self { is_for_want_of_input, ..self }
    }

    pub(crate) fn with_kind(self, kind: DiagnosticKind) -> Self {
        Self { kind, ..self }
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Self {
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
