//! Gives the largest parts of busy code that run no Python code a quick version, which is tried before the general one.
//!
//! A quick version borrows its values, keeps numbers unboxed, and has small functions inline. It gives up on any
//! surprise before it has changed anything, so no guess needs a proof, and nothing has to be undone.

mod arithmetic;
mod builder;
mod builtins;
mod calls;
mod drops;
mod effects;
mod expressions;
mod forms;
mod functions;
mod hoisting;
mod loops;
mod node;
mod objects;
mod operators;
mod reversal;
mod steps;

use std::collections::HashMap;

use ophid_frontend::hir::visit::{self, Visitor};
use ophid_frontend::hir::{CellRef, Expr, ExprKind, Line, Stmt, StmtKind, Target, survey};

use super::heat::Heat;
use super::types::Types;
use super::{Unit, Units};
pub use builder::Refusal;
use builder::{Builder, Built};
pub use functions::{Functions, QuickFunction, nodes};
pub use loops::QuickLoop;
pub use node::{Form, Head, Node};
pub use steps::Step;

/// The quick version of an expression or a statement.
pub struct Attempt<'a> {
    pub unit: Unit,
    pub line: Line,
    pub steps: Vec<Step<'a>>,
    pub slots: Vec<&'a str>,
    /// Those that it reads, which the general version needs too.
    pub variables: Vec<CellRef>,
}

/// What an attempt gives.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Subject {
    Value(*const Expr),
    Truth(*const Expr),
    /// The new value of the variable that an augmented assignment changes.
    Update(*const Stmt),
    /// Nothing: it makes the statement's store.
    Store(*const Stmt),
}

pub struct Quick<'a> {
    pub attempts: HashMap<Subject, Attempt<'a>>,
    pub loops: HashMap<*const Stmt, QuickLoop<'a>>,
    pub functions: Functions<'a>,
    pub refusals: Vec<(Unit, Refusal)>,
}

pub fn plan<'a>(units: Units<'a>, heat: &Heat, types: &Types<'a>) -> Quick<'a> {
    let mut quick = Quick {
        attempts: HashMap::new(),
        loops: HashMap::new(),
        functions: Functions::new(units),
        refusals: Vec::new(),
    };
    for unit in units.all() {
        let scope = units.scope(unit);
        let mut search = Search { quick: &mut quick, types, unit, is_busy: heat.is_called_often(scope) };
        visit::walk_body(&mut search, &scope.body);
    }
    quick
}

/// Looks from the outside in for what can be attempted.
struct Search<'s, 'a> {
    quick: &'s mut Quick<'a>,
    types: &'s Types<'a>,
    unit: Unit,
    is_busy: bool,
}

/// A single operation is as quick inline, and needs no general version.
fn is_worthwhile(steps: &[Step]) -> bool {
    let weight = |node: &&Node| match node.head {
        Head::Call(_)
        | Head::Attempt("get_or" | "put_last" | "has" | "at_key" | "put_key" | "packed_at" | "put_packed")
        | Head::Attempt("put_reversed") => 2,
        Head::Method("peek" | "owned" | "float" | "number" | "real" | "then") => 0,
        Head::Attempt("boxed" | "value" | "int" | "long" | "checked" | "exact" | "assigned") => 0,
        Head::Method(_) | Head::Attempt(_) | Head::Infix(_) | Head::Prefix(_) => 1,
        _ => 0,
    };
    nodes(steps).iter().map(weight).sum::<usize>() >= 2
}

impl<'a> Search<'_, 'a> {
    /// Tells whether there is an attempt now.
    fn attempt(
        &mut self,
        subject: Subject,
        line: Line,
        build: impl FnOnce(&mut Builder<'_, 'a>, &mut Vec<Step<'a>>) -> Built<Option<Node<'a>>>,
    ) -> bool {
        if !self.is_busy {
            return false;
        }
        let (mut builder, mut steps) =
            (Builder::new(self.types, &mut self.quick.functions, self.unit, line), Vec::new());
        match build(&mut builder, &mut steps).and_then(|value| builder.finish(value)) {
            Ok(last) => steps.push(last),
            Err(refusal) => {
                self.quick.refusals.push((self.unit, refusal));
                return false;
            }
        }
        let attempt = Attempt { unit: self.unit, line, steps, slots: builder.slots, variables: builder.variables };
        is_worthwhile(&attempt.steps) && self.quick.attempts.insert(subject, attempt).is_none()
    }

    fn condition(&mut self, expr: &'a Expr) {
        if self.attempt(Subject::Truth(expr), expr.line, |builder, _| builder.condition(expr).map(Some)) {
            return;
        }
        match &expr.kind {
            ExprKind::Not(operand) => self.condition(operand),
            ExprKind::And(operands) | ExprKind::Or(operands) => {
                operands.iter().for_each(|operand| self.condition(operand))
            }
            ExprKind::Call { .. } => self.expr(expr),
            _ => self.parts(expr),
        }
    }

    fn parts(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Not(operand) => self.condition(operand),
            ExprKind::Conditional { test, then, otherwise } => {
                self.condition(test);
                [then, otherwise].into_iter().for_each(|branch| self.expr(branch));
            }
            ExprKind::Call { callee, arguments } => {
                // A method is looked up by the call.
                self.expr(if let ExprKind::Attribute { object, .. } = &callee.kind { object } else { callee });
                arguments.iter().for_each(|argument| self.expr(argument.value()));
            }
            _ => visit::walk_expr(self, expr),
        }
    }

    fn store(&mut self, stmt: &'a Stmt) -> bool {
        self.attempt(Subject::Store(stmt), stmt.line, |builder, steps| builder.simple(stmt, steps).map(|()| None))
    }
}

impl<'a> Visitor<'a> for Search<'_, 'a> {
    fn stmt(&mut self, stmt: &'a Stmt) {
        if survey::is_loop(stmt) {
            let found = loops::build(self.types, &mut self.quick.functions, self.unit, stmt);
            self.quick.loops.extend(found.map(|found| (std::ptr::from_ref(stmt), found)));
        }
        let was_busy = self.is_busy;
        let is_done = match &stmt.kind {
            StmtKind::If { test, body, orelse } | StmtKind::While { test, body, orelse } => {
                self.is_busy |= survey::is_loop(stmt);
                self.condition(test);
                [body, orelse].into_iter().for_each(|block| visit::walk_body(self, block));
                true
            }
            StmtKind::For { target, iterable, body, orelse } => {
                // The loop takes a call apart.
                if matches!(iterable.kind, ExprKind::Call { .. }) {
                    self.parts(iterable)
                } else {
                    self.expr(iterable)
                }
                self.is_busy = true;
                self.target(target);
                [body, orelse].into_iter().for_each(|block| visit::walk_body(self, block));
                true
            }
            StmtKind::Raise { .. } => true,
            StmtKind::AugAssign { target: Target::Variable(variable), op, value, checked } => {
                self.attempt(Subject::Update(stmt), stmt.line, |builder, _| {
                    let old = builder.load(variable, *checked)?;
                    Ok(Some(builder.updated(stmt, old, *op, value)?.owned()))
                })
            }
            StmtKind::Assign { targets, .. } => {
                matches!(targets[..], [Target::Attribute { .. } | Target::Item { .. }]) && self.store(stmt)
            }
            StmtKind::AugAssign { .. } | StmtKind::Expr(Expr { kind: ExprKind::Call { .. }, .. }) => self.store(stmt),
            _ => false,
        };
        self.is_busy = was_busy;
        if !is_done {
            visit::walk_stmt(self, stmt);
        }
    }

    fn expr(&mut self, expr: &'a Expr) {
        let is_display = matches!(expr.kind, ExprKind::Tuple(_) | ExprKind::List(_) | ExprKind::Slice { .. });
        let value = |builder: &mut Builder<'_, 'a>, _: &mut _| Ok(Some(builder.outermost(expr)?.owned()));
        if is_display || !self.attempt(Subject::Value(expr), expr.line, value) {
            self.parts(expr);
        }
    }
}
