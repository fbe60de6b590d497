//! A decimal number, and what can be said of it without a context.

use ophid_runtime::PyResult;

use super::{Calculator, Coefficient, Rounding};

/// In the total order of magnitudes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Finite,
    Infinite,
    SignallingNan,
    QuietNan,
}

#[derive(Clone)]
pub struct Number {
    /// For a NaN, its payload.
    pub coefficient: Coefficient,
    pub exponent: i64,
    pub is_negative: bool,
    pub kind: Kind,
}

impl From<i64> for Number {
    #[inline(always)]
    fn from(int: i64) -> Self {
        Number::new(int < 0, u128::from(int.unsigned_abs()).into(), 0)
    }
}

impl Number {
    #[inline(always)]
    pub fn new(is_negative: bool, coefficient: Coefficient, exponent: i64) -> Self {
        Number { coefficient, exponent, is_negative, kind: Kind::Finite }
    }

    pub fn zero(is_negative: bool, exponent: i64) -> Self {
        Number::new(is_negative, Coefficient::ZERO, exponent)
    }

    pub fn special(kind: Kind, is_negative: bool) -> Self {
        Number { kind, ..Number::zero(is_negative, 0) }
    }

    pub fn infinity(is_negative: bool) -> Self {
        Number::special(Kind::Infinite, is_negative)
    }

    #[inline]
    pub fn with_sign(&self, is_negative: bool) -> Self {
        Number { is_negative, ..self.clone() }
    }

    #[inline(always)]
    pub fn is_finite(&self) -> bool {
        self.kind == Kind::Finite
    }

    #[inline(always)]
    pub fn is_infinite(&self) -> bool {
        self.kind == Kind::Infinite
    }

    #[inline(always)]
    pub fn is_nan(&self) -> bool {
        matches!(self.kind, Kind::QuietNan | Kind::SignallingNan)
    }

    pub fn is_signalling(&self) -> bool {
        self.kind == Kind::SignallingNan
    }

    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        self.is_finite() && self.coefficient.is_zero()
    }

    /// The exponent of its first digit.
    #[inline]
    pub fn adjusted(&self) -> i64 {
        self.exponent + self.coefficient.digits() - 1
    }

    pub fn is_integer(&self) -> bool {
        self.is_finite() && (self.exponent >= 0 || self.coefficient.cut(-self.exponent).1.is_none())
    }

    pub fn is_odd_integer(&self) -> bool {
        self.exponent <= 0 && self.is_integer() && self.coefficient.cut(-self.exponent).0.is_odd()
    }

    /// The same finite number, with no zeros at the end of its coefficient.
    pub fn stripped(&self) -> Number {
        let (coefficient, zeros) = self.coefficient.stripped(i64::MAX);
        Number::new(self.is_negative, coefficient, self.exponent + zeros)
    }

    /// The coefficient for an exponent that is not greater than its own.
    #[inline(always)]
    pub fn coefficient_at(&self, exponent: i64) -> PyResult<Coefficient> {
        self.coefficient.shifted(self.exponent - exponent)
    }

    /// The finite number padded or rounded to an exponent, and whether that changed its value.
    #[inline(always)]
    pub fn rescaled(&self, exponent: i64, rounding: Rounding) -> PyResult<(Number, bool)> {
        let (coefficient, is_inexact) = if exponent <= self.exponent {
            (self.coefficient_at(exponent)?, false)
        } else {
            rounding.drop_digits(self, exponent - self.exponent)
        };
        Ok((Number::new(self.is_negative, coefficient, exponent), is_inexact))
    }

    /// The finite number with at most so many digits.
    pub fn shortened(&self, digits: i64, rounding: Rounding) -> PyResult<Number> {
        let mut number = self.clone();
        // A carry makes a second round necessary.
        while number.coefficient.digits() > digits {
            number = number.rescaled(number.adjusted() + 1 - digits, rounding)?.0;
        }
        Ok(number)
    }
}

impl Calculator {
    pub fn is_normal(&self, number: &Number) -> bool {
        number.is_finite() && !number.is_zero() && number.adjusted() >= self.emin
    }

    pub fn is_subnormal(&self, number: &Number) -> bool {
        number.is_finite() && !number.is_zero() && number.adjusted() < self.emin
    }

    pub fn number_class(&self, number: &Number) -> String {
        let class = match number.kind {
            Kind::QuietNan => return "NaN".into(),
            Kind::SignallingNan => return "sNaN".into(),
            Kind::Infinite => "Infinity",
            Kind::Finite if number.is_zero() => "Zero",
            Kind::Finite if self.is_normal(number) => "Normal",
            Kind::Finite => "Subnormal",
        };
        [if number.is_negative { "-" } else { "+" }, class].concat()
    }
}
