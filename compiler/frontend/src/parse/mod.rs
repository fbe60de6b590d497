//! Runs ruff's parser, and refuses what is not Python 3.14 or is nested too deeply to walk.

mod errors;
mod nesting;
mod source;

use ruff_python_ast::{PySourceType, PythonVersion};
use ruff_python_parser::{ParseOptions, parse_unchecked};

use crate::diagnostic::{Diagnostic, DiagnosticKind, Result};
pub use nesting::MAX_NESTING;
pub(crate) use nesting::stack_needed;
pub(crate) use source::Source;

pub(crate) fn parse(text: &str) -> Result<Source<'_>> {
    if u32::try_from(text.len()).is_err() {
        return Err(Diagnostic::new(DiagnosticKind::Unsupported, "the source is larger than 4 GiB", 0..0));
    }
    crate::decode::refuse_null(text)?;
    let options = ParseOptions::from(PySourceType::Python).with_target_version(PythonVersion::PY314);
    let parsed = parse_unchecked(text, options).try_into_module().expect("the options ask for a module");
    let source = Source::new(text, parsed);
    if let Err(too_deep) = nesting::check(source.body()) {
        // Dropping the tree would recurse as deeply as walking it.
        std::mem::forget(source);
        return Err(too_deep);
    }
    errors::check(&source)?;
    Ok(source)
}
