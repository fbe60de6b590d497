//! The choices that `compile` offers.

/// The bit of `from __future__ import annotations`, in `co_flags` and in the flags of `compile`.
pub const FUTURE_ANNOTATIONS: i64 = 1 << 24;

/// What the text is. Except in a `Module`, top-level names live in a namespace that the body takes as its argument.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// A file that is imported or run.
    #[default]
    Module,
    Exec,
    /// An expression, whose value the body returns.
    Eval,
    /// One interactive statement, which displays the values of its expression statements.
    Single,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub mode: Mode,
    /// As if the text began with `from __future__ import annotations`.
    pub future_annotations: bool,
    /// From 1, `__debug__` is false and assertions are left out. From 2, so are docstrings.
    pub optimize: u8,
    /// The body may await, and is a coroutine if it does.
    pub top_level_await: bool,
    /// Only the syntax of Python 3 up to this minor version is accepted.
    pub earlier_version: Option<u8>,
    /// The most digits in a decimal integer, or 0 for any number. Without it, CPython's default.
    pub max_digits: Option<usize>,
    /// A syntax tree keeps the comments that start with `type:`.
    pub type_comments: bool,
    /// More lines may follow, so a compound statement is unfinished until its last line has ended.
    pub is_being_typed: bool,
}
