//! Expressions whose truth is wanted, and those that evaluate only some of their operands.

use ophid_frontend::bytecode::Moment;
use ophid_frontend::hir::{CompareOp, Constant, Expr, ExprKind, Position, survey};

use super::Builder;
use crate::mir::{Instruction, Op, Operand, Symbol, Type};

/// The operands of `and` or `or`, and the truth at which it stops.
fn short_circuit_of(expr: &Expr) -> Option<(&[Expr], bool)> {
    match &expr.kind {
        ExprKind::And(operands) => Some((operands, false)),
        ExprKind::Or(operands) => Some((operands, true)),
        _ => None,
    }
}

impl Builder<'_> {
    /// Gives a `bool`.
    pub(super) fn condition(&mut self, expr: &Expr) -> Operand {
        self.checkpoint(Moment::Before(expr));
        let outer = self.pending.len();
        let truth = self.test(expr);
        self.pending.truncate(outer);
        truth
    }

    fn test(&mut self, expr: &Expr) -> Operand {
        match &expr.kind {
            ExprKind::Constant(Constant::Bool(truth)) => Operand::Bool(*truth),
            ExprKind::Not(operand) => {
                let truth = self.condition(operand);
                self.emit(Op::Not, [truth])
            }
            _ if let Some((operands, stops_at)) = short_circuit_of(expr) => {
                let first = self.condition(&operands[0]);
                operands[1..]
                    .iter()
                    .fold(first, |so_far, next| self.unless_stopped(so_far, stops_at, |this| this.condition(next)))
            }
            ExprKind::Conditional { test, then, otherwise } => {
                let test = self.condition(test);
                self.choose(test, Type::Bool, |this| this.condition(then), |this| this.condition(otherwise))
            }
            ExprKind::Block { body, value } => {
                self.block(body);
                self.condition(value)
            }
            ExprKind::Compare { first, rest } => self.comparison(first, rest, expr.position(), true),
            _ => {
                let value = self.value(expr);
                self.emit_at(expr.position(), Op::Truth, [value])
            }
        }
    }

    fn unless_stopped(&mut self, so_far: Operand, stops_at: bool, next: impl FnOnce(&mut Self) -> Operand) -> Operand {
        let stop = |_: &mut Self| Operand::Bool(stops_at);
        if stops_at { self.choose(so_far, Type::Bool, stop, next) } else { self.choose(so_far, Type::Bool, next, stop) }
    }

    /// Gives a `bool` if only the truth `is_wanted`, or if the operator gives nothing else.
    fn link(&mut self, left: Operand, op: CompareOp, right: Operand, is_truth_wanted: bool) -> Operand {
        let answer = match op {
            CompareOp::Is | CompareOp::IsNot => self.emit(Op::IsSame, [left, right]),
            CompareOp::In | CompareOp::NotIn => self.emit(Op::IsIn, [left, right]),
            _ => self.emit(
                if is_truth_wanted { Op::Test } else { Op::Compare },
                [left, Symbol::Comparison(op).into(), right],
            ),
        };
        if matches!(op, CompareOp::IsNot | CompareOp::NotIn) { self.emit(Op::Not, [answer]) } else { answer }
    }

    pub(super) fn comparison(
        &mut self,
        first: &Expr,
        rest: &[(CompareOp, Expr)],
        at: Position,
        is_truth_wanted: bool,
    ) -> Operand {
        let left = self.value(first);
        self.chain(left, rest, at, is_truth_wanted)
    }

    fn chain(&mut self, left: Operand, links: &[(CompareOp, Expr)], at: Position, is_truth_wanted: bool) -> Operand {
        let ((op, operand), later) = links.split_first().expect("a comparison has a link");
        if later.is_empty() {
            let right = if matches!(op, CompareOp::In | CompareOp::NotIn) {
                self.searched(operand)
            } else {
                self.value(operand)
            };
            self.at = at;
            return self.link(left, *op, right, is_truth_wanted);
        }
        let middle = self.value(operand);
        let middle = if survey::is_stable(operand, &self.volatile) { middle } else { self.owned(middle) };
        self.at = at;
        let answer = self.link(left, *op, middle.kept(), is_truth_wanted);
        let holds = if is_truth_wanted { answer.clone() } else { self.emit(Op::Truth, [answer.kept()]) };
        let go_on = |this: &mut Self| {
            if !is_truth_wanted {
                this.release(answer.clone());
            }
            this.chain(middle.clone(), later, at, is_truth_wanted)
        };
        let stop = |this: &mut Self| {
            this.release(middle.clone());
            if is_truth_wanted { Operand::Bool(false) } else { answer.clone() }
        };
        self.choose(holds, if is_truth_wanted { Type::Bool } else { Type::Owned }, go_on, stop)
    }

    /// An operand that is only iterated, and so need not be a new list each time.
    pub(super) fn iterated(&mut self, expr: &Expr) -> Operand {
        match &expr.kind {
            ExprKind::List(elements) if let Some(items) = survey::constant_items(elements) => Operand::Constant(items),
            _ => self.value(expr),
        }
    }

    /// Likewise for the right side of `in`, which may be a set too.
    fn searched(&mut self, expr: &Expr) -> Operand {
        match &expr.kind {
            ExprKind::Set(elements) if let Some(items) = survey::constant_items(elements) => {
                Operand::Data(format!("frozenset{}", items.to_text()))
            }
            _ => self.iterated(expr),
        }
    }

    /// `and` or `or` as a value.
    pub(super) fn short_circuit(&mut self, expr: &Expr) -> Operand {
        let Some(([others @ .., last], stops_at)) = short_circuit_of(expr) else {
            unreachable!("it has two operands or more")
        };
        let (mut value, mut truth) = self.with_truth(&others[0]);
        for next in &others[1..] {
            [value, truth] = self.go_on([value, truth], stops_at, |this| <[_; 2]>::from(this.with_truth(next)).into());
        }
        let [value] = self.go_on([value, truth], stops_at, |this| vec![this.value(last)]);
        value
    }

    /// No operand of a nested `and` or `or` is asked for its truth twice.
    fn with_truth(&mut self, expr: &Expr) -> (Operand, Operand) {
        let Some((operands, stops_at)) = short_circuit_of(expr) else {
            let outer = self.pending.len();
            let value = self.value(expr);
            let value = self.owned(value);
            let truth = self.emit_at(expr.position(), Op::Truth, [value.kept()]);
            self.pending.truncate(outer);
            return (value, truth);
        };
        let first = self.with_truth(&operands[0]);
        let step = |so_far: (Operand, Operand), next| {
            self.go_on(so_far.into(), stops_at, |this| <[_; 2]>::from(this.with_truth(next)).into()).into()
        };
        operands[1..].iter().fold(first, step)
    }

    /// Gives the value and perhaps its truth if that `stops_at` it, and otherwise what `next` does.
    fn go_on<const N: usize>(
        &mut self,
        [value, truth]: [Operand; 2],
        stops_at: bool,
        next: impl FnOnce(&mut Self) -> Vec<Operand>,
    ) -> [Operand; N] {
        let stop = self.region_giving(|_| [value.clone(), Operand::Bool(stops_at)][..N].to_vec());
        let more = self.region_giving(|this| {
            this.release(value);
            next(this)
        });
        let results: [_; N] = std::array::from_fn(|index| self.function.new_value([Type::Owned, Type::Bool][index]));
        let (then, otherwise) = if stops_at { (stop, more) } else { (more, stop) };
        self.instructions.push(Instruction::If { test: truth, then, otherwise, results: results.into() });
        results.map(Operand::from)
    }
}
