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
    /// A part of a library that no profile has chosen. Nothing is made of it.
    Bytecode,
}

#[derive(Clone, Debug)]
pub struct Compiled {
    pub function: Function,
    pub form: Form,
    /// Whether its operations are inline.
    pub is_busy: bool,
    /// An encoded `Fallback`, unless the function is too large for one.
    pub bytecode: Option<Vec<u8>>,
    /// Whether the evaluator may have to run that even if nothing traces the program.
    pub may_be_evaluated: bool,
    pub places: crate::Places,
    /// The scopes that the bytecode makes functions of.
    pub children: Vec<ScopeId>,
    /// For an `__init__` that does nothing else.
    pub stores: Option<Vec<(String, Stored)>>,
}

impl Compiled {
    pub(crate) fn bytecode() -> Self {
        let (function, bytecode, places, children, stores) = Default::default();
        Compiled {
            function,
            form: Form::Bytecode,
            is_busy: false,
            bytecode,
            may_be_evaluated: false,
            places,
            children,
            stores,
        }
    }
}

pub struct CompiledModule<'a> {
    pub source: &'a SourceModule,
    /// By [`ScopeId`].
    pub scopes: Vec<Compiled>,
}
