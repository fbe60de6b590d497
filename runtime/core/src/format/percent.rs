//! The `%` operator of `str` and `bytes`.

use super::number::{write_float, write_int};
use super::spec::{Align, Spec, split_point};
use crate::buffer::{Buffer, flags};
use crate::prelude::*;
use crate::types::bytearray::ByteArray;
use crate::types::bytes::Bytes;
use crate::types::int::{self, IntRef};
use crate::types::str::{TextBuffer, code_points};

pub fn percent_str(template: &Str, args: &Value) -> PyResult<Obj<Str>> {
    let only = args.exact::<Tuple>().filter(|args| args.len() == 1).map_or(args, |args| &args[0]);
    if let (b"%s", Some(text)) = (template.as_bytes(), only.exact::<Str>()) {
        return Ok(text.clone());
    }
    expand(template.as_bytes(), args, false)?.try_finish()
}

/// `template % args`
pub fn percent_bytes(template: &[u8], args: &Value) -> PyResult<Vec<u8>> {
    Ok(expand(template, args, true)?.into_bytes())
}

/// For bytes, the buffer holds any bytes and never becomes a string.
fn expand(template: &[u8], args: &Value, is_bytes: bool) -> PyResult<TextBuffer> {
    let tuple = args.downcast::<Tuple>().map(|tuple| tuple.as_slice());
    let is_text = || args.downcast::<Str>().is_some() || is_bytes && byte_string(args).is_some();
    let is_mapping = tuple.is_none() && args.is_heap() && !is_text() && args.special(Special::GetItem).is_some();
    let mut expansion = Expansion {
        template,
        rest: template,
        is_bytes,
        unused: tuple.unwrap_or(std::slice::from_ref(args)),
        mapping: is_mapping.then_some(args),
        selected: None,
        out: TextBuffer::with_capacity(template.len() + 48),
    };
    while let Some(at) = expansion.rest.iter().position(|byte| *byte == b'%') {
        expansion.out.push_bytes(&expansion.rest[..at]);
        expansion.rest = &expansion.rest[at + 1..];
        expansion.directive()?;
    }
    if !expansion.unused.is_empty() && !is_mapping {
        fail!(TypeError, "not all arguments converted during {} formatting", if is_bytes { "bytes" } else { "string" });
    }
    expansion.out.push_bytes(expansion.rest);
    Ok(expansion.out)
}

/// The content of a `bytes` or a `bytearray`, and which of them it is.
fn byte_string(value: &Value) -> Option<(Vec<u8>, &'static str)> {
    let bytes = value.downcast::<Bytes>().map(|bytes| (bytes.as_slice().to_vec(), "bytes"));
    bytes.or_else(|| value.downcast::<ByteArray>().map(|array| (array.read().to_vec(), "bytearray")))
}

struct Expansion<'a> {
    template: &'a [u8],
    rest: &'a [u8],
    is_bytes: bool,
    unused: &'a [Value],
    mapping: Option<&'a Value>,
    /// The item that the directive's key names.
    selected: Option<Value>,
    out: TextBuffer,
}

impl Expansion<'_> {
    fn take(&mut self, byte: u8) -> bool {
        self.rest.first() == Some(&byte) && self.rest.split_off_first().is_some()
    }

    fn argument(&mut self) -> PyResult {
        let argument = self.selected.take().or_else(|| self.unused.split_off_first().cloned());
        argument.ok_or_else(|| error!(TypeError, "not enough arguments for format string"))
    }

    /// Follows a `%`.
    fn directive(&mut self) -> PyResult<()> {
        if self.take(b'%') {
            self.out.push_text("%");
            return Ok(());
        } else if self.take(b'(') {
            self.select()?;
        }
        let mut spec = self.spec()?;
        let Some(kind) = self.rest.first().copied().map(char::from) else { fail!(ValueError, "incomplete format") };
        let value = self.argument()?;
        spec.kind = Some(kind);
        match kind {
            'd' | 'i' | 'u' | 'o' | 'x' | 'X' => {
                write_int(&mut self.out, IntRef::known(&integer(&value, kind)?), &spec)?
            }
            'e' | 'E' | 'f' | 'F' | 'g' | 'G' => {
                let float = self.real(&value)?;
                write_float(&mut self.out, float, &spec)?;
            }
            'c' if self.is_bytes => self.write_bytes(&[byte(&value)?], Spec { precision: None, ..spec })?,
            's' | 'b' if self.is_bytes => self.write_bytes(&bytes(&value)?, spec)?,
            'r' if !self.is_bytes => self.write_text(&*ops::repr(&value)?, spec)?,
            'r' | 'a' => self.write_text(&*ops::ascii(&value)?, spec)?,
            's' => self.write_text(&*ops::str(&value)?, spec)?,
            'c' => self.write_text(&*character(&value)?, Spec { precision: None, ..spec })?,
            _ => return Err(self.unsupported(kind)),
        }
        self.rest = &self.rest[1..];
        Ok(())
    }

    /// Follows `%(`.
    fn select(&mut self) -> PyResult<()> {
        let Some(mapping) = self.mapping else { fail!(TypeError, "format requires a mapping") };
        let mut depth = 1;
        let closes = |byte: &u8| {
            depth += isize::from(*byte == b'(') - isize::from(*byte == b')');
            depth == 0
        };
        let Some(end) = self.rest.iter().position(closes) else { fail!(ValueError, "incomplete format key") };
        let key = &self.rest[..end];
        let key = if self.is_bytes { Value::from(Bytes::from_slice(key)) } else { Str::from_bytes(key).into() };
        (self.selected, self.unused, self.rest) = (Some(ops::get_item(mapping, &key)?), &[], &self.rest[end + 1..]);
        Ok(())
    }

    /// The flags, the width and the precision.
    fn spec(&mut self) -> PyResult<Spec> {
        let (mut spec, mut is_left, mut has_zeros) = (Spec::default(), false, false);
        loop {
            match self.rest.first() {
                Some(b'-') => is_left = true,
                Some(b'0') => has_zeros = true,
                Some(b'#') => spec.is_alternate = true,
                Some(b'+') => spec.sign = Some('+'),
                Some(b' ') => spec.sign = spec.sign.or(Some(' ')),
                _ => break,
            }
            self.rest = &self.rest[1..];
        }
        let width = self.count("width", i64::MAX, "ssize_t")?;
        spec.width = width.checked_abs().ok_or_else(|| error!(OverflowError, "width too big"))? as usize;
        if self.take(b'.') {
            let name = if self.is_bytes { "prec" } else { "precision" };
            spec.precision = Some(self.count(name, i32::MAX.into(), "int")?.max(0) as usize);
        }
        if let [b'h' | b'l' | b'L', rest @ ..] = self.rest {
            self.rest = rest;
        }
        if is_left || width < 0 {
            spec.align = Align::Left;
        } else if has_zeros {
            (spec.fill, spec.align) = (Some('0'.into()), Align::AfterSign);
        }
        Ok(spec)
    }

    /// Digits, or `*` for an argument.
    fn count(&mut self, name: &str, most: i64, c_type: &str) -> PyResult<i64> {
        if self.take(b'*') {
            let value = self.argument()?;
            let count = IntRef::of(&value).ok_or_else(|| error!(TypeError, "* wants int"))?.to_i64();
            let count = count.filter(|count| (-most - 1..=most).contains(count));
            return count.ok_or_else(|| error!(OverflowError, "Python int too large to convert to C {c_type}"));
        }
        let mut count = 0_i64;
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest {
            let next = count.checked_mul(10).and_then(|tens| tens.checked_add((digit - b'0').into()));
            count = next.filter(|count| *count <= most).ok_or_else(|| error!(ValueError, "{name} too big"))?;
            self.rest = rest;
        }
        Ok(count)
    }

    fn real(&self, value: &Value) -> PyResult<f64> {
        if !self.is_bytes {
            return ops::to_f64(value);
        }
        let float = ops::to_f64(value).unless(&exc::TypeError)?;
        float.ok_or_else(|| error!(TypeError, "float argument required, not {}", value.type_name()))
    }

    fn write_text(&mut self, text: &Str, spec: Spec) -> PyResult<()> {
        let length = text.len().min(spec.precision.unwrap_or(usize::MAX));
        Spec { fill: None, ..spec }.pad(&mut self.out, "", &text.as_bytes()[..text.byte_offset(length)], length)
    }

    fn write_bytes(&mut self, bytes: &[u8], spec: Spec) -> PyResult<()> {
        let length = bytes.len().min(spec.precision.unwrap_or(usize::MAX));
        Spec { fill: None, ..spec }.pad(&mut self.out, "", &bytes[..length], length)
    }

    #[cold]
    fn unsupported(&self, kind: char) -> Raised {
        let before = &self.template[..self.template.len() - self.rest.len()];
        let (point, index) = if self.is_bytes {
            (kind.into(), before.len())
        } else {
            (split_point(self.rest).map_or(0, |(point, _)| point), code_points(before).count())
        };
        let shown = if self.is_bytes || (31..127).contains(&point) { kind } else { '?' };
        error!(ValueError, "unsupported format character '{shown}' ({point:#x}) at index {index}")
    }
}

fn integer(value: &Value, kind: char) -> PyResult {
    if IntRef::of(value).is_some() {
        return Ok(value.clone());
    }
    let truncates = !matches!(kind, 'o' | 'x' | 'X');
    let converted =
        if truncates && value.special(Special::Int).is_some() { int::convert(value) } else { ops::index(value) };
    let wanted = if truncates { "a real number" } else { "an integer" };
    let wrong = || error!(TypeError, "%{kind} format: {wanted} is required, not {}", value.type_name());
    converted.unless(&exc::TypeError)?.ok_or_else(wrong)
}

/// `None` if the value has no `__index__`, or one that gives no integer.
fn code(value: &Value) -> PyResult<Option<i64>> {
    ops::to_index(value, None).unless(&exc::TypeError)
}

fn character(value: &Value) -> PyResult<Obj<Str>> {
    let actual = match (value.downcast::<Str>(), code(value)?) {
        (Some(text), _) if text.len() == 1 => return Ok(text.clone()),
        (Some(text), _) => format!("a string of length {}", text.len()),
        (_, Some(point @ 0..0x11_0000)) => {
            let mut text = TextBuffer::default();
            text.push(point as u32);
            return Ok(text.finish());
        }
        (_, Some(_)) => fail!(OverflowError, "%c arg not in range(0x110000)"),
        (_, None) => crate::types::class::full_name(&value.class()),
    };
    fail!(TypeError, "%c requires an int or a unicode character, not {actual}")
}

fn byte(value: &Value) -> PyResult<u8> {
    let actual = match (byte_string(value), code(value)?) {
        (Some((bytes, _)), _) if bytes.len() == 1 => return Ok(bytes[0]),
        (Some((bytes, name)), _) => format!("a {name} object of length {}", bytes.len()),
        (_, Some(code)) => return u8::try_from(code).map_err(|_| error!(OverflowError, "%c arg not in range(256)")),
        (_, None) => crate::types::class::full_name(&value.class()),
    };
    fail!(TypeError, "%c requires an integer in range(256) or a single byte, not {actual}")
}

fn bytes(value: &Value) -> PyResult<Vec<u8>> {
    if let Some((bytes, _)) = byte_string(value) {
        return Ok(bytes);
    } else if let Some(result) = ops::call_special(value, Special::Bytes, [])? {
        let wrong = || error!(TypeError, "__bytes__ returned non-bytes (type {})", result.type_name());
        return Ok(result.downcast::<Bytes>().ok_or_else(wrong)?.as_slice().to_vec());
    } else if let Some(buffer) = Buffer::find(value, flags::FULL_READONLY)? {
        return Ok(buffer.to_vec());
    }
    let name = value.type_name();
    fail!(TypeError, "%b requires a bytes-like object, or an object that implements __bytes__, not '{name}'")
}
