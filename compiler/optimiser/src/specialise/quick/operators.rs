//! Operators and comparisons: on numbers, or through the program's own special methods.

use ophid_frontend::hir::{BinaryOp, CompareOp, Expr, UnaryOp};

use super::arithmetic::{self, is_bitwise, symbol};
use super::builder::{Builder, Built, Operand};
use super::node::{Form, Node};
use crate::specialise::types::{Kinds, Type, comparison_method, operator_method};

fn may_be_number(kinds: Kinds) -> bool {
    kinds.has(Kinds::NUMBER | Kinds::UNKNOWN)
}

fn describe(guess: &Type) -> String {
    guess.kinds.names().collect::<Vec<_>>().join(" or ")
}

impl<'a> Builder<'_, 'a> {
    /// Refuses a value whose class may have one of these methods of its own.
    pub fn lacks(&self, guess: &Type, methods: &[&'static str]) -> Built<()> {
        match methods.iter().find(|method| !self.types.special(guess, method).is_empty()) {
            Some(method) => self.refuse(format!("may call `{method}`")),
            None => Ok(()),
        }
    }

    /// An operand that is taken for a number.
    pub fn number(&mut self, expr: &'a Expr) -> Built<Node<'a>> {
        let guess = self.types.of(expr);
        if !may_be_number(guess.kinds) {
            return self.refuse(format!("computes with {}", describe(&guess)));
        }
        Ok(self.expr_as(expr, true)?.numeric(guess.kinds))
    }

    pub fn unary(&mut self, op: UnaryOp, operand: &'a Expr) -> Built<Node<'a>> {
        let operand = self.number(operand)?;
        arithmetic::unary(op, operand).map_or_else(|| self.refuse("inverts a float"), Ok)
    }

    /// `left` builds the operand of which `guess` is expected, and is told whether that is taken for a number.
    pub fn binary(
        &mut self,
        guess: Type,
        left: impl FnOnce(&mut Self, bool) -> Built<Node<'a>>,
        op: BinaryOp,
        right: &'a Expr,
        is_number: bool,
    ) -> Built<Node<'a>> {
        let (other, (method, special)) = (self.types.of(right), operator_method(op));
        if !guess.kinds.has(Kinds::NUMBER) && !self.types.special(&guess, method).is_empty() {
            let (left, right) = (Operand { node: left(self, false)?, guess }, self.expr(right)?);
            return self.call_operator(left, (method, special), right);
        }
        // These may be meant for strings, lists or sets, where a failed attempt would be the rule.
        let is_ambiguous = matches!(op, BinaryOp::Add | BinaryOp::Mod) || is_bitwise(op);
        let has_evidence = is_number || (guess.kinds | other.kinds).has(Kinds::NUMBER);
        let is_text = op == BinaryOp::Mod && guess.kinds.has(Kinds::STR);
        let operands = || format!("uses `{}` on {} and {}", symbol(op), describe(&guess), describe(&other));
        if !may_be_number(guess.kinds) || !may_be_number(other.kinds) || is_ambiguous && !has_evidence || is_text {
            return self.refuse(operands());
        }
        let (left, right) = (left(self, true)?.numeric(guess.kinds), self.number(right)?);
        arithmetic::binary(op, left, right).map_or_else(|| self.refuse(operands()), Ok)
    }

    pub fn comparison(&mut self, first: &'a Expr, rest: &'a [(CompareOp, Expr)]) -> Built<Node<'a>> {
        let first = self.operand(first)?;
        self.chain(first, rest)
    }

    fn chain(&mut self, left: Operand<'a>, links: &'a [(CompareOp, Expr)]) -> Built<Node<'a>> {
        let (op, mut right) = (links[0].0, self.operand(&links[0].1)?);
        if links.len() == 1 {
            return self.link(left, op, right);
        }
        let mut bindings = Vec::new();
        right.node = self.hold(right.node, "middle", &mut bindings);
        let (own, later) = (self.link(left, op, right.clone())?, self.chain(right, &links[1..])?);
        if own.form != Form::Bool || later.form != Form::Bool {
            return self.refuse("chains comparisons that may give any object");
        }
        Ok(Node::block(bindings, own.infix("&&", later, Form::Bool)))
    }

    fn link(&mut self, left: Operand<'a>, op: CompareOp, right: Operand<'a>) -> Built<Node<'a>> {
        let Some((method, name)) = comparison_method(op) else {
            let test = if matches!(op, CompareOp::Is | CompareOp::IsNot) {
                left.node.borrowed().method("same", [right.node.borrowed()], Form::Bool)
            } else {
                self.contains(right, left)?
            };
            return Ok(if matches!(op, CompareOp::Is | CompareOp::In) { test } else { test.prefix("!", Form::Bool) });
        };
        if !left.guess.kinds.has(Kinds::NUMBER) && !self.types.special(&left.guess, method).is_empty() {
            return self.call_operator(left, (method, name), right.node);
        }
        let (is_equality, kinds) = (matches!(op, CompareOp::Eq | CompareOp::Ne), left.guess.kinds | right.guess.kinds);
        // Anything can be tested for equality with a number, but little else can be ordered against one.
        let allowed = if is_equality { Kinds::NUMBER } else { Kinds::NUMBER | Kinds::NONE | Kinds::UNKNOWN };
        let is_number =
            |side: &Operand| side.node.form.is_numeric() || side.guess.kinds.without(allowed) == Kinds::default();
        let is_unboxed = kinds.has(Kinds::FLOAT)
            || kinds.is_only(Kinds::INT)
            || left.node.form.is_numeric() && right.node.form.is_numeric();
        if is_number(&left) && is_number(&right) && is_unboxed {
            let [left, right] = [left, right].map(|side| side.node.numeric(side.guess.kinds));
            return Ok(compare_numbers(left, op, right));
        }
        self.lacks(
            &left.guess.clone().or(&right.guess),
            if is_equality { &["__eq__"] } else { &["__lt__", "__gt__"] },
        )?;
        let uncomparable = Kinds::LIST | Kinds::DICT | Kinds::SET | Kinds::PACKED | Kinds::OTHER;
        if kinds.has(uncomparable) {
            return self.refuse(format!("compares {} and {}", describe(&left.guess), describe(&right.guess)));
        }
        Ok(left.node.borrowed().attempt("holds", [Node::path("CompareOp", name), right.node.borrowed()], Form::Bool))
    }
}

fn compare_numbers<'a>(left: Node<'a>, op: CompareOp, right: Node<'a>) -> Node<'a> {
    let symbol = match op {
        CompareOp::Lt => "<",
        CompareOp::Le => "<=",
        CompareOp::Gt => ">",
        CompareOp::Ge => ">=",
        CompareOp::Eq | CompareOp::Is | CompareOp::In => "==",
        CompareOp::Ne | CompareOp::IsNot | CompareOp::NotIn => "!=",
    };
    match (left.form, right.form) {
        (Form::Int(_), Form::Int(_)) => left.infix(symbol, right, Form::Bool),
        _ => left.comparable().infix(symbol, right.comparable(), Form::Bool),
    }
}
