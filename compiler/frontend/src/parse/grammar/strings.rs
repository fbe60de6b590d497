//! Strings that follow each other, and the fields of f-strings and t-strings.

use super::expressions::Expr;
use super::{Read, Reader, Stop, certain, escapes, located, require};
use crate::DiagnosticKind;
use crate::lexer::{Kind, Token};

impl Reader<'_> {
    pub fn strings(&mut self) -> Read<Expr> {
        let (start, is_template) = (self.start(), self.at_kind(Kind::Start('t')));
        let (mut has_fields, mut has_bytes, mut has_text, mut last) = (false, false, false, start);
        while let token @ Token { kind: Kind::String | Kind::Start(_), .. } = self.peek() {
            let prefix = self.text_of(token).split(['"', '\'']).next().unwrap_or_default().to_ascii_lowercase();
            let (is_raw, is_bytes) = (prefix.contains('r'), prefix.contains('b'));
            self.next += 1;
            if let Kind::Start(letter) = token.kind {
                self.parts(letter, is_raw)?;
                require(self.eat_kind(Kind::End(letter)))?;
                has_fields = true;
            } else {
                let quoted = &self.text_of(token)[prefix.len()..];
                let quotes = if quoted.starts_with("'''") || quoted.starts_with("\"\"\"") { 3 } else { 1 };
                check_content(&quoted[quotes..quoted.len() - quotes], token, is_raw, is_bytes)?;
            }
            if prefix.contains('t') != is_template {
                return Err(
                    self.mistake("cannot mix t-string literals with string or bytes literals", self.since(last))
                );
            }
            (has_bytes, has_text, last) = (has_bytes || is_bytes, has_text || !is_bytes, token.start);
        }
        let what = match (is_template, has_fields) {
            _ if has_bytes && has_text => {
                return Err(certain("cannot mix bytes and nonbytes literals", self.span_of(self.next)));
            }
            (true, _) => "t-string expression",
            (_, true) => "f-string expression",
            _ => "literal",
        };
        Ok(self.expr(what, start))
    }

    /// The text and fields of a string, or of a format.
    fn parts(&mut self, letter: char, is_raw: bool) -> Read<()> {
        loop {
            let token = self.peek();
            if self.eat_kind(Kind::Middle(letter)) {
                check_content(self.text_of(token), token, is_raw, false)?;
            } else if self.eat("{") {
                self.field(letter, is_raw)?;
            } else {
                return Ok(());
            }
        }
    }

    fn field(&mut self, letter: char, is_raw: bool) -> Read<()> {
        let wrong = |this: &Self, problem: &str| this.mistake_here(format!("{letter}-string: {problem}"));
        let expect =
            |this: &mut Self, words, problem| if this.at_any(words) { Ok(()) } else { Err(wrong(this, problem)) };
        if self.at_any("= ! : }") {
            let next = self.word();
            return Err(wrong(self, &format!("valid expression required before '{next}'")));
        }
        self.attempt(Self::value)?.ok_or_else(|| wrong(self, "expecting a valid expression after '{'"))?;
        expect(self, "= ! : }", "expecting '=', or '!', or ':', or '}'")?;
        self.eat("=");
        expect(self, "! : }", "expecting '!', or ':', or '}'")?;
        let mark = self.peek();
        if self.eat("!") {
            if self.at_any(": }") {
                return Err(wrong(self, "missing conversion character"));
            }
            let (name, conversion) = (self.peek(), self.word());
            self.name().map_err(|_| wrong(self, "invalid conversion character"))?;
            if name.start > mark.end {
                let message = format!("{letter}-string: conversion type must come right after the exclamation mark");
                return Err(certain(message, mark.start..name.end));
            } else if self.at_any(": }") && !matches!(conversion, "s" | "r" | "a") {
                let problem = format!("invalid conversion character '{conversion}': expected 's', 'r', or 'a'");
                return Err(certain(format!("{letter}-string: {problem}"), name.start..name.end));
            }
        }
        expect(self, ": }", "expecting ':' or '}'")?;
        if self.eat(":") {
            self.parts(letter, is_raw)?;
        }
        expect(self, "}", "expecting '}', or format specs")?;
        self.expect("}")
    }
}

fn check_content(content: &str, token: Token, is_raw: bool, is_bytes: bool) -> Read<()> {
    if is_bytes && !content.is_ascii() {
        return Err(certain("bytes can only contain ASCII literal characters", token.start..token.end));
    }
    let Some(message) = escapes::first_error(content, is_bytes).filter(|_| !is_raw) else { return Ok(()) };
    let error = located(DiagnosticKind::Syntax, message, token.start..token.end)
        .with_hint("for a backslash itself, as in a Windows path, double it or put `r` before the string");
    Err(Stop::Error(error.into()))
}
