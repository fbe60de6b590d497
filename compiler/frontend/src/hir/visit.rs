//! A read-only walk over one scope's body, in the order of evaluation. It does not enter other scopes.

use super::{Argument, DictItem, Element, Expr, ExprKind, Stmt, StmtKind, Target, TextPart};

/// Each method walks on by default; one that is overridden calls its `walk_` function to see the children.
///
/// A variable bound by `:=` or `except … as` is a field of its node, not a [`Target`].
pub trait Visitor<'hir> {
    fn stmt(&mut self, stmt: &'hir Stmt) {
        walk_stmt(self, stmt);
    }

    fn expr(&mut self, expr: &'hir Expr) {
        walk_expr(self, expr);
    }

    fn target(&mut self, target: &'hir Target) {
        walk_target(self, target);
    }
}

pub fn walk_body<'hir, V: Visitor<'hir> + ?Sized>(visitor: &mut V, body: &'hir [Stmt]) {
    for stmt in body {
        visitor.stmt(stmt);
    }
}

fn walk_all<'hir, V: Visitor<'hir> + ?Sized>(visitor: &mut V, exprs: impl IntoIterator<Item = &'hir Expr>) {
    for expr in exprs {
        visitor.expr(expr);
    }
}

pub fn walk_stmt<'hir, V: Visitor<'hir> + ?Sized>(visitor: &mut V, stmt: &'hir Stmt) {
    match &stmt.kind {
        StmtKind::Pass | StmtKind::Reset(_) | StmtKind::Break | StmtKind::Continue | StmtKind::Reraise => {}
        StmtKind::Expr(value) | StmtKind::Return(value) => visitor.expr(value),
        StmtKind::Assign { targets, value } => {
            visitor.expr(value);
            targets.iter().for_each(|target| visitor.target(target));
        }
        StmtKind::AugAssign { target, value, .. } => {
            visitor.target(target);
            visitor.expr(value);
        }
        StmtKind::Delete(target) => visitor.target(target),
        StmtKind::If { test, body, orelse } | StmtKind::While { test, body, orelse } => {
            visitor.expr(test);
            walk_body(visitor, body);
            walk_body(visitor, orelse);
        }
        StmtKind::For { target, iterable, body, orelse } => {
            visitor.expr(iterable);
            visitor.target(target);
            walk_body(visitor, body);
            walk_body(visitor, orelse);
        }
        StmtKind::Raise { exception, cause } => {
            visitor.expr(exception);
            walk_all(visitor, cause);
        }
        StmtKind::Try { body, handlers, orelse } => {
            walk_body(visitor, body);
            for handler in handlers {
                walk_all(visitor, &handler.class);
                walk_body(visitor, &handler.body);
            }
            walk_body(visitor, orelse);
        }
        StmtKind::Finally { body, cleanup } => {
            walk_body(visitor, body);
            walk_body(visitor, cleanup);
        }
        StmtKind::With { manager, target, body, .. } => {
            visitor.expr(manager);
            target.iter().for_each(|target| visitor.target(target));
            walk_body(visitor, body);
        }
    }
}

pub fn walk_expr<'hir, V: Visitor<'hir> + ?Sized>(visitor: &mut V, expr: &'hir Expr) {
    match &expr.kind {
        ExprKind::Constant(_) | ExprKind::Load { .. } | ExprKind::Take(_) | ExprKind::Cell(_) => {}
        ExprKind::Assign { value: operand, .. }
        | ExprKind::Attribute { object: operand, .. }
        | ExprKind::Unary { operand, .. }
        | ExprKind::Not(operand)
        | ExprKind::Yield(operand)
        | ExprKind::YieldFrom(operand)
        | ExprKind::Await(operand) => visitor.expr(operand),
        ExprKind::Block { body, value } => {
            walk_body(visitor, body);
            visitor.expr(value);
        }
        ExprKind::Item { object: left, key: right } | ExprKind::Binary { left, right, .. } => {
            walk_all(visitor, [&**left, right]);
        }
        ExprKind::Slice { start, stop, step } => walk_all(visitor, [&**start, stop, step]),
        ExprKind::Compare { first, rest } => {
            visitor.expr(first);
            walk_all(visitor, rest.iter().map(|(_, operand)| operand));
        }
        ExprKind::And(operands) | ExprKind::Or(operands) | ExprKind::Intrinsic(_, operands) => {
            walk_all(visitor, operands);
        }
        ExprKind::Conditional { test, then, otherwise } => walk_all(visitor, [&**test, then, otherwise]),
        ExprKind::Call { callee, arguments } => {
            visitor.expr(callee);
            walk_all(visitor, arguments.iter().map(Argument::value));
        }
        ExprKind::Tuple(elements) | ExprKind::List(elements) | ExprKind::Set(elements) => {
            walk_all(visitor, elements.iter().map(|(Element::One(value) | Element::Star(value))| value));
        }
        ExprKind::Dict(items) => {
            for item in items {
                match item {
                    DictItem::Pair(key, value) => walk_all(visitor, [key, value]),
                    DictItem::DoubleStar(mapping) => visitor.expr(mapping),
                }
            }
        }
        ExprKind::Text(parts) => {
            for part in parts {
                if let TextPart::Field { value, spec, .. } = part {
                    visitor.expr(value);
                    walk_all(visitor, spec);
                }
            }
        }
        ExprKind::Function(function) => {
            walk_all(visitor, &function.defaults);
            walk_all(visitor, function.keyword_defaults.iter().map(|(_, value)| value));
            walk_all(visitor, &function.annotate);
        }
    }
}

pub fn walk_target<'hir, V: Visitor<'hir> + ?Sized>(visitor: &mut V, target: &'hir Target) {
    match target {
        Target::Variable(_) => {}
        Target::Attribute { object, .. } => visitor.expr(object),
        Target::Item { object, key, .. } => walk_all(visitor, [object, key]),
        Target::Unpack { targets, .. } => targets.iter().for_each(|target| visitor.target(target)),
    }
}
