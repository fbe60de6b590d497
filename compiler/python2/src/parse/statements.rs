//! Simple statements.

use super::Parser;
use super::expressions::binary_operator;
use super::targets::Action;
use crate::ast::{Alias, Body, Expr, ExprKind, StmtKind};
use crate::errors::Result;
use crate::lexer::Kind;

impl<'a> Parser<'a> {
    /// One line of them.
    pub fn simple_statements(&mut self, out: &mut Body<'a>) -> Result<()> {
        loop {
            let first = self.token();
            let kind = self.simple_statement()?;
            out.push(self.stmt(first, kind));
            if !self.eat(";") || self.kind() == Kind::Newline {
                return self.expect_kind(Kind::Newline).map(drop);
            }
        }
    }

    fn simple_statement(&mut self) -> Result<StmtKind<'a>> {
        let rest: fn(&mut Self) -> Result<StmtKind<'a>> = match self.symbol() {
            "pass" => |_| Ok(StmtKind::Pass),
            "break" => |_| Ok(StmtKind::Break),
            "continue" => |_| Ok(StmtKind::Continue),
            "return" => |this| this.optional(Self::test_list).map(StmtKind::Return),
            "global" => |this| this.separated(",", Self::name).map(StmtKind::Global),
            "assert" => |this| Ok(StmtKind::Assert(this.test()?, this.after(",", Self::test)?)),
            "import" => |this| this.separated(",", |this| this.alias(Self::dotted_name)).map(StmtKind::Import),
            "from" => Self::import_from,
            "del" => Self::delete,
            "raise" => Self::raise,
            "print" => Self::print,
            "exec" => Self::exec,
            _ => return self.expression_or_assignment(),
        };
        self.advance();
        rest(self)
    }

    fn expression_or_assignment(&mut self) -> Result<StmtKind<'a>> {
        let mut is_bare_yield = self.symbol() == "yield";
        let mut value = self.yield_or_test_list()?;
        if is_bare_yield {
            return Ok(StmtKind::Expr(value));
        }
        if let Some((op, _)) = self.symbol().strip_suffix('=').and_then(binary_operator) {
            self.advance();
            self.check_target(&value, Action::Assign);
            if let ExprKind::Tuple(_) | ExprKind::List(_) = value.kind {
                self.errors.report("illegal expression for augmented assignment", value.span);
            }
            return Ok(StmtKind::AugAssign(value, op, self.yield_or_test_list()?));
        }
        let mut targets = Vec::new();
        while self.eat("=") {
            if is_bare_yield {
                self.errors.report("assignment to yield expression not possible", value.span);
            }
            self.check_target(&value, Action::Assign);
            is_bare_yield = self.symbol() == "yield";
            targets.push(std::mem::replace(&mut value, self.yield_or_test_list()?));
        }
        Ok(if targets.is_empty() { StmtKind::Expr(value) } else { StmtKind::Assign(targets, value) })
    }

    fn delete(&mut self) -> Result<StmtKind<'a>> {
        let head = self.arithmetic()?;
        let targets = self.items(head, Self::arithmetic)?;
        targets.iter().for_each(|target| self.check_target(target, Action::Delete));
        Ok(StmtKind::Delete(targets))
    }

    fn raise(&mut self) -> Result<StmtKind<'a>> {
        let mut parts = Vec::from_iter(self.optional(Self::test)?);
        while matches!(parts.len(), 1 | 2) && self.eat(",") {
            parts.push(self.test()?);
        }
        Ok(StmtKind::Raise(parts))
    }

    fn print(&mut self) -> Result<StmtKind<'a>> {
        let stream = self.after(">>", Self::test)?;
        let head = if stream.is_some() { self.after(",", Self::test)? } else { self.optional(Self::test)? };
        let items = head.map_or(Ok(Vec::new()), |head| self.items(head, Self::test))?;
        Ok(StmtKind::Print { stream, items, ends_line: self.text(self.tokens.list[self.next - 1]) != "," })
    }

    fn exec(&mut self) -> Result<StmtKind<'a>> {
        let code = self.arithmetic()?;
        Ok(StmtKind::Exec(match (self.after("in", Self::test)?, code.kind) {
            (None, ExprKind::Tuple(parts)) if matches!(parts.len(), 2 | 3) => parts,
            (None, kind) => vec![Expr { kind, ..code }],
            (Some(globals), kind) => {
                [Expr { kind, ..code }, globals].into_iter().chain(self.after(",", Self::test)?).collect()
            }
        }))
    }

    fn dotted_name(&mut self) -> Result<String> {
        let parts = self.separated(".", Self::name)?;
        self.check_depth(parts.len())?;
        Ok(parts.join("."))
    }

    fn alias(&mut self, name: fn(&mut Self) -> Result<String>) -> Result<Alias<'a>> {
        let first = self.token();
        let alias = Alias { name: name(self)?, rename: self.after("as", Self::name)?, span: self.span_from(first) };
        self.check_bindable(alias.bound_name(), alias.span);
        Ok(alias)
    }

    fn import_from(&mut self) -> Result<StmtKind<'a>> {
        let mut level = 0;
        while self.eat(".") {
            level += 1;
        }
        let module = if level > 0 && self.symbol() == "import" { String::new() } else { self.dotted_name()? };
        self.expect("import")?;
        let first = self.token();
        if self.eat("*") {
            let names = vec![Alias { name: "*".to_owned(), rename: None, span: first.span }];
            return Ok(StmtKind::From { module, level, names });
        }
        let is_parenthesized = self.eat("(");
        let mut names = Vec::new();
        loop {
            names.push(self.alias(|this| this.name().map(str::to_owned))?);
            if !self.eat(",") {
                break;
            } else if self.kind() != Kind::Name {
                if !is_parenthesized {
                    let message = "trailing comma not allowed without surrounding parentheses";
                    self.errors.report(message, self.span_from(first));
                }
                break;
            }
        }
        if is_parenthesized {
            self.expect(")")?;
        }
        Ok(StmtKind::From { module, level, names })
    }
}
