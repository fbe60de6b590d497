//! The lexical pieces of XML.

use std::borrow::Cow;

use crate::errors::{Problem, Read, Stop};

#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    pub text: &'a str,
    pub at: usize,
    /// No more text will come.
    pub is_final: bool,
}

pub enum Reference<'a> {
    Character(char),
    Entity(&'a str),
}

pub fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}

/// The decoder turns all other forbidden characters into one of these.
pub fn is_forbidden(byte: u8) -> bool {
    byte < b' ' && !is_space(byte)
}

pub fn is_name_start(c: char) -> bool {
    matches!(c, 'a'..='z' | 'A'..='Z' | '_' | ':' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}'
        | '\u{3005}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}')
}

pub fn is_name_part(c: char) -> bool {
    is_name_start(c) || matches!(c, '0'..='9' | '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}')
}

pub fn with_plain_newlines(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

impl<'a> Scanner<'a> {
    pub fn whole(text: &'a str) -> Self {
        Scanner { text, at: 0, is_final: true }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn since(&self, start: usize) -> &'a str {
        &self.text[start..self.at]
    }

    pub fn is_at_end(&self) -> bool {
        self.at == self.text.len()
    }

    pub fn invalid<T>(&self) -> Read<T> {
        Problem::InvalidToken.at(self.at)
    }

    #[inline]
    pub fn peek(&self) -> Read<u8> {
        self.text.as_bytes().get(self.at).copied().ok_or(Stop::Partial)
    }

    pub fn peek_char(&self) -> Read<char> {
        self.rest().chars().next().ok_or(Stop::Partial)
    }

    #[inline]
    pub fn take(&mut self, byte: u8) -> Read<bool> {
        let is_next = self.peek()? == byte;
        self.at += usize::from(is_next);
        Ok(is_next)
    }

    #[inline]
    pub fn expect(&mut self, word: &str) -> Read {
        word.bytes().try_for_each(|byte| if self.take(byte)? { Ok(()) } else { self.invalid() })
    }

    /// Waits for more text if that could decide it.
    pub fn is_before(&self, word: &str) -> Read<bool> {
        let is_next = self.rest().starts_with(word);
        if !is_next && !self.is_final && word.starts_with(self.rest()) { Err(Stop::Partial) } else { Ok(is_next) }
    }

    #[inline]
    pub fn take_while(&mut self, accepts: impl Fn(u8) -> bool) -> &'a str {
        let (start, rest) = (self.at, &self.text.as_bytes()[self.at..]);
        self.at += rest.iter().position(|&byte| !accepts(byte)).unwrap_or(rest.len());
        self.since(start)
    }

    pub fn spaces(&mut self) -> bool {
        !self.take_while(is_space).is_empty()
    }

    pub fn name_parts(&mut self) -> &'a str {
        let (start, rest) = (self.at, self.rest());
        self.at += rest.find(|c| !is_name_part(c)).unwrap_or(rest.len());
        self.since(start)
    }

    /// A name that something follows.
    pub fn name(&mut self) -> Read<&'a str> {
        if !is_name_start(self.peek_char()?) {
            return self.invalid();
        }
        let name = self.name_parts();
        self.peek().map(|_| name)
    }

    /// With namespaces, a name has at most one colon, between two names.
    pub fn tag_name(&mut self, has_namespaces: bool) -> Read<&'a str> {
        let name = self.name()?;
        match has_namespaces.then(|| name.split_once(':')).flatten() {
            Some(("", _)) => Problem::InvalidToken.at(self.at - name.len()),
            Some((_, local)) if !local.starts_with(is_name_start) => Problem::InvalidToken.at(self.at - local.len()),
            Some((_, local)) if let Some(colon) = local.find(':') => {
                Problem::InvalidToken.at(self.at - local.len() + colon)
            }
            _ => Ok(name),
        }
    }

    /// The text before `end`, which is passed too.
    pub fn through(&mut self, end: &str) -> Read<&'a str> {
        let rest = self.rest();
        let length = rest.find(end);
        let text = &rest[..length.unwrap_or(rest.len())];
        if let Some(bad) = text.bytes().position(is_forbidden) {
            return Problem::InvalidToken.at(self.at + bad);
        }
        self.at += length.ok_or(Stop::Partial)? + end.len();
        Ok(text)
    }

    /// At an ampersand. The predefined entities count as characters.
    pub fn reference(&mut self) -> Read<Reference<'a>> {
        let start = self.at;
        self.at += 1;
        if self.take(b'#')? {
            let radix = if self.take(b'x')? { 16 } else { 10 };
            let digits = self.take_while(|byte| char::from(byte).is_digit(radix));
            if self.peek()? != b';' || digits.is_empty() {
                return self.invalid();
            }
            self.at += 1;
            return match u32::from_str_radix(digits, radix).ok().and_then(char::from_u32) {
                Some(c @ ('\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)) => Ok(Reference::Character(c)),
                _ => Problem::BadCharacterNumber.at(start),
            };
        }
        let name = self.name()?;
        self.expect(";")?;
        Ok(Reference::Character(match name {
            "lt" => '<',
            "gt" => '>',
            "amp" => '&',
            "quot" => '"',
            "apos" => '\'',
            _ => return Ok(Reference::Entity(name)),
        }))
    }

    /// At a percent sign.
    pub fn parameter_reference(&mut self) -> Read<&'a str> {
        self.at += 1;
        let name = self.name()?;
        self.expect(";").map(|()| name)
    }

    /// At the quote that opens an attribute's value. Also tells whether the value stands for itself.
    pub fn attribute_value(&mut self) -> Read<(&'a str, bool)> {
        let quote @ (b'"' | b'\'') = self.peek()? else { return self.invalid() };
        self.at += 1;
        let (start, mut is_plain) = (self.at, true);
        loop {
            self.take_while(|byte| byte >= b' ' && byte != quote && byte != b'&' && byte != b'<');
            match self.peek()? {
                b'&' => _ = self.reference()?,
                byte if is_space(byte) => self.at += 1,
                _ => break,
            }
            is_plain = false;
        }
        let value = self.since(start);
        if self.take(quote)? { Ok((value, is_plain)) } else { self.invalid() }
    }
}
