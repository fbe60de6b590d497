//! Functions, classes, and their parameters.

use super::{Read, Reader, certain, require};

/// What a list of parameters has held so far.
#[derive(Default)]
struct Seen {
    name: bool,
    default: bool,
    slash: bool,
    star: bool,
    double_star: bool,
}

impl Reader<'_> {
    pub fn decorated(&mut self) -> Read<()> {
        while self.eat("@") {
            self.named_expression()?;
            require(self.eat_kind(crate::lexer::Kind::Newline))?;
        }
        let is_async = self.eat("async");
        require(self.at("def") || !is_async && self.at("class"))?;
        self.statement()
    }

    pub fn function(&mut self, start: usize) -> Read<()> {
        self.name()?;
        self.type_parameters()?;
        if !self.eat("(") {
            return Err(certain("expected '('", self.span_of(self.next)));
        }
        self.parameters(")")?;
        self.attempt(|this| this.expect("->").and_then(|()| this.expression()))?;
        self.demand_colon()?;
        self.suite(start)
    }

    pub fn class(&mut self, start: usize) -> Read<()> {
        self.name()?;
        self.type_parameters()?;
        self.attempt(|this| this.arguments(false))?;
        self.suite(start)
    }

    /// If there are any.
    pub fn type_parameters(&mut self) -> Read<()> {
        let list = |this: &mut Self| {
            this.expect("[")?;
            if this.at("]") {
                return Err(this.mistake_here("Type parameter list cannot be empty"));
            }
            this.listed(Self::type_parameter).and_then(|_| this.expect("]"))
        };
        self.attempt(list).map(drop)
    }

    fn type_parameter(&mut self) -> Read<()> {
        let stars = self.word();
        self.eat_any("* **");
        self.name()?;
        let colon = self.start();
        if self.eat(":") {
            let limit = if self.expression()?.what == "tuple" { "constraints" } else { "bound" };
            match stars {
                "*" => return Err(self.mistake(format!("cannot use {limit} with TypeVarTuple"), self.since(colon))),
                "**" => return Err(self.mistake(format!("cannot use {limit} with ParamSpec"), self.since(colon))),
                _ => {}
            }
        }
        if self.eat("=") { self.type_expression(stars == "*") } else { Ok(()) }
    }

    fn type_expression(&mut self, may_be_starred: bool) -> Read<()> {
        if may_be_starred { self.star_or(Self::arithmetic, Self::expression) } else { self.expression() }.map(drop)
    }

    /// With the `closing` token, which for a lambda is the colon.
    pub fn parameters(&mut self, closing: &str) -> Read<()> {
        let mut seen = Seen::default();
        while !self.at(closing) {
            self.parameter(&mut seen, closing)?;
            if !self.eat(",") {
                break;
            }
        }
        self.expect(closing)
    }

    fn parameter(&mut self, seen: &mut Seen, closing: &str) -> Read<()> {
        let (start, mark) = (self.start(), self.word());
        if seen.double_star {
            require(self.at_name() || self.at_any("* ** /"))?;
            return Err(self.mistake_here("arguments cannot follow var-keyword argument"));
        }
        match mark {
            "/" => return self.slash(seen),
            "*" | "**" => return self.starred_parameter(seen, closing),
            "(" if !seen.default && !seen.slash && !seen.star => {
                let owner = if closing == ":" { "Lambda expression" } else { "Function" };
                self.suspect(start, &format!("{owner} parameters cannot be parenthesized"), |this| {
                    this.next += 1;
                    this.listed(|this| this.annotated_name(closing, false)).and_then(|_| this.expect(")"))
                })?;
            }
            _ => {}
        }
        self.annotated_name(closing, false)?;
        seen.name = true;
        let equals = self.span_of(self.next);
        if self.eat("=") {
            seen.default = true;
            return match self.at_any(") ,") {
                true => Err(self.mistake("expected default value expression", equals)),
                false => self.expression().map(drop),
            };
        }
        match seen.default && !seen.star && (self.at(",") || self.at(closing)) {
            true => {
                Err(self.mistake("parameter without a default follows parameter with a default", self.since(start)))
            }
            false => Ok(()),
        }
    }

    fn annotated_name(&mut self, closing: &str, is_starred: bool) -> Read<()> {
        self.name()?;
        if closing != ":" && self.eat(":") { self.type_expression(is_starred) } else { Ok(()) }
    }

    fn slash(&mut self, seen: &mut Seen) -> Read<()> {
        let message = if seen.star {
            "/ must be ahead of *"
        } else if seen.slash {
            "/ may appear only once"
        } else if !seen.name {
            self.guess(|this| require(this.eat("/") && this.eat(",")))?.ok_or(super::Stop::Mismatch)?;
            "at least one argument must precede /"
        } else {
            seen.slash = self.eat("/");
            if !self.at("*") {
                return Ok(());
            }
            "expected comma between / and *"
        };
        Err(self.mistake_here(message))
    }

    fn starred_parameter(&mut self, seen: &mut Seen, closing: &str) -> Read<()> {
        let (stars, is_double) = (self.span_of(self.next), self.at("**"));
        if !is_double && std::mem::replace(&mut seen.star, true) {
            self.guess(|this| require(this.eat("*") && (this.at(",") || this.at_name())))?
                .ok_or(super::Stop::Mismatch)?;
            return Err(self.mistake("* argument may appear only once", stars));
        }
        seen.double_star = is_double;
        self.next += 1;
        if !is_double && !self.at_name() {
            let is_alone =
                |this: &mut Self| require(this.at(closing) || this.eat(",") && (this.at(closing) || this.at("**")));
            return match self.guess(is_alone)? {
                Some(_) if closing == ":" => Err(self.mistake_at_last("named arguments must follow bare *")),
                Some(_) => Err(self.mistake("named arguments must follow bare *", stars)),
                None => require(self.at(",")),
            };
        }
        self.annotated_name(closing, !is_double)?;
        let kind = if is_double { "keyword" } else { "positional" };
        if self.at("=") {
            Err(self.mistake_here(format!("var-{kind} argument cannot have default value")))
        } else {
            Ok(())
        }
    }
}
