//! Definite assignment: clears `checked` on each load of a local that is bound on every path to it.
//!
//! One forward pass is enough. At the head of a loop, and wherever an exception may land, the analysis keeps what was
//! bound on entry, less whatever the code in between could unbind.

use crate::hir::visit::{self, Visitor};
use crate::hir::{Argument, Constant, DictItem, Element, Expr, ExprKind, Handler, Local, LocalId, Scope};
use crate::hir::{Stmt, StmtKind, Target, TextPart, Variable};

pub fn analyse(scope: &mut Scope) {
    let mut state = State { bound: vec![0; scope.locals.len().div_ceil(64)], reachable: true };
    (0..scope.parameters.count()).for_each(|index| state.bind(LocalId(index as u32)));
    Flow { locals: &scope.locals, at_breaks: state.unreachable(), state }.body(&mut scope.body);
}

#[derive(Clone)]
struct State {
    bound: Vec<u64>,
    reachable: bool,
}

impl State {
    fn has(&self, local: LocalId) -> bool {
        self.bound[local.0 as usize / 64] >> (local.0 % 64) & 1 == 1
    }

    fn bind(&mut self, local: LocalId) {
        self.bound[local.0 as usize / 64] |= 1 << (local.0 % 64);
    }

    fn unbind(&mut self, locals: &[LocalId]) {
        locals.iter().for_each(|local| self.bound[local.0 as usize / 64] &= !(1 << (local.0 % 64)));
    }

    fn without(&self, locals: &[LocalId]) -> Self {
        let mut state = self.clone();
        state.unbind(locals);
        state
    }

    fn unreachable(&self) -> Self {
        Self { bound: self.bound.clone(), reachable: false }
    }

    /// Control may also arrive from `other`.
    fn join(&mut self, other: &Self) {
        if self.reachable == other.reachable {
            self.bound.iter_mut().zip(&other.bound).for_each(|(mine, theirs)| *mine &= theirs);
        } else if other.reachable {
            self.clone_from(other);
        }
    }
}

/// Collects the locals that some code may unbind.
#[derive(Default)]
struct Unbinds(Vec<LocalId>);

impl Unbinds {
    fn of(body: &[Stmt]) -> Self {
        let mut unbinds = Self::default();
        visit::walk_body(&mut unbinds, body);
        unbinds
    }
}

impl Visitor<'_> for Unbinds {
    fn stmt(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Reset(local) | StmtKind::Delete(Target::Variable(Variable::Local(local))) => self.0.push(*local),
            StmtKind::Try { handlers, .. } => self.0.extend(handlers.iter().filter_map(caught_into)),
            _ => {}
        }
        visit::walk_stmt(self, stmt);
    }

    fn expr(&mut self, expr: &Expr) {
        if let ExprKind::Take(local) = expr.kind {
            self.0.push(local);
        }
        visit::walk_expr(self, expr);
    }
}

fn caught_into(handler: &Handler) -> Option<LocalId> {
    match handler.name {
        Some(Variable::Local(local)) => Some(local),
        _ => None,
    }
}

struct Flow<'a> {
    locals: &'a [Local],
    state: State,
    /// The states at the `break`s of the innermost loop, joined.
    at_breaks: State,
}

impl Flow<'_> {
    fn body(&mut self, body: &mut Vec<Stmt>) {
        // Lowering releases its temporaries after a statement without asking whether control gets there.
        body.retain_mut(|stmt| {
            let dead_reset = !self.state.reachable && matches!(stmt.kind, StmtKind::Reset(_));
            self.stmt(stmt);
            !dead_reset
        });
    }

    /// Carries on from `state`, and gives the state that it replaces.
    fn switch(&mut self, state: State) -> State {
        std::mem::replace(&mut self.state, state)
    }

    /// Gives the state at the `break`s in `body`, which the enclosing loop does not see.
    fn catching_breaks(&mut self, body: &mut Vec<Stmt>) -> State {
        let outer = std::mem::replace(&mut self.at_breaks, self.state.unreachable());
        self.body(body);
        std::mem::replace(&mut self.at_breaks, outer)
    }

    /// For a body after which `unbound` are unbound, on every way out.
    fn unbinding_after(&mut self, body: &mut Vec<Stmt>, unbound: &[LocalId]) {
        let at_breaks = self.catching_breaks(body).without(unbound);
        self.at_breaks.join(&at_breaks);
        self.state.unbind(unbound);
    }

    fn loop_bodies(&mut self, body: &mut Vec<Stmt>, exhausted: State, orelse: &mut Vec<Stmt>) {
        let at_breaks = self.catching_breaks(body);
        self.state = exhausted;
        self.body(orelse);
        self.state.join(&at_breaks);
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        match &mut stmt.kind {
            StmtKind::Pass => {}
            StmtKind::Expr(value) => self.expr(value),
            StmtKind::Assign { targets, value } => {
                self.expr(value);
                targets.iter_mut().for_each(|target| self.store(target));
            }
            StmtKind::AugAssign { target: Target::Variable(variable), value, checked, .. } => {
                *checked = self.needs_check(variable);
                self.expr(value);
                self.bind(variable);
            }
            StmtKind::AugAssign { target, value, .. } => {
                self.store(target);
                self.expr(value);
            }
            StmtKind::Reset(local) | StmtKind::Delete(Target::Variable(Variable::Local(local))) => {
                self.state.unbind(&[*local]);
            }
            StmtKind::Delete(target) => self.store(target),
            StmtKind::If { test, body, orelse } => {
                let if_false = self.condition(test);
                self.body(body);
                let after_body = self.switch(if_false);
                self.body(orelse);
                self.state.join(&after_body);
            }
            StmtKind::While { test, body, orelse } => {
                let mut unbinds = Unbinds::of(body);
                unbinds.expr(test);
                self.state.unbind(&unbinds.0);
                let if_false = self.condition(test);
                self.loop_bodies(body, if_false, orelse);
            }
            StmtKind::For { target, iterable, body, orelse } => {
                self.expr(iterable);
                let mut unbinds = Unbinds::of(body);
                unbinds.target(target);
                self.state.unbind(&unbinds.0);
                let exhausted = self.state.clone();
                self.store(target);
                self.loop_bodies(body, exhausted, orelse);
            }
            StmtKind::Break => {
                self.at_breaks.join(&self.state);
                self.state.reachable = false;
            }
            StmtKind::Continue | StmtKind::Reraise => self.state.reachable = false,
            StmtKind::Return(value) => {
                self.expr(value);
                self.state.reachable = false;
            }
            StmtKind::Raise { exception, cause } => {
                self.expr(exception);
                self.all(cause);
                self.state.reachable = false;
            }
            StmtKind::Try { body, handlers, orelse } => self.try_except(body, handlers, orelse),
            StmtKind::Finally { body, cleanup } => self.try_finally(body, cleanup),
            StmtKind::With { manager, target, body, .. } => {
                self.expr(manager);
                let mut unbinds = Unbinds::of(body);
                target.iter().for_each(|target| unbinds.target(target));
                let suppressed = self.state.without(&unbinds.0);
                target.iter_mut().for_each(|target| self.store(target));
                self.body(body);
                self.state.join(&suppressed);
            }
        }
    }

    fn try_except(&mut self, body: &mut Vec<Stmt>, handlers: &mut [Handler], orelse: &mut Vec<Stmt>) {
        let mut raised = self.state.without(&Unbinds::of(body).0);
        self.body(body);
        self.body(orelse);
        for handler in handlers {
            let after_others = self.switch(raised);
            self.all(&mut handler.class);
            raised = self.state.clone();
            handler.name.iter().for_each(|name| self.bind(name));
            let name = caught_into(handler);
            self.unbinding_after(&mut handler.body, name.as_slice());
            self.state.join(&after_others);
        }
    }

    fn try_finally(&mut self, body: &mut Vec<Stmt>, cleanup: &mut Vec<Stmt>) {
        let any_way_out = self.state.without(&Unbinds::of(body).0);
        self.unbinding_after(body, &Unbinds::of(cleanup).0);
        let completed = self.switch(any_way_out);
        self.body(cleanup);
        // Only a body that completed carries on, so what either part bound stays bound.
        self.state.reachable &= completed.reachable;
        self.state.bound.iter_mut().zip(completed.bound).for_each(|(mine, theirs)| *mine |= theirs);
    }

    fn needs_check(&self, variable: &Variable) -> bool {
        !matches!(variable, Variable::Local(local) if self.state.has(*local) && !self.locals[local.0 as usize].is_cell)
    }

    fn bind(&mut self, variable: &Variable) {
        if let Variable::Local(local) = variable {
            self.state.bind(*local);
        }
    }

    fn store(&mut self, target: &mut Target) {
        match target {
            Target::Variable(variable) => self.bind(variable),
            Target::Attribute { object, .. } => self.expr(object),
            Target::Item { object, key, .. } => self.all([object, key]),
            Target::Unpack { targets, .. } => targets.iter_mut().for_each(|target| self.store(target)),
        }
    }

    /// Carries on as if `test` were true, and gives the state if it is false.
    fn condition(&mut self, test: &mut Expr) -> State {
        match &mut test.kind {
            ExprKind::Constant(Constant::Bool(true) | Constant::Int(1)) => self.state.unreachable(),
            ExprKind::And(operands) => {
                let mut if_false = self.state.unreachable();
                operands.iter_mut().for_each(|operand| if_false.join(&self.condition(operand)));
                if_false
            }
            ExprKind::Or(operands) => {
                let mut if_true = self.state.unreachable();
                for operand in operands {
                    let if_false = self.condition(operand);
                    if_true.join(&self.switch(if_false));
                }
                self.switch(if_true)
            }
            ExprKind::Not(operand) => {
                let if_false = self.condition(operand);
                self.switch(if_false)
            }
            ExprKind::Block { body, value } => {
                self.body(body);
                self.condition(value)
            }
            _ => {
                self.expr(test);
                self.state.clone()
            }
        }
    }

    fn all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e mut Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    /// For operands of which any number may be skipped at the end.
    fn short_circuit<'e>(&mut self, operands: impl Iterator<Item = &'e mut Expr>) {
        let mut after = self.state.unreachable();
        for operand in operands {
            self.expr(operand);
            after.join(&self.state);
        }
        self.state = after;
    }

    fn expr(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            ExprKind::Constant(_) | ExprKind::Cell(_) => {}
            ExprKind::Load { variable, checked } => *checked = self.needs_check(variable),
            ExprKind::Take(local) => {
                debug_assert!(self.state.has(*local) || !self.state.reachable, "a temporary is taken unbound");
                self.state.unbind(&[*local]);
            }
            ExprKind::Assign { variable, value } => {
                self.expr(value);
                self.bind(variable);
            }
            ExprKind::Block { body, value } => {
                self.body(body);
                self.expr(value);
            }
            ExprKind::And(operands) | ExprKind::Or(operands) => self.short_circuit(operands.iter_mut()),
            ExprKind::Compare { first, rest } => {
                self.expr(first);
                self.short_circuit(rest.iter_mut().map(|(_, operand)| operand));
            }
            ExprKind::Conditional { test, then, otherwise } => {
                let if_false = self.condition(test);
                self.expr(then);
                let after_then = self.switch(if_false);
                self.expr(otherwise);
                self.state.join(&after_then);
            }
            ExprKind::Attribute { object: operand, .. }
            | ExprKind::Unary { operand, .. }
            | ExprKind::Not(operand)
            | ExprKind::Yield(operand)
            | ExprKind::YieldFrom(operand)
            | ExprKind::Await(operand) => self.expr(operand),
            ExprKind::Item { object: left, key: right } | ExprKind::Binary { left, right, .. } => {
                self.all([&mut **left, right]);
            }
            ExprKind::Slice { start, stop, step } => self.all([&mut **start, stop, step]),
            ExprKind::Call { callee, arguments } => {
                self.expr(callee);
                self.all(arguments.iter_mut().map(|argument| match argument {
                    Argument::Positional(value)
                    | Argument::Star(value)
                    | Argument::Keyword(_, value)
                    | Argument::DoubleStar(value) => value,
                }));
            }
            ExprKind::Tuple(elements) | ExprKind::List(elements) | ExprKind::Set(elements) => {
                self.all(elements.iter_mut().map(|(Element::One(value) | Element::Star(value))| value));
            }
            ExprKind::Dict(items) => items.iter_mut().for_each(|item| match item {
                DictItem::Pair(key, value) => self.all([key, value]),
                DictItem::DoubleStar(mapping) => self.expr(mapping),
            }),
            ExprKind::Text(parts) => {
                for part in parts {
                    if let TextPart::Field { value, spec, .. } = part {
                        self.expr(value);
                        self.all(spec);
                    }
                }
            }
            ExprKind::Function(function) => {
                self.all(&mut function.defaults);
                self.all(function.keyword_defaults.iter_mut().map(|(_, value)| value));
                self.all(&mut function.annotate);
            }
            ExprKind::Intrinsic(_, operands) => self.all(operands),
        }
    }
}
