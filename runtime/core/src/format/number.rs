//! Formats integers, floats and complex numbers to a specification.

use super::digits::{self, Notation, Style};
use super::spec::{Align, Spec};
use crate::os::numeric_locale::NumericLocale;
use crate::prelude::*;
use crate::types::complex::Complex;
use crate::types::int::IntRef;
use crate::types::str::{TextBuffer, code_points};

fn written(write: impl FnOnce(&mut TextBuffer) -> PyResult<()>) -> PyResult<Obj<Str>> {
    let mut out = TextBuffer::with_capacity(32);
    write(&mut out)?;
    Ok(out.finish())
}

/// `int.__format__`
pub fn int(object: &Value, spec: &Str) -> PyResult<Obj<Str>> {
    let (int, spec) = (IntRef::known(object), Spec::parse(spec, object, Some('d'), Align::Right)?);
    match spec.kind {
        Some('e' | 'E' | 'f' | 'F' | 'g' | 'G' | '%') => {
            let float = ops::to_f64(object)?;
            written(|out| write_float(out, float, &spec))
        }
        Some(kind) if !"bcdnoxX".contains(kind) => Err(spec.unknown_kind(object)),
        _ if spec.precision.is_some() => fail!(ValueError, "Precision not allowed in integer format specifier"),
        _ if spec.drops_negative_zero => {
            fail!(ValueError, "Negative zero coercion (z) not allowed in integer format specifier")
        }
        Some('c') => character(int, &spec),
        _ => written(|out| write_int(out, int, &spec)),
    }
}

fn character(int: IntRef, spec: &Spec) -> PyResult<Obj<Str>> {
    let mut character = TextBuffer::default();
    match int {
        _ if spec.sign.is_some() => fail!(ValueError, "Sign not allowed with integer format specifier 'c'"),
        _ if spec.is_alternate => fail!(ValueError, "Alternate form (#) not allowed with integer format specifier 'c'"),
        IntRef::Word(point @ 0..0x11_0000) => character.push(point as u32),
        IntRef::Word(_) => fail!(OverflowError, "%c arg not in range(0x110000)"),
        _ => fail!(OverflowError, "Python int too large to convert to C long"),
    }
    written(|out| spec.pad(out, "", character.as_bytes(), 1))
}

/// A precision, which only `%` allows, is the least number of digits.
pub fn write_int(out: &mut TextBuffer, int: IntRef, spec: &Spec) -> PyResult<()> {
    let (radix, prefix) = match spec.kind {
        Some('b') => (2, "0b"),
        Some('o') => (8, "0o"),
        Some('x') => (16, "0x"),
        Some('X') => (16, "0X"),
        _ => (10, ""),
    };
    let mut digits = int.digits(radix)?;
    if spec.kind == Some('X') {
        digits.make_ascii_uppercase();
    }
    if let Some(precision) = spec.precision {
        crate::memory::ensure_room(precision)?;
        digits.insert_str(0, &"0".repeat(precision.saturating_sub(digits.len())));
    }
    let sign = spec.sign_for(int.is_negative());
    let head = if spec.is_alternate { &[sign, prefix].concat() } else { sign };
    write_grouped(out, spec, head, (&digits, ""), if radix == 10 { 3 } else { 4 })
}

/// `float.__format__`
pub fn float(object: &Value, spec: &Str) -> PyResult<Obj<Str>> {
    let (float, spec) = (ops::to_f64(object)?, Spec::parse(spec, object, None, Align::Right)?);
    if spec.kind.is_some_and(|kind| !"eEfFgGn%".contains(kind)) {
        return Err(spec.unknown_kind(object));
    }
    written(|out| write_float(out, float, &spec))
}

pub fn write_float(out: &mut TextBuffer, float: f64, spec: &Spec) -> PyResult<()> {
    write_real(out, float, spec, spec.kind.is_none())
}

fn write_real(out: &mut TextBuffer, float: f64, spec: &Spec, looks_like_float: bool) -> PyResult<()> {
    let precision = spec.precision.unwrap_or(6);
    if precision > i32::MAX as usize {
        fail!(ValueError, "precision too big");
    }
    crate::memory::ensure_room(precision.saturating_mul(4))?;
    let notation = match spec.kind {
        None if spec.precision.is_none() => Notation::Shortest,
        Some('e' | 'E') => Notation::Scientific(precision),
        Some('f' | 'F' | '%') => Notation::Fixed(precision),
        _ => Notation::General(precision),
    };
    let scaled = if spec.kind == Some('%') { float * 100.0 } else { float };
    let mut text = digits::magnitude(scaled, notation, Style { is_alternate: spec.is_alternate, looks_like_float });
    let is_zero = || text.bytes().take_while(|byte| *byte != b'e').all(|byte| matches!(byte, b'0' | b'.'));
    let is_negative = float.is_sign_negative() && !float.is_nan() && !(spec.drops_negative_zero && is_zero());
    match spec.kind {
        Some('E' | 'F' | 'G') => text.make_ascii_uppercase(),
        Some('%') => text.push('%'),
        _ => {}
    }
    if let (Some(separator), Some((whole, rest))) = (spec.fraction_grouping, text.split_once('.')) {
        let (fraction, suffix) = split_digits(rest);
        text = format!("{whole}.{}{suffix}", group_fraction(fraction, separator));
    }
    let parts =
        if spec.grouping.is_some() || spec.kind == Some('n') { split_digits(&text) } else { (text.as_str(), "") };
    write_grouped(out, spec, spec.sign_for(is_negative), parts, 3)
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

pub fn group_fraction(digits: &str, separator: char) -> String {
    let mut grouped = String::with_capacity(digits.len() + digits.len() / 3);
    for (index, digit) in digits.chars().enumerate() {
        grouped.extend((index > 0 && index.is_multiple_of(3)).then_some(separator));
        grouped.push(digit);
    }
    grouped
}

/// Only the first of the parts is grouped, together with any zeros that fill.
fn write_grouped(out: &mut TextBuffer, spec: &Spec, head: &str, parts: (&str, &str), size: usize) -> PyResult<()> {
    let (digits, rest) = parts;
    match spec.grouping {
        _ if digits.is_empty() => spec.pad(out, head, rest.as_bytes(), rest.len()),
        Some(separator) => write_groups(out, spec, head, parts, separator.encode_utf8(&mut [0; 4]), &[size]),
        None if spec.kind == Some('n') => {
            let locale = NumericLocale::current();
            let parts = (digits, &*rest.replace('.', &locale.point));
            write_groups(out, spec, head, parts, &locale.separator, &locale.group_sizes)
        }
        None => spec.pad(out, head, digits.as_bytes(), digits.len()),
    }
}

/// The sizes count from the right, and the last one repeats.
pub fn write_groups(
    out: &mut TextBuffer,
    spec: &Spec,
    head: &str,
    (digits, rest): (&str, &str),
    separator: &str,
    sizes: &[usize],
) -> PyResult<()> {
    let fills_with_zeros = spec.fill == Some('0'.into()) && spec.align == Align::AfterSign;
    let least = if fills_with_zeros { spec.width.saturating_sub(head.len()) } else { 0 };
    crate::memory::ensure_room(least.saturating_mul(8))?;
    let size_of_group = |group: usize| *sizes.get(group).or(sizes.last()).unwrap_or(&usize::MAX);
    let mut backward = Vec::with_capacity(least.max(digits.len() * 2 + rest.len()));
    backward.extend(rest.chars().rev());
    let (mut digits, mut group, mut room) = (digits.chars(), 0, size_of_group(0));
    while let Some(digit) = digits.next_back().or((backward.len() < least).then_some('0')) {
        if room == 0 {
            backward.extend(separator.chars().rev());
            group += 1;
            room = size_of_group(group);
        }
        backward.push(digit);
        room -= 1;
    }
    spec.pad(out, head, backward.iter().rev().collect::<String>().as_bytes(), backward.len())
}

/// `complex.__format__`. An empty specification gives the `repr`.
pub fn complex(number: &Obj<Complex>, spec: &Str) -> PyResult<Obj<Str>> {
    let spec = Spec::parse(spec, number.as_value(), None, Align::Right)?;
    if spec.kind.is_some_and(|kind| !"eEfFgGn".contains(kind)) {
        return Err(spec.unknown_kind(number.as_value()));
    } else if spec.fill == Some('0'.into()) {
        fail!(ValueError, "Zero padding is not allowed in complex format specifier");
    } else if spec.align == Align::AfterSign {
        fail!(ValueError, "'=' alignment flag is not allowed in complex format specifier");
    }
    let (mut body, part) = (TextBuffer::default(), Spec { width: 0, ..spec });
    if spec.kind.is_none() && number.real.to_bits() == 0 {
        write_real(&mut body, number.imag, &part, false)?;
        body.push_text("j");
    } else {
        let (open, close) = if spec.kind.is_none() { ("(", "j)") } else { ("", "j") };
        body.push_text(open);
        write_real(&mut body, number.real, &part, false)?;
        write_real(&mut body, number.imag, &Spec { sign: Some('+'), ..part }, false)?;
        body.push_text(close);
    }
    written(|out| spec.pad(out, "", body.as_bytes(), code_points(body.as_bytes()).count()))
}
