//! HIR in, optimised MIR out. Its Rust API is internal.
//!
//! [`types`] guesses what flows where, `build` turns each scope into [`mir`], and the `passes` rewrite that. Every
//! decision that rests on a guess has a guard, so none can change what a program does.

mod build;
mod compiled;
pub mod explain;
mod heat;
pub mod mir;
mod passes;
mod places;
mod plan;
mod recipe;
mod signature;
#[cfg(test)]
mod tests;
mod types;
mod units;

pub use compiled::{Compiled, CompiledModule, Form};
pub use ophid_bytecode::positions::Place;
use ophid_frontend::hir::{Constant, Expr, ExprKind};
pub use places::Places;
pub use plan::compile;
pub use recipe::Stored;
pub use signature::Signature;
use units::{Unit, Units};

/// The longest tuple that the runtime takes as arguments.
const MOST_DIRECT: usize = 12;

/// The text of a string constant.
fn text_of(expr: &Expr) -> Option<&str> {
    if let ExprKind::Constant(Constant::Str(text)) = &expr.kind { std::str::from_utf8(text).ok() } else { None }
}

/// The value of an integer constant, if 128 bits hold it.
fn integer_of(constant: &Constant) -> Option<i128> {
    match constant {
        Constant::Int(int) => Some((*int).into()),
        Constant::BigInt(digits) if digits.contains('x') => i128::from_str_radix(&digits.replace("0x", ""), 16).ok(),
        Constant::BigInt(digits) => digits.parse().ok(),
        _ => None,
    }
}
