//! Calls.

use ophid_frontend::bytecode::{Content, Moment};
use ophid_frontend::hir::{Argument, Constant, Element, Expr, ExprKind, Intrinsic, Position, survey};

use super::Builder;
use super::expressions::attribute;
use crate::MOST_DIRECT;
use crate::mir::{Op, Operand, Symbol};
use crate::signature::plain_arguments;

impl Builder<'_> {
    pub(super) fn call(&mut self, callee: &Expr, arguments: &[Argument], at: Position) -> Operand {
        let Some((values, names)) = plain_arguments(arguments).filter(|_| arguments.len() <= MOST_DIRECT) else {
            return self.opaquely(|this| this.spread_call(callee, arguments, at));
        };
        let is_method = matches!(callee.kind, ExprKind::Attribute { .. });
        // No slot can hold a method that has been looked up, so one that must wait is bound.
        let must_wait = is_method && values.iter().any(|value| survey::suspends(value));
        // Where the arguments take no work, the bytecode looks the method up after them.
        let is_marked = self.request.marks.is_some_and(|marks| marks.registers.contains_key(&Content::Method(callee)));
        if let ExprKind::Attribute { object, name } = &callee.kind
            && self.request.marks.is_some()
            && !is_marked
            && names.is_empty()
            && survey::super_operands(object).is_none()
            && values.iter().all(|value| survey::is_stable(value, &self.volatile))
        {
            let (object, values) = (self.value(object), self.values(values));
            let method = self.emit_at(callee.position(), Op::Method, [object, attribute(name)]);
            self.expect(&method, self.types.of(callee));
            return self.emit_at(at, Op::Call, [vec![method], values].concat());
        }
        let target = if must_wait { self.opaquely(|this| this.value(callee)) } else { self.callee(callee) };
        let is_opaque = usize::from(is_method && (must_wait || !is_marked));
        self.opacity += is_opaque;
        let (op, operands) = match self.fusion(callee, arguments) {
            Some((fused, function, iterable)) => {
                self.fused.push(fused);
                (
                    Op::Consume,
                    vec![target, self.value(function), self.value(iterable), Symbol::Scope(fused.scope).into()],
                )
            }
            None if names.is_empty() => (Op::Call, [vec![target], self.values(values.iter().copied())].concat()),
            None => {
                let names = Symbol::Keywords(names.iter().map(ToString::to_string).collect());
                (Op::CallWith, [vec![target, names.into()], self.values(values.iter().copied())].concat())
            }
        };
        self.opacity -= is_opaque;
        let result = self.emit_at(at, op, operands);
        match self.room(callee, &values) {
            Some(attributes) => self.emit(Op::WithRoomFor, [result, Symbol::Number(attributes).into()]),
            None => result,
        }
    }

    fn callee(&mut self, callee: &Expr) -> Operand {
        let ExprKind::Attribute { object, name } = &callee.kind else { return self.value(callee) };
        let outer = self.pending.len();
        let (op, mut operands) = match survey::super_operands(object) {
            Some((parts, is_bare)) => (Op::SuperMethod, [self.values(parts), vec![Operand::Bool(is_bare)]].concat()),
            None => (Op::Method, vec![self.value(object)]),
        };
        operands.push(attribute(name));
        let method = self.emit_at(callee.position(), op, operands);
        self.pending.truncate(outer);
        self.expect(&method, self.types.of(callee));
        self.pending.push((method.clone(), Content::Method(callee)));
        self.checkpoint(Moment::After(callee));
        method
    }

    /// For a class statement: the room that its instances need.
    fn room(&self, callee: &Expr, arguments: &[&Expr]) -> Option<u32> {
        let (ExprKind::Intrinsic(Intrinsic::ClassBuilder, _), ExprKind::Function(body)) =
            (&callee.kind, &arguments.first()?.kind)
        else {
            return None;
        };
        Some(self.types.classes.field_count(self.request.unit.sibling(body.scope)) as u32).filter(|count| *count > 2)
    }

    /// With `*` or `**`, or with very many arguments.
    fn spread_call(&mut self, callee: &Expr, arguments: &[Argument], at: Position) -> Operand {
        let callee = self.value(callee);
        let callee = self.owned(callee);
        let is_positional = |argument: &&Argument| matches!(argument, Argument::Positional(_) | Argument::Star(_));
        let (positional, named): (Vec<_>, Vec<_>) = arguments.iter().partition(is_positional);
        // A `*iterable` that is the only positional argument is iterated after the keywords have been evaluated.
        let iterable = match positional[..] {
            [] => Operand::Constant(Constant::Tuple(Vec::new())),
            [Argument::Star(iterable)] => self.value(iterable),
            _ => self.gather_list(
                &Vec::from_iter(positional.iter().map(|it| (it.value(), matches!(it, Argument::Star(_))))),
                at,
            ),
        };
        let keywords = match named[..] {
            [] => return self.emit_at(at, Op::CallStarred, [callee, iterable]),
            [Argument::DoubleStar(mapping)] => self.value(mapping),
            _ => {
                let empty = self.emit_at(at, Op::Dict, []);
                named.iter().fold(empty, |keywords, argument| {
                    let value = self.value(argument.value());
                    match argument {
                        Argument::Keyword(name, _) => {
                            let name = Operand::Constant(Constant::Str(name.clone().into()));
                            self.emit_at(at, Op::WithKeyword, [keywords, name, value, callee.kept()])
                        }
                        _ => self.emit_at(at, Op::WithKeywords, [keywords, value, callee.kept()]),
                    }
                })
            }
        };
        self.emit_at(at, Op::CallSpread, [callee, iterable, keywords])
    }
}

/// The expression, and whether it is starred.
pub(super) fn part_of(element: &Element) -> (&Expr, bool) {
    match element {
        Element::One(value) => (value, false),
        Element::Star(iterable) => (iterable, true),
    }
}
