//! A parsed text, and questions about positions in it.

use ruff_python_ast::token::{Token, TokenKind};
use ruff_python_ast::visitor::Visitor;
use ruff_python_ast::{Expr, Mod, Stmt};
use ruff_python_parser::Parsed;
use ruff_text_size::{Ranged, TextRange, TextSize};

use crate::Options;
use crate::hir::Line;

pub(crate) struct Source<'a> {
    pub text: &'a str,
    pub options: Options,
    pub(super) parsed: Parsed<Mod>,
    newlines: Vec<usize>,
}

impl<'a> Source<'a> {
    pub(super) fn new(text: &'a str, parsed: Parsed<Mod>, options: Options) -> Self {
        Self { text, options, parsed, newlines: text.match_indices('\n').map(|(at, _)| at).collect() }
    }

    pub fn body(&self) -> &[Stmt] {
        self.parsed.syntax().as_module().map_or(&[], |module| &module.body)
    }

    /// What stands in the place of a body, for `eval`.
    pub fn expression(&self) -> Option<&Expr> {
        self.parsed.syntax().as_expression().map(|root| &*root.body)
    }

    pub fn walk<'s>(&'s self, visitor: &mut impl Visitor<'s>) {
        visitor.visit_body(self.body());
        self.expression().into_iter().for_each(|expression| visitor.visit_expr(expression));
    }

    pub fn slice(&self, node: impl Ranged) -> &'a str {
        &self.text[node.range()]
    }

    /// The line on which the node starts.
    pub fn line(&self, node: impl Ranged) -> Line {
        self.newlines.partition_point(|&newline| newline < node.start().to_usize()) as Line + 1
    }

    pub fn tokens(&self) -> &[Token] {
        self.parsed.tokens()
    }

    /// The tokens that start before the offset, and the rest.
    pub fn tokens_around(&self, offset: TextSize) -> (&[Token], &[Token]) {
        self.tokens().split_at(self.tokens().partition_point(|token| token.start() < offset))
    }

    /// From the start of a clause to the colon before `first`, the first thing in its body.
    pub fn header(&self, clause: impl Ranged, first: Option<impl Ranged>) -> std::ops::Range<usize> {
        let before = first.map_or(&[][..], |first| self.tokens_around(first.start()).0);
        let colon = before.iter().rfind(|token| token.kind() == TokenKind::Colon);
        clause.start().to_usize()..colon.map_or(clause.end(), Ranged::end).to_usize()
    }

    pub fn without_comments(&self, range: TextRange) -> String {
        let mut text = String::new();
        let mut from = range.start();
        for token in self.tokens_around(from).1.iter().take_while(|token| token.end() <= range.end()) {
            if token.kind() == TokenKind::Comment {
                text += self.slice(TextRange::new(from, token.start()));
                from = token.end();
            }
        }
        text + self.slice(TextRange::new(from, range.end()))
    }
}
