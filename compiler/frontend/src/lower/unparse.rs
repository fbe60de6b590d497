//! Spells an annotation as CPython does under `from __future__ import annotations`.

use ruff_python_ast::{self as ast, Expr, Operator};

use super::{Lowerer, constants};
use crate::diagnostic::Result;
use crate::hir::Constant;
use crate::parse::strings::{Field, Piece};
use crate::repr::quoted;

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Tuple,
    Test,
    Or,
    And,
    Not,
    Compare,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Term,
    Factor,
    Power,
    Await,
    Atom,
}

/// The level of the operator, and those that its left and right operands need.
fn levels(op: Operator) -> (Level, Level, Level) {
    let (own, right) = match op {
        Operator::Pow => return (Level::Power, Level::Await, Level::Power),
        Operator::BitOr => (Level::BitOr, Level::BitXor),
        Operator::BitXor => (Level::BitXor, Level::BitAnd),
        Operator::BitAnd => (Level::BitAnd, Level::Shift),
        Operator::LShift | Operator::RShift => (Level::Shift, Level::Sum),
        Operator::Add | Operator::Sub => (Level::Sum, Level::Term),
        Operator::Mult | Operator::MatMult | Operator::Div | Operator::FloorDiv | Operator::Mod => {
            (Level::Term, Level::Factor)
        }
    };
    (own, own, right)
}

impl<'a> Lowerer<'a> {
    pub fn unparse(&self, node: &'a Expr) -> Result<String> {
        self.spell(node, Level::Test)
    }

    /// In parentheses if it binds more loosely than `needed`.
    fn spell(&self, node: &'a Expr, needed: Level) -> Result<String> {
        let (level, text) = self.spell_operation(node)?;
        Ok(if level < needed { format!("({text})") } else { text })
    }

    fn spell_all(&self, nodes: &'a [Expr], needed: Level, separator: &str) -> Result<String> {
        Ok(nodes.iter().map(|node| self.spell(node, needed)).collect::<Result<Vec<_>>>()?.join(separator))
    }

    fn spell_after(&self, prefix: &str, node: Option<&'a Expr>) -> Result<String> {
        node.map_or(Ok(String::new()), |node| Ok(format!("{prefix}{}", self.unparse(node)?)))
    }

    fn spell_operation(&self, node: &'a Expr) -> Result<(Level, String)> {
        Ok(match node {
            Expr::Tuple(node) if !node.is_empty() => {
                let comma = if node.len() == 1 { "," } else { "" };
                (Level::Tuple, self.spell_all(&node.elts, Level::Test, ", ")? + comma)
            }
            Expr::Named(node) => {
                (Level::Tuple, format!("{} := {}", self.unparse(&node.target)?, self.spell(&node.value, Level::Atom)?))
            }
            Expr::Lambda(node) => (Level::Test, self.spell_lambda(node)?),
            Expr::If(node) => {
                let (then, test) = (self.spell(&node.body, Level::Or)?, self.spell(&node.test, Level::Or)?);
                (Level::Test, format!("{then} if {test} else {}", self.unparse(&node.orelse)?))
            }
            Expr::BoolOp(node) if node.op.is_or() => (Level::Or, self.spell_all(&node.values, Level::And, " or ")?),
            Expr::BoolOp(node) => (Level::And, self.spell_all(&node.values, Level::Not, " and ")?),
            Expr::UnaryOp(node) => {
                let (level, space) = if node.op.is_not() { (Level::Not, " ") } else { (Level::Factor, "") };
                (level, format!("{}{space}{}", node.op, self.spell(&node.operand, level)?))
            }
            Expr::Compare(node) => {
                let mut text = self.spell(&node.left, Level::BitOr)?;
                for (op, operand) in node.ops.iter().zip(&node.comparators) {
                    text += &format!(" {op} {}", self.spell(operand, Level::BitOr)?);
                }
                (Level::Compare, text)
            }
            Expr::BinOp(node) => {
                let (own, left, right) = levels(node.op);
                (own, format!("{} {} {}", self.spell(&node.left, left)?, node.op, self.spell(&node.right, right)?))
            }
            Expr::Await(node) => (Level::Await, format!("await {}", self.spell(&node.value, Level::Atom)?)),
            _ => (Level::Atom, self.spell_atom(node)?),
        })
    }

    fn spell_atom(&self, node: &'a Expr) -> Result<String> {
        Ok(match node {
            Expr::Name(node) => node.id.to_string(),
            Expr::NumberLiteral(node) => constants::number(node, self.source.options)?.to_string(),
            Expr::StringLiteral(node) => {
                format!(
                    "{}{}",
                    if self.source.slice(node).starts_with('u') { "u" } else { "" },
                    quoted(&self.source.string(node))
                )
            }
            Expr::BytesLiteral(node) => Constant::Bytes(node.value.bytes().collect()).to_string(),
            Expr::FString(node) => {
                format!("f{}", quoted(&self.spell_pieces(self.source.f_string_pieces(node), false)?))
            }
            Expr::TString(node) => format!("t{}", quoted(&self.spell_pieces(self.source.t_string_pieces(node), true)?)),
            Expr::Attribute(node) => {
                let is_int = node.value.as_number_literal_expr().is_some_and(|number| number.value.is_int());
                format!("{}{}.{}", self.spell(&node.value, Level::Atom)?, if is_int { " " } else { "" }, node.attr)
            }
            Expr::Subscript(node) => {
                format!("{}[{}]", self.spell(&node.value, Level::Atom)?, self.spell(&node.slice, Level::Tuple)?)
            }
            Expr::Slice(node) => {
                let (start, stop) = (node.lower.as_deref(), node.upper.as_deref());
                let step = self.spell_after(":", node.step.as_deref())?;
                format!("{}:{}{step}", self.spell_after("", start)?, self.spell_after("", stop)?)
            }
            Expr::Starred(node) => format!("*{}", self.spell(&node.value, Level::BitOr)?),
            Expr::Call(node) => self.spell(&node.func, Level::Atom)? + &self.spell_arguments(&node.arguments)?,
            Expr::Tuple(_) => "()".to_owned(),
            Expr::List(node) => format!("[{}]", self.spell_all(&node.elts, Level::Test, ", ")?),
            Expr::Set(node) => format!("{{{}}}", self.spell_all(&node.elts, Level::Test, ", ")?),
            Expr::Dict(node) => {
                let items = node.iter().map(|item| self.spell_item(item.key.as_ref(), &item.value));
                format!("{{{}}}", items.collect::<Result<Vec<_>>>()?.join(", "))
            }
            Expr::ListComp(node) => format!("[{}{}]", self.unparse(&node.elt)?, self.spell_clauses(&node.generators)?),
            Expr::SetComp(node) => format!("{{{}{}}}", self.unparse(&node.elt)?, self.spell_clauses(&node.generators)?),
            Expr::Generator(node) => format!("({}{})", self.unparse(&node.elt)?, self.spell_clauses(&node.generators)?),
            Expr::DictComp(node) => {
                let item = self.spell_item(node.key.as_deref(), &node.value)?;
                format!("{{{item}{}}}", self.spell_clauses(&node.generators)?)
            }
            Expr::Yield(node) => format!("(yield{})", self.spell_after(" ", node.value.as_deref())?),
            Expr::YieldFrom(node) => format!("(yield from {})", self.unparse(&node.value)?),
            // `None`, `True`, `False` and `...` have one spelling.
            _ => self.source.slice(node).to_owned(),
        })
    }

    fn spell_item(&self, key: Option<&'a Expr>, value: &'a Expr) -> Result<String> {
        Ok(match key {
            Some(key) => format!("{}: {}", self.unparse(key)?, self.unparse(value)?),
            None => format!("**{}", self.spell(value, Level::BitOr)?),
        })
    }

    fn spell_arguments(&self, node: &'a ast::Arguments) -> Result<String> {
        if let ([generator @ Expr::Generator(_)], []) = (&node.args[..], &node.keywords[..]) {
            return self.unparse(generator);
        }
        let keywords = node.keywords.iter().map(|keyword| {
            let prefix = keyword.arg.as_ref().map_or("**".to_owned(), |name| format!("{name}="));
            self.spell_after(&prefix, Some(&keyword.value))
        });
        let arguments = node.args.iter().map(|argument| self.unparse(argument)).chain(keywords);
        Ok(format!("({})", arguments.collect::<Result<Vec<_>>>()?.join(", ")))
    }

    fn spell_clauses(&self, clauses: &'a [ast::Comprehension]) -> Result<String> {
        let mut text = String::new();
        for clause in clauses {
            let (target, iterable) = (self.spell(&clause.target, Level::Tuple)?, self.spell(&clause.iter, Level::Or)?);
            text += &format!("{} for {target} in {iterable}", if clause.is_async { " async" } else { "" });
            for test in &clause.ifs {
                text += &format!(" if {}", self.spell(test, Level::Or)?);
            }
        }
        Ok(text)
    }

    fn spell_lambda(&self, node: &'a ast::ExprLambda) -> Result<String> {
        let body = self.unparse(&node.body)?;
        let Some(parameters) = &node.parameters else { return Ok(format!("lambda: {body}")) };
        let named = |group: &'a [ast::ParameterWithDefault]| -> Result<Vec<String>> {
            group.iter().map(|one| Ok(format!("{}{}", one.name(), self.spell_after("=", one.default())?))).collect()
        };
        let mut words = named(&parameters.posonlyargs)?;
        words.extend((!words.is_empty()).then(|| "/".to_owned()));
        words.extend(named(&parameters.args)?);
        let space = if words.is_empty() { "" } else { " " };
        match &parameters.vararg {
            Some(rest) => words.push(format!("*{}", rest.name)),
            None => words.extend((!parameters.kwonlyargs.is_empty()).then(|| "*".to_owned())),
        }
        words.extend(named(&parameters.kwonlyargs)?);
        words.extend(parameters.kwarg.iter().map(|rest| format!("**{}", rest.name)));
        Ok(format!("lambda{space}{}: {body}", words.join(", ")))
    }

    /// A template keeps the text of its expressions.
    fn spell_pieces(&self, pieces: Vec<Piece<'a>>, is_template: bool) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        for piece in pieces {
            match piece {
                Piece::Text(text, _) => {
                    out.extend(
                        text.iter().flat_map(|byte| std::iter::repeat_n(byte, 1 + b"{}".contains(byte) as usize)),
                    );
                }
                Piece::Field(Field { node, conversion, spec }) => {
                    let value = if is_template {
                        self.source.field_expression(node)
                    } else {
                        self.spell(&node.expression, Level::Or)?
                    };
                    let space = if value.starts_with('{') { " " } else { "" };
                    let conversion = conversion.map(|conversion| format!("!{}", conversion.letter()));
                    out.extend(format!("{{{space}{value}{}", conversion.unwrap_or_default()).bytes());
                    if let Some(spec) = spec {
                        out.push(b':');
                        out.extend(self.spell_pieces(spec, false)?);
                    }
                    out.push(b'}');
                }
            }
        }
        Ok(out)
    }
}
