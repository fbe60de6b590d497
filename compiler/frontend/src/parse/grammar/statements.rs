//! Whole texts, and simple statements.

use super::targets::Use;
use super::{Read, Reader, Stop, require};
use crate::lexer::Kind;

impl Reader<'_> {
    pub fn module(&mut self) -> Read<()> {
        while !self.at_kind(Kind::EndOfText) {
            self.statement()?;
        }
        Ok(())
    }

    /// What `eval` takes.
    pub fn evaluated(&mut self) -> Read<()> {
        self.listed(Self::expression)?;
        self.eat_kind(Kind::Newline);
        require(self.at_kind(Kind::EndOfText))
    }

    pub fn simple_statements(&mut self) -> Read<()> {
        self.simple_statement()?;
        while self.eat(";") && !self.at_kind(Kind::Newline) {
            self.simple_statement()?;
        }
        require(self.eat_kind(Kind::Newline))
    }

    fn at_end_of_statement(&mut self) -> bool {
        self.at(";") || self.at_kind(Kind::Newline)
    }

    pub fn simple_statement(&mut self) -> Read<()> {
        self.refuse_statement_before_if()?;
        let (start, keyword) = (self.start(), self.word());
        if keyword == "type" && self.attempt(Self::type_alias)?.is_some() {
            return Ok(());
        } else if !self.eat_any("pass break continue return raise assert global nonlocal del import from") {
            return self.expression_statement();
        }
        match keyword {
            "return" => self.attempt(Self::star_expressions).map(drop),
            "raise" if self.attempt(Self::expression)?.is_some() && self.eat("from") => self.expression().map(drop),
            "assert" => {
                self.expression()?;
                if self.eat(",") { self.expression().map(drop) } else { Ok(()) }
            }
            "global" | "nonlocal" => self.separated(",", Self::name),
            "del" => {
                let targets = |this: &mut Self| {
                    this.listed(|this| this.target(Use::Delete))?;
                    require(this.at_end_of_statement())
                };
                self.attempt(targets)?.ok_or_else(|| self.bad_targets(Use::Delete, Self::star_expressions))
            }
            "import" => self.import(start),
            "from" => self.import_from(),
            _ => Ok(()),
        }
    }

    /// One or more, with no separator after the last.
    pub fn separated(&mut self, separator: &str, rule: impl Fn(&mut Self) -> Read<()>) -> Read<()> {
        rule(self)?;
        while self.attempt(|this| this.expect(separator).and_then(|()| rule(this)))?.is_some() {}
        Ok(())
    }

    pub fn dotted_name(&mut self) -> Read<()> {
        self.separated(".", Self::name)
    }

    fn type_alias(&mut self) -> Read<()> {
        self.next += 1;
        self.name()?;
        self.type_parameters()?;
        self.assigned_expression().map(drop)
    }

    fn refuse_missing_names(&mut self) -> Read<()> {
        match self.at_kind(Kind::Newline) {
            true => Err(self.mistake_here("Expected one or more names after 'import'")),
            false => Ok(()),
        }
    }

    fn import(&mut self, start: usize) -> Read<()> {
        self.refuse_missing_names()?;
        self.suspect(start, "Did you mean to use 'from ... import ...' instead?", |this| {
            this.separated(",", Self::dotted_name)?;
            this.expect("from").and_then(|()| this.dotted_name())
        })?;
        self.separated(",", |this| this.dotted_name().and_then(|()| this.import_target()))
    }

    fn import_target(&mut self) -> Read<()> {
        if !self.eat("as") {
            return Ok(());
        }
        let first = self.next;
        if self.name().is_ok() && (self.at_any(", )") || self.at_end_of_statement()) {
            return Ok(());
        }
        let target = self.reread(first, Self::expression)?.ok_or(Stop::Mismatch)?;
        Err(self.mistake(format!("cannot use {} as import target", target.what), target.span))
    }

    fn import_from(&mut self) -> Read<()> {
        let is_relative = self.at_any(". ...");
        while self.eat_any(". ...") {}
        if !(is_relative && self.at("import")) {
            self.dotted_name()?;
        }
        self.expect("import")?;
        self.refuse_missing_names()?;
        if self.eat("*") {
            return Ok(());
        }
        let is_enclosed = self.eat("(");
        self.separated(",", |this| this.name().and_then(|()| this.import_target()))?;
        match (self.eat(","), is_enclosed) {
            (_, true) => self.expect(")"),
            (true, _) if self.at_kind(Kind::Newline) => {
                Err(self.mistake_here("trailing comma not allowed without surrounding parentheses"))
            }
            (has_comma, _) => require(!has_comma),
        }
    }
}
