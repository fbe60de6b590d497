//! Literals, displays, comprehensions and subscripts.

use ophid_bytecode::features;
use ophid_frontend::hir::Constant;

use super::Parser;
use crate::ast::{BlockKey, Child, Clause, Comprehension, Expr, ExprKind, Product};
use crate::errors::Result;
use crate::lexer::{Kind, Token};
use crate::literals;

impl<'a> Parser<'a> {
    pub fn primary(&mut self) -> Result<Expr<'a>> {
        let first = self.token();
        let mut object = self.atom()?;
        loop {
            let kind = if self.eat(".") {
                ExprKind::Attribute(object.into(), self.name()?)
            } else if self.eat("(") {
                ExprKind::Call(object.into(), self.deeper(1, Self::arguments)?)
            } else if self.eat("[") {
                self.deeper(1, |this| this.subscript(object.into()))?
            } else {
                return Ok(object);
            };
            object = self.node(first, kind)?;
        }
    }

    fn atom(&mut self) -> Result<Expr<'a>> {
        let first = self.token();
        let kind = match self.kind() {
            Kind::Name => ExprKind::Name(self.name()?),
            Kind::Number => {
                self.advance();
                literals::number(self.text(first))
            }
            Kind::String => self.strings(),
            _ if self.eat("(") => return self.deeper(1, |this| this.parenthesized(first)),
            _ if self.eat("[") => self.enclosed(Self::list, "]")?,
            _ if self.eat("{") => self.enclosed(Self::dict_or_set, "}")?,
            _ if self.eat("`") => self.enclosed(Self::backquoted, "`")?,
            _ => return Err(self.unexpected()),
        };
        self.node(first, kind)
    }

    fn enclosed(&mut self, content: fn(&mut Self) -> Result<ExprKind<'a>>, closing: &str) -> Result<ExprKind<'a>> {
        let kind = self.deeper(1, content)?;
        self.expect(closing).map(|()| kind)
    }

    fn strings(&mut self) -> ExprKind<'a> {
        let first = self.token();
        let mut spans = Vec::new();
        while self.kind() == Kind::String {
            spans.push(self.advance().span);
        }
        literals::string(self.source, &spans, self.features & features::UNICODE_LITERALS != 0).unwrap_or_else(
            |message| {
                self.errors.report(message, self.span_from(first));
                ExprKind::Constant(Constant::None)
            },
        )
    }

    fn parenthesized(&mut self, opening: Token) -> Result<Expr<'a>> {
        let first = self.token();
        let inner = match self.symbol() {
            ")" => self.node(opening, ExprKind::Tuple(Vec::new()))?,
            "yield" => self.yield_or_test_list()?,
            _ => {
                let head = self.test_or_generator()?;
                if self.symbol() == "," && !self.is_bare_generator(&head, first) {
                    let items = self.items(head, Self::test)?;
                    self.node(first, ExprKind::Tuple(items))?
                } else {
                    head
                }
            }
        };
        self.expect(")").map(|()| inner)
    }

    pub fn test_or_generator(&mut self) -> Result<Expr<'a>> {
        let first = self.token();
        let element = self.test()?;
        if self.symbol() != "for" {
            return Ok(element);
        }
        let kind = self.comprehension(Product::Generator, element)?;
        self.node(first, kind)
    }

    /// Whether an expression that began at `first` is a generator with no parentheses of its own.
    pub fn is_bare_generator(&self, expr: &Expr, first: Token) -> bool {
        expr.span.start == first.span.start
            && matches!(&expr.kind, ExprKind::Comprehension(node) if matches!(node.product, Product::Generator))
    }

    fn list(&mut self) -> Result<ExprKind<'a>> {
        let Some(head) = self.optional(Self::test)? else { return Ok(ExprKind::List(Vec::new())) };
        match self.symbol() {
            "for" => self.comprehension(Product::List, head),
            _ => self.items(head, Self::test).map(ExprKind::List),
        }
    }

    fn dict_or_set(&mut self) -> Result<ExprKind<'a>> {
        let Some(head) = self.optional(Self::test)? else { return Ok(ExprKind::Dict(Vec::new())) };
        let value = match (self.after(":", Self::test)?, self.symbol()) {
            (None, "for") => return self.comprehension(Product::Set, head),
            (None, _) => return self.items(head, Self::test).map(ExprKind::Set),
            (Some(value), "for") => return self.comprehension(Product::Dict(head), value),
            (Some(value), _) => value,
        };
        let mut pairs = vec![(head, value)];
        while self.eat(",") && self.starts_expression() {
            let key = self.test()?;
            self.expect(":")?;
            pairs.push((key, self.test()?));
        }
        Ok(ExprKind::Dict(pairs))
    }

    fn backquoted(&mut self) -> Result<ExprKind<'a>> {
        let first = self.token();
        let items = self.separated(",", Self::test)?;
        Ok(ExprKind::Repr(self.one_or_tuple(first, items, false)?.into()))
    }

    pub fn one_or_tuple(&self, first: Token, items: Vec<Expr<'a>>, ends_in_comma: bool) -> Result<Expr<'a>> {
        match <[Expr; 1]>::try_from(items) {
            Ok([only]) if !ends_in_comma => Ok(only),
            Ok(one) => self.node(first, ExprKind::Tuple(one.into())),
            Err(items) => self.node(first, ExprKind::Tuple(items)),
        }
    }

    fn comprehension(&mut self, product: Product<'a>, element: Expr<'a>) -> Result<ExprKind<'a>> {
        let block = BlockKey(self.token().span.start);
        let mut clauses = Vec::new();
        while self.eat("for") {
            let target = self.target(|this| this.list_of(Self::arithmetic))?;
            self.expect("in")?;
            let iterable = if let Product::List = product { self.list_iterable()? } else { self.disjunction()? };
            let mut tests = Vec::new();
            while self.eat("if") {
                tests.push(self.unconditional()?);
            }
            clauses.push(Clause { target, iterable, tests });
        }
        Ok(ExprKind::Comprehension(Comprehension { block, product, element, clauses }.into()))
    }

    /// May be a bare tuple of two items or more.
    fn list_iterable(&mut self) -> Result<Expr<'a>> {
        let first = self.token();
        let head = self.unconditional()?;
        let Some(second) = self.after(",", Self::unconditional)? else { return Ok(head) };
        let mut items = self.items(second, Self::unconditional)?;
        items.insert(0, head);
        self.node(first, ExprKind::Tuple(items))
    }

    fn subscript(&mut self, object: Child<'a>) -> Result<ExprKind<'a>> {
        let first = self.token();
        let (head, colons) = self.key()?;
        let kind = match head.kind {
            ExprKind::Slice([start, stop, _]) if colons == 1 && self.symbol() != "," => {
                ExprKind::SimpleSlice(object, [start, stop])
            }
            _ => {
                let (mut keys, has_comma) = (vec![head], self.symbol() == ",");
                while self.eat(",") && self.symbol() != "]" {
                    keys.push(self.key()?.0);
                }
                ExprKind::Item(object, self.one_or_tuple(first, keys, has_comma)?.into())
            }
        };
        self.expect("]").map(|()| kind)
    }

    /// With the number of its colons.
    fn key(&mut self) -> Result<(Expr<'a>, usize)> {
        let first = self.token();
        if self.eat(".") {
            self.expect(".")?;
            self.expect(".")?;
            return Ok((self.node(first, ExprKind::Constant(Constant::Ellipsis))?, 0));
        }
        let start = self.optional(Self::test)?;
        let Some(stop) = self.after(":", |this| this.optional(Self::test))? else {
            return start.map(|index| (index, 0)).ok_or_else(|| self.unexpected());
        };
        let step = self.after(":", |this| this.optional(Self::test))?;
        let colons = 1 + usize::from(step.is_some());
        let parts = [start, stop, step.flatten()].map(|part| part.map(Box::new));
        Ok((self.node(first, ExprKind::Slice(parts))?, colons))
    }
}
