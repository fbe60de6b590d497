//! The decimal digits of a float, in fixed or scientific notation.

use std::fmt::Write;
use std::iter::repeat_n;

/// No float has a digit other than zero beyond this many, in either notation.
const MOST_DIGITS: usize = 1100;

#[derive(Clone, Copy)]
pub(super) enum Notation {
    /// The fewest digits that identify the float.
    Shortest,
    /// With this many decimals.
    Fixed(usize),
    Scientific(usize),
    /// With this many significant digits, in whichever notation suits the size.
    General(usize),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    /// Keeps the point and trailing zeros.
    pub is_alternate: bool,
    /// A whole number in fixed notation ends in `.0`.
    pub looks_like_float: bool,
}

pub fn float_repr(float: f64) -> String {
    let mut text = magnitude(float, Notation::Shortest, Style { is_alternate: false, looks_like_float: true });
    if float.is_sign_negative() && !float.is_nan() {
        text.insert(0, '-');
    }
    text
}

/// Without a sign, in lower case.
pub(super) fn magnitude(float: f64, notation: Notation, style: Style) -> String {
    let float = float.abs();
    if !float.is_finite() {
        return if float.is_nan() { "nan" } else { "inf" }.to_owned();
    }
    match notation {
        Notation::Shortest => {
            let mut buffer = zmij::Buffer::new();
            let text = buffer.format_finite(float);
            if style.looks_like_float && (1e-4..1e15).contains(&float) && !text.contains('e') {
                return text.to_owned();
            }
            let decimal = Decimal::read(text);
            let is_fixed = (-4..16).contains(&decimal.exponent);
            decimal.write(is_fixed, style)
        }
        Notation::Fixed(decimals) => {
            let mut text = format!("{float:.*}", decimals.min(MOST_DIGITS));
            text.extend(repeat_n('0', decimals.saturating_sub(MOST_DIGITS)));
            text.extend((decimals == 0 && style.is_alternate).then_some('.'));
            text
        }
        Notation::Scientific(decimals) => {
            Decimal::rounded(float, decimals + 1).padded(decimals + 1).write(false, style)
        }
        Notation::General(count) => {
            let count = count.max(1);
            let decimal = Decimal::rounded(float, count).padded(if style.is_alternate { count } else { 0 });
            let is_fixed = (-4..count as i64 - i64::from(style.looks_like_float)).contains(&decimal.exponent);
            decimal.write(is_fixed, style)
        }
    }
}

/// Significant digits, at least one, and the power of ten that the first stands for.
struct Decimal {
    digits: String,
    exponent: i64,
}

impl Decimal {
    /// Drops the zeros at both ends.
    fn read(text: &str) -> Decimal {
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let mut digits = [whole, fraction].concat();
        let Some(first) = digits.find(|digit| digit != '0') else { return Decimal { digits: "0".into(), exponent: 0 } };
        digits.truncate(digits.trim_end_matches('0').len());
        digits.drain(..first);
        Decimal { digits, exponent: exponent.parse().unwrap_or(0) + whole.len() as i64 - 1 - first as i64 }
    }

    fn rounded(float: f64, count: usize) -> Decimal {
        Decimal::read(&format!("{float:.*e}", count.min(MOST_DIGITS) - 1))
    }

    fn padded(mut self, count: usize) -> Decimal {
        self.digits.extend(repeat_n('0', count.saturating_sub(self.digits.len())));
        self
    }

    fn write(self, is_fixed: bool, style: Style) -> String {
        let exponent = self.exponent;
        if is_fixed && exponent < 0 {
            return ["0.", &"000"[..(-1 - exponent) as usize], &self.digits].concat();
        }
        let whole = if is_fixed { exponent as usize + 1 } else { 1 };
        let mut text = self.padded(whole + usize::from(is_fixed && style.looks_like_float)).digits;
        if text.len() > whole || style.is_alternate {
            text.insert(whole, '.');
        }
        if !is_fixed {
            write!(text, "e{exponent:+03}").expect("a string takes whatever is written");
        }
        text
    }
}
