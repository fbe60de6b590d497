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
pub mod lexer;
mod lower;
mod options;
mod parse;
mod repr;
mod scopes;
pub mod tree;
mod verify;
mod warnings;

pub use decode::{Undecodable, declared_encoding, decode, decode_plainly, unify_newlines};
pub use diagnostic::{Diagnostic, DiagnosticKind, Stage};
pub use options::{FUTURE_ANNOTATIONS, Mode, Options};
pub use parse::MAX_NESTING;
pub use scopes::outline::{Outline, outline};
pub use verify::verify;

/// The pieces that the front end of another dialect shares with this one.
pub mod toolkit {
    pub use crate::assigned::analyse as analyse_assignment;
    pub use crate::decode::{Codec, declaration, refuse_null, wide_encoding};
    pub use crate::lower::build::At;
    pub use crate::lower::constants::{binary, hexadecimal, unary};
    pub use crate::parse::with_stack;
}

/// Lowers a module, or gives its first error. Lines end in `\n` only, as [`decode`] leaves them.
pub fn lower(text: &str) -> Result<hir::Module, Diagnostic> {
    parse::parse(text, Options::default(), None, lower_source)
}

/// Lowers the text that a running program gives to `compile`, and adds to `warnings` what is legal but suspect.
pub fn lower_with(text: &str, options: Options, warnings: &mut Vec<Diagnostic>) -> Result<hir::Module, Diagnostic> {
    let lower = |source: &parse::Source| Ok((lower_source(source)?, warnings::in_tree(source)));
    let (module, in_tree) = parse::parse(text, options, Some(warnings), lower)?;
    warnings.extend(in_tree);
    Ok(module)
}

fn lower_source(source: &parse::Source) -> Result<hir::Module, Diagnostic> {
    let mut module = lower::module(source, &scopes::analyse(source)?)?;
    module.scopes.iter_mut().for_each(assigned::analyse);
    Ok(module)
}
