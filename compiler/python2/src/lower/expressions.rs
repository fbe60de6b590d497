//! Literals, operators and calls.

use ophid_bytecode::features;
use ophid_frontend::hir::{Argument, BinaryOp, Constant, Element, Expr, ExprKind, UnaryOp};
use ophid_frontend::toolkit::{self, At};

use super::{Lowerer, dialect};
use crate::ast::{self, ExprKind as Node};

fn long(at: At, value: i64) -> Expr {
    dialect(at, "long", [at.constant(Constant::Int(value))])
}

/// Whether it makes no difference which of the two is evaluated first.
pub(super) fn commute(one: &ast::Expr, other: &ast::Expr) -> bool {
    fn is_literal(node: &ast::Expr) -> bool {
        match &node.kind {
            Node::Constant(_) | Node::Long(_) | Node::Unicode(_) | Node::Name("None") => true,
            Node::Unary(_, operand) => is_literal(operand),
            Node::Tuple(items) => items.iter().all(is_literal),
            _ => false,
        }
    }
    is_literal(one) || is_literal(other) || matches!((&one.kind, &other.kind), (Node::Name(_), Node::Name(_)))
}

impl Lowerer<'_> {
    pub fn expr(&mut self, node: &ast::Expr) -> Expr {
        self.unit.line = self.unit.line.max(node.line);
        let kind = match &node.kind {
            Node::Name(name) => return self.name(name),
            Node::Constant(constant) => ExprKind::Constant(constant.clone()),
            Node::Long(value) => return long(self.at(), *value),
            Node::Unicode(text) => {
                return dialect(self.at(), "unicode", [self.at().constant(Constant::Str(text.clone()))]);
            }
            Node::Attribute(object, name) => {
                ExprKind::Attribute { object: self.boxed(object), name: self.mangled(name) }
            }
            Node::Item(object, key) => ExprKind::Item { object: self.boxed(object), key: self.boxed(key) },
            Node::SimpleSlice(object, bounds) => {
                let operands = self.slice_operands(object, bounds);
                return dialect(self.at(), "slice", operands);
            }
            Node::Slice(parts) => {
                let [start, stop, step] = parts.each_ref().map(|part| self.or_none(part.as_deref()).into());
                ExprKind::Slice { start, stop, step }
            }
            Node::Unary(op, operand) => return self.unary(*op, operand),
            Node::Not(operand) => ExprKind::Not(self.boxed(operand)),
            Node::Repr(operand) => {
                let operand = self.expr(operand);
                return dialect(self.at(), "repr", [operand]);
            }
            Node::Binary(left, op, right) => return self.binary(left, *op, right),
            Node::Compare(first, rest) => ExprKind::Compare {
                first: self.boxed(first),
                rest: rest.iter().map(|(op, right)| (*op, self.expr(right))).collect(),
            },
            Node::And(operands) => ExprKind::And(self.exprs(operands)),
            Node::Or(operands) => ExprKind::Or(self.exprs(operands)),
            Node::Conditional(parts) => {
                let [test, then, otherwise] = parts.each_ref().map(|part| self.boxed(part));
                ExprKind::Conditional { test, then, otherwise }
            }
            Node::Call(callee, arguments) => {
                ExprKind::Call { callee: self.boxed(callee), arguments: self.arguments(arguments) }
            }
            Node::Tuple(items) => {
                let items = self.elements(items);
                return self.at().tuple_of(items);
            }
            Node::List(items) => ExprKind::List(self.elements(items)),
            Node::Set(items) => ExprKind::Set(self.elements(items)),
            Node::Dict(pairs) => return self.dict(pairs),
            Node::Comprehension(comprehension) => return self.comprehension(comprehension, node.line),
            Node::Lambda(key, parameters, body) => self.lambda(*key, parameters, body, node.line),
            Node::Yield(value) => {
                if !self.block().is_function() {
                    self.errors.report("'yield' outside function", node.span);
                }
                let value = self.or_none(value.as_deref());
                ExprKind::Yield(self.restoring_after(value).into())
            }
        };
        self.at().expr(kind)
    }

    fn boxed(&mut self, node: &ast::Expr) -> Box<Expr> {
        Box::new(self.expr(node))
    }

    pub fn exprs(&mut self, nodes: &[ast::Expr]) -> Vec<Expr> {
        nodes.iter().map(|node| self.expr(node)).collect()
    }

    fn elements(&mut self, nodes: &[ast::Expr]) -> Vec<Element> {
        nodes.iter().map(|node| Element::One(self.expr(node))).collect()
    }

    pub fn or_none(&mut self, node: Option<&ast::Expr>) -> Expr {
        node.map_or(self.at().none(), |node| self.expr(node))
    }

    /// A missing bound is `Ellipsis`, since `None` may be written.
    pub fn slice_operands(&mut self, object: &ast::Expr, bounds: &[Option<ast::Child>; 2]) -> [Expr; 3] {
        let missing = self.at().constant(Constant::Ellipsis);
        [Some(object), bounds[0].as_deref(), bounds[1].as_deref()]
            .map(|part| part.map_or(missing.clone(), |part| self.expr(part)))
    }

    fn unary(&mut self, op: UnaryOp, operand: &ast::Expr) -> Expr {
        match (op, &operand.kind) {
            // The sign is part of the literal, so the real part is not negative zero.
            (UnaryOp::Neg, Node::Constant(Constant::Imaginary(size))) => self.at().constant(Constant::Imaginary(-size)),
            (UnaryOp::Neg, Node::Long(value)) => long(self.at(), -value),
            _ => {
                let operand = self.expr(operand);
                self.at().expr(toolkit::unary(op, operand))
            }
        }
    }

    pub fn is_classic_division(&self, op: BinaryOp) -> bool {
        op == BinaryOp::TrueDiv && !self.has_feature(features::DIVISION)
    }

    fn binary(&mut self, left: &ast::Expr, op: BinaryOp, right: &ast::Expr) -> Expr {
        let (left, right, at) = (self.expr(left), self.expr(right), self.at());
        if self.is_classic_division(op) {
            return dialect(at, "div", [left, right]);
        }
        let has_long = [&left, &right].iter().any(|it| matches!(it.kind, ExprKind::Constant(Constant::BigInt(_))));
        match toolkit::binary(left, op, right) {
            ExprKind::Constant(Constant::Int(value)) if has_long => long(at, value),
            kind => at.expr(kind),
        }
    }

    fn arguments(&mut self, node: &ast::Arguments) -> Vec<Argument> {
        let mut arguments: Vec<_> =
            node.positional.iter().map(|value| Argument::Positional(self.expr(value))).collect();
        // Python 2 evaluates the keywords before `*`, and the HIR after it.
        let (mut early, mut keywords) = (Vec::new(), Vec::new());
        let is_early = node.star.as_ref().is_some_and(|star| node.keywords.iter().any(|(_, it)| !commute(it, star)));
        for (name, value) in &node.keywords {
            let value = self.expr(value);
            let value = if is_early { self.at().take(self.hold("keyword", value, &mut early)) } else { value };
            keywords.push(Argument::Keyword((*name).to_owned(), value));
        }
        if let Some(star) = &node.star {
            let star = self.expr(star);
            arguments.push(Argument::Star(if is_early { self.at().block(early, star) } else { star }));
        }
        arguments.extend(keywords);
        arguments.extend(node.double_star.as_ref().map(|mapping| Argument::DoubleStar(self.expr(mapping))));
        arguments
    }
}
