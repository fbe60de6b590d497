//! Expressions whose truth is wanted, which become jumps, and those that evaluate only some of their operands.

use ophid_bytecode::{Op, Reg, Src, Target};

use super::unit::Unit;
use crate::hir::{CompareOp, Constant, Expr, ExprKind, Position};

fn link_jump(op: CompareOp, left: Src, right: Src, when: bool, target: Target) -> Op {
    match op {
        CompareOp::Is | CompareOp::IsNot => Op::JumpIfSame { when: when == (op == CompareOp::Is), left, right, target },
        CompareOp::In | CompareOp::NotIn => {
            Op::JumpIfIn { when: when == (op == CompareOp::In), item: left, container: right, target }
        }
        _ => Op::JumpIfCompare { op: op as u8, when, left, right, target },
    }
}

/// The operands of `and` or `or`, and the truth at which it stops.
fn short_circuit_of(expr: &Expr) -> Option<(&[Expr], bool)> {
    match &expr.kind {
        ExprKind::And(operands) => Some((operands, false)),
        ExprKind::Or(operands) => Some((operands, true)),
        _ => None,
    }
}

impl Unit<'_> {
    /// Jumps if the truth of `expr` is `when`.
    pub fn jump_if(&mut self, expr: &Expr, when: bool, target: Target) {
        self.mark(super::Moment::Before(expr));
        super::deeper(|| self.briefly(|this| this.test(expr, when, target)));
    }

    fn test(&mut self, expr: &Expr, when: bool, target: Target) {
        match &expr.kind {
            ExprKind::Constant(Constant::Bool(truth)) if *truth == when => {
                self.emit_at(expr.position(), Op::Jump { target })
            }
            ExprKind::Constant(Constant::Bool(_)) => self.pass(expr.position()),
            ExprKind::Not(operand) => self.jump_if(operand, !when, target),
            _ if let Some((operands, stops_at)) = short_circuit_of(expr) => {
                self.stop_early(operands, stops_at, when, target, Self::jump_if)
            }
            ExprKind::Conditional { test, then, otherwise } => {
                self.either(
                    test,
                    |this| this.jump_if(then, when, target),
                    Some(|this: &mut Self| this.jump_if(otherwise, when, target)),
                );
            }
            ExprKind::Block { body, value } => {
                self.block(body);
                self.jump_if(value, when, target);
            }
            ExprKind::Compare { first, rest } => {
                let done = self.label();
                self.chain(
                    first,
                    rest,
                    expr.position(),
                    if when { done } else { target },
                    |this, op, left, right, failed| {
                        this.emit(failed.map_or(link_jump(op, left, right, when, target), |failed| {
                            link_jump(op, left, right, false, failed)
                        }));
                    },
                );
                self.place(done);
            }
            _ => {
                let test = self.operand(expr);
                self.emit_at(expr.position(), Op::JumpIf { when, test, target });
            }
        }
    }

    /// Like [`Unit::jump_if`], for an `and` or an `or` whose operands `each` tests.
    fn stop_early(
        &mut self,
        operands: &[Expr],
        stops_at: bool,
        when: bool,
        target: Target,
        each: impl Fn(&mut Self, &Expr, bool, Target),
    ) {
        let (done, Some((last, others))) = (self.label(), operands.split_last()) else { return };
        others.iter().for_each(|operand| each(self, operand, stops_at, if stops_at == when { target } else { done }));
        each(self, last, when, target);
        self.place(done);
    }

    pub fn either(&mut self, test: &Expr, then: impl FnOnce(&mut Self), otherwise: Option<impl FnOnce(&mut Self)>) {
        let (skip, done) = (self.label(), self.label());
        self.jump_if(test, false, skip);
        then(self);
        if otherwise.is_some() {
            self.hush();
            self.emit(Op::Jump { target: done });
        }
        self.place(skip);
        otherwise.into_iter().for_each(|otherwise| otherwise(self));
        self.place(done);
    }

    /// The `bool` for a test that `jump_if` emits.
    pub fn as_bool(&mut self, to: Reg, jump_if: impl FnOnce(&mut Self, bool, Target)) {
        let (failed, done) = (self.label(), self.label());
        jump_if(self, false, failed);
        self.set_constant(to, &Constant::Bool(true));
        self.emit(Op::Jump { target: done });
        self.place(failed);
        self.set_constant(to, &Constant::Bool(false));
        self.place(done);
    }

    /// Calls `link` for each comparison. All but the last get a label to jump to if they fail, which leads to `failed`.
    fn chain(
        &mut self,
        first: &Expr,
        rest: &[(CompareOp, Expr)],
        at: Position,
        failed: Target,
        link: impl Fn(&mut Self, CompareOp, Src, Src, Option<Target>),
    ) {
        let (mut left, mut exits) = (self.operand(first), Vec::new());
        for (index, (op, operand)) in rest.iter().enumerate() {
            let is_searched = matches!(op, CompareOp::In | CompareOp::NotIn) && index + 1 == rest.len();
            let right = if is_searched { self.searched(operand) } else { self.operand(operand) };
            let exit = (index + 1 < rest.len()).then(|| self.label());
            self.locate(at);
            link(self, *op, left, if exit.is_some() { right.kept() } else { right }, exit);
            exits.extend(exit.map(|exit| (exit, right)));
            left = right;
        }
        let done = self.label();
        for (index, (exit, unused)) in exits.into_iter().enumerate() {
            if index == 0 {
                self.emit(Op::Jump { target: done });
            }
            self.place(exit);
            self.discard(unused);
            self.emit(Op::Jump { target: failed });
        }
        self.place(done);
    }

    pub fn comparison(&mut self, to: Reg, first: &Expr, rest: &[(CompareOp, Expr)], at: Position) {
        let done = self.label();
        self.chain(first, rest, at, done, |this, op, left, right, failed| {
            match op {
                CompareOp::Is | CompareOp::IsNot | CompareOp::In | CompareOp::NotIn => {
                    this.as_bool(to, |this, when, target| this.emit(link_jump(op, left, right, when, target)));
                }
                _ => this.emit(Op::Compare { op: op as u8, to, left, right }),
            }
            failed
                .into_iter()
                .for_each(|target| this.emit_at(at, Op::JumpIf { when: false, test: Src::copy(to), target }));
        });
        self.place(done);
    }

    pub fn short_circuit(&mut self, to: Reg, expr: &Expr) {
        let Some(([others @ .., last], stops_at)) = short_circuit_of(expr) else { return };
        let done = self.label();
        others.iter().for_each(|operand| self.jump_keeping(to, operand, stops_at, done));
        self.evaluate(to, last);
        self.place(done);
    }

    /// Jumps with the value in `to` if its truth is `when`. No operand of a nested `and` or `or` is asked twice.
    fn jump_keeping(&mut self, to: Reg, expr: &Expr, when: bool, target: Target) {
        if let Some((operands, stops_at)) = short_circuit_of(expr) {
            let each = |this: &mut Self, operand: &Expr, when, target| {
                super::deeper(|| this.jump_keeping(to, operand, when, target))
            };
            return self.stop_early(operands, stops_at, when, target, each);
        }
        self.evaluate(to, expr);
        self.emit_at(expr.position(), Op::JumpIf { when, test: Src::copy(to), target });
    }
}
