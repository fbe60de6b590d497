//! Blocks, and the simple statements.

use ophid_bytecode::{Op, Reg, Src};

use super::control::Jump;
use super::unit::Unit;
use super::{Content, Moment};
use crate::hir::{BinaryOp, Expr, ExprKind, Intrinsic, Position, Stmt, StmtKind, Target, survey};

impl Unit<'_> {
    pub fn block(&mut self, body: &[Stmt]) {
        for stmt in body {
            let outer = std::mem::replace(&mut self.volatile, survey::volatile_locals(stmt));
            self.locate(stmt.position());
            self.mark(Moment::Start(stmt));
            self.starts_statement |= stmt.source.is_some();
            super::deeper(|| self.briefly(|this| this.statement(stmt)));
            self.volatile = outer;
        }
    }

    fn statement(&mut self, stmt: &Stmt) {
        let at = stmt.position();
        match &stmt.kind {
            StmtKind::Pass => self.pass(at),
            StmtKind::Expr(Expr { kind: ExprKind::Intrinsic(Intrinsic::ListAppend, operands), .. })
                if let [Expr { kind: ExprKind::Load { variable, .. }, .. }, item] = &operands[..]
                    && let Some(list) = self.plain_local(variable) =>
            {
                let item = self.operand(item);
                self.emit(Op::Append { list, item });
            }
            StmtKind::Expr(value) => {
                let value = self.operand(value);
                self.locate(at);
                if value.is_temporary() { self.discard(value) } else { self.pass(at) }
            }
            StmtKind::Assign { targets, value } => self.assign(targets, value, at),
            StmtKind::AugAssign { target, op, value, checked, target_at } => {
                self.update(target, *op, value, *checked, [*target_at, at])
            }
            StmtKind::Delete(target) => self.delete_target(target, at),
            StmtKind::Reset(local) => {
                self.hush();
                self.emit(Op::Clear { register: self.local(*local) });
                if self.scope.local(*local).is_cell {
                    self.emit(Op::MakeCell { variable: self.local(*local) });
                }
            }
            StmtKind::If { test, body, orelse } => self.either(
                test,
                |this| this.block(body),
                (!orelse.is_empty()).then_some(|this: &mut Self| this.block(orelse)),
            ),
            StmtKind::While { test, body, orelse } => self.while_loop(test, body, orelse, at),
            StmtKind::For { target, iterable, body, orelse } => self.for_loop(stmt, (target, iterable), body, orelse),
            StmtKind::Break => self.jump(Jump::Break),
            StmtKind::Continue => self.jump(Jump::Continue),
            StmtKind::Return(value) => {
                let value = self.operand(value);
                self.locate(at);
                self.jump(Jump::Return(value));
            }
            StmtKind::Raise { exception, cause } => {
                let (to, operands) = (self.temporary(), self.operands([exception].into_iter().chain(cause)));
                self.locate(at);
                self.helper(to, if cause.is_some() { "raise_from" } else { "raise" }, &operands);
            }
            StmtKind::Reraise => {
                let to = self.temporary();
                self.helper(to, "reraise", &[]);
            }
            StmtKind::Try { body, handlers, orelse } => {
                stmt.source.iter().for_each(|_| self.pass(at));
                self.try_except(body, handlers, orelse);
            }
            StmtKind::Finally { body, cleanup } => {
                self.try_finally(|this| this.block(body), |this, _| this.block(cleanup))
            }
            StmtKind::With { manager, target, body, is_async } => {
                self.with(stmt, manager, target.as_ref(), body, *is_async)
            }
        }
    }

    fn assign(&mut self, targets: &[Target], value: &Expr, at: Position) {
        match (targets, &value.kind) {
            ([Target::Variable(variable)], kind)
                if writes_last(kind)
                    && value.line == at.line
                    && let Some(to) = self.plain_local(variable) =>
            {
                self.evaluate(to, value);
            }
            ([Target::Unpack { targets, star: None, .. }], ExprKind::Tuple(elements) | ExprKind::List(elements))
                if let Some(values) =
                    survey::plain_elements(elements).filter(|values| values.len() == targets.len()) =>
            {
                let values = self.evaluate_all(values);
                for (index, target) in targets.iter().enumerate().take(values.count.into()) {
                    self.store_target(target, Src::temporary(values.at(index)), at);
                }
            }
            ([target], _) => {
                let value = self.operand(value);
                self.store_target(target, value, at);
            }
            _ => {
                let value = Src::temporary(self.evaluate_all([value]).at(0));
                for (index, target) in targets.iter().enumerate() {
                    self.store_target(target, if index + 1 < targets.len() { value.kept() } else { value }, at);
                }
            }
        }
    }

    fn update(&mut self, target: &Target, op: BinaryOp, value: &Expr, checked: bool, [target_at, at]: [Position; 2]) {
        let combine = |this: &mut Self, to: Reg, left: Src| {
            if left.is_temporary() {
                this.mark_register(Content::Old(target), to);
            }
            let right = this.operand(value);
            this.emit_at(at, Op::Binary { op: op as u8, is_in_place: true, to, left, right });
            this.mark(Moment::Store(target));
            this.mark_register(Content::Stored(target), to);
        };
        let to = self.temporary();
        let result = Src::temporary(to);
        self.locate(target_at);
        match target {
            Target::Variable(variable) if let Some(variable) = self.steady_local(variable, checked) => {
                combine(self, variable, Src::copy(variable))
            }
            Target::Variable(variable) => {
                self.load(to, variable, checked);
                combine(self, to, result);
                self.store(variable, result);
            }
            Target::Attribute { object, name, at } => {
                let (object, name) = (self.operand(object), self.attribute(name));
                self.emit_at(*at, Op::Attr { to, object: object.kept(), name });
                combine(self, to, result);
                self.emit_at(*at, Op::SetAttr { object, name, value: result });
            }
            Target::Item { object, key, at } => {
                let (object, key) = (self.operand(object), self.operand(key));
                self.emit_at(*at, Op::Item { to, object: object.kept(), key: key.kept() });
                combine(self, to, result);
                self.emit_at(*at, Op::SetItem { object, key, value: result });
            }
            Target::Unpack { .. } => unreachable!("an augmented assignment has one target"),
        }
    }
}

/// Whether evaluating it touches its destination only with its last instruction, so that this can be a variable.
fn writes_last(kind: &ExprKind) -> bool {
    use ExprKind::*;
    matches!(
        kind,
        Constant(_) | Load { .. } | Attribute { .. } | Item { .. } | Unary { .. } | Binary { .. } | Call { .. }
    )
}
