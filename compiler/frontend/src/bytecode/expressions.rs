//! Expressions whose value is wanted.

use ophid_bytecode::{Child, Op, Reg, Regs, Src};

use super::unit::Unit;
use super::{Content, Moment};
use crate::hir::{CellRef, Constant, Expr, ExprKind, Function, Variable, survey};

impl Unit<'_> {
    /// The register of a variable that keeps its value throughout the present statement, checked if need be.
    pub fn steady_local(&mut self, variable: &Variable, checked: bool) -> Option<Reg> {
        let is_volatile = matches!(variable, Variable::Local(local) if self.volatile.contains(local));
        let variable = self.plain_local(variable).filter(|_| !is_volatile)?;
        if checked {
            self.emit(Op::Check { variable });
        }
        Some(variable)
    }

    /// May take a temporary, which the caller frees.
    pub fn operand(&mut self, expr: &Expr) -> Src {
        self.locate(expr.position());
        self.mark(Moment::Before(expr));
        match &expr.kind {
            ExprKind::Constant(constant) => self.constant(constant),
            ExprKind::Load { variable, checked } if let Some(variable) = self.steady_local(variable, *checked) => {
                Src::copy(variable)
            }
            _ => {
                let to = self.temporary();
                self.evaluate(to, expr);
                Src::temporary(to)
            }
        }
    }

    /// Into new consecutive temporaries.
    pub fn evaluate_all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Regs {
        let exprs: Vec<_> = exprs.into_iter().collect();
        let registers = self.temporaries(exprs.len());
        for (index, expr) in exprs.into_iter().enumerate().take(registers.count.into()) {
            self.evaluate(registers.at(index), expr);
        }
        registers
    }

    pub fn evaluate(&mut self, to: Reg, expr: &Expr) {
        self.locate(expr.position());
        self.mark(Moment::Before(expr));
        super::deeper(|| self.briefly(|this| this.expression(to, expr)));
        self.mark(Moment::After(expr));
        self.mark_register(Content::Value(expr), to);
    }

    fn expression(&mut self, to: Reg, expr: &Expr) {
        let at = expr.position();
        let op = match &expr.kind {
            ExprKind::Constant(constant) => return self.set_constant(to, constant),
            ExprKind::Load { variable, checked } => return self.load(to, variable, *checked),
            ExprKind::Take(local) => {
                self.emit(Op::Move { to, value: Src::copy(self.local(*local)) });
                Op::Clear { register: self.local(*local) }
            }
            ExprKind::Cell(CellRef::Local(local)) => Op::Move { to, value: Src::copy(self.local(*local)) },
            ExprKind::Cell(CellRef::Free(free)) => Op::FreeCell { to, free: free.0 },
            ExprKind::Assign { variable, value } => {
                self.evaluate(to, value);
                return self.store(variable, Src::copy(to));
            }
            ExprKind::Block { body, value } => {
                self.block(body);
                return self.evaluate(to, value);
            }
            ExprKind::Attribute { object, name } => {
                Op::Attr { to, object: self.operand(object), name: self.attribute(name) }
            }
            _ if let Some((object, [start, stop, step])) = survey::sliced(expr) => {
                let [object, start, stop, step] = [object, start, stop, step].map(|part| self.operand(part));
                Op::SliceOf { to, object, start, stop, step }
            }
            ExprKind::Item { object, key } => Op::Item { to, object: self.operand(object), key: self.operand(key) },
            ExprKind::Slice { start, stop, step } => {
                Op::Slice { to, start: self.operand(start), stop: self.operand(stop), step: self.operand(step) }
            }
            ExprKind::Unary { op, operand } => Op::Unary { op: *op as u8, to, operand: self.operand(operand) },
            ExprKind::Binary { left, op, right } => Op::Binary {
                op: *op as u8,
                is_in_place: false,
                to,
                left: self.operand(left),
                right: self.operand(right),
            },
            ExprKind::Not(_) => return self.as_bool(to, |this, when, target| this.jump_if(expr, when, target)),
            ExprKind::Compare { first, rest } => return self.comparison(to, first, rest, at),
            ExprKind::And(_) | ExprKind::Or(_) => return self.short_circuit(to, expr),
            ExprKind::Conditional { test, then, otherwise } => {
                return self.either(
                    test,
                    |this| this.evaluate(to, then),
                    Some(|this: &mut Self| this.evaluate(to, otherwise)),
                );
            }
            ExprKind::Call { callee, arguments } => return self.call(to, callee, arguments, at),
            ExprKind::Tuple(elements) => return self.sequence(to, elements, true, at),
            ExprKind::List(elements) => return self.sequence(to, elements, false, at),
            ExprKind::Set(elements) => return self.set(to, elements, at),
            ExprKind::Dict(items) => return self.dict(to, items, at),
            ExprKind::Text(parts) => return self.text(to, parts),
            ExprKind::Function(function) => return self.function(to, function),
            ExprKind::Yield(value) => Op::Yield { to, value: self.operand(value) },
            ExprKind::YieldFrom(operand) | ExprKind::Await(operand) => {
                self.evaluate(to, operand);
                self.locate(at);
                return self.delegate(to, if matches!(expr.kind, ExprKind::Await(_)) { "await" } else { "yield_from" });
            }
            ExprKind::Intrinsic(intrinsic, operands) => {
                let operands = self.operands(operands);
                self.locate(at);
                return self.helper(to, intrinsic.name(), &operands);
            }
        };
        self.emit_at(at, op);
    }

    /// Replaces what is in a temporary with the result of running the iterator that `helper` makes of it.
    pub fn delegate(&mut self, to: Reg, helper: &str) {
        self.helper_in_place(to, helper);
        self.emit(Op::Delegate { to, iterator: Src::temporary(to) });
    }

    fn function(&mut self, to: Reg, function: &Function) {
        let closure: Vec<_> = function.closure.iter().map(|cell| self.cell(*cell)).collect();
        let closure = self.list(&closure);
        self.emit(Op::Function { to, child: Child(self.children.len() as u32), closure });
        self.children.push(function.scope);
        let part = self.temporary();
        let both = [to, part].map(Src::temporary);
        if !function.defaults.is_empty() {
            let items = self.operands(&function.defaults);
            let items = self.list(&items);
            self.emit(Op::Tuple { to: part, items });
            self.helper(to, "defaults", &both);
        }
        if !function.keyword_defaults.is_empty() {
            self.helper(part, "dict", &[]);
            for (name, default) in &function.keyword_defaults {
                self.briefly(|this| {
                    let (key, value) = (this.constant(&Constant::Str(name.clone().into())), this.operand(default));
                    this.emit(Op::SetItem { object: Src::copy(part), key, value });
                });
            }
            self.helper(to, "keyword_defaults", &both);
        }
        if let Some(annotate) = &function.annotate {
            self.evaluate(part, annotate);
            self.helper(to, "annotate", &both);
        }
    }
}
