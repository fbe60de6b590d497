//! A format specification: `[[fill]align][sign][z][#][0][width][grouping][.precision[grouping]][type]`.

use crate::prelude::*;
use crate::types::str::TextBuffer;
use crate::types::str::unicode::decimal_value;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Align {
    Left,
    #[default]
    Right,
    Centre,
    AfterSign,
}

#[derive(Clone, Copy, Default)]
pub struct Spec {
    /// A code point. Without one, spaces fill.
    pub fill: Option<u32>,
    pub align: Align,
    pub sign: Option<char>,
    pub drops_negative_zero: bool,
    pub is_alternate: bool,
    pub width: usize,
    pub grouping: Option<char>,
    pub precision: Option<usize>,
    pub fraction_grouping: Option<char>,
    pub kind: Option<char>,
}

/// What is left of a specification, in generalised UTF-8.
struct Reader<'a>(&'a [u8]);

/// The first code point of generalised UTF-8, and the rest.
#[inline]
pub(super) fn split_point(text: &[u8]) -> Option<(u32, &[u8])> {
    match *text.first()? {
        byte @ ..0x80 => Some((byte.into(), &text[1..])),
        lead => crate::types::str::code_points(text).next().zip(text.get(lead.leading_ones() as usize..)),
    }
}

/// The decimal number that the text starts with, if any, and the rest.
pub(super) fn split_number(mut text: &[u8]) -> PyResult<(Option<usize>, &[u8])> {
    let mut number = None;
    while let Some((point, rest)) = split_point(text)
        && let Some(digit) = decimal_value(point)
    {
        let next = number.unwrap_or(0_isize).checked_mul(10).and_then(|tens| tens.checked_add(digit as isize));
        number = Some(next.ok_or_else(|| error!(ValueError, "Too many decimal digits in format string"))?);
        text = rest;
    }
    Ok((number.map(isize::unsigned_abs), text))
}

/// A character as messages show it.
pub(super) fn shown(point: u32) -> String {
    if (33..128).contains(&point) { char::from(point as u8).into() } else { format!("\\x{point:x}") }
}

impl Reader<'_> {
    #[inline]
    fn take(&mut self, choices: &[u8]) -> Option<char> {
        let (first, rest) = self.0.split_first().filter(|(first, _)| choices.iter().any(|choice| choice == *first))?;
        self.0 = rest;
        Some(char::from(*first))
    }

    fn align(&mut self) -> Option<Align> {
        Some(match self.take(b"<>^=")? {
            '<' => Align::Left,
            '>' => Align::Right,
            '^' => Align::Centre,
            _ => Align::AfterSign,
        })
    }

    fn number(&mut self) -> PyResult<Option<usize>> {
        let (number, rest) = split_number(self.0)?;
        self.0 = rest;
        Ok(number)
    }

    fn grouping(&mut self) -> PyResult<Option<char>> {
        if self.0.starts_with(b",_") || self.0.starts_with(b"_,") {
            fail!(ValueError, "Cannot specify both ',' and '_'.");
        }
        Ok(self.take(b",_"))
    }
}

impl Spec {
    /// `kind` and `align` are the defaults for the type of `object`.
    pub fn parse(text: &Str, object: &Value, kind: Option<char>, align: Align) -> PyResult<Spec> {
        let mut spec = Spec { kind, align, ..Spec::default() };
        let mut reader = Reader(text.as_bytes());
        if let Some((fill, rest @ [b'<' | b'>' | b'^' | b'=', ..])) = split_point(reader.0) {
            (spec.fill, reader.0) = (Some(fill), rest);
        }
        let given_align = reader.align();
        spec.sign = reader.take(b"+- ");
        spec.drops_negative_zero = reader.take(b"z").is_some();
        spec.is_alternate = reader.take(b"#").is_some();
        if spec.fill.is_none() && reader.take(b"0").is_some() {
            spec.fill = Some('0'.into());
            spec.align = if align == Align::Right { Align::AfterSign } else { align };
        }
        spec.align = given_align.unwrap_or(spec.align);
        spec.width = reader.number()?.unwrap_or(0);
        spec.grouping = reader.grouping()?;
        if reader.take(b".").is_some() {
            (spec.precision, spec.fraction_grouping) = (reader.number()?, reader.grouping()?);
            if spec.precision.is_none() && spec.fraction_grouping.is_none() {
                fail!(ValueError, "Format specifier missing precision");
            }
        }
        match split_point(reader.0) {
            None => {}
            Some((kind, [])) => spec.kind = Some(char::from_u32(kind).unwrap_or(char::REPLACEMENT_CHARACTER)),
            Some(_) => {
                let text = Str::from_bytes(text.as_bytes());
                fail!(ValueError, "Invalid format specifier '{text}' for object of type '{}'", object.type_name())
            }
        }
        spec.check_grouping()?;
        Ok(spec)
    }

    fn check_grouping(&self) -> PyResult<()> {
        let Some(kind) = self.kind else { return Ok(()) };
        let refused = match kind {
            'd' | 'e' | 'E' | 'f' | 'F' | 'g' | 'G' | '%' => None,
            'b' | 'o' | 'x' | 'X' => self.grouping.filter(|separator| *separator == ','),
            'n' => self.grouping.or(self.fraction_grouping),
            _ => self.grouping,
        };
        refused.map_or(Ok(()), |mark| fail!(ValueError, "Cannot specify '{mark}' with '{}'.", shown(kind.into())))
    }

    #[cold]
    pub fn unknown_kind(&self, object: &Value) -> Raised {
        let kind = shown(self.kind.unwrap_or_default().into());
        error!(ValueError, "Unknown format code '{kind}' for object of type '{}'", object.type_name())
    }

    pub fn sign_for(&self, is_negative: bool) -> &'static str {
        match self.sign {
            _ if is_negative => "-",
            Some('+') => "+",
            Some(' ') => " ",
            _ => "",
        }
    }

    /// Writes `head`, which is a sign and a prefix, then `body`, which has `length` characters, filled to the width.
    pub fn pad(&self, out: &mut TextBuffer, head: &str, body: &[u8], length: usize) -> PyResult<()> {
        let missing = self.width.saturating_sub(head.len() + length);
        let fill_size = self.fill.map_or(1, crate::types::str::unicode::utf8_size);
        out.try_reserve(missing.saturating_mul(fill_size).saturating_add(head.len() + body.len()))?;
        let (before, between) = match self.align {
            Align::Left => (0, 0),
            Align::Right => (missing, 0),
            Align::Centre => (missing / 2, 0),
            Align::AfterSign => (0, missing),
        };
        let fill = |out: &mut TextBuffer, count| (0..count).for_each(|_| out.push(self.fill.unwrap_or(' '.into())));
        fill(out, before);
        out.push_text(head);
        fill(out, between);
        out.push_bytes(body);
        fill(out, missing - before - between);
        Ok(())
    }
}
