//! Runs ruff's parser, and refuses what is not Python 3.14 or is nested too deeply to walk.

mod errors;
mod nesting;
mod source;
pub(crate) mod strings;

use ruff_python_ast::token::TokenKind;
use ruff_python_ast::{PythonVersion, Stmt};
use ruff_python_parser::{ParseOptions, parse_unchecked};
use ruff_text_size::Ranged;

use crate::diagnostic::{Diagnostic, DiagnosticKind, Result};
use crate::{Mode, Options};
pub(crate) use errors::malformed_number;
pub use nesting::MAX_NESTING;
pub(crate) use nesting::{check as check_nesting, with_stack};
pub(crate) use source::{Mark, Source, marked};

pub(crate) fn parse(text: &str, options: Options) -> Result<Source<'_>> {
    if u32::try_from(text.len()).is_err() {
        return Err(Diagnostic::new(DiagnosticKind::Unsupported, "the source is larger than 4 GiB", 0..0));
    }
    crate::decode::refuse_null(text)?;
    let grammar = match options.mode {
        Mode::Eval => ruff_python_parser::Mode::Expression,
        Mode::Module | Mode::Exec | Mode::Single => ruff_python_parser::Mode::Module,
    };
    let parsed = parse_unchecked(text, ParseOptions::from(grammar).with_target_version(PythonVersion::PY314));
    let source = Source::new(text, parsed, options);
    if let Err(too_deep) = nesting::check(&source) {
        // Dropping the tree would recurse as deeply as walking it.
        std::mem::forget(source);
        return Err(too_deep);
    }
    errors::check(&source)?;
    if options.mode == Mode::Single {
        check_single(&source)?;
    }
    Ok(source)
}

/// One compound statement, or simple ones on one line.
fn check_single(source: &Source) -> Result<()> {
    let (Some(first), Some(last)) = (source.body().first(), source.body().last()) else {
        return Err(Diagnostic::new(DiagnosticKind::Syntax, "invalid syntax", 0..0));
    };
    let is_compound = matches!(last, Stmt::If(_) | Stmt::For(_) | Stmt::While(_) | Stmt::With(_) | Stmt::Try(_))
        || matches!(last, Stmt::FunctionDef(_) | Stmt::ClassDef(_) | Stmt::Match(_));
    if source.options.is_being_typed && is_compound && !source.text.ends_with('\n') {
        return Err(Diagnostic::new(DiagnosticKind::Syntax, "invalid syntax", source.text.len()..source.text.len()));
    }
    let after_first = source.tokens_around(first.end()).1.iter();
    match after_first.take_while(|token| token.start() < last.start()).find(|token| token.kind() == TokenKind::Newline)
    {
        Some(end) => Err(Diagnostic::syntax("multiple statements found while compiling a single statement", end)),
        None => Ok(()),
    }
}
