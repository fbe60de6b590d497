//! Makes complex numbers from other objects and from text.

use super::{COMPLEX, Complex};
use crate::prelude::*;
use crate::types::int::NumberText;
use crate::types::{float, number};

fn through_method(value: &Value) -> PyResult<Option<Complex>> {
    let Some(result) = ops::call_special(value, Special::Complex, [])? else { return Ok(None) };
    number::check_result(&result, &COMPLEX, "__complex__")?;
    Ok(result.downcast::<Complex>().map(|number| **number))
}

/// Through `__complex__`, `__float__` or `__index__`.
pub fn from_number(value: &Value) -> PyResult<Complex> {
    if let Some(number) = value.downcast::<Complex>() {
        return Ok(**number);
    }
    through_method(value)?.map_or_else(|| ops::to_f64(value).map(Complex::from), Ok)
}

fn is_real(value: &Value) -> bool {
    value.special(Special::Float).is_some() || value.special(Special::Index).is_some()
}

/// `complex(value)`
pub(super) fn convert(value: &Value) -> PyResult<Complex> {
    if let Some(text) = value.downcast::<Str>() {
        let text = NumberText::of_str(text);
        let Some(text) = NumberText::without_underscores(text.trimmed(), 10) else {
            fail!(ValueError, "could not convert string to complex: {}", ops::repr(value)?)
        };
        parse(&text).ok_or_else(|| error!(ValueError, "complex() arg is a malformed string"))
    } else if let Some(number) = through_method(value)? {
        Ok(number)
    } else if is_real(value) {
        ops::to_f64(value).map(Complex::from)
    } else {
        fail!(TypeError, "complex() argument must be a string or a number, not {}", value.type_name())
    }
}

/// A lone positional argument may be text while `real=` may not, which a declared signature cannot tell apart.
pub(super) fn from_arguments(args: &[Value], keywords: Keywords) -> PyResult<Complex> {
    let count = args.len() + keywords.iter().count();
    if count > 2 {
        fail!(TypeError, "complex() takes at most 2 arguments ({count} given)");
    } else if !args.is_empty() && keywords.get("real").is_some() {
        fail!(TypeError, "argument for complex() given by name ('real') and position (1)");
    } else if let Some((name, _)) = keywords.iter().find(|(name, _)| !matches!(name.as_bytes(), b"real" | b"imag")) {
        fail!(TypeError, "complex() got an unexpected keyword argument '{name}'");
    }
    from_parts(args.first().or(keywords.get("real")), keywords.get("imag"))
}

/// `real + imag * 1j`, where the sign of a zero part survives.
pub(super) fn from_parts(real: Option<&Value>, imag: Option<&Value>) -> PyResult<Complex> {
    let (real, carried) = real.map_or(Ok((0.0, None)), |real| part(real, true))?;
    let Some(imag) = imag else { return Ok(Complex { real, imag: carried.unwrap_or(0.0) }) };
    let (imag, turned) = part(imag, false)?;
    Ok(Complex { real: real - turned.unwrap_or(0.0), imag: carried.map_or(imag, |carried| imag + carried) })
}

/// The argument's real part, and its imaginary one if it is complex.
fn part(value: &Value, is_first: bool) -> PyResult<(f64, Option<f64>)> {
    if value.as_plain_float().is_some() || value.as_small_int().is_some() {
        return Ok((ops::to_f64(value)?, None));
    }
    let name = if is_first { "real" } else { "imag" };
    let complaint = || format!("complex() argument '{name}' must be a real number, not {}", value.type_name());
    let number = if is_first { through_method(value)? } else { value.downcast::<Complex>().map(|number| **number) };
    match number {
        Some(number) => {
            if !is_first || !is_real(value) {
                exceptions::warn(&exc::DeprecationWarning, complaint(), 1)?;
            }
            Ok((number.real, Some(number.imag)))
        }
        None if is_real(value) => Ok((ops::to_f64(&float::convert(value)?)?, None)),
        None => fail!(TypeError, "{}", complaint()),
    }
}

fn parse(text: &str) -> Option<Complex> {
    let inner = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
    let text = inner.map_or(text, NumberText::trim);
    let imaginary = |text: &str| match text.strip_suffix(['j', 'J'])? {
        "" | "+" => Some(1.0),
        "-" => Some(-1.0),
        digits => digits.parse().ok(),
    };
    match float::parse::leading(text) {
        Some((real, "")) => Some(real.into()),
        Some((real, rest)) if rest.starts_with(['+', '-']) => Some(Complex { real, imag: imaginary(rest)? }),
        _ => Some(Complex { real: 0.0, imag: imaginary(text)? }),
    }
}
