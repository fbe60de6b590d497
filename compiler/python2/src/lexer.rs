//! From text to tokens.

use ophid_frontend::hir::Line;
use ophid_frontend::{Diagnostic, DiagnosticKind, Stage};

use crate::ast::Span;
use crate::errors::Result;

const TAB_WIDTH: usize = 8;
const MAX_INDENTS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Name,
    /// A keyword, an operator, or a character that means nothing.
    Symbol,
    Number,
    String,
    Newline,
    Indent,
    Dedent,
    End,
}

#[derive(Clone, Copy)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// The line on which it ends.
    pub line: Line,
}

pub(crate) struct Tokens {
    /// The last is [`Kind::End`].
    pub list: Vec<Token>,
    /// Why the list ends early. An error of grammar before that point is reported first.
    pub error: Option<Diagnostic>,
}

pub(crate) fn tokenize(text: &str) -> Tokens {
    let mut lexer = Lexer { text, at: 0, line: 1, brackets: 0, indents: Vec::new(), tokens: Vec::new() };
    let error = lexer.all_lines().err();
    lexer.push(Kind::End, lexer.at);
    Tokens { list: lexer.tokens, error }
}

#[rustfmt::skip]
fn is_keyword(word: &str) -> bool {
    matches!(
        word,
        "and" | "as" | "assert" | "break" | "class" | "continue" | "def" | "del" | "elif" | "else" | "except" | "exec"
            | "finally" | "for" | "from" | "global" | "if" | "import" | "in" | "is" | "lambda" | "not" | "or" | "pass"
            | "print" | "raise" | "return" | "try" | "while" | "with" | "yield"
    )
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    line: Line,
    brackets: usize,
    indents: Vec<usize>,
    tokens: Vec<Token>,
}

impl Lexer<'_> {
    fn rest(&self) -> &[u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn eat(&mut self, any_of: &[u8]) -> bool {
        let found = self.rest().first().is_some_and(|byte| any_of.contains(byte));
        self.at += usize::from(found);
        found
    }

    /// Whether there was any to skip.
    fn skip(&mut self, wanted: impl Fn(&u8) -> bool) -> bool {
        let count = self.rest().iter().take_while(|byte| wanted(byte)).count();
        self.at += count;
        count > 0
    }

    fn push(&mut self, kind: Kind, start: usize) {
        self.tokens.push(Token { kind, span: Span { start, end: self.at }, line: self.line });
    }

    fn error(&self, kind: DiagnosticKind, message: &str, start: usize) -> Diagnostic {
        Diagnostic::new(kind, message, start..self.text.ceil_char_boundary(self.at)).in_stage(Stage::Tokens)
    }

    fn error_in_line(&mut self, kind: DiagnosticKind, message: &str, start: usize) -> Diagnostic {
        self.skip(|&byte| byte != b'\n');
        self.eat(b"\n");
        self.error(kind, message, start)
    }

    fn all_lines(&mut self) -> Result<()> {
        while !self.rest().is_empty() {
            let start = self.at;
            self.skip(|byte| b" \t\x0c".contains(byte));
            if matches!(self.rest(), [] | [b'#' | b'\n', ..]) {
                self.skip(|&byte| byte != b'\n');
                self.line += Line::from(self.eat(b"\n"));
            } else {
                self.indentation(start)?;
                self.logical_line()?;
            }
        }
        if self.brackets == 0 {
            (0..self.indents.len()).for_each(|_| self.push(Kind::Dedent, self.at));
        }
        Ok(())
    }

    fn indentation(&mut self, start: usize) -> Result<()> {
        let column = self.text[start..self.at].bytes().fold(0, |column, byte| match byte {
            b' ' => column + 1,
            b'\t' => (column / TAB_WIDTH + 1) * TAB_WIDTH,
            _ => 0,
        });
        let current = |lexer: &Self| lexer.indents.last().copied().unwrap_or(0);
        let message = if column > current(self) {
            self.indents.push(column);
            if self.indents.len() < MAX_INDENTS {
                self.push(Kind::Indent, start);
                return Ok(());
            }
            "too many levels of indentation"
        } else if column == 0 || self.indents.contains(&column) {
            while column < current(self) {
                self.indents.pop();
                self.push(Kind::Dedent, start);
            }
            return Ok(());
        } else {
            "unindent does not match any outer indentation level"
        };
        Err(self.error_in_line(DiagnosticKind::Indentation, message, start))
    }

    fn logical_line(&mut self) -> Result<()> {
        loop {
            self.skip(|byte| b" \t\x0c".contains(byte));
            let start = self.at;
            match self.rest() {
                [b'#', ..] => _ = self.skip(|&byte| byte != b'\n'),
                [] if self.brackets > 0 => return Ok(()),
                [b'\n', ..] if self.brackets > 0 => (self.at, self.line) = (start + 1, self.line + 1),
                [] | [b'\n', ..] => {
                    self.eat(b"\n");
                    self.push(Kind::Newline, start);
                    self.line += 1;
                    return Ok(());
                }
                [b'\\', b'\n', ..] => (self.at, self.line) = (start + 2, self.line + 1),
                [b'\\', ..] => {
                    let message = "unexpected character after line continuation character";
                    return Err(self.error_in_line(DiagnosticKind::Syntax, message, start));
                }
                _ => {
                    let kind = self.token()?;
                    self.push(kind, start);
                }
            }
        }
    }

    fn token(&mut self) -> Result<Kind> {
        let start = self.at;
        if let [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] = self.rest() {
            return match self.number() {
                true => Ok(Kind::Number),
                false => Err(self.error(DiagnosticKind::Syntax, "invalid token", start)),
            };
        }
        self.eat(b"uUbB");
        self.eat(b"rR");
        if let &[quote @ (b'"' | b'\''), ..] = self.rest() {
            return self.string(quote, start);
        }
        self.at = start;
        if self.skip(|&byte| byte.is_ascii_alphanumeric() || byte == b'_') {
            return Ok(if is_keyword(&self.text[start..self.at]) { Kind::Symbol } else { Kind::Name });
        }
        match self.rest() {
            [b'(' | b'[' | b'{', ..] => self.brackets += 1,
            [b')' | b']' | b'}', ..] => self.brackets = self.brackets.saturating_sub(1),
            _ => {}
        }
        let length = match self.rest() {
            [first @ (b'*' | b'/' | b'<' | b'>'), second, rest @ ..] if first == second => {
                2 + usize::from(rest.starts_with(b"="))
            }
            [b'<', b'>', ..] => 2,
            [first, b'=', ..] if b"+-*/%&|^<>=!".contains(first) => 2,
            _ => 1,
        };
        self.at = self.text.ceil_char_boundary(start + length);
        Ok(Kind::Symbol)
    }

    /// Whether it is well formed.
    fn number(&mut self) -> bool {
        let start = self.at;
        let radix = match self.rest() {
            [b'0', b'x' | b'X', ..] => 16,
            [b'0', b'o' | b'O', ..] => 8,
            [b'0', b'b' | b'B', ..] => 2,
            _ => 10,
        };
        if radix != 10 {
            self.at += 2;
            let has_digits = self.skip(|&byte| char::from(byte).is_digit(radix));
            self.at += usize::from(has_digits && matches!(self.rest(), [b'l' | b'L', ..]));
            return has_digits;
        }
        self.skip(u8::is_ascii_digit);
        let whole = self.at;
        if self.eat(b".") {
            self.skip(u8::is_ascii_digit);
        }
        if let [b'e' | b'E', b'+' | b'-' | b'0'..=b'9', ..] = self.rest() {
            self.at += 1;
            self.eat(b"+-");
            if !self.skip(u8::is_ascii_digit) {
                return false;
            }
        }
        self.eat(b"jJ");
        if self.at > whole {
            return true;
        }
        let digits = &self.text[start..whole];
        if digits.starts_with('0') && digits.contains(['8', '9']) {
            return false;
        }
        self.eat(b"lL");
        true
    }

    fn string(&mut self, quote: u8, start: usize) -> Result<Kind> {
        let is_triple = self.rest().starts_with(&[quote; 3]);
        let closing = &[quote; 3][..if is_triple { 3 } else { 1 }];
        self.at += closing.len();
        while !self.rest().starts_with(closing) {
            let length = match self.rest() {
                [] if is_triple => {
                    let message = "EOF while scanning triple-quoted string literal";
                    return Err(self.error(DiagnosticKind::Syntax, message, start).for_want_of_input(true));
                }
                [] | [b'\n', ..] if !is_triple => {
                    return Err(self.error(DiagnosticKind::Syntax, "EOL while scanning string literal", start));
                }
                [b'\\', _, ..] => 2,
                _ => 1,
            };
            self.line += Line::from(self.rest()[length - 1] == b'\n');
            self.at += length;
        }
        self.at += closing.len();
        Ok(Kind::String)
    }
}
