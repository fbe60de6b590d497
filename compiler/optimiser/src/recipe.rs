//! Recognises an `__init__` that only stores attributes, so that the runtime can make an instance without calling it.

use ophid_frontend::hir::{Constant, Expr, ExprKind, Flavor, LocalId, Scope, Stmt, StmtKind, Target, Variable};

use crate::MOST_DIRECT;

/// What goes into an attribute.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stored {
    /// Counted without `self`.
    Argument(usize),
    Int(i32),
    Float(f64),
    Bool(bool),
    None,
    /// A new, empty one.
    List,
}

fn stored(value: &Expr) -> Option<Stored> {
    Some(match &value.kind {
        ExprKind::Load { variable: Variable::Local(local), .. } => Stored::Argument(local.0.checked_sub(1)? as usize),
        ExprKind::Constant(Constant::Int(int)) => Stored::Int((*int).try_into().ok()?),
        ExprKind::Constant(Constant::Float(float)) if float.is_finite() => Stored::Float(*float),
        ExprKind::Constant(Constant::Bool(truth)) => Stored::Bool(*truth),
        ExprKind::Constant(Constant::None) => Stored::None,
        ExprKind::List(elements) if elements.is_empty() => Stored::List,
        _ => return None,
    })
}

fn store(stmt: &Stmt) -> Option<(String, Stored)> {
    let StmtKind::Assign { targets, value } = &stmt.kind else { return None };
    let [Target::Attribute { object, name, .. }] = &targets[..] else { return None };
    let is_self = matches!(object.kind, ExprKind::Load { variable: Variable::Local(LocalId(0)), .. });
    Some((name.clone(), stored(value).filter(|_| is_self)?))
}

/// The attributes in their order, if each is stored once, and so is each argument.
pub fn of(scope: &Scope) -> Option<Vec<(String, Stored)>> {
    let count = scope.parameters.count();
    let is_plain =
        scope.flavor == Flavor::Plain && scope.locals.len() == count && scope.locals.iter().all(|it| !it.is_cell);
    if scope.name != "__init__"
        || !is_plain
        || count != scope.parameters.positional as usize
        || !(1..=MOST_DIRECT).contains(&count)
    {
        return None;
    }
    let stores: Vec<_> =
        scope.body.iter().filter(|stmt| stmt.kind != StmtKind::Pass).map(store).collect::<Option<_>>()?;
    let is_stored_once = |index| stores.iter().filter(|(_, it)| *it == Stored::Argument(index)).count() == 1;
    let has_own_name = |(name, _): &(String, Stored)| stores.iter().filter(|(other, _)| other == name).count() == 1;
    ((0..count - 1).all(is_stored_once) && stores.iter().all(has_own_name)).then_some(stores)
}
