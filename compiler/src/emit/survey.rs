//! Small questions about a piece of HIR.

use std::collections::BTreeSet;

use ophid_frontend::hir::visit::{self, Visitor};
use ophid_frontend::hir::{Expr, ExprKind, LocalId, Stmt, StmtKind, Target, Variable};

/// Collects the locals whose slots are written.
#[derive(Default)]
struct Written(BTreeSet<LocalId>);

impl Written {
    fn note(&mut self, variable: &Variable) {
        if let Variable::Local(local) = variable {
            self.0.insert(*local);
        }
    }
}

impl Visitor<'_> for Written {
    fn stmt(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Reset(local) => self.0.extend([*local]),
            StmtKind::Try { handlers, .. } => {
                handlers.iter().flat_map(|handler| &handler.name).for_each(|name| self.note(name))
            }
            _ => {}
        }
        visit::walk_stmt(self, stmt);
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Assign { variable, .. } => self.note(variable),
            ExprKind::Take(local) => self.0.extend([*local]),
            _ => {}
        }
        visit::walk_expr(self, expr);
    }

    fn target(&mut self, target: &Target) {
        if let Target::Variable(variable) = target {
            self.note(variable);
        }
        visit::walk_target(self, target);
    }
}

pub fn written_locals(body: &[Stmt]) -> BTreeSet<LocalId> {
    let mut written = Written::default();
    visit::walk_body(&mut written, body);
    written.0
}

/// The locals that change in the middle of one of the statement's own expressions.
pub fn volatile_locals(stmt: &Stmt) -> BTreeSet<LocalId> {
    struct OwnExpressions(Written);

    impl Visitor<'_> for OwnExpressions {
        fn stmt(&mut self, _: &Stmt) {}

        fn expr(&mut self, expr: &Expr) {
            self.0.expr(expr);
        }
    }

    let mut own = OwnExpressions(Written::default());
    visit::walk_stmt(&mut own, stmt);
    own.0.0
}

pub fn is_loop(stmt: &Stmt) -> bool {
    matches!(stmt.kind, StmtKind::For { .. } | StmtKind::While { .. })
}

/// Comprehensions count.
pub fn contains_loop(body: &[Stmt]) -> bool {
    struct Finder(bool);

    impl Visitor<'_> for Finder {
        fn stmt(&mut self, stmt: &Stmt) {
            self.0 |= is_loop(stmt);
            if !self.0 {
                visit::walk_stmt(self, stmt);
            }
        }
    }

    let mut finder = Finder(false);
    visit::walk_body(&mut finder, body);
    finder.0
}
