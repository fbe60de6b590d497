//! HIR in, bytecode out: the back end for library modules and for `eval`, `exec` and `compile`.

mod calls;
mod conditions;
mod control;
mod displays;
mod expressions;
mod marks;
mod statements;
mod unit;
mod variables;

use std::collections::BTreeSet;

use ophid_bytecode::{Header, Kind};

use crate::hir::{self, Flavor, ScopeId, ScopeKind};
use crate::{Diagnostic, DiagnosticKind};
pub use displays::MOST_AT_ONCE;
pub use marks::{Content, Marks, Moment};
use unit::Unit;

/// An encoded [`Header`] for the module's body. If that `takes_namespace`, it is called with the mapping that holds its
/// [names](hir::Variable::Name), as a class body is.
pub fn compile(module: &hir::Module, takes_namespace: bool) -> Result<Vec<u8>, Diagnostic> {
    compile_with_grafts(module, takes_namespace, &BTreeSet::new())
}

/// Likewise, where the program also has these functions compiled to Rust.
pub fn compile_with_grafts(
    module: &hir::Module,
    takes_namespace: bool,
    grafts: &BTreeSet<ScopeId>,
) -> Result<Vec<u8>, Diagnostic> {
    // On a stack of unknown size, `deeper` would map a new one for every statement.
    deeper(|| compile_scope(module, ScopeId(0), takes_namespace, grafts)).map_err(|TooLarge(name)| {
        let message = format!("`{name}` needs more than {} variables and temporaries", ophid_bytecode::Src::LIMIT);
        Diagnostic::new(DiagnosticKind::Unsupported, message, 0..0)
    })
}

/// With the name of the scope.
struct TooLarge(String);

fn compile_scope(
    module: &hir::Module,
    id: ScopeId,
    takes_namespace: bool,
    grafts: &BTreeSet<ScopeId>,
) -> Result<Vec<u8>, TooLarge> {
    let scope = module.scope(id);
    let takes_namespace = takes_namespace || scope.kind == ScopeKind::Class;
    let mut unit = Unit::new(scope, takes_namespace);
    unit.whole_body();
    let children = unit
        .children
        .iter()
        .map(|child| compile_scope(module, *child, false, grafts))
        .collect::<Result<Vec<_>, _>>()?;
    let (registers, body) = unit.finish(&children).ok_or_else(|| TooLarge(scope.qualname.clone()))?;
    Ok(header(module, scope, takes_namespace, grafts.contains(&id).then_some(id.0), registers, &body))
}

/// A function that is also compiled to Rust, so that the evaluator may have to start in the middle of it.
pub struct Resumable {
    /// An encoded [`Header`], whose children are empty.
    pub header: Vec<u8>,
    pub registers: u16,
    pub children: Vec<ScopeId>,
    pub marks: Marks,
    /// One for each instruction.
    pub positions: Vec<hir::Position>,
}

/// `None` if it is too large.
pub fn compile_resumable(module: &hir::Module, id: ScopeId) -> Option<Resumable> {
    let scope = module.scope(id);
    let takes_namespace = scope.kind == ScopeKind::Class;
    let mut unit = Unit::new(scope, takes_namespace);
    unit.marks = Some(Marks::default());
    deeper(|| unit.whole_body());
    let (children, marks, positions) = (unit.children.clone(), unit.marks.take()?, unit.positions());
    let (registers, body) = unit.finish(&vec![Vec::new(); children.len()])?;
    Some(Resumable {
        header: header(module, scope, takes_namespace, None, registers, &body),
        registers,
        children,
        marks,
        positions,
    })
}

fn header(
    module: &hir::Module,
    scope: &hir::Scope,
    takes_namespace: bool,
    graft: Option<u32>,
    registers: u16,
    body: &[u8],
) -> Vec<u8> {
    let lists = scope.name_lists(takes_namespace);
    let kind = match (scope.kind, scope.flavor) {
        (ScopeKind::Module, Flavor::Plain) => Kind::Module,
        (ScopeKind::Module, _) => Kind::AsyncModule,
        (ScopeKind::Class, _) => Kind::Class,
        (_, Flavor::Plain) => Kind::Function,
        (_, Flavor::Generator) => Kind::Generator,
        (_, Flavor::Coroutine) => Kind::Coroutine,
        (_, Flavor::AsyncGenerator) => Kind::AsyncGenerator,
    };
    let header = Header {
        qualname: &scope.qualname,
        first_line: scope.first_line,
        kind,
        features: module.features,
        parameters: &lists.parameters.join(", "),
        locals: &lists.locals.join(", "),
        free: &scope.free.join(", "),
        doc: scope.doc.as_deref(),
        registers,
        graft,
        body,
    };
    header.encode()
}

/// Room on the real stack for one more level of the HIR.
fn deeper<R>(descend: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 2 << 20, descend)
}
