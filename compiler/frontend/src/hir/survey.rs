//! Small questions about a piece of HIR, which both back ends ask.

use std::collections::BTreeSet;

use super::visit::{self, Visitor};
use super::{Argument, Constant, Element, Expr, ExprKind, Intrinsic, LocalId, Stmt, StmtKind, Target, Variable};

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

pub fn is_global(expr: &Expr, wanted: &str) -> bool {
    matches!(&expr.kind, ExprKind::Load { variable: Variable::Global(name), .. } if name == wanted)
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

/// Whether it has a `yield` or an `await`.
pub fn suspends(expr: &Expr) -> bool {
    struct Finder(bool);

    impl Visitor<'_> for Finder {
        fn expr(&mut self, expr: &Expr) {
            self.0 |= matches!(expr.kind, ExprKind::Yield(_) | ExprKind::YieldFrom(_) | ExprKind::Await(_));
            if !self.0 {
                visit::walk_expr(self, expr);
            }
        }
    }

    let mut finder = Finder(false);
    finder.expr(expr);
    finder.0
}

/// Whether evaluating it does nothing, and gives the same anywhere in a statement with these volatile locals.
pub fn is_stable(expr: &Expr, volatile: &BTreeSet<LocalId>) -> bool {
    match &expr.kind {
        ExprKind::Constant(_) => true,
        ExprKind::Load { variable: Variable::Local(local), checked: false } => !volatile.contains(local),
        _ => false,
    }
}

/// A tuple of all the values, if they are constants and so many that a display is better kept as data.
pub fn as_data<'a>(values: impl IntoIterator<Item = &'a Expr>) -> Option<Constant> {
    const FEWEST: usize = 6;
    let constant =
        |value: &Expr| if let ExprKind::Constant(constant) = &value.kind { Some(constant.clone()) } else { None };
    values.into_iter().map(constant).collect::<Option<Vec<_>>>().filter(|all| all.len() >= FEWEST).map(Constant::Tuple)
}

/// The object and the three parts of `object[start:stop:step]`.
pub fn sliced(expr: &Expr) -> Option<(&Expr, [&Expr; 3])> {
    let ExprKind::Item { object, key } = &expr.kind else { return None };
    Some((object, slice_parts(key)?))
}

pub fn slice_parts(key: &Expr) -> Option<[&Expr; 3]> {
    if let ExprKind::Slice { start, stop, step } = &key.kind { Some([start, stop, step]) } else { None }
}

/// `None` if one is starred.
pub fn plain_elements(elements: &[Element]) -> Option<Vec<&Expr>> {
    elements.iter().map(|element| if let Element::One(value) = element { Some(value) } else { None }).collect()
}

/// `None` unless all are plain and positional.
pub fn positional_arguments(arguments: &[Argument]) -> Option<Vec<&Expr>> {
    arguments
        .iter()
        .map(|argument| if let Argument::Positional(value) = argument { Some(value) } else { None })
        .collect()
}

/// Whether the iterable looks as if it made a new tuple for each item.
pub fn makes_pairs(iterable: &Expr) -> bool {
    let ExprKind::Call { callee, .. } = &iterable.kind else { return false };
    match &callee.kind {
        ExprKind::Attribute { name, .. } => name == "items",
        _ => is_global(callee, "zip") || is_global(callee, "enumerate"),
    }
}

/// A tuple of the elements, if all are constants.
pub fn constant_items(elements: &[Element]) -> Option<Constant> {
    let constant = |element: &Element| match element {
        Element::One(Expr { kind: ExprKind::Constant(constant), .. }) => Some(constant.clone()),
        _ => None,
    };
    elements.iter().map(constant).collect::<Option<_>>().map(Constant::Tuple)
}

/// The function, the class and the object of a call of `super`, and whether the class is left to its cell.
pub fn super_operands(call: &Expr) -> Option<([&Expr; 3], bool)> {
    match &call.kind {
        ExprKind::Intrinsic(Intrinsic::CallSuper, operands) if let [function, cell, object] = &operands[..] => {
            Some(([function, cell, object], true))
        }
        ExprKind::Call { callee, arguments }
            if is_global(callee, "super")
                && let [Argument::Positional(class), Argument::Positional(object)] = &arguments[..] =>
        {
            Some(([callee, class, object], false))
        }
        _ => None,
    }
}

/// The last line on which any of it stands, or 0.
pub fn last_line(body: &[Stmt]) -> super::Line {
    struct Last(super::Line);

    impl Visitor<'_> for Last {
        fn stmt(&mut self, stmt: &Stmt) {
            self.0 = self.0.max(stmt.position().end_line);
            visit::walk_stmt(self, stmt);
        }

        fn expr(&mut self, expr: &Expr) {
            self.0 = self.0.max(expr.position().end_line);
            visit::walk_expr(self, expr);
        }
    }

    let mut last = Last(0);
    visit::walk_body(&mut last, body);
    last.0
}

/// The scopes directly inside.
pub fn inner_scopes(body: &[Stmt]) -> Vec<super::ScopeId> {
    struct Inner(Vec<super::ScopeId>);

    impl Visitor<'_> for Inner {
        fn expr(&mut self, expr: &Expr) {
            if let ExprKind::Function(function) = &expr.kind {
                self.0.push(function.scope);
            }
            visit::walk_expr(self, expr);
        }
    }

    let mut inner = Inner(Vec::new());
    visit::walk_body(&mut inner, body);
    inner.0
}
