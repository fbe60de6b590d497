//! Blocks, and the statements that control them.

use super::targets::Use;
use super::{Read, Reader, Stop, certain, located, require};
use crate::DiagnosticKind;
use crate::lexer::Kind;

const EXPECTED_COLON: &str = "expected ':'";

impl Reader<'_> {
    pub fn statement(&mut self) -> Read<()> {
        if self.at("@") {
            return self.decorated();
        } else if self.at("match") && self.attempt(Self::match_statement)?.is_some() {
            return Ok(());
        } else if self.eat("async") {
            require(self.at_any("def for with"))?;
        }
        let (start, keyword) = (self.start(), self.word());
        if !self.eat_any("if while for with try def class") {
            return self.simple_statements();
        }
        match keyword {
            "if" => self.if_statement(start),
            "while" => self.named_expression().and_then(|_| self.loop_body(start)),
            "for" => {
                self.attempt(Self::loop_targets)?.ok_or_else(|| self.bad_loop_targets())?;
                self.star_expressions().and_then(|_| self.loop_body(start))
            }
            "with" => self.with_items().and_then(|()| self.suite(start)),
            "try" => self.try_statement(start),
            "def" => self.function(start),
            _ => self.class(start),
        }
    }

    pub fn colon(&mut self) -> Read<()> {
        if self.at_kind(Kind::Newline) { Err(self.mistake_at_last(EXPECTED_COLON)) } else { self.expect(":") }
    }

    /// Where nothing else could stand.
    pub fn demand_colon(&mut self) -> Read<()> {
        if self.at(":") { Ok(()) } else { Err(certain(EXPECTED_COLON, self.span_of(self.next))) }
    }

    /// `start` is that of the clause's keyword.
    pub fn indent(&mut self, start: usize) -> Read<()> {
        if self.eat_kind(Kind::Indent) {
            return Ok(());
        }
        let (keyword, rest) =
            self.text[start..].split_at(self.text[start..].find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(0));
        let clause = match keyword {
            "def" => "function definition".to_owned(),
            "class" => "class definition".to_owned(),
            "except" if rest.trim_start().starts_with('*') => "'except*' statement".to_owned(),
            _ => format!("'{keyword}' statement"),
        };
        let message = format!("expected an indented block after {clause} on line {}", self.line(start));
        Err(Stop::Error(located(DiagnosticKind::Indentation, message, self.span_of(self.next)).into()))
    }

    /// A colon and a block.
    pub fn suite(&mut self, start: usize) -> Read<()> {
        self.colon()?;
        if !self.eat_kind(Kind::Newline) {
            return self.simple_statements();
        }
        self.indent(start)?;
        while !self.eat_kind(Kind::Dedent) {
            self.statement()?;
        }
        Ok(())
    }

    /// `else` or `finally`, if it is there.
    fn bare_clause(&mut self, keyword: &str) -> Read<bool> {
        let start = self.start();
        if !self.eat(keyword) {
            return Ok(false);
        }
        self.demand_colon()?;
        self.suite(start)?;
        match keyword == "else" && self.at("elif") {
            true => Err(self.mistake_here("'elif' block follows an 'else' block")),
            false => Ok(true),
        }
    }

    fn if_statement(&mut self, mut start: usize) -> Read<()> {
        loop {
            self.named_expression()?;
            self.suite(start)?;
            start = self.start();
            if !self.eat("elif") {
                return self.bare_clause("else").map(drop);
            }
        }
    }

    fn loop_body(&mut self, start: usize) -> Read<()> {
        self.suite(start).and_then(|()| self.bare_clause("else")).map(drop)
    }

    fn with_items(&mut self) -> Read<()> {
        let enclosed = |this: &mut Self| {
            this.expect("(")?;
            this.listed(Self::with_item)?;
            this.expect(")")?;
            require(this.at(":") || this.at_kind(Kind::Newline))
        };
        self.attempt(enclosed)?.map_or_else(|| self.separated(",", Self::with_item), Ok)
    }

    fn with_item(&mut self) -> Read<()> {
        self.expression()?;
        if !self.eat("as") {
            return Ok(());
        }
        let target = |this: &mut Self| {
            this.target(Use::Assign)?;
            require(this.at_any(", ) :") || this.at_kind(Kind::Newline))
        };
        let expression =
            |this: &mut Self| this.expression().and_then(|expr| require(this.at_any(", ) :")).map(|()| expr));
        self.attempt(target)?.ok_or_else(|| self.bad_targets(Use::Assign, expression))
    }

    fn try_statement(&mut self, start: usize) -> Read<()> {
        self.demand_colon()?;
        self.suite(start)?;
        if !self.at_any("except finally") {
            return Err(self.mistake_here("expected 'except' or 'finally' block"));
        }
        let mut are_starred = None;
        while self.at("except") {
            let start = self.start();
            self.next += 1;
            let (is_starred, keyword) = (self.eat("*"), self.since(start));
            self.exception_types(is_starred)?;
            if *are_starred.get_or_insert(is_starred) != is_starred {
                return Err(self.mistake("cannot have both 'except' and 'except*' on the same 'try'", keyword));
            }
            self.suite(start)?;
        }
        if are_starred.is_some() {
            self.bare_clause("else")?;
        }
        self.bare_clause("finally").map(drop)
    }

    fn exception_types(&mut self, is_starred: bool) -> Read<()> {
        if self.at(":") || self.at_kind(Kind::Newline) {
            return if is_starred { Err(self.mistake_here("expected one or more exception types")) } else { Ok(()) };
        }
        let (types, has_comma) = self.listed(Self::expression)?;
        if has_comma {
            let message = "multiple exception types must be parenthesized when using 'as'";
            let named = |this: &mut Self| require(this.eat("as") && this.name().is_ok() && this.at(":"));
            self.suspect(types[0].span.start, message, named)?;
            return require(self.at(":"));
        } else if !self.eat("as") {
            return Ok(());
        }
        let first = self.next;
        if self.name().is_ok() && (self.at(":") || self.at_kind(Kind::Newline)) {
            return Ok(());
        }
        let target =
            self.reread(first, |this| this.expression().and_then(|target| this.expect(":").map(|()| target)))?;
        let (target, star) = (target.ok_or(Stop::Mismatch)?, if is_starred { "*" } else { "" });
        Err(self.mistake(format!("cannot use except{star} statement with {}", target.what), target.span))
    }
}
