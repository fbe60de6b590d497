//! Bounds the depth of the tree, so that every later pass can recurse.

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Expr, InterpolatedStringElement, Pattern, Stmt};
use ruff_text_size::{Ranged, TextRange};

use crate::diagnostic::{Diagnostic, DiagnosticKind, Result};

/// How deeply source may nest. Each `elif`, `case`, decorator, `with` item and operator in a chain is a level,
/// as it is in the HIR.
pub const MAX_NESTING: usize = 1000;

/// Gives enough stack for every pass over a tree of this depth, in an unoptimised build too. Only the part in use
/// takes memory.
pub fn with_stack<R>(depth: usize, passes: impl FnOnce() -> R) -> R {
    const FOR_A_LEVEL: usize = 32 << 10;
    let stack = (256 << 10) + depth.min(MAX_NESTING) * FOR_A_LEVEL;
    stacker::maybe_grow(stack, stack, passes)
}

/// The parser drops the trees of its failed guesses before their depth can be checked.
pub(super) fn with_parser_stack<R>(text: &str, parse: impl FnOnce() -> R) -> R {
    let stack = (256 << 10) + text.len().saturating_mul(256).min(256 << 20);
    stacker::maybe_grow(stack, stack, parse)
}

/// Gives the depth.
pub(crate) fn check(source: &super::Source) -> Result<usize> {
    let mut gauge = Gauge { depth: 0, deepest: 0, too_deep: None };
    source.walk(&mut gauge);
    let Some(range) = gauge.too_deep else { return Ok(gauge.deepest) };
    let message = format!("the code is nested more than {MAX_NESTING} levels deep");
    Err(Diagnostic::syntax(message, TextRange::empty(range.start()))
        .with_kind(DiagnosticKind::Unsupported)
        .with_hint("split it up: each `elif`, each `case` and each operator in a chain is a level"))
}

struct Gauge {
    depth: usize,
    deepest: usize,
    too_deep: Option<TextRange>,
}

impl Gauge {
    fn descend(&mut self, levels: usize, at: TextRange, walk: impl FnOnce(&mut Self)) {
        self.depth += levels;
        if self.depth > MAX_NESTING {
            self.too_deep.get_or_insert(at);
        } else {
            self.deepest = self.deepest.max(self.depth);
            stacker::maybe_grow(64 << 10, 1 << 20, || walk(self));
        }
        self.depth -= levels;
    }
}

impl Visitor<'_> for Gauge {
    fn visit_stmt(&mut self, stmt: &Stmt) {
        let chain = match stmt {
            Stmt::If(node) => node.elif_else_clauses.len(),
            Stmt::Match(node) => node.cases.len(),
            Stmt::With(node) => node.items.len(),
            Stmt::FunctionDef(node) => node.decorator_list.len(),
            Stmt::ClassDef(node) => node.decorator_list.len(),
            Stmt::Import(node) => node.names.iter().map(|alias| alias.name.matches('.').count()).max().unwrap_or(0),
            _ => 0,
        };
        self.descend(1 + chain, stmt.range(), |gauge| visitor::walk_stmt(gauge, stmt));
    }

    fn visit_expr(&mut self, expr: &Expr) {
        let clauses = match expr {
            Expr::ListComp(node) => &node.generators[..],
            Expr::SetComp(node) => &node.generators,
            Expr::DictComp(node) => &node.generators,
            Expr::Generator(node) => &node.generators,
            _ => &[],
        };
        self.descend(1 + 2 * clauses.len(), expr.range(), |gauge| visitor::walk_expr(gauge, expr));
    }

    fn visit_pattern(&mut self, pattern: &Pattern) {
        self.descend(1, pattern.range(), |gauge| visitor::walk_pattern(gauge, pattern));
    }

    fn visit_interpolated_string_element(&mut self, element: &InterpolatedStringElement) {
        self.descend(1, element.range(), |gauge| visitor::walk_interpolated_string_element(gauge, element));
    }
}
