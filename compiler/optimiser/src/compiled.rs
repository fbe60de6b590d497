//! What the optimiser hands to the code generator.

use ophid_bundle::program::SourceModule;
use ophid_frontend::hir::ScopeId;

use crate::mir::Function;
use crate::recipe::Stored;
use crate::signature::Signature;

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// It takes its arguments as objects, in its slots.
    Plain,
    /// Its callers in the module call it directly.
    Typed(Signature),
    /// Likewise, and it has no frame, since it runs no Python code. The evaluator runs any call that it cannot.
    Pure(Signature),
    /// A generator or a coroutine.
    Resumable,
    /// A generator expression that hands its items to this sink of the runtime.
    Fused(&'static str),
}

#[derive(Clone, Debug)]
pub struct Compiled {
    pub function: Function,
    pub form: Form,
    /// Whether its operations are inline.
    pub is_busy: bool,
    /// An encoded `Fallback`, if the evaluator may have to run it.
    pub bytecode: Option<Vec<u8>>,
    /// The scopes that the bytecode makes functions of.
    pub children: Vec<ScopeId>,
    /// For an `__init__` that does nothing else.
    pub stores: Option<Vec<(String, Stored)>>,
}

pub struct CompiledModule<'a> {
    pub source: &'a SourceModule,
    /// By [`ScopeId`].
    pub scopes: Vec<Compiled>,
}
