//! Numbers, strings, and the text of f-strings and t-strings.

use ophid_runtime::prelude::*;

use super::lexer::{Lexer, Open, Point, kind};

#[derive(Clone, Copy)]
pub struct Quote {
    delimiter: &'static str,
    is_raw: bool,
    /// Of the first token.
    kind: u32,
    start: Point,
}

impl Lexer<'_> {
    fn digits(&mut self, radix: u32, name: &str) -> PyResult<()> {
        loop {
            if !self.rest().starts_with(|next: char| next.is_digit(radix)) {
                return Err(self.syntax_error(&format!("invalid {name} literal")));
            }
            self.eat_while(|next| next.is_digit(radix));
            if !self.eat("_") {
                return Ok(());
            }
        }
    }

    pub fn number(&mut self) -> PyResult<u32> {
        let prefix = self.rest().get(..2).map(str::to_ascii_lowercase);
        let bases = [("0x", 16, "hexadecimal"), ("0o", 8, "octal"), ("0b", 2, "binary")];
        if let Some((_, radix, name)) = bases.into_iter().find(|(known, ..)| prefix.as_deref() == Some(known)) {
            self.advance(2);
            self.eat("_");
            return self.digits(radix, name).map(|()| kind::NUMBER);
        }
        if !self.rest().starts_with('.') {
            self.digits(10, "decimal")?;
        }
        if self.eat(".") && self.rest().starts_with(|next: char| next.is_ascii_digit()) {
            self.digits(10, "decimal")?;
        }
        if let [b'e' | b'E', next @ (b'+' | b'-' | b'0'..=b'9'), ..] = *self.rest().as_bytes() {
            self.advance(if next.is_ascii_digit() { 1 } else { 2 });
            self.digits(10, "decimal")?;
        }
        _ = self.eat("j") || self.eat("J");
        Ok(kind::NUMBER)
    }

    /// Takes a string, or the start of one with fields, if what has been taken is its prefix.
    pub fn string(&mut self) -> PyResult<Option<u32>> {
        let delimiter = ["'''", "\"\"\"", "'", "\""].into_iter().find(|delimiter| self.rest().starts_with(delimiter));
        let Some(delimiter) = delimiter else { return Ok(None) };
        let prefix = self.taken().to_ascii_lowercase();
        let kind = match prefix.as_str() {
            "" | "r" | "u" | "b" | "br" | "rb" => kind::STRING,
            "f" | "fr" | "rf" => kind::F_STRING_START,
            "t" | "tr" | "rt" => kind::T_STRING_START,
            _ => return Ok(None),
        };
        let quote = Quote { delimiter, is_raw: prefix.contains('r'), kind, start: self.state.start };
        self.advance(delimiter.len());
        if kind != kind::STRING {
            self.state.open.push(Open::Text(quote));
            return Ok(Some(kind));
        }
        loop {
            self.ensure_line(quote)?;
            if self.eat(delimiter) {
                return Ok(Some(kind));
            }
            self.character(quote)?;
        }
    }

    fn ensure_line(&mut self, quote: Quote) -> PyResult<()> {
        if self.rest().is_empty() && !self.next_line()? { Err(self.unterminated(quote)) } else { Ok(()) }
    }

    /// Takes one character of a string, and one that it escapes.
    fn character(&mut self, quote: Quote) -> PyResult<()> {
        let length = match self.rest().as_bytes() {
            [b'\n', ..] if quote.delimiter.len() == 1 => return Err(self.unterminated(quote)),
            [b'\\', b'\r', b'\n', ..] => 3,
            [b'\\', b'\\' | b'\n' | b'"' | b'\'', ..] => 2,
            [b'\\', b'N', b'{', ..] if quote.kind != kind::STRING && !quote.is_raw => {
                self.rest().find('}').map_or(3, |brace| brace + 1)
            }
            _ => self.rest().chars().next().map_or(0, char::len_utf8),
        };
        self.advance(length);
        Ok(())
    }

    fn unterminated(&self, quote: Quote) -> Raised {
        let triple = if quote.delimiter.len() == 3 { "triple-quoted " } else { "" };
        let prefix = match quote.kind {
            kind::F_STRING_START => "f-",
            kind::T_STRING_START => "t-",
            _ => "",
        };
        let message = format!("unterminated {triple}{prefix}string literal (detected at line {})", self.state.at.line);
        self.error(&exc::SyntaxError, &message, Point { column: quote.start.column + 1, ..quote.start })
    }

    /// The next token within a string that has fields.
    pub fn string_text(&mut self, quote: Quote, is_format: bool) -> PyResult {
        let (middle, end) = (quote.kind + 1, quote.kind + 2);
        loop {
            self.ensure_line(quote)?;
            let rest = self.rest();
            if !is_format && (rest.starts_with("{{") || rest.starts_with("}}")) {
                self.advance(1);
                let token = self.token(middle);
                self.advance(1);
                return Ok(token);
            } else if rest.starts_with(['{', '}']) || rest.starts_with(quote.delimiter) {
                break;
            }
            self.character(quote)?;
        }
        if is_format && !self.rest().starts_with('{') {
            if !self.rest().starts_with('}') {
                return Err(self.syntax_error("f-string: expecting '}'"));
            }
            self.state.open.pop();
            Ok(self.token(middle))
        } else if !self.taken().is_empty() {
            Ok(self.token(middle))
        } else if self.eat("{") {
            self.state.open.push(Open::Field(quote));
            Ok(self.token(kind::OP))
        } else if self.eat(quote.delimiter) {
            self.state.open.pop();
            Ok(self.token(end))
        } else {
            self.advance(1);
            Err(self.syntax_error("f-string: single '}' is not allowed"))
        }
    }
}
