//! Runs ruff's parser, and refuses what is not Python 3.14 or is nested too deeply to walk.

mod errors;
mod grammar;
mod nesting;
mod python2;
mod source;
pub(crate) mod strings;
mod versions;
mod warnings;

use ruff_python_ast::token::TokenKind;
use ruff_python_ast::{PythonVersion, Stmt};
use ruff_python_parser::{ParseOptions, parse_unchecked};
use ruff_text_size::Ranged;

use crate::diagnostic::{Diagnostic, DiagnosticKind, Result, Stage};
use crate::{Mode, Options};
pub(crate) use nesting::check as check_nesting;
use nesting::with_parser_stack;
pub use nesting::{MAX_NESTING, with_stack};

pub(crate) use source::{Mark, Source, marked};

/// Runs `passes` on the tree of a text, with enough stack. Adds to `warnings` those about the tokens before any error.
pub(crate) fn parse<R>(
    text: &str,
    options: Options,
    warnings: Option<&mut Vec<Diagnostic>>,
    passes: impl FnOnce(&Source) -> Result<R>,
) -> Result<R> {
    if u32::try_from(text.len()).is_err() {
        return Err(Diagnostic::new(DiagnosticKind::Unsupported, "the source is larger than 4 GiB", 0..0));
    }
    crate::decode::refuse_null(text)?;
    let grammar = match options.mode {
        Mode::Eval => ruff_python_parser::Mode::Expression,
        Mode::Module | Mode::Exec | Mode::Single => ruff_python_parser::Mode::Module,
    };
    let settings = ParseOptions::from(grammar).with_target_version(PythonVersion::PY314);
    let source = Source::new(text, with_parser_stack(text, || parse_unchecked(text, settings)), options);
    match nesting::check(&source) {
        Ok(depth) => with_stack(depth, move || check(&source, grammar, warnings).and_then(|()| passes(&source))),
        Err(too_deep) => {
            // Dropping the tree would recurse as deeply as walking it.
            std::mem::forget(source);
            let cause = (!errors::has_valid_tokens(text)).then(|| grammar::first_error(text, options));
            Err(cause.flatten().unwrap_or(too_deep))
        }
    }
}

fn check(source: &Source, grammar: ruff_python_parser::Mode, warnings: Option<&mut Vec<Diagnostic>>) -> Result<()> {
    let verdict = errors::check(source);
    if let Some(warnings) = warnings {
        let end = verdict.as_ref().err().map_or(source.text.len(), |error| error.span.end);
        warnings.extend(warnings::in_tokens(source).into_iter().filter(|warning| warning.span.start < end));
    }
    verdict?;
    if let Some(minor) = source.options.earlier_version {
        with_parser_stack(source.text, || versions::check(source.text, grammar, minor))?;
    }
    if source.options.mode == Mode::Single {
        check_single(source).map_err(|error| error.in_stage(Stage::Grammar))?;
    }
    Ok(())
}

/// One compound statement, or simple ones on one line.
fn check_single(source: &Source) -> Result<()> {
    let end = source.text.len()..source.text.len();
    let unfinished = Diagnostic::new(DiagnosticKind::Syntax, "invalid syntax", end).for_want_of_input(true);
    let (Some(first), Some(last)) = (source.body().first(), source.body().last()) else { return Err(unfinished) };
    let is_compound = matches!(last, Stmt::If(_) | Stmt::For(_) | Stmt::While(_) | Stmt::With(_) | Stmt::Try(_))
        || matches!(last, Stmt::FunctionDef(_) | Stmt::ClassDef(_) | Stmt::Match(_));
    if source.options.is_being_typed && is_compound && !source.text.ends_with('\n') {
        return Err(unfinished);
    }
    let after_first = source.tokens_around(first.end()).1.iter();
    match after_first.take_while(|token| token.start() < last.start()).find(|token| token.kind() == TokenKind::Newline)
    {
        Some(end) => Err(Diagnostic::syntax("multiple statements found while compiling a single statement", end)),
        None => Ok(()),
    }
}
