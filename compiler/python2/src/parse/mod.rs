//! From tokens to the syntax tree, by recursive descent. Bounds the tree's depth, so that later passes can recurse.

mod atoms;
mod compound;
mod expressions;
mod signatures;
mod statements;
mod targets;

use ophid_bytecode::features;
use ophid_frontend::{Diagnostic, DiagnosticKind, MAX_NESTING, Mode, Stage};

use crate::Source;
use crate::ast::{Body, Expr, ExprKind, Span, Stmt, StmtKind};
use crate::errors::{FirstError, Result};
use crate::lexer::{Kind, Token, Tokens};

pub(crate) fn parse<'a>(source: &'a Source, tokens: &'a Tokens, mode: Mode, features: u8) -> Result<Body<'a>> {
    let mut parser = Parser { source, tokens, next: 0, mode, features, depth: 0, errors: FirstError::default() };
    let body = parser.input()?;
    parser.errors.or(body)
}

struct Parser<'a> {
    source: &'a Source,
    tokens: &'a Tokens,
    next: usize,
    mode: Mode,
    features: u8,
    depth: usize,
    /// About what fits the grammar but means nothing. An error of grammar further on comes first.
    errors: FirstError,
}

impl<'a> Parser<'a> {
    fn input(&mut self) -> Result<Body<'a>> {
        let mut body = Vec::new();
        match self.mode {
            // As in Python 2, whatever follows the first statement is not read.
            Mode::Single => return self.statement(&mut body).map(|()| body),
            Mode::Eval => {
                let first = self.token();
                let kind = StmtKind::Evaluate(self.test_list()?);
                body.push(self.stmt(first, kind));
                self.eat_kind(Kind::Newline);
            }
            Mode::Module | Mode::Exec => {
                while self.kind() != Kind::End {
                    self.statement(&mut body)?;
                }
            }
        }
        if self.kind() == Kind::End && self.tokens.error.is_none() { Ok(body) } else { Err(self.unexpected()) }
    }

    fn token(&self) -> Token {
        self.tokens.list[self.next]
    }

    fn text(&self, token: Token) -> &'a str {
        &self.source.text[token.span.start..token.span.end]
    }

    fn kind(&self) -> Kind {
        let token = self.token();
        if self.features & features::PRINT_FUNCTION != 0 && self.text(token) == "print" {
            Kind::Name
        } else {
            token.kind
        }
    }

    /// The next keyword or operator, or nothing.
    fn symbol(&self) -> &'a str {
        if self.kind() == Kind::Symbol { self.text(self.token()) } else { "" }
    }

    /// The next token is not the end.
    fn advance(&mut self) -> Token {
        self.next += 1;
        self.tokens.list[self.next - 1]
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let found = self.symbol() == symbol;
        self.next += usize::from(found);
        found
    }

    fn eat_kind(&mut self, kind: Kind) -> bool {
        let found = self.kind() == kind;
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.unexpected()) }
    }

    fn expect_kind(&mut self, kind: Kind) -> Result<Token> {
        if self.kind() == kind { Ok(self.advance()) } else { Err(self.unexpected()) }
    }

    fn name(&mut self) -> Result<&'a str> {
        self.expect_kind(Kind::Name).map(|token| self.text(token))
    }

    /// Parses a part if `symbol` introduces one.
    fn after<T>(&mut self, symbol: &str, part: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        self.eat(symbol).then(|| part(self)).transpose()
    }

    /// One part or more, with no separator at the end.
    fn separated<T>(&mut self, separator: &str, mut part: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut parts = vec![part(self)?];
        while self.eat(separator) {
            parts.push(part(self)?);
        }
        Ok(parts)
    }

    fn unexpected(&self) -> Diagnostic {
        match self.kind() {
            Kind::Indent => self.failure(DiagnosticKind::Indentation, "unexpected indent"),
            Kind::Dedent => self.failure(DiagnosticKind::Indentation, "unexpected unindent"),
            _ => self.failure(DiagnosticKind::Syntax, "invalid syntax"),
        }
    }

    /// An error at the next token.
    fn failure(&self, kind: DiagnosticKind, message: &str) -> Diagnostic {
        let (token, text) = (self.token(), self.source.text.as_str());
        if let (Kind::End, Some(error)) = (token.kind, &self.tokens.error) {
            return error.clone();
        }
        let is_past_end = token.span.start == text.len();
        let implies_newline = !text.ends_with('\n') && matches!(self.mode, Mode::Module | Mode::Exec);
        let touches_end = token.span.end == text.len() && !text.ends_with('\n');
        let has_run_out = token.kind == Kind::End || touches_end && !implies_newline;
        let mut span = token.span;
        if is_past_end && !implies_newline {
            span.start = text.floor_char_boundary(text.len().saturating_sub(1));
        }
        let is_one_line = !text.strip_suffix('\n').unwrap_or(text).contains('\n');
        let error = match has_run_out && is_one_line {
            true => Diagnostic::new(DiagnosticKind::Syntax, "unexpected EOF while parsing", span.into()),
            false => Diagnostic::new(kind, message, span.into()),
        };
        error.in_stage(Stage::Grammar).for_want_of_input(is_past_end && token.kind != Kind::Newline)
    }

    /// From the start of `first` to the end of the last token taken.
    fn span_from(&self, first: Token) -> Span {
        Span { start: first.span.start, end: self.tokens.list[self.next.saturating_sub(1)].span.end }
    }

    fn check_depth(&self, levels: usize) -> Result<()> {
        if self.depth + levels <= MAX_NESTING {
            return Ok(());
        }
        let message = format!("the code is nested more than {MAX_NESTING} levels deep");
        Err(Diagnostic::new(DiagnosticKind::Unsupported, message, self.token().span.into())
            .with_hint("split it up: each `elif` and each operator in a chain is a level"))
    }

    fn deeper<T>(&mut self, levels: usize, part: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.check_depth(levels)?;
        self.depth += levels;
        let result = part(self);
        self.depth -= levels;
        result
    }

    /// An expression that began at `first` and has just ended.
    fn node(&self, first: Token, kind: ExprKind<'a>) -> Result<Expr<'a>> {
        let mut below = 0;
        kind.each_child(|child| below = below.max(child.height));
        let clauses = if let ExprKind::Comprehension(node) = &kind { node.clauses.len() } else { 0 };
        let height = below + 1 + 2 * clauses;
        self.check_depth(height)?;
        Ok(Expr { kind, span: self.span_from(first), line: first.line, height })
    }

    fn stmt(&self, first: Token, kind: StmtKind<'a>) -> Stmt<'a> {
        Stmt { kind, span: self.span_from(first), line: first.line }
    }
}
