//! The values of number and string tokens.

use ophid_frontend::hir::Constant;
use ophid_frontend::toolkit;

use crate::Source;
use crate::ast::{ExprKind, Span};

/// `token` is well formed.
pub(crate) fn number(token: &str) -> ExprKind<'static> {
    let token = token.to_ascii_lowercase();
    let text = token.trim_end_matches('l');
    let float = |text: &str| text.parse().unwrap_or(f64::NAN);
    let (digits, radix) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0o", digits)) => (digits, 8),
        Some(("0b", digits)) => (digits, 2),
        _ if let Some(size) = text.strip_suffix('j') => return ExprKind::Constant(Constant::Imaginary(float(size))),
        _ if text.contains(['.', 'e']) => return ExprKind::Constant(Constant::Float(float(text))),
        _ => (text, if text.starts_with('0') { 8 } else { 10 }),
    };
    ExprKind::Constant(match i64::from_str_radix(digits, radix) {
        Ok(value) if token.ends_with('l') => return ExprKind::Long(value),
        Ok(value) => Constant::Int(value),
        Err(_) if radix == 10 => Constant::BigInt(digits.to_owned()),
        Err(_) => Constant::BigInt(match u64::from_str_radix(digits, radix) {
            // Folding reads only decimal digits.
            Ok(value) => value.to_string(),
            Err(_) => toolkit::hexadecimal(digits, radix.ilog2()),
        }),
    })
}

/// Joins adjacent string tokens. An error is a message.
pub(crate) fn string(source: &Source, tokens: &[Span], unicode_literals: bool) -> Result<ExprKind<'static>, String> {
    let (mut points, mut any_unicode, mut high_byte) = (Vec::new(), false, None);
    for span in tokens {
        let token = &source.text[span.start..span.end];
        let (prefix, quoted) = token.split_at(token.find(['"', '\'']).unwrap_or(0));
        let quotes = if quoted.starts_with("'''") || quoted.starts_with("\"\"\"") { 3 } else { 1 };
        let start = span.start + prefix.len() + quotes;
        let is_unicode = prefix.contains(['u', 'U']) || unicode_literals && !prefix.contains(['b', 'B']);
        let (body, is_raw) = (&source.text[start..span.end - quotes], prefix.contains(['r', 'R']));
        let before = points.len();
        Reader { source, start, body, at: 0, is_unicode, is_raw, points: &mut points }.read()?;
        any_unicode |= is_unicode;
        if !is_unicode && high_byte.is_none() {
            high_byte = points[before..].iter().copied().enumerate().find(|&(_, point)| point > 0x7f);
        }
    }
    match high_byte {
        Some((position, byte)) if any_unicode => Err(format!(
            "(unicode error) 'ascii' codec can't decode byte {byte:#x} in position {position}: ordinal not in range(128)"
        )),
        _ if any_unicode => Ok(ExprKind::Unicode(encode(&points))),
        _ => Ok(ExprKind::Constant(Constant::Str(encode(&points)))),
    }
}

/// As [`Constant::Str`] holds them.
fn encode(points: &[u32]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(points.len());
    for &point in points {
        match char::from_u32(point) {
            Some(character) => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            None => bytes.extend([0xed, 0x80 | (point >> 6 & 0x3f) as u8, 0x80 | (point & 0x3f) as u8]),
        }
    }
    bytes
}

/// Reads what stands between the quotes of one token.
struct Reader<'a> {
    source: &'a Source,
    /// Where `body` is in the source.
    start: usize,
    body: &'a str,
    at: usize,
    is_unicode: bool,
    is_raw: bool,
    points: &'a mut Vec<u32>,
}

impl Reader<'_> {
    fn read(mut self) -> Result<(), String> {
        while let Some(&byte) = self.body.as_bytes().get(self.at) {
            if byte == b'\\' {
                self.escape()?;
            } else if byte.is_ascii() {
                self.points.push(byte.into());
                self.at += 1;
            } else {
                self.beyond_ascii()?;
            }
        }
        Ok(())
    }

    fn beyond_ascii(&mut self) -> Result<(), String> {
        let rest = &self.body[self.at..];
        let run = &rest[..rest.find(|character: char| character.is_ascii()).unwrap_or(rest.len())];
        let start = self.start + self.at;
        self.at += run.len();
        if !self.is_unicode {
            let bytes = self.source.bytes(start, start + run.len());
            let bytes = bytes.ok_or_else(|| format!("'{run}' cannot be written in the encoding of the file"))?;
            self.points.extend(bytes.into_iter().map(u32::from));
            return Ok(());
        }
        for (position, character) in run.char_indices() {
            if let Some(byte) = self.source.stray_byte(start + position) {
                return Err(format!("(unicode error) 'utf8' codec can't decode byte {byte:#x} in position {position}"));
            }
            self.points.push(character.into());
        }
        Ok(())
    }

    fn escape(&mut self) -> Result<(), String> {
        let from = self.at;
        let letter = self.body.as_bytes().get(from + 1).copied().unwrap_or(0);
        self.at += 2;
        let point = match letter {
            b'u' if self.is_unicode => self.hexadecimal(from, "\\uXXXX")?,
            b'U' if self.is_unicode => self.hexadecimal(from, "\\UXXXXXXXX")?,
            b'\\' if self.is_raw => {
                self.points.push(letter.into());
                letter.into()
            }
            _ if self.is_raw => self.plain_backslash(),
            b'\n' => return Ok(()),
            b'\\' | b'\'' | b'"' => letter.into(),
            _ if let Some(index) = b"abtnvfr".iter().position(|&control| control == letter) => 7 + index as u32,
            b'0'..=b'7' => {
                self.at -= 1;
                self.digits(8, 3) & if self.is_unicode { 0o777 } else { 0xff }
            }
            b'x' => self.hexadecimal(from, "\\xXX")?,
            b'N' if self.is_unicode => self.named(from)?,
            _ => self.plain_backslash(),
        };
        self.points.push(point);
        Ok(())
    }

    fn plain_backslash(&mut self) -> u32 {
        self.at -= 1;
        b'\\'.into()
    }

    fn digits(&mut self, radix: u32, most: usize) -> u32 {
        let digits = self.body[self.at..].chars().take(most).map_while(|digit| digit.to_digit(radix));
        digits.inspect(|_| self.at += 1).fold(0, |value, digit| value * radix + digit)
    }

    /// `form` has an X for each digit.
    fn hexadecimal(&mut self, from: usize, form: &str) -> Result<u32, String> {
        let point = self.digits(16, form.len() - 2);
        let problem = match (self.at - from == form.len(), self.is_raw) {
            (false, _) if !self.is_unicode => return Err("(value error) invalid \\x escape".to_owned()),
            (false, false) => &format!("truncated {form} escape"),
            (false, true) => "truncated \\uXXXX",
            (true, _) if point <= char::MAX.into() => return Ok(point),
            (true, false) => "illegal Unicode character",
            (true, true) => "\\Uxxxxxxxx out of range",
        };
        Err(self.undecodable(from, problem))
    }

    fn named(&mut self, from: usize) -> Result<u32, String> {
        let malformed = "malformed \\N character escape";
        let Some(rest) = self.body[self.at..].strip_prefix('{') else { return Err(self.undecodable(from, malformed)) };
        let name = &rest[..rest.find('}').unwrap_or(rest.len())];
        self.at += 1 + name.len();
        if name.is_empty() || name.len() == rest.len() {
            return Err(self.undecodable(from, malformed));
        }
        self.at += 1;
        let character = unicode_names2::character(name);
        character.map(u32::from).ok_or_else(|| self.undecodable(from, "unknown Unicode character name"))
    }

    fn undecodable(&self, from: usize, problem: &str) -> String {
        let (codec, last) = (if self.is_raw { "rawunicodeescape" } else { "unicodeescape" }, self.at - 1);
        format!("(unicode error) '{codec}' codec can't decode bytes in position {from}-{last}: {problem}")
    }
}
