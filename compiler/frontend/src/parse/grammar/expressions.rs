//! Operators and their operands.

use super::{Read, Reader, Span, certain, require};
use crate::MAX_NESTING;
use crate::lexer::Kind;

pub(super) const MAYBE_COMPARISON: &str = "invalid syntax. Maybe you meant '==' or ':=' instead of '='?";
const NOT_AFTER_OPERATOR: &str = "'not' after an operator must be parenthesized";

/// As much of an expression as messages need.
pub(super) struct Expr {
    /// What they call it.
    pub what: &'static str,
    /// Without the parentheses around it.
    pub span: Span,
    /// The items of a list or tuple, what is starred, or what stands before `in`.
    pub parts: Vec<Expr>,
    pub is_grouped: bool,
    /// Its first operand shows that it was not meant to be compared.
    pub looks_like_target: bool,
    /// It would need parentheses to be compared.
    pub is_loose: bool,
}

impl Expr {
    pub fn is_bare(&self, what: &str) -> bool {
        self.what == what && !self.is_grouped
    }
}

impl Reader<'_> {
    /// The tokens taken since `start`.
    pub fn expr(&self, what: &'static str, start: usize) -> Expr {
        let looks_like_target = matches!(what, "list" | "tuple" | "generator expression" | "True" | "False" | "None");
        Expr { what, span: self.since(start), parts: Vec::new(), is_grouped: false, looks_like_target, is_loose: false }
    }

    fn loose(&self, what: &'static str, start: usize) -> Expr {
        Expr { is_loose: true, ..self.expr(what, start) }
    }

    /// One, or a tuple without parentheses.
    pub fn one_or_tuple(&mut self, item: impl FnMut(&mut Self) -> Read<Expr>) -> Read<Expr> {
        let start = self.start();
        let (mut parts, is_tuple) = self.listed(item)?;
        Ok(if is_tuple { Expr { parts, ..self.loose("tuple", start) } } else { parts.remove(0) })
    }

    pub fn star_or(&mut self, starred: fn(&mut Self) -> Read<Expr>, plain: fn(&mut Self) -> Read<Expr>) -> Read<Expr> {
        let start = self.start();
        if !self.eat("*") {
            return plain(self);
        }
        let parts = vec![starred(self)?];
        Ok(Expr { parts, ..self.loose("starred", start) })
    }

    pub fn star_expressions(&mut self) -> Read<Expr> {
        self.one_or_tuple(|this| this.star_or(Self::arithmetic, Self::expression))
    }

    /// An item of a display.
    pub fn element(&mut self) -> Read<Expr> {
        self.star_or(Self::arithmetic, Self::named_expression)
    }

    /// What can be assigned.
    pub fn value(&mut self) -> Read<Expr> {
        let start = self.start();
        if !self.eat("yield") {
            return self.star_expressions();
        }
        if self.attempt(|this| this.expect("from").and_then(|()| this.expression()))?.is_none() {
            self.attempt(Self::star_expressions)?;
        }
        Ok(self.loose("yield expression", start))
    }

    pub fn walrus_or_expression(&mut self) -> Read<Expr> {
        let start = self.start();
        if !self.eat_name_and(":=") {
            return self.expression();
        }
        self.expression().map(|_| self.loose("named expression", start))
    }

    pub fn named_expression(&mut self) -> Read<Expr> {
        let left = self.walrus_or_expression()?;
        if left.is_bare("named expression") {
            return Ok(left);
        } else if self.at(":=") {
            self.guess(|this| this.expect(":=").and_then(|()| this.expression()))?.ok_or(super::Stop::Mismatch)?;
            return Err(self.mistake(format!("cannot use assignment expressions with {}", left.what), left.span));
        } else if self.is_guessing || !self.at("=") || left.is_loose || left.looks_like_target {
            return Ok(left);
        }
        let compared = self.reread(self.next + 1, |this| {
            let right = this.arithmetic()?;
            require(!this.at_any("= :=")).map(|()| right.span.end)
        })?;
        match compared {
            Some(end) if left.is_bare("name") => Err(self.mistake(MAYBE_COMPARISON, left.span.start..end)),
            Some(_) => {
                let message = format!("cannot assign to {} here. Maybe you meant '==' instead of '='?", left.what);
                Err(self.mistake(message, left.span))
            }
            None => Ok(left),
        }
    }

    pub fn expression(&mut self) -> Read<Expr> {
        if self.nesting == MAX_NESTING {
            return Err(certain("the code is nested too deeply", self.span_of(self.next)));
        }
        self.nesting += 1;
        let expr = if self.at("lambda") { self.lambda() } else { self.conditional() };
        self.nesting -= 1;
        expr
    }

    pub fn refuse_statement_before_if(&mut self) -> Read<()> {
        let conditional = |this: &mut Self| {
            require(this.eat_any("pass break continue") && this.eat("if"))?;
            this.logic()?;
            this.expect("else")?;
            require(this.eat_any("pass break continue")).or_else(|_| this.simple_statement())
        };
        let message = "expected expression before 'if', but statement is given";
        self.guess(conditional)?.map_or(Ok(()), |_| Err(self.mistake_here(message)))
    }

    fn conditional(&mut self) -> Read<Expr> {
        self.refuse_statement_before_if()?;
        let (first, start) = (self.next, self.start());
        let value = self.logic()?;
        if !self.at("if") {
            return self.refuse_second_operand(first, &value).map(|()| value);
        }
        let whole = self.attempt(|this| {
            this.next += 1;
            let test = this.logic()?;
            if !this.at_any("else :") {
                return Err(this.mistake("expected 'else' after 'if' expression", value.span.start..test.span.end));
            }
            this.expect("else")?;
            let message = "expected expression after 'else', but statement is given";
            this.attempt(Self::expression)?.ok_or_else(|| this.mistake_here(message))
        })?;
        Ok(if whole.is_some() { self.loose("conditional expression", start) } else { value })
    }

    /// Finds an expression straight after the one that began at the token `first`.
    fn refuse_second_operand(&mut self, first: usize, left: &Expr) -> Read<()> {
        let (opening, is_one_token) = (self.tokens[first], self.next == first + 1);
        let word = self.text_of(opening);
        if opening.kind == Kind::String && is_one_token {
            let between = self.guess(|this| {
                let mut span = this.expression()?.span;
                while !this.at_kind(Kind::String) {
                    span.end = this.expression()?.span.end;
                }
                Ok(span)
            })?;
            if let Some((span, _)) = between {
                return Err(self.mistake("invalid syntax. Is this intended to be part of the string?", span));
            }
        }
        if is_one_token && matches!(word, "print" | "exec") && !self.at("(") {
            let message = format!("Missing parentheses in call to '{word}'. Did you mean {word}(...)?");
            return self.suspect(opening.start, &message, Self::star_expressions);
        }
        let is_prefix = opening.kind == Kind::Name && self.tokens[first + 1].kind == Kind::String;
        if !is_prefix
            && !matches!(word, "_" | "case" | "match" | "type")
            && let Some(((right, next), _)) = self.guess(|this| Ok((this.expression()?, this.next)))?
            && self.depths[next - 1] > 0
        {
            return Err(self.mistake("invalid syntax. Perhaps you forgot a comma?", left.span.start..right.span.end));
        }
        Ok(())
    }

    /// Takes `link` as often as it matches, and tells whether it did.
    fn chain(&mut self, link: impl Fn(&mut Self) -> Read<Expr>) -> Read<bool> {
        let start = self.next;
        while self.attempt(&link)?.is_some() {}
        Ok(self.next > start)
    }

    /// Up to `or`.
    pub fn logic(&mut self) -> Read<Expr> {
        let (start, first) = (self.start(), self.negation()?);
        let is_chain = self.chain(|this| require(this.eat_any("and or")).and_then(|()| this.negation()))?;
        Ok(if is_chain { self.loose("expression", start) } else { first })
    }

    fn negation(&mut self) -> Read<Expr> {
        let (start, is_negated) = (self.start(), self.at("not"));
        while self.eat("not") {}
        let (first, is_membership) = (self.arithmetic()?, self.at("in"));
        let is_chain = self.chain(|this| {
            match this.word() {
                "is" | "not" => {
                    let is_identity = this.eat("is");
                    this.eat("not");
                    require(is_identity || this.eat("in"))?;
                }
                "<" if this.text[this.start()..].starts_with("<>") => {
                    let message = "invalid syntax.  Maybe you meant '!=' instead of '<>'?";
                    let start = this.start();
                    return Err(this.mistake(message, start..start + 2));
                }
                _ => require(this.eat_any("== != < <= > >= in"))?,
            }
            this.arithmetic()
        })?;
        Ok(match (is_negated, is_chain) {
            (true, _) => self.loose("expression", start),
            (_, true) => {
                Expr { parts: Vec::from_iter(is_membership.then_some(first)), ..self.loose("comparison", start) }
            }
            _ => first,
        })
    }

    /// Up to `|`.
    pub fn arithmetic(&mut self) -> Read<Expr> {
        let (start, first) = (self.start(), self.factor()?);
        let is_chain = self.chain(|this| {
            if this.eat_any("+ - * / % // @") {
                this.refuse_not()?;
            } else {
                require(this.eat_any("** << >> & ^ |"))?;
            }
            this.factor()
        })?;
        Ok(if is_chain { self.extended(&first, "expression", start) } else { first })
    }

    fn extended(&self, first: &Expr, what: &'static str, start: usize) -> Expr {
        Expr { looks_like_target: first.looks_like_target, ..self.expr(what, start) }
    }

    fn refuse_not(&mut self) -> Read<()> {
        let start = self.start();
        if self.at("not") { self.suspect(start, NOT_AFTER_OPERATOR, Self::negation) } else { Ok(()) }
    }

    fn factor(&mut self) -> Read<Expr> {
        let (start, is_signed) = (self.start(), self.at_any("+ - ~"));
        while self.eat_any("+ - ~") {
            self.refuse_not()?;
        }
        let (is_awaited, operand) = (self.eat("await"), self.primary()?);
        Ok(match (is_signed, is_awaited) {
            (true, _) => self.expr("expression", start),
            (_, true) => self.expr("await expression", start),
            _ => operand,
        })
    }

    pub fn primary(&mut self) -> Read<Expr> {
        let (start, mut expr) = (self.start(), self.atom()?);
        while let Some(what) = self.attempt(Self::trailer)? {
            expr = self.extended(&expr, what, start);
        }
        Ok(expr)
    }

    fn trailer(&mut self) -> Read<&'static str> {
        match self.word() {
            "(" => self.arguments(true).map(|()| "function call"),
            "[" => self.subscript().map(|()| "subscript"),
            _ => self.expect(".").and_then(|()| self.name()).map(|()| "attribute"),
        }
    }

    fn atom(&mut self) -> Read<Expr> {
        let start = self.start();
        let what = match (self.peek().kind, self.word()) {
            (Kind::String | Kind::Start(_), _) => return self.strings(),
            (_, "(") => return self.parentheses(),
            (_, "[") => return self.square_brackets(),
            (_, "{") => return self.braces(),
            (Kind::Number, _) => "literal",
            (_, "True") => "True",
            (_, "False") => "False",
            (_, "None") => "None",
            (_, "...") => "ellipsis",
            _ => require(self.at_name()).map(|()| "name")?,
        };
        self.next += 1;
        Ok(self.expr(what, start))
    }

    fn lambda(&mut self) -> Read<Expr> {
        let start = self.start();
        self.next += 1;
        self.parameters(":")?;
        if let Kind::Middle(letter) = self.peek().kind {
            let message = format!("{letter}-string: lambda expressions are not allowed without parentheses");
            return Err(self.mistake(message, self.since(start)));
        }
        self.expression().map(|_| self.loose("lambda", start))
    }
}
