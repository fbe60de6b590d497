//! Assignment, augmented assignment and `del`, in Python's order of evaluation.

use ophid_frontend::bytecode::{Content, Moment};
use ophid_frontend::hir::{BinaryOp, Expr, ExprKind, Position, Stmt, Target, survey};

use super::Builder;
use super::expressions::attribute;
use crate::mir::{Op, Operand, Symbol, Type, Value};

impl Builder<'_> {
    pub(super) fn assign(&mut self, targets: &[Target], value: &Expr, at: Position) {
        let outer = self.pending.len();
        match (targets, &value.kind) {
            ([Target::Unpack { targets, star: None, .. }], ExprKind::Tuple(elements) | ExprKind::List(elements))
                if let Some(values) =
                    survey::plain_elements(elements).filter(|values| values.len() == targets.len()) =>
            {
                let values: Vec<_> = values.into_iter().map(|value| self.value_apart_from_variables(value)).collect();
                self.pending.truncate(outer);
                self.distribute(targets, values, at);
            }
            ([target], kind) => {
                let value = match (target, kind) {
                    (Target::Variable(own), ExprKind::Load { variable, .. }) if own == variable => {
                        self.value_apart_from_variables(value)
                    }
                    _ => self.value(value),
                };
                self.pending.truncate(outer);
                self.distribute(targets, vec![value], at);
            }
            ([others @ .., last], _) => {
                let value = self.value_apart_from_variables(value);
                self.opaquely(|this| {
                    others.iter().for_each(|target| this.store_target(target, value.kept(), at));
                    this.store_target(last, value, at);
                });
            }
            ([], _) => unreachable!("an assignment has a target"),
        }
    }

    /// A value that no store to a variable can change.
    fn value_apart_from_variables(&mut self, expr: &Expr) -> Operand {
        let value = self.value(expr);
        if self.function.type_of(&value) == Type::Stable { self.owned(value) } else { value }
    }

    /// Stores each value to its target.
    pub(super) fn distribute(&mut self, targets: &[Target], values: Vec<Operand>, at: Position) {
        let outer = self.pending.len();
        // The first is on top, and so leaves first.
        self.pending.extend(values.iter().cloned().zip(targets.iter().map(|target| Content::Stored(target))).rev());
        for (index, (target, value)) in targets.iter().zip(values).enumerate() {
            self.checkpoint(Moment::Store(target));
            self.store_target(target, value, at);
            self.pending.truncate(outer + targets.len() - index - 1);
        }
    }

    fn store_target(&mut self, target: &Target, value: Operand, at: Position) {
        let (op, mut operands, at) = match target {
            Target::Variable(variable) => {
                self.at = at;
                return self.store(variable, value);
            }
            Target::Attribute { object, name, at } => {
                (Op::StoreAttribute, vec![self.value(object), attribute(name)], *at)
            }
            Target::Item { object, key, at } => match survey::slice_parts(key) {
                Some(parts) => (Op::StoreSlice, self.values([object].into_iter().chain(parts)), *at),
                None => (Op::StoreItem, self.values([object, key]), *at),
            },
            Target::Unpack { targets, star, at: pattern } => {
                let (whole, place) = (self.guess(&value), star.map(|star| Symbol::Number(star as u32).into()));
                self.at = *pattern;
                // A constant stays pending until it is dropped here.
                self.pending.pop_if(|(_, content)| *content == Content::Stored(target));
                let op = if star.is_some() { Op::UnpackStarred } else { Op::Unpack };
                let parts = self.emit_giving(op, [value].into_iter().chain(place).collect(), targets.len());
                let parts = self.expect_parts(parts, star.is_none().then_some(&whole));
                return self.distribute(targets, parts, at);
            }
        };
        operands.push(value);
        self.emit_at(at, op, operands);
    }

    pub(super) fn expect_parts(&mut self, parts: Vec<Value>, whole: Option<&crate::types::Type>) -> Vec<Operand> {
        let parts: Vec<_> = parts.into_iter().map(Operand::from).collect();
        whole.into_iter().for_each(|whole| {
            parts.iter().enumerate().for_each(|(index, part)| self.expect(part, whole.part(index).or_unknown()))
        });
        parts
    }

    pub(super) fn update(
        &mut self,
        stmt: &Stmt,
        target: &Target,
        op: BinaryOp,
        value: &Expr,
        (checked, target_at): (bool, Position),
    ) {
        let at = match target {
            Target::Attribute { at, .. } => *at,
            _ => target_at,
        };
        let (place, old) = match target {
            Target::Variable(variable) => (Vec::new(), self.load(variable, checked, at)),
            Target::Attribute { object, name, .. } => {
                let place = vec![self.value(object), attribute(name)];
                (place.clone(), self.emit_at(at, Op::Attribute, Vec::from_iter(place.iter().map(Operand::kept))))
            }
            Target::Item { object, key, .. } => {
                let place = self.values([object, key]);
                (place.clone(), self.emit_at(at, Op::Item, Vec::from_iter(place.iter().map(Operand::kept))))
            }
            Target::Unpack { .. } => unreachable!("an augmented assignment has one target"),
        };
        self.expect(&old, self.types.updated_by(stmt));
        let outer = self.pending.len();
        self.pending.push((old.clone(), Content::Old(target)));
        let value = self.value(value);
        let new = self.emit_at(stmt.position(), Op::InPlace, [old, Symbol::Operator(op).into(), value]);
        self.expect(&new, self.types.updated_by(stmt));
        self.pending.truncate(outer);
        self.pending.push((new.clone(), Content::Stored(target)));
        self.checkpoint(Moment::Store(target));
        match target {
            Target::Variable(variable) => self.store(variable, new),
            Target::Attribute { .. } => drop(self.emit_at(at, Op::StoreAttribute, [place, vec![new]].concat())),
            _ => drop(self.emit_at(at, Op::StoreItem, [place, vec![new]].concat())),
        }
    }

    pub(super) fn delete_target(&mut self, target: &Target, at: Position) {
        let (op, operands) = match target {
            Target::Variable(variable) => return self.delete(variable, at),
            Target::Attribute { object, name, .. } => (Op::DeleteAttribute, vec![self.value(object), attribute(name)]),
            Target::Item { object, key, .. } => (Op::DeleteItem, self.values([object, key])),
            Target::Unpack { .. } => unreachable!("each target has a `del` of its own"),
        };
        self.emit_at(at, op, operands);
    }
}
