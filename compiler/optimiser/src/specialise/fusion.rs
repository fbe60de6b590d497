//! Finds the generator expressions that go straight into a builtin which takes all their items at once.

use std::collections::HashMap;

use ophid_frontend::hir::visit::{self, Visitor};
use ophid_frontend::hir::{
    Argument, CellRef, Constant, Expr, ExprKind, Flavor, Intrinsic, Role, ScopeKind, Stmt, Variable, survey,
};

use super::heat::Heat;
use super::{Unit, Units};

pub struct Fusion<'a> {
    /// The generator expression, and the expression that makes its function.
    pub unit: Unit,
    pub function: &'a Expr,
    pub iterable: &'a Expr,
    /// The name in the runtime's `sink`.
    pub sink: &'static str,
    /// It is in a loop, and its function is the same in every round.
    pub is_repeated: bool,
}

pub fn find<'a>(units: Units<'a>, heat: &Heat) -> HashMap<*const Expr, Fusion<'a>> {
    let mut found = HashMap::new();
    // A fused body keeps its variables to itself.
    for unit in units.all().filter(|_| !heat.exposes_variables(true)) {
        let scope = units.scope(unit);
        let mut search =
            Search { units, unit, found: &mut found, is_busy: heat.is_called_often(scope), is_in_loop: false };
        visit::walk_body(&mut search, &scope.body);
    }
    found
}

struct Search<'s, 'a> {
    units: Units<'a>,
    unit: Unit,
    found: &'s mut HashMap<*const Expr, Fusion<'a>>,
    is_busy: bool,
    is_in_loop: bool,
}

fn sink(callee: &Expr) -> Option<&'static str> {
    Some(match &callee.kind {
        ExprKind::Load { variable: Variable::Global(name), .. } => match name.as_str() {
            "sum" => "Sum",
            "any" => "Any",
            "all" => "All",
            "min" => "Min",
            "max" => "Max",
            "set" => "Set",
            "list" | "tuple" | "sorted" => "Gather",
            _ => return None,
        },
        ExprKind::Attribute { object, name }
            if name == "join" && matches!(object.kind, ExprKind::Constant(Constant::Str(_))) =>
        {
            "Gather"
        }
        _ => return None,
    })
}

impl<'a> Search<'_, 'a> {
    fn fusion(&self, expr: &'a Expr) -> Option<Fusion<'a>> {
        let (callee, argument) = only_argument(expr)?;
        let (sink, (function, iterator)) = (sink(callee)?, only_argument(argument)?);
        let (ExprKind::Function(made), ExprKind::Intrinsic(Intrinsic::Iter, operands)) =
            (&function.kind, &iterator.kind)
        else {
            return None;
        };
        let unit = self.unit.sibling(made.scope);
        let scope = self.units.scope(unit);
        // A fused body costs rustc a second copy. One that runs once must be likely to run long.
        let is_worthwhile = self.is_busy || self.is_in_loop || sink != "Gather";
        let is_plain =
            scope.kind == ScopeKind::GeneratorExpression && scope.flavor == Flavor::Generator && !scope.inspects_frame;
        // The variables of a comprehension get new cells each time.
        let outer = self.units.scope(self.unit);
        let is_lasting =
            |cell: &CellRef| !matches!(cell, CellRef::Local(local) if outer.local(*local).role != Role::Variable);
        let is_repeated = self.is_in_loop && outer.kind == ScopeKind::Function && made.closure.iter().all(is_lasting);
        (is_plain && is_worthwhile).then_some(Fusion { unit, function, iterable: &operands[0], sink, is_repeated })
    }
}

fn only_argument(call: &Expr) -> Option<(&Expr, &Expr)> {
    let ExprKind::Call { callee, arguments } = &call.kind else { return None };
    if let [Argument::Positional(only)] = &arguments[..] { Some((callee, only)) } else { None }
}

impl<'a> Visitor<'a> for Search<'_, 'a> {
    fn stmt(&mut self, stmt: &'a Stmt) {
        let was_in_loop = self.is_in_loop;
        self.is_in_loop |= survey::is_loop(stmt);
        visit::walk_stmt(self, stmt);
        self.is_in_loop = was_in_loop;
    }

    fn expr(&mut self, expr: &'a Expr) {
        if let Some(fusion) = self.fusion(expr) {
            self.found.insert(expr, fusion);
        }
        visit::walk_expr(self, expr);
    }
}
