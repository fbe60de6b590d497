//! What can be assigned to or deleted, and the statements that assign.

use super::expressions::Expr;
use super::{Read, Reader, Stop, require};

const AUGMENTING: &str = "+= -= *= @= /= %= &= |= ^= <<= >>= **= //=";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Assign,
    Delete,
    /// The expression has been read on past the `in`.
    Loop,
}

impl Expr {
    /// The first part that cannot be used so.
    fn unfit(&self, purpose: Use) -> Option<&Expr> {
        match (self.what, purpose) {
            ("name" | "attribute" | "subscript", _) => None,
            ("starred", Use::Delete) => Some(self),
            ("list" | "tuple" | "starred", _) | ("comparison", Use::Loop) => {
                self.parts.iter().find_map(|part| part.unfit(purpose))
            }
            _ => Some(self),
        }
    }

    fn is_single_target(&self) -> bool {
        matches!(self.what, "name" | "attribute" | "subscript")
    }
}

impl Reader<'_> {
    pub fn target(&mut self, purpose: Use) -> Read<Expr> {
        let target = self.star_or(Self::primary, Self::primary)?;
        require(target.unfit(purpose).is_none()).map(|()| target)
    }

    /// With the `in`.
    pub fn loop_targets(&mut self) -> Read<()> {
        self.listed(|this| this.target(Use::Assign)).and_then(|_| self.expect("in"))
    }

    pub fn bad_loop_targets(&mut self) -> Stop {
        self.bad_targets(Use::Loop, Self::star_expressions)
    }

    /// Reads the next tokens as an expression, to say what is wrong with them as a target.
    pub fn bad_targets(&mut self, purpose: Use, rule: impl FnOnce(&mut Self) -> Read<Expr>) -> Stop {
        match self.reread(self.next, rule) {
            Ok(expr) => expr.map_or(Stop::Mismatch, |expr| self.bad_target(&expr, purpose)),
            Err(stop) => stop,
        }
    }

    fn bad_target(&self, expr: &Expr, purpose: Use) -> Stop {
        let verb = if purpose == Use::Delete { "delete" } else { "assign to" };
        let unfit = expr.unfit(purpose);
        unfit.map_or(Stop::Mismatch, |part| self.mistake(format!("cannot {verb} {}", part.what), part.span.clone()))
    }

    /// An expression, or any kind of assignment.
    pub fn expression_statement(&mut self) -> Read<()> {
        let first = self.next;
        let left = self.value()?;
        if self.attempt(|this| this.assignment(&left))?.is_some() {
            return Ok(());
        }
        if self.at_any("= : :=") || self.at_any(AUGMENTING) {
            // An `=` here may have been meant for `==`.
            self.reread(first, |this| this.listed(Self::element))?;
            self.reread(self.next, |this| this.bad_assignment(left))?;
        }
        Ok(())
    }

    /// From the operator on.
    fn assignment(&mut self, left: &Expr) -> Read<()> {
        if left.is_single_target() && self.eat(":") {
            self.expression()?;
            return self.attempt(|this| this.expect("=").and_then(|()| this.value())).map(drop);
        } else if left.is_single_target() && self.eat_any(AUGMENTING) {
            return self.value().map(drop);
        }
        require(left.unfit(Use::Assign).is_none() && self.eat("="))?;
        while self.value()?.unfit(Use::Assign).is_none() && self.eat("=") {}
        require(!self.at("="))
    }

    fn bad_assignment(&mut self, mut left: Expr) -> Read<()> {
        let is_yield = |expr: &Expr| expr.is_bare("yield expression");
        if self.eat(":") {
            self.expression()?;
            return Err(match (left.what, left.parts.first()) {
                ("tuple", Some(first)) if left.is_loose => {
                    self.mistake("only single target (not tuple) can be annotated", first.span.clone())
                }
                ("tuple" | "list", _) => {
                    self.mistake(format!("only single target (not {}) can be annotated", left.what), left.span)
                }
                _ if is_yield(&left) || left.is_bare("starred") => Stop::Mismatch,
                _ => self.mistake("illegal target for annotation", left.span),
            });
        } else if !is_yield(&left) && self.eat_any(AUGMENTING) {
            self.value()?;
            return Err(
                self.mistake(format!("'{}' is an illegal expression for augmented assignment", left.what), left.span)
            );
        }
        loop {
            self.expect("=")?;
            if is_yield(&left) {
                return Err(self.mistake("assignment to yield expression not possible", left.span));
            } else if left.unfit(Use::Assign).is_some() {
                return Err(self.bad_target(&left, Use::Assign));
            }
            left = self.value()?;
        }
    }
}
