//! The formats of `PyUnicode_FromFormat` and `PyBytes_FromFormat`.
#![allow(unsafe_code)]

use ophid_runtime::codecs;
use ophid_runtime::types::class;
use ophid_runtime::types::str::TextBuffer;

use super::strings;
use crate::abi::Variadic;
use crate::mirror::text::new_bytes;
use crate::prelude::*;

/// What stands between `%` and the letter.
#[derive(Default)]
struct Field {
    is_left_aligned: bool,
    pads_with_zeros: bool,
    is_alternate: bool,
    width: usize,
    precision: Option<usize>,
    /// The integer has 64 bits, or the text is wide.
    is_long: bool,
}

fn number(format: &mut &[u8], rest: &mut Variadic) -> Option<i64> {
    if let Some(after) = format.strip_prefix(b"*") {
        *format = after;
        return Some(rest.int().into());
    }
    let digits = format.split_off(..format.iter().take_while(|byte| byte.is_ascii_digit()).count())?;
    std::str::from_utf8(digits).ok()?.parse().ok()
}

impl Field {
    fn parse(format: &mut &[u8], rest: &mut Variadic) -> Field {
        let flags =
            format.split_off(..format.iter().take_while(|byte| b"-0#".contains(byte)).count()).unwrap_or_default();
        let width = number(format, rest).unwrap_or(0);
        let has_precision = format.first() == Some(&b'.') && format.split_off_first().is_some();
        let precision = if has_precision { number(format, rest).and_then(|it| it.try_into().ok()) } else { None };
        let length =
            format.split_off(..format.iter().take_while(|byte| b"lztj".contains(byte)).count()).unwrap_or_default();
        Field {
            is_left_aligned: flags.contains(&b'-') || width < 0,
            pads_with_zeros: flags.contains(&b'0'),
            is_alternate: flags.contains(&b'#'),
            width: width.unsigned_abs() as usize,
            precision,
            is_long: !length.is_empty(),
        }
    }

    /// `None` for a letter that is no integer's.
    fn integer(&self, letter: u8, rest: &mut Variadic) -> Option<String> {
        let number = match (letter, self.is_long) {
            (b'p', _) => return Some(format!("{:#x}", rest.long())),
            (b'd' | b'i', true) => i128::from(rest.long()),
            (b'd' | b'i', false) => rest.int().into(),
            (b'u' | b'x' | b'X' | b'o', true) => rest.long().cast_unsigned().into(),
            (b'u' | b'x' | b'X' | b'o', false) => rest.int().cast_unsigned().into(),
            _ => return None,
        };
        let (sign, magnitude) = (if number < 0 { "-" } else { "" }, number.unsigned_abs());
        let digits = match letter {
            b'x' => format!("{magnitude:x}"),
            b'X' => format!("{magnitude:X}"),
            b'o' => format!("{magnitude:o}"),
            _ => magnitude.to_string(),
        };
        let filled =
            if self.pads_with_zeros && !self.is_left_aligned { self.width.saturating_sub(sign.len()) } else { 0 };
        Some(format!("{sign}{digits:0>0$}", filled.max(self.precision.unwrap_or(0))))
    }

    /// With a precision, the string need not end in a zero.
    fn c_string<'a>(&self, start: *const u8) -> &'a [u8] {
        if start.is_null() {
            return b"(null)";
        }
        // SAFETY: the format says so.
        unsafe {
            std::slice::from_raw_parts(
                start,
                libc::strnlen(start.cast(), self.precision.unwrap_or(isize::MAX as usize)),
            )
        }
    }

    fn c_text(&self, start: *const u8) -> PyResult<Obj<Str>> {
        if !self.is_long {
            return codecs::decode(self.c_string(start), "utf-8", "replace");
        }
        // SAFETY: the format says so.
        ops::str(&take(strings::from_points(unsafe { strings::wide(start.cast(), -1) }?.iter().copied())?)?)
    }

    fn text(&self, letter: u8, rest: &mut Variadic) -> PyResult<Option<Obj<Str>>> {
        let mut object = || rest.pointer::<Option<&Object>>().map_or_else(|| Ok("<NULL>".into()), value_of);
        let name = |class: &Obj<Class>| {
            let name = class::full_name(class);
            let module = name.strip_suffix(&format!(".{}", class.qualname.get())).filter(|_| self.is_alternate);
            Str::from_text(&module.map_or_else(|| name.clone(), |module| format!("{module}:{}", class.qualname.get())))
        };
        Ok(Some(match letter {
            b'U' => object()?.into_obj().map_err(|_| bad_call())?,
            b'S' => ops::str(&object()?)?,
            b'R' => ops::repr(&object()?)?,
            b'A' => ops::ascii(&object()?)?,
            b'T' => name(&object()?.class()),
            b'N' => name(object()?.downcast().ok_or_else(|| error!(TypeError, "%N argument must be a type"))?),
            b's' => self.c_text(rest.pointer())?,
            b'V' => match (rest.pointer::<Option<&Object>>(), rest.pointer()) {
                (Some(text), _) => value_of(text)?.into_obj().map_err(|_| bad_call())?,
                (None, fallback) => self.c_text(fallback)?,
            },
            b'c' => {
                let character = Str::from_code_point(rest.int().cast_unsigned());
                character.ok_or_else(|| error!(OverflowError, "character argument not in range(0x110000)"))?
            }
            b'%' => Str::from_text("%"),
            _ => return Ok(None),
        }))
    }
}

/// Takes what comes before the next `%`, and that too. Tells whether there was one.
fn literal<'a>(format: &mut &'a [u8]) -> (&'a [u8], bool) {
    let text = format.split_off(..format.iter().take_while(|byte| **byte != b'%').count()).unwrap_or_default();
    (text, format.split_off_first().is_some())
}

pub fn text(whole: &CStr, rest: &mut Variadic) -> PyResult<Obj<Str>> {
    let (mut format, mut output) = (whole.to_bytes(), TextBuffer::default());
    loop {
        let (text, has_field) = literal(&mut format);
        output.push_text(&String::from_utf8_lossy(text));
        if !has_field {
            return output.try_finish();
        }
        let (field, letter) = (Field::parse(&mut format, rest), *format.split_off_first().unwrap_or(&0));
        let (text, most) = match field.integer(letter, rest) {
            Some(digits) => (Some(Str::from_text(&digits)), None),
            None => (field.text(letter, rest)?, field.precision),
        };
        let Some(text) = text else { fail!(SystemError, "invalid format string: {}", whole.to_string_lossy()) };
        let length = text.len().min(most.unwrap_or(usize::MAX));
        let padding = " ".repeat(field.width.saturating_sub(length));
        output.push_text(if field.is_left_aligned { "" } else { &padding });
        output.push_bytes(&text.as_bytes()[..text.byte_offset(length)]);
        output.push_text(if field.is_left_aligned { &padding } else { "" });
    }
}

#[exported]
mod functions {
    use super::*;

    fn ophid_format_text(format: &CStr, mut rest: Variadic) -> PyResult<Obj<Str>> {
        text(format, &mut rest)
    }

    fn ophid_format_bytes(format: &CStr, mut rest: Variadic) -> PyResult<Owned> {
        let (mut format, mut output) = (format.to_bytes(), Vec::new());
        loop {
            let (text, has_field) = literal(&mut format);
            output.extend_from_slice(text);
            if !has_field {
                return Ok(new_bytes(&output));
            }
            let (start, field) = (format, Field::parse(&mut format, &mut rest));
            match *format.split_off_first().unwrap_or(&0) {
                b'%' => output.push(b'%'),
                b'c' => output.push(rest.int() as u8),
                b's' => output.extend_from_slice(field.c_string(rest.pointer())),
                letter
                    if let Some(digits) =
                        (Field { is_long: field.is_long, ..Field::default() }).integer(letter, &mut rest) =>
                {
                    output.extend_from_slice(digits.as_bytes());
                }
                // The rest of the format stands for itself.
                _ => return Ok(new_bytes(&[&output, &b"%"[..], start].concat())),
            }
        }
    }
}
