//! Number literals.

use super::{Halt, Kind, Lexer, Scan, is_in_name};

/// The radix of a literal that starts so, and what messages call it.
pub(crate) fn base_of(literal: &[u8]) -> (u32, &'static str) {
    match literal {
        [b'0', b'x' | b'X', ..] => (16, "hexadecimal"),
        [b'0', b'o' | b'O', ..] => (8, "octal"),
        [b'0', b'b' | b'B', ..] => (2, "binary"),
        _ => (10, "decimal"),
    }
}

impl Lexer<'_> {
    fn invalid_number(&self, name: &str) -> Halt {
        self.malformed(format!("invalid {name} literal"), self.at - 1)
    }

    fn digits(&mut self, radix: u32, name: &str) -> Scan<()> {
        loop {
            let start = self.at;
            self.eat_while(|byte| char::from(byte).is_digit(radix));
            if let Some(&digit @ b'0'..=b'9') = self.rest().first() {
                return Err(self.malformed(format!("invalid digit '{}' in {name} literal", char::from(digit)), self.at));
            } else if self.at == start {
                return Err(self.invalid_number(name));
            } else if !self.eat("_") {
                return Ok(());
            }
        }
    }

    pub(super) fn number(&mut self) -> Scan<Kind> {
        let (radix, name) = base_of(self.rest());
        if radix != 10 {
            self.at += 2;
            self.eat("_");
            self.digits(radix, name)?;
            return self.end_of_number(name);
        }
        if !self.rest().starts_with(b".") {
            self.digits(radix, name)?;
        }
        let whole_part_end = self.at;
        if self.eat(".") && self.rest().first().is_some_and(u8::is_ascii_digit) {
            self.digits(radix, name)?;
        }
        if let [b'e' | b'E', next @ (b'+' | b'-' | b'0'..=b'9'), ..] = *self.rest() {
            self.at += if next.is_ascii_digit() { 1 } else { 2 };
            self.digits(radix, name)?;
        }
        if self.eat("j") || self.eat("J") {
            return self.end_of_number("imaginary");
        }
        let zeros = self.taken().find(|digit| digit != '0' && digit != '_').unwrap_or(0);
        if zeros > 0 && self.at == whole_part_end && !self.is_lenient {
            let message =
                "leading zeros in decimal integer literals are not permitted; use an 0o prefix for octal integers";
            return Err(self.malformed_over(message, self.start..self.start + zeros));
        }
        self.end_of_number(name)
    }

    /// Only the keywords that can follow a number may do so without a space.
    fn end_of_number(&self, name: &str) -> Scan<Kind> {
        let word = self.rest().split(|&byte| !is_in_name(byte)).next().unwrap_or_default();
        match word {
            [] | [0x80..=0xff, ..] | [b'i', b'f' | b'n' | b's', ..] | b"and" | b"else" | b"for" | b"not" | b"or" => {}
            _ if self.is_lenient => {}
            _ => return Err(self.invalid_number(name)),
        }
        Ok(Kind::Number)
    }
}
