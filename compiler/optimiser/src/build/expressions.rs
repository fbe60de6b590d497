//! Expressions whose value is wanted.

use ophid_frontend::bytecode::{Content, Moment};
use ophid_frontend::hir::{self, Constant, Expr, ExprKind, Intrinsic, Position, ScopeKind, UnaryOp, survey};

use super::Builder;
use crate::mir::{Op, Operand, Symbol, Type};

/// The integers that the runtime keeps without allocating.
const SMALL_INTS: std::ops::Range<i64> = -(1 << 50)..1 << 50;

pub fn constant(constant: &Constant) -> Operand {
    match constant {
        Constant::Bool(truth) => Operand::Bool(*truth),
        Constant::Int(int) if SMALL_INTS.contains(int) => Operand::Int((*int).into()),
        Constant::Float(float) if float.is_finite() => Operand::Float(*float),
        _ => Operand::Constant(constant.clone()),
    }
}

pub(super) fn attribute(name: &str) -> Operand {
    Symbol::Attribute(name.to_owned()).into()
}

pub(super) fn word(word: &'static str) -> Operand {
    Symbol::Word(word).into()
}

impl Builder<'_> {
    /// The result is pending until an operation consumes it, or the expression around it ends.
    pub(super) fn value(&mut self, expr: &Expr) -> Operand {
        self.checkpoint(Moment::Before(expr));
        let outer = self.pending.len();
        let result = self.expression(expr);
        self.pending.truncate(outer);
        self.expect(&result, self.types.of(expr));
        self.pending.push((result.clone(), Content::Value(expr)));
        self.checkpoint(Moment::After(expr));
        if let ExprKind::Call { .. } | ExprKind::Yield(_) | ExprKind::YieldFrom(_) | ExprKind::Await(_) = expr.kind {
            self.note_handover(expr.position(), self.exit_at(Moment::After(expr)), 1);
        }
        result
    }

    pub(super) fn values<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Operand> {
        exprs.into_iter().map(|expr| self.value(expr)).collect()
    }

    fn expression(&mut self, expr: &Expr) -> Operand {
        let at = expr.position();
        let (op, operands) = match &expr.kind {
            ExprKind::Constant(value) => return constant(value),
            ExprKind::Load { variable, checked } => return self.load(variable, *checked, at),
            ExprKind::Cell(cell) => return self.cell(*cell),
            ExprKind::Take(local) => (Op::Take, vec![self.slot(*local).into()]),
            ExprKind::Assign { variable, value } => {
                let value = self.value(value);
                let value = self.owned(value);
                self.at = at;
                self.store(variable, value.kept());
                return value;
            }
            ExprKind::Block { body, value } => {
                self.block(body);
                return self.value(value);
            }
            ExprKind::Attribute { object, name } => (Op::Attribute, vec![self.value(object), attribute(name)]),
            _ if let Some((object, parts)) = survey::sliced(expr) => {
                (Op::Slice, self.values([object].into_iter().chain(parts)))
            }
            ExprKind::Item { object, key } => (Op::Item, self.values([&**object, key])),
            ExprKind::Slice { start, stop, step } => (Op::SliceObject, self.values([&**start, stop, step])),
            ExprKind::Unary { op, operand } => {
                let name = match op {
                    UnaryOp::Neg => "neg",
                    UnaryOp::Pos => "pos",
                    UnaryOp::Invert => "invert",
                };
                (Op::Unary, vec![self.value(operand), word(name)])
            }
            ExprKind::Binary { left, op, right } => {
                (Op::Binary, vec![self.value(left), Symbol::Operator(*op).into(), self.value(right)])
            }
            ExprKind::Not(_) => return self.condition(expr),
            ExprKind::Compare { first, rest } => return self.comparison(first, rest, at, false),
            ExprKind::And(_) | ExprKind::Or(_) => return self.short_circuit(expr),
            ExprKind::Conditional { test, then, otherwise } => {
                let test = self.condition(test);
                return self.choose(test, Type::Owned, |this| this.value(then), |this| this.value(otherwise));
            }
            ExprKind::Call { callee, arguments } => return self.call(callee, arguments, at),
            ExprKind::Tuple(_) | ExprKind::List(_) | ExprKind::Set(_) | ExprKind::Dict(_) => return self.display(expr),
            ExprKind::Text(parts) => return self.opaquely(|this| this.text(parts, at)),
            ExprKind::Function(function) => return self.opaquely(|this| this.function(function, at)),
            ExprKind::Yield(value) => {
                let value = self.value(value);
                self.at = at;
                return self.suspend(Op::Suspend, value);
            }
            ExprKind::YieldFrom(operand) | ExprKind::Await(operand) => {
                let operand = self.value(operand);
                self.at = at;
                return self.delegate(
                    if matches!(expr.kind, ExprKind::Await(_)) { "to_await" } else { "to_yield_from" },
                    operand,
                );
            }
            ExprKind::Intrinsic(Intrinsic::ListAppend, operands) => (Op::Push, self.values(operands)),
            ExprKind::Intrinsic(intrinsic, operands) => {
                (Op::Intrinsic, [vec![word(intrinsic.name())], self.values(operands)].concat())
            }
        };
        self.emit_at(at, op, operands)
    }

    fn suspend(&mut self, op: Op, operand: Operand) -> Operand {
        self.suspensions += 1;
        let point = Operand::from(Symbol::Number(self.suspensions));
        self.emit(op, [point.clone(), operand]);
        self.emit(Op::Resume, [point])
    }

    /// Runs the iterator that the runtime's `conversion` makes of the operand.
    pub(super) fn delegate(&mut self, conversion: &'static str, operand: Operand) -> Operand {
        let iterator = self.emit(Op::Convert, [operand, word(conversion)]);
        self.suspend(Op::Delegate, iterator)
    }

    fn function(&mut self, function: &hir::Function, at: Position) -> Operand {
        let mut operands = vec![Symbol::Scope(function.scope).into()];
        operands.extend(function.closure.iter().map(|cell| self.cell(*cell)));
        let is_hidden =
            self.types.units.scope(self.request.unit.sibling(function.scope)).kind == ScopeKind::GeneratorExpression;
        let mut made = self.emit(if is_hidden { Op::HiddenFunction } else { Op::Function }, operands);
        if !function.defaults.is_empty() {
            let defaults = self.values(&function.defaults);
            let defaults = self.emit(Op::Tuple, defaults);
            made = self.emit_at(at, Op::Complete, [made, word("defaults"), defaults]);
        }
        if !function.keyword_defaults.is_empty() {
            let pair = |(name, default): &(String, Expr)| {
                [Operand::Constant(Constant::Str(name.clone().into())), self.value(default)]
            };
            let flat: Vec<_> = function.keyword_defaults.iter().flat_map(pair).collect();
            let defaults = self.emit_at(at, Op::Dict, flat);
            made = self.emit(Op::Complete, [made, word("keyword_defaults"), defaults]);
        }
        if let Some(annotate) = &function.annotate {
            let annotate = self.value(annotate);
            made = self.emit_at(at, Op::Complete, [made, word("annotate"), annotate]);
        }
        made
    }
}
