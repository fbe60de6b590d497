//! Operators, displays and calls.

use ruff_python_ast as ast;
use rustc_hash::FxHashSet;

use super::{At, Lowerer, constants};
use crate::diagnostic::{Diagnostic, Result};
use crate::hir::UnaryOp;
use crate::hir::{Argument, BinaryOp, CompareOp, Constant, DictItem, Element, Expr, ExprKind, Intrinsic, LocalId};
use crate::scopes::{CLASS_CELL, Place};

impl<'a> Lowerer<'a> {
    pub fn expr(&mut self, node: &'a ast::Expr) -> Result<Expr> {
        use ast::Expr as Node;
        let at = self.at(node);
        let kind = match node {
            Node::NoneLiteral(_) => ExprKind::Constant(Constant::None),
            Node::EllipsisLiteral(_) => ExprKind::Constant(Constant::Ellipsis),
            Node::BooleanLiteral(node) => ExprKind::Constant(Constant::Bool(node.value)),
            Node::NumberLiteral(node) => ExprKind::Constant(constants::number(node, self.source.options)?),
            Node::StringLiteral(node) => ExprKind::Constant(Constant::Str(self.source.string(node))),
            Node::BytesLiteral(node) => ExprKind::Constant(Constant::Bytes(node.value.bytes().collect())),
            Node::FString(node) => return self.f_string(node),
            Node::TString(node) => return self.t_string(node),
            Node::Name(node) => return Ok(self.name(&node.id, at)),
            Node::Named(node) => self.named(node)?,
            Node::Attribute(node) => {
                let kind = ExprKind::Attribute { object: self.boxed(&node.value)?, name: self.mangled(&node.attr) };
                return Ok(at.starting_on_line_of(self.source.position(&node.attr)).expr(kind));
            }
            Node::Subscript(node) => ExprKind::Item { object: self.boxed(&node.value)?, key: self.boxed(&node.slice)? },
            Node::Slice(node) => ExprKind::Slice {
                start: self.or_none(&node.lower, at)?.into(),
                stop: self.or_none(&node.upper, at)?.into(),
                step: self.or_none(&node.step, at)?.into(),
            },
            Node::UnaryOp(node) => self.unary(node)?,
            Node::BinOp(node) => constants::binary(self.expr(&node.left)?, operator(node.op), self.expr(&node.right)?),
            Node::BoolOp(node) if node.op == ast::BoolOp::And => ExprKind::And(self.exprs(&node.values)?),
            Node::BoolOp(node) => ExprKind::Or(self.exprs(&node.values)?),
            Node::Compare(node) => ExprKind::Compare {
                first: self.boxed(&node.left)?,
                rest: node
                    .ops
                    .iter()
                    .zip(&node.comparators)
                    .map(|(&op, right)| self.link(op, right))
                    .collect::<Result<_>>()?,
            },
            Node::If(node) => ExprKind::Conditional {
                test: self.boxed(&node.test)?,
                then: self.boxed(&node.body)?,
                otherwise: self.boxed(&node.orelse)?,
            },
            Node::Call(node) => return self.call(node),
            Node::Tuple(node) => return Ok(at.tuple_of(self.elements(&node.elts)?)),
            Node::List(node) => ExprKind::List(self.elements(&node.elts)?),
            Node::Set(node) => set_display(self.elements(&node.elts)?, at),
            Node::Dict(node) => ExprKind::Dict(node.iter().map(|item| self.dict_item(item)).collect::<Result<_>>()?),
            Node::ListComp(node) => return self.list_comprehension(node),
            Node::SetComp(node) => return self.set_comprehension(node),
            Node::DictComp(node) => return self.dict_comprehension(node),
            Node::Generator(node) => return self.generator_expression(node),
            Node::Lambda(node) => return self.lambda(node),
            Node::Yield(node) => ExprKind::Yield(self.or_none(&node.value, at)?.into()),
            Node::YieldFrom(node) => ExprKind::YieldFrom(self.boxed(&node.value)?),
            Node::Await(node) => ExprKind::Await(self.boxed(&node.value)?),
            Node::Starred(_) => return Err(Diagnostic::syntax("can't use starred expression here", node)),
            Node::IpyEscapeCommand(_) => return Err(Diagnostic::syntax("invalid syntax", node)),
        };
        Ok(at.expr(kind))
    }

    fn boxed(&mut self, node: &'a ast::Expr) -> Result<Box<Expr>> {
        self.expr(node).map(Box::new)
    }

    pub fn exprs(&mut self, nodes: impl IntoIterator<Item = &'a ast::Expr>) -> Result<Vec<Expr>> {
        nodes.into_iter().map(|node| self.expr(node)).collect()
    }

    pub fn optional(&mut self, node: &'a Option<Box<ast::Expr>>) -> Result<Option<Expr>> {
        node.as_deref().map(|node| self.expr(node)).transpose()
    }

    pub fn or_none(&mut self, node: &'a Option<Box<ast::Expr>>, at: At) -> Result<Expr> {
        Ok(self.optional(node)?.unwrap_or(at.none()))
    }

    fn link(&mut self, op: ast::CmpOp, right: &'a ast::Expr) -> Result<(CompareOp, Expr)> {
        Ok((comparison(op), self.unshared(right)?))
    }

    /// A value that is only iterated or compared, for which CPython makes no copy of a constant set.
    pub fn unshared(&mut self, node: &'a ast::Expr) -> Result<Expr> {
        match node {
            ast::Expr::Set(set) => Ok(self.at(node).expr(ExprKind::Set(self.elements(&set.elts)?))),
            _ => self.expr(node),
        }
    }

    fn named(&mut self, node: &'a ast::ExprNamed) -> Result<ExprKind> {
        let value = self.boxed(&node.value)?;
        let name = node.target.as_name_expr().ok_or_else(|| Diagnostic::syntax("invalid syntax", node))?;
        Ok(ExprKind::Assign { variable: self.variable(&name.id), value })
    }

    fn unary(&mut self, node: &'a ast::ExprUnaryOp) -> Result<ExprKind> {
        let operand = self.expr(&node.operand)?;
        Ok(match node.op {
            ast::UnaryOp::Not => ExprKind::Not(operand.into()),
            ast::UnaryOp::USub => constants::unary(UnaryOp::Neg, operand),
            ast::UnaryOp::UAdd => constants::unary(UnaryOp::Pos, operand),
            ast::UnaryOp::Invert => constants::unary(UnaryOp::Invert, operand),
        })
    }

    fn element(&mut self, node: &'a ast::Expr) -> Result<Element> {
        match node {
            ast::Expr::Starred(star) => self.expr(&star.value).map(Element::Star),
            _ => self.expr(node).map(Element::One),
        }
    }

    fn elements(&mut self, nodes: &'a [ast::Expr]) -> Result<Vec<Element>> {
        nodes.iter().map(|node| self.element(node)).collect()
    }

    fn dict_item(&mut self, item: &'a ast::DictItem) -> Result<DictItem> {
        Ok(match &item.key {
            Some(key) => DictItem::Pair(self.expr(key)?, self.expr(&item.value)?),
            None => DictItem::DoubleStar(self.expr(&item.value)?),
        })
    }

    fn call(&mut self, node: &'a ast::ExprCall) -> Result<Expr> {
        let mut at = self.at(node);
        let ast::Arguments { args, keywords, .. } = &node.arguments;
        let callee = match &*node.func {
            ast::Expr::Name(name) if name.id == "super" => {
                let callee = self.load("super", at);
                if node.arguments.is_empty()
                    && self.unit.scope.parameters.positional > 0
                    && !self.table[self.block().host].deletes(&self.unit.scope.local(LocalId(0)).name)
                    && let Place::Slot(owner) = self.place(CLASS_CELL)
                    && self.table[owner].captured.contains(CLASS_CELL)
                {
                    let cell = at.expr(ExprKind::Cell(self.cell(owner, CLASS_CELL)));
                    return Ok(at.intrinsic(Intrinsic::CallSuper, [callee, cell, at.load(LocalId(0))]));
                }
                callee
            }
            callee => self.expr(callee)?,
        };
        // In a chain of method calls over several lines, each call is on the line of its name.
        let unpacks = args.iter().any(ast::Expr::is_starred_expr) || keywords.iter().any(|word| word.arg.is_none());
        if node.func.is_attribute_expr() && !unpacks {
            at = at.starting_on_line_of(callee.position());
        }
        let mut arguments = self.positional_arguments(args)?;
        arguments.extend(self.keyword_arguments(keywords)?);
        Ok(at.expr(ExprKind::Call { callee: callee.into(), arguments }))
    }

    pub fn positional_arguments(&mut self, nodes: &'a [ast::Expr]) -> Result<Vec<Argument>> {
        let argument = |element| match element {
            Element::One(value) => Argument::Positional(value),
            Element::Star(value) => Argument::Star(value),
        };
        nodes.iter().map(|node| self.element(node).map(argument)).collect()
    }

    pub fn keyword_arguments(&mut self, keywords: &'a [ast::Keyword]) -> Result<Vec<Argument>> {
        let mut seen = FxHashSet::default();
        let argument = |keyword: &'a ast::Keyword| match &keyword.arg {
            Some(name) if !seen.insert(name.as_str()) => {
                Err(Diagnostic::syntax(format!("keyword argument repeated: {name}"), keyword))
            }
            Some(name) => Ok(Argument::Keyword(name.to_string(), self.expr(&keyword.value)?)),
            None => self.expr(&keyword.value).map(Argument::DoubleStar),
        };
        keywords.iter().map(argument).collect()
    }
}

/// CPython copies a display of three constants or more from a ready-made set, which can change the order of numbers.
fn set_display(elements: Vec<Element>, at: At) -> ExprKind {
    let has_fixed_hash = |element: &Element| match element {
        Element::One(Expr { kind: ExprKind::Constant(constant), .. }) => {
            !matches!(constant, Constant::Str(_) | Constant::Bytes(_))
        }
        _ => false,
    };
    let is_copied = elements.len() > 2 && elements.iter().all(has_fixed_hash);
    ExprKind::Set(if is_copied { vec![Element::Star(at.expr(ExprKind::Set(elements)))] } else { elements })
}

pub(super) fn operator(op: ast::Operator) -> BinaryOp {
    match op {
        ast::Operator::Add => BinaryOp::Add,
        ast::Operator::Sub => BinaryOp::Sub,
        ast::Operator::Mult => BinaryOp::Mul,
        ast::Operator::MatMult => BinaryOp::MatMul,
        ast::Operator::Div => BinaryOp::TrueDiv,
        ast::Operator::FloorDiv => BinaryOp::FloorDiv,
        ast::Operator::Mod => BinaryOp::Mod,
        ast::Operator::Pow => BinaryOp::Pow,
        ast::Operator::LShift => BinaryOp::LShift,
        ast::Operator::RShift => BinaryOp::RShift,
        ast::Operator::BitAnd => BinaryOp::And,
        ast::Operator::BitOr => BinaryOp::Or,
        ast::Operator::BitXor => BinaryOp::Xor,
    }
}

fn comparison(op: ast::CmpOp) -> CompareOp {
    match op {
        ast::CmpOp::Lt => CompareOp::Lt,
        ast::CmpOp::LtE => CompareOp::Le,
        ast::CmpOp::Eq => CompareOp::Eq,
        ast::CmpOp::NotEq => CompareOp::Ne,
        ast::CmpOp::Gt => CompareOp::Gt,
        ast::CmpOp::GtE => CompareOp::Ge,
        ast::CmpOp::Is => CompareOp::Is,
        ast::CmpOp::IsNot => CompareOp::IsNot,
        ast::CmpOp::In => CompareOp::In,
        ast::CmpOp::NotIn => CompareOp::NotIn,
    }
}
