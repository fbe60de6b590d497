//! The `%` operator of strings. The result turns into a `unicode` at the first argument that is one.

use ophid_runtime::format::{Align, Spec, write_float, write_int};
use ophid_runtime::prelude::*;
use ophid_runtime::types::float;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::str::{TextBuffer, code_points};

use super::convert::{self, decoded, is_unicode, to_unicode};
use crate::numbers;

/// `template % args`
pub fn percent(template: &Obj<Str>, args: &Value) -> PyResult {
    let tuple = args.downcast::<Tuple>().map(|tuple| tuple.as_slice());
    let is_mapping = tuple.is_none()
        && args.is_heap()
        && args.downcast::<Str>().is_none()
        && args.special(Special::GetItem).is_some();
    let is_wide = is_unicode(template.as_value());
    let mut expansion = Expansion {
        template,
        rest: template.as_bytes(),
        is_template_wide: is_wide,
        is_wide,
        unused: tuple.unwrap_or(std::slice::from_ref(args)),
        mapping: is_mapping.then_some(args),
        selected: None,
        out: TextBuffer::with_capacity(template.as_bytes().len() + 48),
    };
    while let Some(at) = expansion.rest.iter().position(|byte| *byte == b'%') {
        expansion.literal(at)?;
        expansion.rest = &expansion.rest[1..];
        expansion.directive()?;
    }
    if !expansion.unused.is_empty() && !is_mapping {
        fail!(TypeError, "not all arguments converted during string formatting");
    }
    expansion.literal(expansion.rest.len())?;
    let text = expansion.out.try_finish()?;
    Ok(if expansion.is_wide { to_unicode(&text) } else { text.into() })
}

struct Expansion<'a> {
    template: &'a Str,
    rest: &'a [u8],
    is_template_wide: bool,
    /// Whether the result is a `unicode`.
    is_wide: bool,
    unused: &'a [Value],
    mapping: Option<&'a Value>,
    /// The item that the directive's key names.
    selected: Option<Value>,
    out: TextBuffer,
}

impl Expansion<'_> {
    /// Copies so many bytes of the template.
    #[inline]
    fn literal(&mut self, size: usize) -> PyResult<()> {
        let (text, rest) = self.rest.split_at(size);
        self.rest = rest;
        if self.is_wide && !self.is_template_wide && !text.is_ascii() {
            return self.out.try_push_str(&*decoded(&Str::from_bytes(text))?);
        }
        self.out.push_bytes(text);
        Ok(())
    }

    fn take(&mut self, byte: u8) -> bool {
        self.rest.first() == Some(&byte) && self.rest.split_off_first().is_some()
    }

    fn argument(&mut self) -> PyResult {
        let argument = self.selected.take().or_else(|| self.unused.split_off_first().cloned());
        argument.ok_or_else(|| error!(TypeError, "not enough arguments for format string"))
    }

    /// Follows a `%`.
    fn directive(&mut self) -> PyResult<()> {
        if self.take(b'(') {
            self.select()?;
        }
        let mut spec = if matches!(self.rest, [b's' | b'd', ..]) { Spec::default() } else { self.spec()? };
        let Some(kind) = self.rest.first().copied().map(char::from) else { fail!(ValueError, "incomplete format") };
        let value = if kind == '%' { name!("%").to_value() } else { self.argument()? };
        spec.kind = Some(kind);
        match kind {
            's' if let Some(text) = value.exact::<Str>() => self.write_text(text, spec)?,
            's' if self.is_wide || is_unicode(&value) => self.write_text(&convert::unicode(&value)?, spec)?,
            's' => self.write_text(&convert::shown(&value)?, spec)?,
            'r' => self.write_text(&convert::repr(&value)?, spec)?,
            'd' | 'i' | 'u' | 'o' | 'x' | 'X' => self.write_integer(&value, kind, spec)?,
            'e' | 'E' | 'f' | 'F' | 'g' | 'G' => {
                let real = self.real(&value)?;
                write_float(&mut self.out, real, &spec)?;
            }
            'c' | '%' => self.write_text(&self.character(&value)?, Spec { precision: None, ..spec })?,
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
        let key = Str::from_bytes(&self.rest[..end]);
        let key = if self.is_template_wide { to_unicode(&key) } else { key.into() };
        (self.selected, self.unused, self.rest) = (Some(ops::get_item(mapping, &key)?), &[], &self.rest[end + 1..]);
        Ok(())
    }

    /// The flags, the width and the precision.
    fn spec(&mut self) -> PyResult<Spec> {
        let (mut spec, mut is_left, mut has_zeros) = (Spec::default(), false, false);
        while let [flag @ (b'-' | b'0' | b'#' | b'+' | b' '), rest @ ..] = self.rest {
            match flag {
                b'-' => is_left = true,
                b'0' => has_zeros = true,
                b'#' => spec.is_alternate = true,
                b'+' => spec.sign = Some('+'),
                _ => spec.sign = spec.sign.or(Some(' ')),
            }
            self.rest = rest;
        }
        let width = self.count("width", i64::MAX)?;
        spec.width = width.unsigned_abs() as usize;
        if self.take(b'.') {
            spec.precision = Some(self.count("prec", i32::MAX.into())?.max(0) as usize);
        }
        _ = self.take(b'h') || self.take(b'l') || self.take(b'L');
        if is_left || width < 0 {
            spec.align = Align::Left;
        } else if has_zeros {
            (spec.fill, spec.align) = (Some('0'.into()), Align::AfterSign);
        }
        Ok(spec)
    }

    /// Digits, or `*` for an argument.
    fn count(&mut self, name: &str, most: i64) -> PyResult<i64> {
        if self.take(b'*') {
            let value = self.argument()?;
            let count = IntRef::of(&value).and_then(IntRef::to_i64).ok_or_else(|| error!(TypeError, "* wants int"))?;
            return if (-most..=most).contains(&count) { Ok(count) } else { fail!(OverflowError, "{name} too big") };
        }
        let mut count = 0_i64;
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest {
            let next = count.checked_mul(10).and_then(|tens| tens.checked_add((digit - b'0').into()));
            count = next.filter(|count| *count <= most).ok_or_else(|| error!(ValueError, "{name} too big"))?;
            self.rest = rest;
        }
        Ok(count)
    }

    fn write_text(&mut self, text: &Obj<Str>, spec: Spec) -> PyResult<()> {
        if !self.is_wide && is_unicode(text.as_value()) {
            let so_far = decoded(&std::mem::take(&mut self.out).try_finish()?)?;
            self.out.try_push_str(&so_far)?;
            self.is_wide = true;
        }
        let text = if self.is_wide { &decoded(text)? } else { text };
        if spec.width == 0 && spec.precision.is_none() {
            return self.out.try_push_str(text);
        }
        let length = text.len().min(spec.precision.unwrap_or(usize::MAX));
        Spec { fill: None, ..spec }.pad(&mut self.out, "", &text.as_bytes()[..text.byte_offset(length)], length)
    }

    fn write_integer(&mut self, value: &Value, kind: char, mut spec: Spec) -> PyResult<()> {
        let converted = match IntRef::of(value) {
            Some(_) => value.clone(),
            None => numbers::truncated(value)?.ok_or_else(|| {
                let kind = if kind == 'i' { 'd' } else { kind };
                error!(TypeError, "%{kind} format: a number is required, not {}", value.type_name())
            })?,
        };
        let int = IntRef::known(&converted);
        if kind == 'o' && std::mem::take(&mut spec.is_alternate) {
            // The prefix of an octal number is a zero that counts as a digit.
            let least = (int.bit_length() as usize).div_ceil(3) + 1;
            spec.precision = spec.precision.max(Some(least));
        } else if spec.precision == Some(0) && int.is_zero() && !spec.is_alternate && !numbers::is_long(&converted) {
            return spec.pad(&mut self.out, spec.sign_for(false), &[], 0);
        }
        write_int(&mut self.out, int, &spec)
    }

    fn real(&self, value: &Value) -> PyResult<f64> {
        match ops::to_f64(value).unless(&exc::TypeError)? {
            Some(real) => Ok(real),
            None if self.is_wide => fail!(TypeError, "a float is required"),
            None => fail!(TypeError, "float argument required, not {}", value.type_name()),
        }
    }

    fn character(&self, value: &Value) -> PyResult<Obj<Str>> {
        if let Some(text) = value.downcast::<Str>().filter(|text| text.len() == 1) {
            return Ok(text.clone());
        } else if float::of(value).is_some() && !self.is_wide {
            fail!(TypeError, "integer argument expected, got float");
        }
        let Some(code) = numbers::truncated(value)? else { fail!(TypeError, "%c requires int or char") };
        let code = numbers::c_long(&code)?;
        match (u32::try_from(code).ok().and_then(Str::from_code_point), code) {
            (Some(character), _) if self.is_wide => Ok(convert::unicode_of(&character)),
            _ if self.is_wide => fail!(OverflowError, "%c arg not in range(0x110000) (wide Python build)"),
            (Some(character), code) if code < 256 || !crate::is_calling() => Ok(character),
            (_, ..0) => fail!(OverflowError, "unsigned byte integer is less than minimum"),
            _ => fail!(OverflowError, "unsigned byte integer is greater than maximum"),
        }
    }

    #[cold]
    fn unsupported(&self, kind: char) -> Raised {
        let index = self.template.char_index(self.template.as_bytes().len() - self.rest.len());
        let point = code_points(self.rest).next().unwrap_or(0);
        let shown = if (31..127).contains(&point) || point < 31 && !self.is_wide { kind } else { '?' };
        error!(ValueError, "unsupported format character '{shown}' ({point:#x}) at index {index}")
    }
}

#[builtins("str")]
pub(super) mod operator {
    use super::*;

    #[operators(Mod)]
    fn expand(template: &Value, args: &Value, _op: BinaryOp) -> PyResult {
        template.downcast().map_or(Ok(Value::NOT_IMPLEMENTED), |template| percent(template, args))
    }
}
