//! Finds the generator expressions that go straight into a builtin which takes all their items at once.

use ophid_frontend::hir::{Argument, Expr, ExprKind, Flavor, Intrinsic, ScopeId, ScopeKind, Variable};

use super::{Builder, pieces};
use crate::types::Kinds;

#[derive(Clone, Copy)]
pub struct Fused {
    pub scope: ScopeId,
    /// The name in the runtime's `sink`.
    pub sink: &'static str,
}

fn only_argument(arguments: &[Argument]) -> Option<&Expr> {
    if let [Argument::Positional(only)] = arguments { Some(only) } else { None }
}

impl Builder<'_> {
    fn sink(&self, callee: &Expr) -> Option<&'static str> {
        Some(match &callee.kind {
            ExprKind::Load { variable: Variable::Global(_), .. } => match self.types.of(callee).external()? {
                "sum" => "Sum",
                "__builtin__.sum" => "PlainSum",
                "__builtin__.sorted" => "OldSorted",
                "any" => "Any",
                "all" => "All",
                "min" => "Min",
                "max" => "Max",
                "set" => "Set",
                "list" | "tuple" | "sorted" => "Gather",
                _ => return None,
            },
            ExprKind::Attribute { object, name }
                if name == "join" && self.types.of(object).kinds.is_only(Kinds::STR) =>
            {
                "Gather"
            }
            _ => return None,
        })
    }

    /// With the expression that makes its function, and what it iterates over.
    pub(super) fn fusion<'e>(&self, callee: &Expr, arguments: &'e [Argument]) -> Option<(Fused, &'e Expr, &'e Expr)> {
        let ExprKind::Call { callee: function, arguments } = &only_argument(arguments)?.kind else { return None };
        let (ExprKind::Function(made), ExprKind::Intrinsic(Intrinsic::Iter, operands)) =
            (&function.kind, &only_argument(arguments)?.kind)
        else {
            return None;
        };
        let scope = self.types.units.scope(self.request.unit.sibling(made.scope));
        let is_plain = scope.kind == ScopeKind::GeneratorExpression && scope.flavor == Flavor::Generator;
        // Should the builtin have been replaced, the evaluator runs the generator, so it must fit in bytecode.
        let sink = self.sink(callee).filter(|_| {
            is_plain
                && !pieces::is_large(self.types.units, self.request.unit.sibling(made.scope))
                && !self.request.is_pure
        })?;
        let is_worthwhile = self.request.is_busy || self.is_in_loop() || !matches!(sink, "Gather" | "OldSorted");
        is_worthwhile.then_some((Fused { scope: made.scope, sink }, function, &operands[0]))
    }
}
