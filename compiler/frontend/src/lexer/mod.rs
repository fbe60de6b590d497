//! Splits source into the tokens that CPython sees, for the `tokenize` module and for finding errors.
//!
//! The parser's own lexer serves neither: it needs the whole text at once, and carries on past mistakes.

mod layout;
mod numbers;
mod strings;

use std::borrow::Cow;

use crate::diagnostic::{Diagnostic, DiagnosticKind, Stage};
use crate::repr::is_printable;
use layout::Width;
pub(crate) use numbers::base_of;
use strings::Quote;

const MAX_BRACKETS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Keywords too.
    Name,
    Number,
    String,
    /// Also any ASCII character that means nothing.
    Operator,
    Newline,
    Indent,
    Dedent,
    /// The three parts of a string with fields, each with the letter `f` or `t`.
    Start(char),
    Middle(char),
    End(char),
    Comment,
    /// The end of a line that ends no statement.
    LineBreak,
    EndOfText,
}

/// With byte offsets.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

/// Why there is no next token.
pub enum Halt {
    /// Ask again after [`Lexer::push_line`] or [`Lexer::finish`].
    Starved,
    /// The text ends inside brackets or after a backslash.
    Unfinished(Diagnostic),
    /// Indentation or a backslash is wrong.
    Layout(Diagnostic),
    Malformed(Diagnostic),
}

type Scan<T> = Result<T, Halt>;

#[derive(Clone, Copy)]
enum Open {
    /// With its offset.
    Bracket(usize),
    /// The literal text of a string with fields.
    Text(Quote),
    /// The expression after the brace at this offset.
    Field(Quote, usize),
    /// What follows the colon there.
    Format(Quote),
}

#[derive(Default)]
pub struct Lexer<'a> {
    text: Cow<'a, str>,
    is_complete: bool,
    /// Lets pass what cannot be Python but can be split up.
    is_lenient: bool,
    /// Of the present token.
    start: usize,
    at: usize,
    /// How far a string had been read when the text ran out.
    resume: usize,
    open: Vec<Open>,
    indents: Vec<Width>,
    dedents: usize,
    /// The indentation of the logical line has been measured.
    is_in_line: bool,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text: text.into(), is_complete: true, ..Self::default() }
    }

    /// For a text that comes line by line, and need not be Python.
    pub fn lenient() -> Self {
        Self { is_lenient: true, ..Self::default() }
    }

    /// Ends the line if it has no newline.
    pub fn push_line(&mut self, line: &str) {
        self.text.to_mut().extend([line, if line.ends_with('\n') { "" } else { "\n" }]);
    }

    pub fn finish(&mut self) {
        self.is_complete = true;
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn next_token(&mut self) -> Result<Token, Halt> {
        loop {
            self.start = self.at;
            match self.scan() {
                Ok(None) => {}
                // Of a doubled brace, the second belongs to no token.
                Ok(Some(kind @ Kind::Middle(_))) if self.taken().ends_with(['{', '}']) && self.skips_twin() => {
                    return Ok(Token { kind, start: self.start, end: self.at - 1 });
                }
                Ok(Some(kind)) => return Ok(Token { kind, start: self.start, end: self.at }),
                Err(Halt::Starved) => {
                    self.at = self.start;
                    return Err(Halt::Starved);
                }
                Err(halt) => return Err(halt),
            }
        }
    }

    /// The offsets of the brackets that are open, the innermost first.
    pub(crate) fn brackets(&self) -> impl Iterator<Item = usize> {
        self.open.iter().rev().filter_map(|open| match open {
            Open::Bracket(at) | Open::Field(_, at) => Some(*at),
            Open::Text(_) | Open::Format(_) => None,
        })
    }

    pub(crate) fn never_closed(&self) -> Option<Diagnostic> {
        let at = self.brackets().next()?;
        let message = format!("'{}' was never closed", &self.text[at..=at]);
        Some(Diagnostic::new(DiagnosticKind::Syntax, message, at..at + 1).in_stage(Stage::Grammar))
    }

    fn rest(&self) -> &[u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn taken(&self) -> &str {
        &self.text[self.start..self.at]
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest().starts_with(text.as_bytes()).then(|| self.at += text.len()).is_some()
    }

    fn eat_while(&mut self, accepts: impl Fn(u8) -> bool) {
        self.at += self.rest().iter().take_while(|&&byte| accepts(byte)).count();
    }

    fn eat_newline(&mut self) -> bool {
        self.eat("\n") || self.eat("\r\n")
    }

    /// Whether the text ends here.
    fn is_at_end(&self) -> Scan<bool> {
        if self.rest().is_empty() && !self.is_complete { Err(Halt::Starved) } else { Ok(self.rest().is_empty()) }
    }

    fn line(&self, offset: usize) -> usize {
        self.text[..offset].matches('\n').count() + 1
    }

    fn malformed_over(&self, message: impl Into<String>, span: std::ops::Range<usize>) -> Halt {
        Halt::Malformed(Diagnostic::new(DiagnosticKind::Syntax, message, span).in_stage(Stage::Tokens))
    }

    fn malformed(&self, message: impl Into<String>, at: usize) -> Halt {
        self.malformed_over(message, at..at)
    }

    fn scan(&mut self) -> Scan<Option<Kind>> {
        if self.dedents > 0 {
            self.dedents -= 1;
            return Ok(Some(Kind::Dedent));
        }
        match self.open.last().copied() {
            Some(Open::Text(quote)) => return self.string_text(quote, false).map(Some),
            Some(Open::Format(quote)) => return self.string_text(quote, true).map(Some),
            _ if self.is_at_end()? => return self.end().map(Some),
            _ if !self.is_in_line && self.indentation()? => return Ok(Some(Kind::Indent)),
            _ if self.dedents > 0 => return Ok(None),
            _ => {}
        }
        self.eat_while(layout::is_blank);
        self.start = self.at;
        Ok(Some(match self.rest() {
            [] => return Ok(None),
            [b'\\', ..] => return self.continuation().map(|()| None),
            [b'\n', ..] | [b'\r', b'\n', ..] => {
                self.eat_newline();
                if self.open.is_empty() && std::mem::take(&mut self.is_in_line) {
                    Kind::Newline
                } else {
                    Kind::LineBreak
                }
            }
            [b'#', ..] => {
                self.eat_while(|byte| byte != b'\r' && byte != b'\n');
                Kind::Comment
            }
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => self.number()?,
            [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'"' | b'\'' | 0x80.., ..] => {
                self.eat_while(is_in_name);
                self.string()?.map_or_else(|| self.name(), Ok)?
            }
            _ => self.operator()?,
        }))
    }

    fn name(&self) -> Scan<Kind> {
        let is_wrong = |&(index, character): &(usize, char)| match index {
            0 => character != '_' && !unicode_ident::is_xid_start(character),
            _ => !unicode_ident::is_xid_continue(character),
        };
        let is_trusted = self.is_lenient || self.taken().is_ascii();
        match self.taken().char_indices().take_while(|_| !is_trusted).find(is_wrong) {
            Some((index, character)) => Err(self.invalid_character(character, self.start + index)),
            None => Ok(Kind::Name),
        }
    }

    fn invalid_character(&self, character: char, at: usize) -> Halt {
        let code = u32::from(character);
        match is_printable(character) {
            true => self.malformed(format!("invalid character '{character}' (U+{code:04X})"), at),
            false => self.malformed(format!("invalid non-printable character U+{code:04X}"), at),
        }
    }

    fn operator(&mut self) -> Scan<Kind> {
        let length = match (self.rest(), self.open.last()) {
            ([b':', ..], Some(&Open::Field(quote, _))) => {
                self.open.push(Open::Format(quote));
                1
            }
            ([b'(' | b'[' | b'{', ..], _) => self.open_bracket(Open::Bracket(self.at))?,
            ([b')' | b']' | b'}', ..], _) => self.close_bracket()?,
            ([b'.', b'.', b'.', ..], _) => 3,
            ([first @ (b'*' | b'/' | b'<' | b'>'), second, rest @ ..], _) if first == second => {
                2 + usize::from(rest.starts_with(b"="))
            }
            ([b'-', b'>', ..], _) => 2,
            ([first, b'=', ..], _) if b"!%&*+-/:<=>@^|".contains(first) => 2,
            ([control, ..], _) if control.is_ascii_control() && *control != b'\r' => {
                return Err(self.invalid_character(char::from(*control), self.at));
            }
            _ => 1,
        };
        self.at += length;
        Ok(Kind::Operator)
    }

    /// Gives the length of the bracket, as [`Lexer::close_bracket`] does.
    fn open_bracket(&mut self, bracket: Open) -> Scan<usize> {
        if self.open.len() >= MAX_BRACKETS && self.brackets().count() >= MAX_BRACKETS {
            return Err(self.malformed("too many nested parentheses", self.at));
        }
        self.open.push(bracket);
        Ok(1)
    }

    fn close_bracket(&mut self) -> Scan<usize> {
        let right = char::from(self.rest()[0]);
        let message = match self.open.last() {
            _ if self.is_lenient => None,
            Some(Open::Field(quote, _)) if right != '}' => {
                Some(format!("{}-string: unmatched '{right}'", quote.letter))
            }
            Some(&Open::Bracket(at)) => {
                let left = char::from(self.text.as_bytes()[at]);
                (!matches!((left, right), ('(', ')') | ('[', ']') | ('{', '}'))).then(|| {
                    let line = self.line(at);
                    let place = if line == self.line(self.at) { String::new() } else { format!(" on line {line}") };
                    format!("closing parenthesis '{right}' does not match opening parenthesis '{left}'{place}")
                })
            }
            Some(_) => None,
            None => Some(format!("unmatched '{right}'")),
        };
        if let Some(message) = message {
            return Err(self.malformed(message, self.at));
        }
        self.open.pop();
        Ok(1)
    }
}

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}
