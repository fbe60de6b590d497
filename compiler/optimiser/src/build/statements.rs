//! Blocks, and the simple statements.

use std::ops::Range;

use ophid_frontend::bytecode::Moment;
use ophid_frontend::hir::{Expr, ExprKind, LocalId, Position, ScopeKind, Stmt, StmtKind, Variable, survey};

use super::control::Leave;
use super::{Builder, pieces};
use crate::mir::{Failure, Instruction, Op, Operand, Operation};

impl Builder<'_> {
    pub(super) fn whole_body(&mut self) {
        let scope = self.scope;
        for local in (0..).map(LocalId).take(scope.locals.len()).filter(|local| scope.local(*local).is_cell) {
            self.emit(Op::MakeCell, [self.slot(local).into()]);
        }
        let has_loop = |stmt: &Stmt| survey::contains_loop(std::slice::from_ref(stmt));
        if scope.kind == ScopeKind::Module && scope.body.iter().any(has_loop) {
            // A module runs once, so only its loops are worth inline code.
            for run in scope.body.chunk_by(|first, second| has_loop(first) == has_loop(second)) {
                let body = self
                    .region(|this| if this.is_large { this.apart(|this| this.block(run)) } else { this.block(run) });
                self.instructions.push(Instruction::Section { is_busy: has_loop(&run[0]), body });
            }
        } else {
            self.block(&scope.body);
        }
        if !self.has_diverged() {
            self.instructions.push(Instruction::Return(Operand::NONE));
        }
    }

    pub(super) fn block(&mut self, body: &[Stmt]) {
        match self.is_large.then(|| pieces::group(&Vec::from_iter(body.chunks(1).map(pieces::weight)))) {
            Some(pieces) if pieces.len() > 1 => {
                pieces.into_iter().for_each(|piece| self.apart(|this| this.whole_block(&body[piece])))
            }
            _ => self.whole_block(body),
        }
    }

    fn whole_block(&mut self, body: &[Stmt]) {
        for stmt in body {
            if self.has_diverged() {
                return;
            }
            self.within(stmt, |this| this.statement(stmt));
        }
    }

    /// The way out of a graft at a statement that its profile has not seen run. Compiling only the rest saves most of
    /// rustc's time. A generator expression cannot leave before its loop has begun.
    fn way_around(&self, stmt: &Stmt) -> Option<Failure> {
        let (units, unit) = (self.types.units, self.request.unit);
        stmt.source.as_ref().filter(|_| units.0[unit.module].grafts.is_some() && stmt.kind != StmtKind::Pass)?;
        let relative = |line: u32| line.saturating_sub(self.scope.first_line);
        let lines = relative(stmt.line)..=relative(survey::last_line(std::slice::from_ref(stmt)).max(stmt.line));
        match units.profile(unit).is_some_and(|profile| profile.lines.range(lines).next().is_some()) {
            true => None,
            false if self.scope.kind == ScopeKind::GeneratorExpression => None,
            false if self.request.is_pure => Some(Failure::Miss),
            false => self
                .exit_at(Moment::Start(stmt))
                .filter(|exit| exit.operands.is_empty())
                .map(|it| Failure::Exit(it.into())),
        }
    }

    fn give_up(&mut self, failure: Failure) {
        let op = if failure == Failure::Miss { Op::Miss } else { Op::Leave };
        let operation = self.function.operation(op, Vec::new(), 0, self.at);
        self.instructions.push(Instruction::Operation(Operation { failure, ..operation }));
    }

    pub(super) fn quote(&mut self, source: &Option<Range<usize>>) {
        self.instructions.extend(source.clone().map(Instruction::Source));
    }

    fn within(&mut self, stmt: &Stmt, build: impl FnOnce(&mut Self)) {
        let (volatile, pending) =
            (std::mem::replace(&mut self.volatile, survey::volatile_locals(stmt)), self.pending.len());
        self.quote(&stmt.source);
        self.at = stmt.position();
        self.checkpoint(Moment::Start(stmt));
        match self.way_around(stmt) {
            Some(failure) => self.give_up(failure),
            None => build(self),
        }
        self.volatile = volatile;
        self.pending.truncate(pending);
    }

    fn statement(&mut self, stmt: &Stmt) {
        let at = stmt.position();
        match &stmt.kind {
            StmtKind::Pass => {}
            StmtKind::Expr(Expr { kind: ExprKind::Yield(item), .. }) if self.request.is_fused => {
                let item = self.value(item);
                let is_done = self.emit_at(at, Op::Give, [item]);
                self.branch(is_done, |this| this.leave(Leave::Return(Operand::NONE)), |_| {});
            }
            StmtKind::Expr(value) => {
                let value = self.value(value);
                self.release(value);
            }
            StmtKind::Assign { targets, value } => self.assign(targets, value, at),
            StmtKind::AugAssign { target, op, value, checked, target_at } => {
                self.update(stmt, target, *op, value, (*checked, *target_at))
            }
            StmtKind::Delete(target) => self.delete_target(target, at),
            StmtKind::Reset(local) => self.reset(*local),
            StmtKind::If { test, body, orelse } => self.if_chain(test, body, orelse, 0),
            StmtKind::While { test, body, orelse } => self.while_loop(stmt, test, body, orelse),
            StmtKind::For { target, iterable, body, orelse } => self.for_loop(stmt, (target, iterable), body, orelse),
            StmtKind::Break => self.leave(Leave::Break),
            StmtKind::Continue => self.leave(Leave::Continue),
            StmtKind::Return(value) => self.return_value(value, at),
            StmtKind::Raise { .. } | StmtKind::Reraise if self.request.is_pure => self.give_up(Failure::Miss),
            StmtKind::Raise { exception, cause } => {
                let operands = self.values([exception].into_iter().chain(cause));
                self.emit_at(at, if cause.is_some() { Op::RaiseFrom } else { Op::Raise }, operands);
            }
            StmtKind::Reraise => drop(self.emit(Op::Reraise, [])),
            StmtKind::Try { body, handlers, orelse } => self.try_except(body, handlers, orelse),
            StmtKind::Finally { body, cleanup } => self.try_finally(
                |this| this.block(body),
                |this, saved| {
                    this.block(cleanup);
                    if !this.has_diverged() {
                        // An exception goes on from the last line of a `finally`, even if that does nothing.
                        this.at = cleanup
                            .last()
                            .filter(|last| last.kind == StmtKind::Pass)
                            .map_or(this.at, |last| last.position());
                        this.emit(Op::Propagate, [saved.into()]);
                    }
                },
            ),
            StmtKind::With { manager, target, body, is_async } => {
                self.with(stmt, manager, target.as_ref(), body, *is_async)
            }
        }
    }

    /// `earlier` is the weight of the branches before it in the present piece.
    fn if_chain(&mut self, test: &Expr, body: &[Stmt], orelse: &[Stmt], earlier: usize) {
        let weight = if self.is_large { earlier + pieces::weight_of([test]) + pieces::weight(body) } else { 0 };
        let test = self.condition(test);
        self.branch(
            test,
            |this| this.block(body),
            |this| match orelse {
                [] => {}
                _ if weight > pieces::PIECE => this.apart(|this| this.block(orelse)),
                [stmt @ Stmt { kind: StmtKind::If { test, body, orelse }, .. }] => {
                    this.within(stmt, |this| this.if_chain(test, body, orelse, weight))
                }
                _ => this.block(orelse),
            },
        );
    }

    fn return_value(&mut self, value: &Expr, at: Position) {
        let value = match &value.kind {
            // A variable gives up its value, unless a `finally` or a handler may still read it.
            ExprKind::Load { variable: Variable::Local(local), checked: false }
                if self.written.contains(local) && self.returns_at_once() =>
            {
                let value = self.emit(Op::Surrender, [self.slot(*local).into()]);
                self.expect(&value, self.types.of_local(self.request.unit, *local));
                value
            }
            _ => self.value(value),
        };
        self.at = at;
        self.leave(Leave::Return(value));
    }
}
