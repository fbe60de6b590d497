//! Tests of the Python 2 front end, through its public functions.

mod decoding;
mod errors;
mod limits;
mod lowering;

use ophid_frontend::{Diagnostic, Mode, hir};
use ophid_python2_syntax::{Source, lower};

fn try_lower(text: &str) -> Result<hir::Module, Diagnostic> {
    lower(&Source::of_text(text.to_owned()), Mode::Module, 0)
}

fn lowered(text: &str) -> hir::Module {
    let module = try_lower(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(ophid_frontend::verify(&module), Ok(()), "{text}");
    module
}
