//! Floats in hexadecimal, which is exact.

use crate::format;
use crate::prelude::*;
use crate::types::int::NumberText;

pub(super) fn write(float: f64) -> String {
    let sign = if float.is_sign_negative() { "-" } else { "" };
    if !float.is_finite() {
        return format::float_repr(float);
    } else if float == 0.0 {
        return format!("{sign}0x0.0p+0");
    }
    let (mantissa, exponent) = super::split(float);
    format!("{sign}0x{}.{:013x}p{:+}", mantissa >> 52, mantissa & ((1 << 52) - 1), exponent + 52)
}

pub(super) fn read(text: &Str) -> PyResult<f64> {
    let invalid = || error!(ValueError, "invalid hexadecimal floating-point string");
    let ascii = text.is_ascii().then(|| NumberText::of_str(text)).ok_or_else(invalid)?;
    let (is_negative, unsigned) = NumberText::split_sign(ascii.trimmed());
    if unsigned.starts_with(['i', 'I', 'n', 'N']) {
        return ascii.trimmed().parse().map_err(|_| invalid());
    }
    let magnitude = read_magnitude(&unsigned.to_ascii_lowercase()).ok_or_else(invalid)?;
    if magnitude.is_infinite() {
        fail!(OverflowError, "hexadecimal value too large to represent as a float");
    }
    Ok(if is_negative { -magnitude } else { magnitude })
}

fn read_magnitude(text: &str) -> Option<f64> {
    let text = text.strip_prefix("0x").unwrap_or(text);
    let (digits, exponent) = text.split_once('p').unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let (is_negative, exponent) = NumberText::split_sign(exponent);
    if whole.len() + fraction.len() == 0 || exponent.is_empty() || !exponent.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let exponent = exponent.parse().unwrap_or(i64::MAX).min(i64::MAX / 2);
    let mut exponent = if is_negative { -exponent } else { exponent } - 4 * fraction.len() as i64;
    let mut mantissa = 0_u64;
    for character in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(character.to_digit(16)?);
        if mantissa >> 60 == 0 {
            mantissa = mantissa << 4 | digit;
        } else {
            mantissa |= u64::from(digit != 0);
            exponent += 4;
        }
    }
    Some(super::assemble(mantissa, exponent))
}
