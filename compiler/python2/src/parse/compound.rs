//! Compound statements.

use ophid_frontend::DiagnosticKind;

use super::Parser;
use crate::ast::{BlockKey, Body, Definition, Expr, ExprKind, Handler, Span, Stmt, StmtKind};
use crate::errors::Result;
use crate::lexer::{Kind, Token};

impl<'a> Parser<'a> {
    pub fn statement(&mut self, out: &mut Body<'a>) -> Result<()> {
        let compound = match self.symbol() {
            "if" => Self::if_statement,
            "while" => Self::while_loop,
            "for" => Self::for_loop,
            "try" => Self::try_statement,
            "with" => Self::with,
            "@" | "def" | "class" => Self::definition,
            _ => return self.simple_statements(out),
        };
        out.push(self.deeper(1, compound)?);
        Ok(())
    }

    /// The colon and the body of a clause that began at `first`. Also gives the span up to the colon.
    fn suite(&mut self, first: Token) -> Result<(Span, Body<'a>)> {
        self.expect(":")?;
        let (header, mut body) = (self.span_from(first), Vec::new());
        if !self.eat_kind(Kind::Newline) {
            self.simple_statements(&mut body)?;
        } else if self.eat_kind(Kind::Indent) {
            while !self.eat_kind(Kind::Dedent) {
                self.statement(&mut body)?;
            }
        } else {
            return Err(self.failure(DiagnosticKind::Indentation, "expected an indented block"));
        }
        Ok((header, body))
    }

    /// Empty if there is no such clause.
    fn clause(&mut self, keyword: &str) -> Result<Body<'a>> {
        let first = self.token();
        Ok(if self.eat(keyword) { self.suite(first)?.1 } else { Vec::new() })
    }

    fn if_statement(&mut self) -> Result<Stmt<'a>> {
        let first = self.advance();
        let test = self.test()?;
        let (span, body) = self.suite(first)?;
        let orelse =
            if self.symbol() == "elif" { vec![self.deeper(1, Self::if_statement)?] } else { self.clause("else")? };
        Ok(Stmt { kind: StmtKind::If { test, body, orelse }, span, line: first.line })
    }

    fn while_loop(&mut self) -> Result<Stmt<'a>> {
        let first = self.advance();
        let test = self.test()?;
        let (span, body) = self.suite(first)?;
        Ok(Stmt { kind: StmtKind::While { test, body, orelse: self.clause("else")? }, span, line: first.line })
    }

    fn for_loop(&mut self) -> Result<Stmt<'a>> {
        let first = self.advance();
        let target = self.target(|this| this.list_of(Self::arithmetic))?;
        self.expect("in")?;
        let iterable = self.test_list()?;
        let (span, body) = self.suite(first)?;
        let orelse = self.clause("else")?;
        Ok(Stmt { kind: StmtKind::For { target, iterable, body, orelse }, span, line: first.line })
    }

    fn try_statement(&mut self) -> Result<Stmt<'a>> {
        let first = self.advance();
        let (span, body) = self.suite(first)?;
        let mut handlers = Vec::new();
        while self.symbol() == "except" {
            handlers.push(self.handler()?);
        }
        if handlers.is_empty() && self.symbol() != "finally" {
            return Err(self.unexpected());
        }
        let (orelse, cleanup) = (self.clause("else")?, self.clause("finally")?);
        Ok(Stmt { kind: StmtKind::Try { body, handlers, orelse, cleanup }, span, line: first.line })
    }

    fn handler(&mut self) -> Result<Handler<'a>> {
        let first = self.advance();
        let class = self.optional(Self::test)?;
        let has_target = class.is_some() && (self.eat("as") || self.eat(","));
        let target = has_target.then(|| self.target(Self::test)).transpose()?;
        let (span, body) = self.suite(first)?;
        Ok(Handler { class, target, body, span, line: first.line })
    }

    fn with(&mut self) -> Result<Stmt<'a>> {
        let first = self.advance();
        let items =
            self.separated(",", |this| Ok((this.test()?, this.after("as", |it| it.target(Self::arithmetic))?)))?;
        let (span, body) = self.deeper(items.len(), |this| this.suite(first))?;
        Ok(Stmt { kind: StmtKind::With(items, body), span, line: first.line })
    }

    fn decorator(&mut self) -> Result<Expr<'a>> {
        let first = self.token();
        let name = self.name()?;
        let mut decorator = self.node(first, ExprKind::Name(name))?;
        while let Some(name) = self.after(".", Self::name)? {
            decorator = self.node(first, ExprKind::Attribute(decorator.into(), name))?;
        }
        if let Some(arguments) = self.after("(", Self::arguments)? {
            decorator = self.node(first, ExprKind::Call(decorator.into(), arguments))?;
        }
        self.expect_kind(Kind::Newline).map(|_| decorator)
    }

    fn definition(&mut self) -> Result<Stmt<'a>> {
        let first = self.token();
        let mut decorators = Vec::new();
        while self.eat("@") {
            decorators.push(self.deeper(decorators.len(), Self::decorator)?);
        }
        let keyword = self.token();
        let is_class = self.eat("class");
        if !is_class {
            self.expect("def")?;
        }
        let name = self.bound_name()?;
        let (mut bases, mut parameters) = (Vec::new(), None);
        if !is_class {
            self.expect("(")?;
            parameters = Some(self.parameters(")")?);
        } else if self.eat("(") {
            if let Some(head) = self.optional(Self::test)? {
                bases = self.items(head, Self::test)?;
            }
            self.expect(")")?;
        }
        let (span, body) = self.suite(first)?;
        let block = BlockKey(keyword.span.start);
        let definition = Definition { block, decorators, name, header_line: keyword.line, body };
        let kind = match parameters {
            Some(parameters) => StmtKind::Function(definition, parameters),
            None => StmtKind::Class(definition, bases),
        };
        Ok(Stmt { kind, span, line: first.line })
    }
}
