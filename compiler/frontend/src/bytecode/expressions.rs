//! Expressions whose value is wanted.

use ophid_bytecode::{Child, Op, Reg, Regs, Src};

use super::unit::Unit;
use crate::hir::{BinaryOp, Constant, Expr, ExprKind, Function, Variable};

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
        self.line = expr.line;
        match &expr.kind {
            ExprKind::Constant(constant) => self.constant(constant),
            ExprKind::Load { variable, checked } if let Some(variable) = self.steady_local(variable, *checked) => {
                Src::copy(variable)
            }
            _ => Src::temporary(self.evaluate_all([expr]).at(0)),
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
        self.line = expr.line;
        super::deeper(|| self.briefly(|this| this.expression(to, expr)));
    }

    fn expression(&mut self, to: Reg, expr: &Expr) {
        let line = expr.line;
        let op = match &expr.kind {
            ExprKind::Constant(constant) => return self.set_constant(to, constant),
            ExprKind::Load { variable, checked } => return self.load(to, variable, *checked),
            ExprKind::Take(local) => {
                self.emit(Op::Move { to, value: Src::copy(self.local(*local)) });
                Op::Clear { register: self.local(*local) }
            }
            ExprKind::Cell(cell) => Op::Move { to, value: Src::copy(self.cell(*cell)) },
            ExprKind::Assign { variable, value } => {
                self.evaluate(to, value);
                return self.store(variable, Src::copy(to));
            }
            ExprKind::Block { body, value } => {
                self.block(body);
                return self.evaluate(to, value);
            }
            ExprKind::Attribute { object, name } => {
                Op::Attr { to, object: self.operand(object), site: self.site(name) }
            }
            ExprKind::Item { object, key } => Op::Item { to, object: self.operand(object), key: self.operand(key) },
            ExprKind::Slice { start, stop, step } => {
                Op::Slice { to, start: self.operand(start), stop: self.operand(stop), step: self.operand(step) }
            }
            ExprKind::Unary { op, operand } => Op::Unary { op: *op as u8, to, operand: self.operand(operand) },
            ExprKind::Binary { left, op, right } => match (op, self.operand(left), self.operand(right)) {
                (BinaryOp::Add, left, right) => Op::Add { to, left, right },
                (BinaryOp::Sub, left, right) => Op::Sub { to, left, right },
                (BinaryOp::Mul, left, right) => Op::Mul { to, left, right },
                (_, left, right) => Op::Binary { op: *op as u8, to, left, right },
            },
            ExprKind::Not(_) => return self.as_bool(to, |this, when, target| this.jump_if(expr, when, target)),
            ExprKind::Compare { first, rest } => return self.comparison(to, first, rest, line),
            ExprKind::And(_) | ExprKind::Or(_) => return self.short_circuit(to, expr),
            ExprKind::Conditional { test, then, otherwise } => {
                return self.either(
                    test,
                    |this| this.evaluate(to, then),
                    Some(|this: &mut Self| this.evaluate(to, otherwise)),
                );
            }
            ExprKind::Call { callee, arguments } => return self.call(to, callee, arguments, line),
            ExprKind::Tuple(elements) => return self.sequence(to, elements, true, line),
            ExprKind::List(elements) => return self.sequence(to, elements, false, line),
            ExprKind::Set(elements) => return self.set(to, elements, line),
            ExprKind::Dict(items) => return self.dict(to, items, line),
            ExprKind::Text(parts) => return self.text(to, parts),
            ExprKind::Function(function) => return self.function(to, function),
            ExprKind::Yield(value) => Op::Yield { to, value: self.operand(value) },
            ExprKind::YieldFrom(operand) | ExprKind::Await(operand) => {
                self.evaluate(to, operand);
                self.line = line;
                return self.delegate(to, if matches!(expr.kind, ExprKind::Await(_)) { "await" } else { "yield_from" });
            }
            ExprKind::Intrinsic(intrinsic, operands) => {
                let operands = self.evaluate_all(operands);
                self.line = line;
                return self.helper_on(to, intrinsic.name(), operands);
            }
        };
        self.emit_at(line, op);
    }

    /// Replaces what is in a temporary with the result of running the iterator that `helper` makes of it.
    pub fn delegate(&mut self, to: Reg, helper: &str) {
        self.helper_on(to, helper, Regs { first: to.0, count: 1 });
        self.emit(Op::Delegate { to, iterator: Src::temporary(to) });
    }

    fn function(&mut self, to: Reg, function: &Function) {
        let closure = self.temporaries(function.closure.len());
        for (index, cell) in function.closure.iter().enumerate().take(closure.count.into()) {
            self.emit(Op::Move { to: closure.at(index), value: Src::copy(self.cell(*cell)) });
        }
        self.emit(Op::Function { to, child: Child(self.children.len() as u32), closure });
        self.children.push(function.scope);
        let part = self.temporary();
        let both = [to, part].map(Src::temporary);
        if !function.defaults.is_empty() {
            let items = self.evaluate_all(&function.defaults);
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
