//! Displays, comprehensions and subscripts.

use super::expressions::Expr;
use super::{Read, Reader, require};

impl Reader<'_> {
    pub fn at_clauses(&mut self) -> bool {
        self.at_any("for async")
    }

    /// The `for` and `if` clauses of a comprehension. Gives the end of the last expression in them.
    pub fn clauses(&mut self) -> Read<usize> {
        let mut end = self.clause()?;
        while let Some(later) = self.attempt(Self::clause)? {
            end = later;
        }
        Ok(end)
    }

    fn clause(&mut self) -> Read<usize> {
        self.eat("async");
        self.expect("for")?;
        let first = self.next;
        if self.attempt(Self::loop_targets)?.is_none() {
            let lacks_in = |this: &mut Self| this.listed(Self::arithmetic).and_then(|_| require(!this.at("in")));
            return Err(match self.reread(first, lacks_in)? {
                Some(()) => self.mistake_at_last("'in' expected after for-loop variables"),
                None => self.bad_loop_targets(),
            });
        }
        let mut last = self.logic()?;
        while let Some(test) = self.attempt(|this| this.expect("if").and_then(|()| this.logic()))? {
            last = test;
        }
        Ok(last.span.end)
    }

    /// `*` and any expression, as in a call.
    pub fn unpacking(&mut self) -> Read<Expr> {
        let start = self.start();
        self.expect("*")?;
        self.attempt(Self::expression)?.ok_or_else(|| self.mistake_at_last("Invalid star expression"))?;
        let starred = self.expr("starred", start);
        self.suspect(start, "cannot assign to iterable argument unpacking", Self::assigned_expression)?;
        Ok(starred)
    }

    pub fn assigned_expression(&mut self) -> Read<Expr> {
        self.expect("=").and_then(|()| self.expression())
    }

    pub fn refuse_unpacking_in_comprehension(&mut self) -> Read<()> {
        if !self.at("*") {
            return Ok(());
        }
        let found = self.reread(self.next, |this| this.unpacking().and_then(|star| this.clauses().map(|_| star)))?;
        found.map_or(Ok(()), |star| Err(self.mistake("iterable unpacking cannot be used in comprehension", star.span)))
    }

    /// The items of a display, with `first` taken. `None` for a comprehension.
    fn rest_of_display(&mut self, first: Expr, closing: &str) -> Read<Option<Vec<Expr>>> {
        if self.at_clauses() && !first.is_bare("starred") {
            self.clauses()?;
            return self.expect(closing).map(|()| None);
        }
        let (start, mut first) = (first.span.start, Some(first));
        let (items, has_comma) = self.listed(|this| first.take().map_or_else(|| this.element(), Ok))?;
        if has_comma && closing != ")" && self.guess(Self::clauses)?.is_some() {
            let end = items[1..].last().map_or(self.since(start).end, |last| last.span.end);
            return Err(self.mistake("did you forget parentheses around the comprehension target?", start..end));
        }
        self.expect(closing).map(|()| Some(items))
    }

    pub fn parentheses(&mut self) -> Read<Expr> {
        let start = self.start();
        self.next += 1;
        if self.eat(")") {
            return Ok(self.expr("tuple", start));
        }
        let double_star = |this: &mut Self| {
            this.expect("**")?;
            this.expression().and_then(|_| this.expect(")"))
        };
        if self.guess(double_star)?.is_some() {
            return Err(self.mistake_here("cannot use double starred expression here"));
        }
        self.refuse_unpacking_in_comprehension()?;
        let is_yield = self.at("yield");
        let first = if is_yield { self.value()? } else { self.element()? };
        if self.eat(")") {
            if first.is_bare("starred") {
                return Err(self.mistake("cannot use starred expression here", first.span));
            }
            return Ok(Expr { is_grouped: true, is_loose: false, looks_like_target: false, ..first });
        }
        require(!is_yield)?;
        Ok(match self.rest_of_display(first, ")")? {
            Some(parts) => Expr { parts, ..self.expr("tuple", start) },
            None => self.expr("generator expression", start),
        })
    }

    pub fn square_brackets(&mut self) -> Read<Expr> {
        let start = self.start();
        self.next += 1;
        if self.eat("]") {
            return Ok(self.expr("list", start));
        }
        self.refuse_unpacking_in_comprehension()?;
        let first = self.element()?;
        Ok(match self.rest_of_display(first, "]")? {
            Some(parts) => Expr { parts, ..self.expr("list", start) },
            None => self.expr("list comprehension", start),
        })
    }

    pub fn braces(&mut self) -> Read<Expr> {
        let start = self.start();
        self.next += 1;
        let what = if self.eat("}") {
            "dict literal"
        } else if self.at("**") {
            let stars = self.span_of(self.next);
            self.dict_item()?;
            if self.guess(|this| this.clauses().and_then(|_| this.expect("}")))?.is_some() {
                return Err(self.mistake("dict unpacking cannot be used in dict comprehension", stars));
            }
            self.rest_of_dict()?
        } else {
            self.refuse_unpacking_in_comprehension()?;
            let first = self.element()?;
            if !self.at(":") || first.is_bare("starred") || first.is_bare("named expression") {
                if self.rest_of_display(first, "}")?.is_some() { "set display" } else { "set comprehension" }
            } else {
                self.dict_value()?;
                match self.at_clauses() {
                    true => self.clauses().and_then(|_| self.expect("}")).map(|()| "dict comprehension")?,
                    false => self.rest_of_dict()?,
                }
            }
        };
        Ok(self.expr(what, start))
    }

    fn rest_of_dict(&mut self) -> Read<&'static str> {
        while self.eat(",") && !self.at("}") {
            self.dict_item()?;
        }
        self.expect("}").map(|()| "dict literal")
    }

    fn dict_item(&mut self) -> Read<()> {
        if self.eat("**") {
            return self.arithmetic().map(drop);
        }
        let key = self.expression()?;
        if !self.at(":") {
            let last = self.text.floor_char_boundary(key.span.end - 1);
            return Err(self.mistake("':' expected after dictionary key", last..key.span.end));
        }
        self.dict_value()
    }

    /// From the colon on.
    fn dict_value(&mut self) -> Read<()> {
        let colon = self.span_of(self.next);
        self.next += 1;
        let start = self.start();
        if self.at_any("} ,") {
            return Err(self.mistake("expression expected after dictionary key and ':'", colon));
        } else if self.at("*") {
            self.suspect(start, "cannot use a starred expression in a dictionary value", Self::element)?;
        }
        self.expression().map(drop)
    }

    pub fn subscript(&mut self) -> Read<()> {
        self.next += 1;
        self.listed(|this| {
            if this.at("*") {
                return this.unpacking().map(drop);
            } else if !this.at(":") && this.named_expression()?.is_bare("named expression") {
                return Ok(());
            }
            for _ in 0..2 {
                if this.eat(":") {
                    this.attempt(Self::expression)?;
                }
            }
            Ok(())
        })?;
        self.expect("]")
    }
}
