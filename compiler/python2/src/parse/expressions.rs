//! Operators, and lists of expressions.

use ophid_frontend::hir::{BinaryOp, CompareOp, UnaryOp};

use super::Parser;
use crate::ast::{BlockKey, Expr, ExprKind};
use crate::errors::Result;
use crate::lexer::Kind;

pub(super) type Part<'a> = fn(&mut Parser<'a>) -> Result<Expr<'a>>;

/// With how tightly it binds.
pub(super) fn binary_operator(symbol: &str) -> Option<(BinaryOp, u8)> {
    Some(match symbol {
        "|" => (BinaryOp::Or, 0),
        "^" => (BinaryOp::Xor, 1),
        "&" => (BinaryOp::And, 2),
        "<<" => (BinaryOp::LShift, 3),
        ">>" => (BinaryOp::RShift, 3),
        "+" => (BinaryOp::Add, 4),
        "-" => (BinaryOp::Sub, 4),
        "*" => (BinaryOp::Mul, 5),
        "/" => (BinaryOp::TrueDiv, 5),
        "//" => (BinaryOp::FloorDiv, 5),
        "%" => (BinaryOp::Mod, 5),
        "**" => (BinaryOp::Pow, 6),
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    pub fn starts_expression(&self) -> bool {
        matches!(self.kind(), Kind::Name | Kind::Number | Kind::String)
            || matches!(self.symbol(), "(" | "[" | "{" | "`" | "+" | "-" | "~" | "not" | "lambda")
    }

    pub fn optional(&mut self, part: Part<'a>) -> Result<Option<Expr<'a>>> {
        self.starts_expression().then(|| part(self)).transpose()
    }

    /// The items from `head` on. A comma may end them.
    pub fn items(&mut self, head: Expr<'a>, part: Part<'a>) -> Result<Vec<Expr<'a>>> {
        let mut items = vec![head];
        while self.eat(",") && self.starts_expression() {
            items.push(part(self)?);
        }
        Ok(items)
    }

    /// One part, or a tuple of them.
    pub fn list_of(&mut self, part: Part<'a>) -> Result<Expr<'a>> {
        let first = self.token();
        let head = part(self)?;
        if self.symbol() != "," {
            return Ok(head);
        }
        let items = self.items(head, part)?;
        self.node(first, ExprKind::Tuple(items))
    }

    pub fn test_list(&mut self) -> Result<Expr<'a>> {
        self.list_of(Self::test)
    }

    pub fn yield_or_test_list(&mut self) -> Result<Expr<'a>> {
        let first = self.token();
        if !self.eat("yield") {
            return self.test_list();
        }
        let value = self.optional(Self::test_list)?;
        self.node(first, ExprKind::Yield(value.map(Box::new)))
    }

    pub fn test(&mut self) -> Result<Expr<'a>> {
        let first = self.token();
        if self.symbol() == "lambda" {
            return self.lambda(Self::test);
        }
        let then = self.disjunction()?;
        if !self.eat("if") {
            return Ok(then);
        }
        let test = self.disjunction()?;
        self.expect("else")?;
        let otherwise = self.deeper(1, Self::test)?;
        self.node(first, ExprKind::Conditional([test, then, otherwise].map(Box::new)))
    }

    /// Leaves a following `if` to the comprehension around it.
    pub fn unconditional(&mut self) -> Result<Expr<'a>> {
        if self.symbol() == "lambda" { self.lambda(Self::unconditional) } else { self.disjunction() }
    }

    fn lambda(&mut self, body: Part<'a>) -> Result<Expr<'a>> {
        let first = self.advance();
        let parameters = self.deeper(1, |this| this.parameters(":"))?;
        let body = self.deeper(1, body)?;
        self.node(first, ExprKind::Lambda(BlockKey(first.span.start), parameters.into(), body.into()))
    }

    pub fn disjunction(&mut self) -> Result<Expr<'a>> {
        self.joined("or", ExprKind::Or, |this| this.joined("and", ExprKind::And, Self::negation))
    }

    fn joined(&mut self, word: &str, join: fn(Vec<Expr<'a>>) -> ExprKind<'a>, part: Part<'a>) -> Result<Expr<'a>> {
        let first = self.token();
        let head = part(self)?;
        if self.symbol() != word {
            return Ok(head);
        }
        let mut operands = vec![head];
        while self.eat(word) {
            operands.push(part(self)?);
        }
        self.node(first, join(operands))
    }

    fn negation(&mut self) -> Result<Expr<'a>> {
        let first = self.token();
        if self.eat("not") {
            let operand = self.deeper(1, Self::negation)?;
            return self.node(first, ExprKind::Not(operand.into()));
        }
        let left = self.arithmetic()?;
        let mut rest = Vec::new();
        while let Some(op) = self.comparison_operator()? {
            rest.push((op, self.arithmetic()?));
        }
        if rest.is_empty() { Ok(left) } else { self.node(first, ExprKind::Compare(left.into(), rest)) }
    }

    fn comparison_operator(&mut self) -> Result<Option<CompareOp>> {
        let op = match self.symbol() {
            "<" => CompareOp::Lt,
            "<=" => CompareOp::Le,
            "==" => CompareOp::Eq,
            "!=" | "<>" => CompareOp::Ne,
            ">" => CompareOp::Gt,
            ">=" => CompareOp::Ge,
            "in" => CompareOp::In,
            "not" => CompareOp::NotIn,
            "is" => CompareOp::Is,
            _ => return Ok(None),
        };
        self.advance();
        if op == CompareOp::NotIn {
            self.expect("in")?;
        }
        Ok(Some(if op == CompareOp::Is && self.eat("not") { CompareOp::IsNot } else { op }))
    }

    pub fn arithmetic(&mut self) -> Result<Expr<'a>> {
        self.binary(0)
    }

    fn binary(&mut self, loosest: u8) -> Result<Expr<'a>> {
        let first = self.token();
        let mut left = self.factor()?;
        while let Some((op, binding)) = binary_operator(self.symbol()).filter(|&(_, binding)| binding >= loosest) {
            self.advance();
            let right = self.deeper(1, |this| this.binary(binding + 1))?;
            left = self.node(first, ExprKind::Binary(left.into(), op, right.into()))?;
        }
        Ok(left)
    }

    fn factor(&mut self) -> Result<Expr<'a>> {
        let first = self.token();
        let op = match self.symbol() {
            "-" => UnaryOp::Neg,
            "+" => UnaryOp::Pos,
            "~" => UnaryOp::Invert,
            _ => {
                let base = self.primary()?;
                let Some(power) = self.after("**", |this| this.deeper(1, Self::factor))? else { return Ok(base) };
                return self.node(first, ExprKind::Binary(base.into(), BinaryOp::Pow, power.into()));
            }
        };
        self.advance();
        let operand = self.deeper(1, Self::factor)?;
        self.node(first, ExprKind::Unary(op, operand.into()))
    }
}
