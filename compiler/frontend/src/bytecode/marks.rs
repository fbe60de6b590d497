//! Where the evaluator can take over from compiled code, and in which registers it then expects what.

use ophid_bytecode::Reg;
use rustc_hash::FxHashMap;

use crate::hir::{Expr, Handler, Stmt, Target};

/// A moment in the evaluation of a node of the HIR, which goes by its address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Moment {
    Start(*const Stmt),
    /// A `for` is about to take its next item.
    Round(*const Stmt),
    Before(*const Expr),
    After(*const Expr),
    /// The value is ready, and the target's own operands are still to come.
    Store(*const Target),
}

/// Something that waits in a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Content {
    /// A constant or a variable that is read where it is has no register.
    Value(*const Expr),
    /// What is on its way into the target.
    Stored(*const Target),
    /// What an augmented assignment has found in it.
    Old(*const Target),
    /// What a call has looked up. The receiver is in the next register.
    Method(*const Expr),
    /// Of a `for`. The index is in the next register.
    Source(*const Stmt),
    /// Of a `with`.
    Exit(*const Stmt),
    /// What was being handled before one of these handlers began.
    Handled(*const Handler),
}

#[derive(Default)]
pub struct Marks {
    pub instructions: FxHashMap<Moment, u32>,
    pub registers: FxHashMap<Content, Reg>,
}
