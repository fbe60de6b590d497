//! The arguments of a call, and the parameters of a function.

use super::Parser;
use crate::ast::{Arguments, Expr, ExprKind, Parameters};
use crate::errors::Result;

impl<'a> Parser<'a> {
    /// Up to and including the closing parenthesis.
    pub fn arguments(&mut self) -> Result<Box<Arguments<'a>>> {
        let mut arguments = Box::<Arguments>::default();
        let mut bare_generator = None;
        // After `*`, no comma may end the list.
        while self.symbol() != ")" || arguments.star.is_some() {
            if self.eat("**") {
                arguments.double_star = Some(self.test()?);
                break;
            } else if arguments.star.is_none() && self.eat("*") {
                arguments.star = Some(self.test()?);
            } else {
                let first = self.token();
                let argument = self.test_or_generator()?;
                if self.is_bare_generator(&argument, first) {
                    bare_generator = Some(argument.span);
                    self.positional_argument(argument, &mut arguments);
                } else if let Some(value) = self.after("=", Self::test)? {
                    self.keyword_argument(&argument, value, &mut arguments);
                } else {
                    self.positional_argument(argument, &mut arguments);
                }
            }
            if !self.eat(",") {
                break;
            }
        }
        if let Some(span) = bare_generator.filter(|_| arguments.positional.len() + arguments.keywords.len() > 1) {
            self.errors.report("Generator expression must be parenthesized if not sole argument", span);
        }
        self.expect(")").map(|()| arguments)
    }

    fn positional_argument(&mut self, value: Expr<'a>, arguments: &mut Arguments<'a>) {
        if !arguments.keywords.is_empty() {
            self.errors.report("non-keyword arg after keyword arg", value.span);
        } else if arguments.star.is_some() {
            self.errors.report("only named arguments may follow *expression", value.span);
        }
        arguments.positional.push(value);
    }

    fn keyword_argument(&mut self, keyword: &Expr<'a>, value: Expr<'a>, arguments: &mut Arguments<'a>) {
        let message = match keyword.kind {
            ExprKind::Name(name) if arguments.keywords.iter().all(|(earlier, _)| *earlier != name) => {
                self.check_bindable(name, keyword.span);
                return arguments.keywords.push((name, value));
            }
            ExprKind::Name(_) => "keyword argument repeated",
            ExprKind::Lambda(..) => "lambda cannot contain assignment",
            _ => "keyword can't be an expression",
        };
        self.errors.report(message, keyword.span);
    }

    /// Up to and including `closing`.
    pub fn parameters(&mut self, closing: &str) -> Result<Parameters<'a>> {
        let mut parameters = Parameters::default();
        while self.symbol() != closing || parameters.star.is_some() {
            if self.eat("**") {
                parameters.double_star = Some(self.bound_name()?);
                break;
            } else if parameters.star.is_some() {
                return Err(self.unexpected());
            } else if self.eat("*") {
                parameters.star = Some(self.bound_name()?);
            } else {
                self.positional_parameter(&mut parameters)?;
            }
            if !self.eat(",") {
                break;
            }
        }
        self.expect(closing).map(|()| parameters)
    }

    fn positional_parameter(&mut self, parameters: &mut Parameters<'a>) -> Result<()> {
        let is_parenthesized = self.symbol() == "(";
        let pattern = self.pattern()?;
        let default = self.after("=", Self::test)?;
        if default.is_none() && !parameters.defaults.is_empty() {
            self.errors.report("non-default argument follows default argument", pattern.span);
        } else if default.is_some() && is_parenthesized && matches!(pattern.kind, ExprKind::Name(_)) {
            self.errors.report("parenthesized arg with default", pattern.span);
        }
        parameters.defaults.extend(default);
        parameters.positional.push(pattern);
        Ok(())
    }

    /// A name, or a tuple of patterns.
    fn pattern(&mut self) -> Result<Expr<'a>> {
        let first = self.token();
        if !self.eat("(") {
            let name = self.bound_name()?;
            return self.node(first, ExprKind::Name(name));
        }
        let (mut items, has_comma) = (vec![self.deeper(1, Self::pattern)?], self.symbol() == ",");
        while self.eat(",") && self.symbol() != ")" {
            items.push(self.deeper(1, Self::pattern)?);
        }
        self.expect(")")?;
        self.one_or_tuple(first, items, has_comma)
    }
}
