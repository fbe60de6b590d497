//! Strings, and the text of f-strings and t-strings.

use super::{Halt, Kind, Lexer, Open, Scan};

const MAX_NESTED_STRINGS: usize = 149;
/// A field, one in its format, and one in the format of that.
const MAX_NESTED_FIELDS: usize = 3;

const INCOMPATIBLE_PREFIXES: [[char; 2]; 7] =
    [['u', 'b'], ['u', 'r'], ['u', 'f'], ['u', 't'], ['b', 'f'], ['b', 't'], ['f', 't']];

#[derive(Clone, Copy)]
pub(super) struct Quote {
    delimiter: &'static str,
    is_raw: bool,
    /// `t` for a template, else `f`.
    pub letter: char,
    start: usize,
}

impl Lexer<'_> {
    /// The innermost string whose field is being read.
    fn enclosing_quote(&self) -> Option<Quote> {
        self.open.iter().rev().find_map(|open| if let Open::Text(quote) = open { Some(*quote) } else { None })
    }

    pub(crate) fn is_in_string(&self) -> bool {
        self.enclosing_quote().is_some()
    }

    /// Takes a string, or the start of one with fields, if what has been taken is its prefix.
    pub(super) fn string(&mut self) -> Scan<Option<Kind>> {
        let delimiter = match self.rest() {
            [b'\'', b'\'', b'\'', ..] => "'''",
            [b'"', b'"', b'"', ..] => "\"\"\"",
            [b'\'', ..] => "'",
            [b'"', ..] => "\"",
            _ => return Ok(None),
        };
        let prefix = self.taken().to_ascii_lowercase();
        if !prefix.chars().all(|letter| "bfrtu".contains(letter) && prefix.matches(letter).count() == 1) {
            return Ok(None);
        }
        let is_present = |pair: &&[char; 2]| pair.iter().all(|&letter| prefix.contains(letter));
        if let Some([first, second]) = INCOMPATIBLE_PREFIXES.iter().find(is_present) {
            let message = format!("'{first}' and '{second}' prefixes are incompatible");
            return Err(self.malformed_over(message, self.start..self.at));
        }
        let letter = if prefix.contains('t') { 't' } else { 'f' };
        let quote = Quote { delimiter, is_raw: prefix.contains('r'), letter, start: self.start };
        self.at += delimiter.len();
        if !prefix.contains(letter) {
            return self.plain_string(quote).map(Some);
        }
        if self.open.iter().filter(|open| matches!(open, Open::Text(_))).count() == MAX_NESTED_STRINGS {
            return Err(self.malformed("too many nested f-strings or t-strings", self.at - 1));
        }
        self.open.push(Open::Text(quote));
        Ok(Some(Kind::Start(letter)))
    }

    fn plain_string(&mut self, quote: Quote) -> Scan<Kind> {
        self.at = self.at.max(self.resume);
        while self.can_go_on(quote)? {
            if self.eat(quote.delimiter) {
                return Ok(Kind::String);
            }
            self.characters();
        }
        if let Some(outer) = self.enclosing_quote().filter(|outer| outer.delimiter == quote.delimiter) {
            return Err(self.malformed(format!("{}-string: expecting '}}'", outer.letter), self.start));
        }
        let is_escaped = quote.delimiter.len() == 1 && self.taken().matches(quote.delimiter).count() > 1;
        Err(self.unterminated(quote, "", if is_escaped { "; perhaps you escaped the end quote?" } else { "" }))
    }

    fn can_go_on(&mut self, quote: Quote) -> Scan<bool> {
        self.resume = self.at;
        Ok(!self.is_at_end()? && (quote.delimiter.len() == 3 || self.rest()[0] != b'\n'))
    }

    /// Takes a character and one that it escapes, and those after it that mean nothing special.
    fn characters(&mut self) {
        self.at += match self.rest() {
            [b'\\', b'\r', b'\n', ..] => 3,
            [b'\\', b'\\' | b'\n' | b'"' | b'\'', ..] => 2,
            _ => 1,
        };
        self.eat_while(|byte| !matches!(byte, b'\\' | b'\n' | b'"' | b'\'' | b'{' | b'}'));
    }

    fn unterminated(&self, quote: Quote, prefix: &str, advice: &str) -> Halt {
        let triple = if quote.delimiter.len() == 3 { "triple-quoted " } else { "" };
        let line = self.line(self.at) - usize::from(self.rest().is_empty() && self.text.ends_with('\n'));
        let message = format!("unterminated {triple}{prefix}string literal (detected at line {line}){advice}");
        match self.malformed(message, quote.start) {
            Halt::Malformed(error) => Halt::Malformed(error.for_want_of_input(self.rest().is_empty())),
            other => other,
        }
    }

    /// Takes the second of two braces that stand for one, if the first has just been taken.
    pub(super) fn skips_twin(&mut self) -> bool {
        let is_twin = self.resume == self.at - 1;
        self.at += usize::from(is_twin);
        is_twin
    }

    /// The next token within a string that has fields.
    pub(super) fn string_text(&mut self, quote: Quote, is_format: bool) -> Scan<Kind> {
        let letter = quote.letter;
        self.at = self.at.max(self.resume);
        loop {
            if !self.can_go_on(quote)? {
                if !is_format || self.rest().is_empty() {
                    return Err(self.unterminated(quote, &format!("{letter}-"), ""));
                }
                let problem = "newlines are not allowed in format specifiers for single quoted";
                return Err(self.malformed(format!("{letter}-string: {problem} {letter}-strings"), self.at));
            }
            match self.rest() {
                [b'{', b'{', ..] | [b'}', b'}', ..] if !is_format => {
                    self.at += 1;
                    return Ok(Kind::Middle(letter));
                }
                [b'{' | b'}', ..] => break,
                rest if rest.starts_with(quote.delimiter.as_bytes()) => break,
                [b'\\', b'N', b'{', ..] if !quote.is_raw => {
                    self.at += 3;
                    self.eat_while(|byte| !matches!(byte, b'}' | b'\n' | b'"' | b'\''));
                    if self.eat("}") {
                        return Ok(Kind::Middle(letter));
                    }
                }
                _ => self.characters(),
            }
        }
        if is_format && self.rest()[0] == b'}' {
            self.open.pop();
            Ok(Kind::Middle(letter))
        } else if self.at > self.start {
            Ok(Kind::Middle(letter))
        } else {
            self.string_mark(quote)
        }
    }

    /// A brace, or the closing quote.
    fn string_mark(&mut self, quote: Quote) -> Scan<Kind> {
        let letter = quote.letter;
        let text = self.open.iter().rposition(|open| matches!(open, Open::Text(_))).unwrap_or(0);
        match self.rest()[0] {
            b'}' => Err(self.malformed(format!("{letter}-string: single '}}' is not allowed"), self.at)),
            b'{' if self.open.len() - text > 2 * MAX_NESTED_FIELDS => {
                Err(self.malformed(format!("{letter}-string: expressions nested too deeply"), self.at - 1))
            }
            b'{' => {
                self.at += self.open_bracket(Open::Field(quote, self.at))?;
                Ok(Kind::Operator)
            }
            _ => {
                // The braces of a format that the quote cuts short stay open.
                for open in self.open.split_off(text) {
                    self.open.extend(if let Open::Field(_, at) = open { Some(Open::Bracket(at)) } else { None });
                }
                self.at += quote.delimiter.len();
                Ok(Kind::End(letter))
            }
        }
    }
}
