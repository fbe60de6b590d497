//! Python 2.7 source in, HIR out. Does no I/O.
//!
//! What Python 3 lacks, or does differently, lowers to calls of the dialect's hidden builtins, named `_py2_…`.

mod ast;
mod errors;
mod future;
mod lexer;
mod literals;
mod lower;
mod parse;
mod scopes;
mod source;

use ophid_frontend::{Diagnostic, DiagnosticKind, Mode, hir, toolkit};

pub use errors::{Location, Refusal, locate};
pub use source::{Source, decode};

/// Lowers a module, or gives its first error. `features` are the `__future__` features that it inherits.
pub fn lower(source: &Source, mode: Mode, features: u8) -> Result<hir::Module, Diagnostic> {
    lower_with(source, mode, features, &mut Vec::new()).map_err(|refusal| refusal.diagnostic)
}

/// Likewise for a running program. Adds to `warnings` what is legal but suspect.
pub fn lower_with(
    source: &Source,
    mode: Mode,
    features: u8,
    warnings: &mut Vec<Diagnostic>,
) -> Result<hir::Module, Refusal> {
    let text = &source.text;
    if u32::try_from(text.len()).is_err() {
        return Err(Diagnostic::new(DiagnosticKind::Unsupported, "the source is larger than 4 GiB", 0..0).into());
    }
    toolkit::refuse_null(text)?;
    let tokens = lexer::tokenize(text);
    let features = features | future::requested(text, &tokens.list) | ophid_bytecode::features::PYTHON2;
    // Each level of nesting takes a token.
    toolkit::with_stack(tokens.list.len(), || {
        let body = parse::parse(source, &tokens, mode, features)?;
        let table = future::check(&body).and_then(|()| scopes::analyse(&body, warnings));
        let table = table.map_err(|diagnostic| Refusal { diagnostic, is_about_names: true })?;
        let mut module = lower::module(&body, &table, mode, features)?;
        module.scopes.iter_mut().for_each(toolkit::analyse_assignment);
        Ok(module)
    })
}
