//! Decides whether a parsed text is Python 3.14, and picks the error to report if not.

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Expr, Pattern, Stmt};
use ruff_text_size::Ranged;

use super::{Source, grammar, python2};
use crate::Mode;
use crate::diagnostic::{Diagnostic, Result, Stage};
use crate::lexer::{Kind, Lexer};

pub(super) fn check(source: &Source) -> Result<()> {
    let complaint = first_complaint(source);
    if complaint.is_none() && has_valid_tokens(source.text) && !is_doubtful(source) {
        return Ok(());
    }
    let error = match (grammar::first_error(source.text, source.options), complaint) {
        (Some(error), Some(parser)) if error.message == parser.message && error.span.start == parser.span.start => {
            Diagnostic { hint: parser.hint, ..error }
        }
        (Some(error), _) | (None, Some(error)) => error,
        (None, None) => return Ok(()),
    };
    Err(if source.options.mode == Mode::Module { python2::explain(source, error) } else { error })
}

/// With the parser's own words as the hint.
fn first_complaint(source: &Source) -> Option<Diagnostic> {
    let errors = source.errors().iter().map(|error| (error.range(), error.error.to_string()));
    let newer = source.newer_syntax().iter().map(|error| (error.range(), error.to_string()));
    let (range, mut hint) = errors.chain(newer).min_by_key(|(range, _)| range.start())?;
    hint.get_mut(..1).into_iter().for_each(str::make_ascii_lowercase);
    Some(Diagnostic::syntax("invalid syntax", range).in_stage(Stage::Grammar).with_hint(hint))
}

pub(super) fn has_valid_tokens(text: &str) -> bool {
    let mut lexer = Lexer::new(text);
    std::iter::from_fn(|| lexer.next_token().ok()).any(|token| token.kind == Kind::EndOfText)
}

/// Whether the tree has a form in which the parser accepts more than CPython does.
fn is_doubtful(source: &Source) -> bool {
    let mut doubts = Doubts { source, is_found: false };
    source.walk(&mut doubts);
    doubts.is_found
        || source.expression().is_some_and(|root| {
            is_yield(root) || root.as_tuple_expr().is_some_and(|tuple| tuple.iter().any(Expr::is_starred_expr))
        })
}

fn is_yield(expr: &Expr) -> bool {
    expr.is_yield_expr() || expr.is_yield_from_expr()
}

struct Doubts<'a> {
    source: &'a Source<'a>,
    is_found: bool,
}

impl Visitor<'_> for Doubts<'_> {
    fn visit_stmt(&mut self, stmt: &Stmt) {
        self.is_found |= match stmt {
            Stmt::ClassDef(node) => node.bases().iter().any(Expr::is_generator_expr),
            _ => false,
        };
        visitor::walk_stmt(self, stmt);
    }

    fn visit_expr(&mut self, expr: &Expr) {
        self.is_found |= match expr {
            Expr::Tuple(node) => node.iter().any(is_yield),
            Expr::Generator(node) => is_yield(&node.elt),
            Expr::BinOp(node) => is_yield(&node.left),
            Expr::Compare(node) => is_yield(&node.left),
            Expr::BoolOp(node) => node.values.iter().any(is_yield),
            Expr::If(node) => is_yield(&node.body),
            Expr::FString(_) | Expr::TString(_) => {
                self.source.slice(expr).split('!').skip(1).any(|after| after.starts_with(char::is_whitespace))
            }
            _ => false,
        };
        visitor::walk_expr(self, expr);
    }

    fn visit_pattern(&mut self, pattern: &Pattern) {
        self.is_found |= match pattern {
            Pattern::MatchValue(node) => node.value.is_bin_op_expr() || node.value.is_unary_op_expr(),
            Pattern::MatchMapping(node) => node.rest.is_some() || node.keys.iter().any(Expr::is_bin_op_expr),
            _ => pattern.is_match_star(),
        };
        visitor::walk_pattern(self, pattern);
    }
}
