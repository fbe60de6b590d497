//! Python source in, HIR out. Scoping and desugaring happen here, once, for every back end. Does no I/O.
//!
//! [`decode`] turns a file's bytes into text. [`lower`] parses that text, resolves its names, builds the [`hir`]
//! and finds the loads that need no check.

mod assigned;
pub mod bytecode;
mod decode;
mod diagnostic;
mod dump;
pub mod hir;
mod lower;
mod parse;
mod repr;
mod scopes;
mod verify;

pub use decode::{Undecodable, decode};
pub use diagnostic::{Diagnostic, DiagnosticKind};
pub use parse::MAX_NESTING;
pub use verify::verify;

/// Lowers a module, or gives its first error. Lines end in `\n` only, as [`decode`] leaves them.
pub fn lower(text: &str) -> Result<hir::Module, Diagnostic> {
    let stack = parse::stack_needed(text);
    stacker::maybe_grow(stack, stack, || {
        let source = parse::parse(text)?;
        let table = scopes::analyse(&source)?;
        let mut module = lower::module(&source, &table)?;
        module.scopes.iter_mut().for_each(assigned::analyse);
        Ok(module)
    })
}
