//! A parsed text, and questions about positions in it.

use ruff_python_ast::token::{Token, TokenKind};
use ruff_python_ast::visitor::Visitor;
use ruff_python_ast::{Expr, Mod, Stmt};
use ruff_python_parser::{ParseError, Parsed, UnsupportedSyntaxError};
use ruff_text_size::{Ranged, TextRange, TextSize};

use crate::Options;
use crate::hir::{Line, Position};

pub(crate) struct Source<'a> {
    pub text: &'a str,
    pub options: Options,
    origin: Origin<'a>,
}

enum Origin<'a> {
    Parsed {
        parsed: Parsed<Mod>,
        newlines: Vec<usize>,
    },
    /// From a tree that a program made, with a made-up text and no tokens.
    Built {
        root: Mod,
        marks: &'a [Mark],
    },
}

/// From this offset on, a made-up text stands for this position.
pub(crate) type Mark = (usize, Position);

pub(crate) fn marked(marks: &[Mark], offset: usize) -> Position {
    marks[..marks.partition_point(|(start, _)| *start <= offset)]
        .last()
        .map(|(_, position)| *position)
        .unwrap_or_default()
}

impl<'a> Source<'a> {
    pub(super) fn new(text: &'a str, parsed: Parsed<Mod>, options: Options) -> Self {
        let newlines = text.match_indices('\n').map(|(at, _)| at).collect();
        Self { text, options, origin: Origin::Parsed { parsed, newlines } }
    }

    pub fn built(text: &'a str, root: Mod, marks: &'a [Mark], options: Options) -> Self {
        Self { text, options, origin: Origin::Built { root, marks } }
    }

    fn root(&self) -> &Mod {
        match &self.origin {
            Origin::Parsed { parsed, .. } => parsed.syntax(),
            Origin::Built { root, .. } => root,
        }
    }

    fn parsed(&self) -> Option<&Parsed<Mod>> {
        if let Origin::Parsed { parsed, .. } = &self.origin { Some(parsed) } else { None }
    }

    pub(super) fn errors(&self) -> &[ParseError] {
        self.parsed().map_or(&[], Parsed::errors)
    }

    pub(super) fn newer_syntax(&self) -> &[UnsupportedSyntaxError] {
        self.parsed().map_or(&[], Parsed::unsupported_syntax_errors)
    }

    pub fn body(&self) -> &[Stmt] {
        self.root().as_module().map_or(&[], |module| &module.body)
    }

    /// What stands in the place of a body, for `eval`.
    pub fn expression(&self) -> Option<&Expr> {
        self.root().as_expression().map(|root| &*root.body)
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
        self.point(node.start()).0
    }

    pub fn position(&self, node: impl Ranged) -> Position {
        let ((line, column), (end_line, end_column)) = (self.point(node.start()), self.point(node.end()));
        Position { line, column, end_line, end_column }
    }

    fn point(&self, offset: TextSize) -> (Line, u32) {
        let offset = offset.to_usize();
        match &self.origin {
            Origin::Parsed { newlines, .. } => {
                let before = &newlines[..newlines.partition_point(|&newline| newline < offset)];
                (before.len() as Line + 1, (offset - before.last().map_or(0, |newline| newline + 1)) as u32)
            }
            Origin::Built { marks, .. } => {
                let Position { line, column, .. } = marked(marks, offset);
                (line, column)
            }
        }
    }

    pub fn tokens(&self) -> &[Token] {
        self.parsed().map_or(&[], |parsed| parsed.tokens())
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
