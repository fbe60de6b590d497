//! `match`

use super::{Read, Reader, Stop, certain, require};
use crate::lexer::Kind;

impl Reader<'_> {
    pub fn match_statement(&mut self) -> Read<()> {
        let start = self.start();
        self.next += 1;
        // Only a colon at the end of the line tells the statement from a use of the name `match`.
        let (first, is_name) = (self.next, self.guess_simple_statements());
        require(!is_name)?;
        self.next = first;
        require(!self.one_or_tuple(Self::element)?.is_bare("starred"))?;
        self.colon()?;
        require(self.eat_kind(Kind::Newline))?;
        self.indent(start)?;
        while !self.eat_kind(Kind::Dedent) {
            let start = self.start();
            self.expect("case")?;
            let is_starred = self.at("*");
            let (_, has_comma) = self.listed(Self::pattern_or_star)?;
            require(has_comma || !is_starred)?;
            if self.eat("if") {
                self.named_expression()?;
            }
            self.suite(start)?;
        }
        Ok(())
    }

    /// Whether the line that began one token back holds simple statements.
    fn guess_simple_statements(&mut self) -> bool {
        self.next -= 1;
        matches!(self.guess(Self::simple_statements), Ok(Some(_)))
    }

    fn pattern_or_star(&mut self) -> Read<()> {
        if self.eat("*") { self.name() } else { self.pattern() }
    }

    fn pattern(&mut self) -> Read<()> {
        self.separated("|", Self::closed_pattern)?;
        if !self.eat("as") {
            return Ok(());
        } else if self.at("_") {
            return Err(self.mistake_here("cannot use '_' as a target"));
        }
        let first = self.next;
        if self.name().is_ok() && !self.at_any(". ( =") {
            return Ok(());
        }
        let target = self.reread(first, Self::expression)?.ok_or(Stop::Mismatch)?;
        Err(self.mistake(format!("cannot use {} as pattern target", target.what), target.span))
    }

    fn closed_pattern(&mut self) -> Read<()> {
        if self.eat("_") {
            return Ok(());
        } else if self.at_name() {
            self.dotted_name()?;
            return if self.eat("(") { self.class_arguments() } else { require(!self.at_any(". =")) };
        } else if self.eat("{") {
            return self.mapping_pattern();
        }
        let closing = if self.at("(") { ")" } else { "]" };
        if !self.eat_any("( [") {
            return self.literal_pattern();
        }
        let is_starred = self.at("*");
        let items = self.attempt(|this| this.listed(Self::pattern_or_star))?;
        require(closing == "]" || !is_starred || items.is_some_and(|(_, has_comma)| has_comma))?;
        self.expect(closing)
    }

    fn literal_pattern(&mut self) -> Read<()> {
        if self.eat_any("None True False") {
            return Ok(());
        } else if matches!(self.peek().kind, Kind::String | Kind::Start(_)) {
            return self.strings().map(drop);
        }
        self.eat("-");
        let real = self.peek();
        require(self.eat_kind(Kind::Number))?;
        if !self.eat_any("+ -") {
            return Ok(());
        } else if self.text_of(real).ends_with(['j', 'J']) {
            return Err(certain("real number required in complex literal", real.start..real.end));
        }
        let imaginary = self.peek();
        require(self.eat_kind(Kind::Number))?;
        match self.text_of(imaginary).ends_with(['j', 'J']) {
            true => Ok(()),
            false => Err(certain("imaginary number required in complex literal", imaginary.start..imaginary.end)),
        }
    }

    fn mapping_pattern(&mut self) -> Read<()> {
        while !self.at("}") {
            if self.eat("**") {
                require(!self.at("_"))?;
                self.name()?;
                self.eat(",");
                break;
            }
            if self.eat_name_and(".") { self.dotted_name() } else { self.literal_pattern() }?;
            self.expect(":")?;
            self.pattern()?;
            if !self.eat(",") {
                break;
            }
        }
        self.expect("}")
    }

    fn class_arguments(&mut self) -> Read<()> {
        let mut has_keyword = false;
        while !self.at(")") {
            let start = self.start();
            if self.eat_name_and("=") {
                has_keyword = true;
            } else if has_keyword {
                let message = "positional patterns follow keyword patterns";
                self.suspect(start, message, |this| this.separated(",", Self::pattern))?;
                break;
            }
            self.pattern()?;
            if !self.eat(",") {
                break;
            }
        }
        self.expect(")")
    }
}
