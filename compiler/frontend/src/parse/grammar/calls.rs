//! The arguments of a call or a class.

use super::expressions::MAYBE_COMPARISON;
use super::{Read, Reader, require};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Argument {
    Starred,
    Positional,
    Keyword,
    DoubleStarred,
}

impl Reader<'_> {
    /// With the parentheses, which in a call can also be those of a generator expression.
    pub fn arguments(&mut self, is_call: bool) -> Read<()> {
        self.expect("(")?;
        if is_call {
            self.refuse_unpacking_in_comprehension()?;
        }
        let (first, mut latest, mut disorder) = (self.next, Argument::Starred, None);
        while !self.at(")") {
            let (is_first, comma) = (self.next == first, self.tokens[self.next - 1].start);
            let read = self.attempt(|this| this.argument(is_first, is_call))?;
            let Some(argument) = read else { break };
            match (latest, argument) {
                (Argument::DoubleStarred, Argument::Starred) if disorder.is_none() => {
                    let message = "iterable argument unpacking follows keyword argument unpacking";
                    return Err(self.mistake(message, self.since(comma)));
                }
                (Argument::Keyword, Argument::Positional) => disorder = disorder.or(Some("")),
                (Argument::DoubleStarred, Argument::Positional) => disorder = disorder.or(Some(" unpacking")),
                _ => latest = latest.max(argument),
            }
            if !self.eat(",") {
                break;
            }
        }
        match disorder {
            Some(kind) => Err(self.mistake_at_last(format!("positional argument follows keyword argument{kind}"))),
            None => self.expect(")"),
        }
    }

    fn argument(&mut self, is_first: bool, is_call: bool) -> Read<Argument> {
        let start = self.start();
        if self.at("*") {
            return self.unpacking().map(|_| Argument::Starred);
        } else if self.eat("**") {
            self.expression()?;
            self.suspect(start, "cannot assign to keyword argument unpacking", Self::assigned_expression)?;
            return Ok(Argument::DoubleStarred);
        } else if self.eat_name_and("=") {
            let keyword = self.since(start);
            if self.at_any(", )") {
                return Err(self.mistake("expected argument value expression", keyword));
            }
            self.expression()?;
            return self
                .guess(Self::clauses)?
                .map_or(Ok(Argument::Keyword), |_| Err(self.mistake(MAYBE_COMPARISON, keyword)));
        }
        let value = self.walrus_or_expression()?;
        if self.at("=") && !value.is_bare("named expression") {
            let message = match value.what {
                "True" | "False" | "None" if !value.is_grouped => format!("cannot assign to {}", value.what),
                _ => "expression cannot contain assignment, perhaps you meant \"==\"?".to_owned(),
            };
            return Err(self.mistake(message, value.span.start..self.tokens[self.next].end));
        }
        let end = match is_first && is_call {
            true => self.attempt(Self::clauses)?.filter(|_| !self.at(")")),
            false => self
                .guess(|this| this.clauses().and_then(|end| require(!is_first || this.at(",")).map(|()| end)))?
                .map(|found| found.0),
        };
        match end {
            Some(end) if !is_first || !is_call || self.at(",") => {
                // What follows may turn out to be the real trouble.
                self.guess(|this| this.expect(",").and_then(|()| this.expression()))?;
                Err(self.mistake("Generator expression must be parenthesized", value.span.start..end))
            }
            _ => Ok(Argument::Positional),
        }
    }
}
