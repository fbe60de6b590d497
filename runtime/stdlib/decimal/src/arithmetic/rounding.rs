//! Fits a result to its context, and the operations that do nothing but round.

use std::cmp::Ordering;

use ophid_runtime::PyResult;

use super::status::{CLAMPED, INEXACT, OVERFLOW, ROUNDED, SUBNORMAL, UNDERFLOW};
use super::{Calculator, Coefficient, Number, Status, return_nan};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rounding {
    Up,
    Down,
    Ceiling,
    Floor,
    HalfUp,
    HalfDown,
    HalfEven,
    ZeroFiveUp,
}

impl Rounding {
    /// The coefficient without its last `count` digits, and whether any of them was not zero.
    #[inline(always)]
    pub(super) fn drop_digits(self, number: &Number, count: i64) -> (Coefficient, bool) {
        let (kept, dropped) = number.coefficient.cut(count);
        let Some(against_half) = dropped else { return (kept, false) };
        let goes_up = match self {
            Rounding::Up => true,
            Rounding::Down => false,
            Rounding::Ceiling => !number.is_negative,
            Rounding::Floor => number.is_negative,
            Rounding::HalfUp => against_half != Ordering::Less,
            Rounding::HalfDown => against_half == Ordering::Greater,
            Rounding::HalfEven => against_half as i8 + i8::from(kept.is_odd()) > 0,
            Rounding::ZeroFiveUp => kept.modulo(5) == 0,
        };
        match kept.inline() {
            // It has just lost a digit, so there is room.
            Some(kept) => ((kept + u128::from(goes_up)).into(), true),
            None => (kept.plus(&u128::from(goes_up).into()), true),
        }
    }

    fn overflows_to_infinity(self, is_negative: bool) -> bool {
        match self {
            Rounding::Down | Rounding::ZeroFiveUp => false,
            Rounding::Ceiling => !is_negative,
            Rounding::Floor => is_negative,
            _ => true,
        }
    }
}

#[inline(always)]
pub(super) fn rounded(is_inexact: bool) -> Status {
    if is_inexact { ROUNDED | INEXACT } else { ROUNDED }
}

impl Calculator {
    /// A quick test that most results pass. They need no rounding and signal nothing.
    #[inline(always)]
    pub fn plainly_holds(&self, number: &Number) -> bool {
        number.coefficient.is_inline_within(self.precision) && (self.emin..=self.etop()).contains(&number.exponent)
    }

    /// Any number as the context allows it.
    pub fn apply(&mut self, number: &Number) -> PyResult<Number> {
        if number.is_finite() { self.fit(number.clone()) } else { Ok(self.trim_payload(number.clone())) }
    }

    /// A finite number as the context allows it.
    #[inline(always)]
    pub(super) fn fit(&mut self, number: Number) -> PyResult<Number> {
        if self.plainly_holds(&number) { Ok(number) } else { self.fit_carefully(number) }
    }

    fn greatest_exponent(&self) -> i64 {
        if self.clamps { self.etop() } else { self.emax }
    }

    #[inline(never)]
    fn fit_carefully(&mut self, mut number: Number) -> PyResult<Number> {
        if number.is_zero() {
            let exponent = number.exponent.min(self.greatest_exponent()).max(self.etiny());
            self.status |= if exponent == number.exponent { 0 } else { CLAMPED };
            return Ok(Number { exponent, ..number });
        }
        let adjusted = number.adjusted();
        let (is_subnormal, least_exponent) = (adjusted < self.emin, adjusted.max(self.emin) - self.precision + 1);
        self.status |= if is_subnormal { SUBNORMAL } else { 0 };
        if number.exponent < least_exponent {
            let is_inexact;
            (number, is_inexact) = number.rescaled(least_exponent, self.rounding)?;
            if number.coefficient.digits() > self.precision {
                number = number.rescaled(least_exponent + 1, self.rounding)?.0;
            }
            self.status |= rounded(is_inexact);
            self.status |= if is_inexact && is_subnormal { UNDERFLOW } else { 0 };
            self.status |= if number.is_zero() { CLAMPED } else { 0 };
        }
        if number.adjusted() > self.emax {
            return self.overflow(number.is_negative);
        } else if number.exponent > self.greatest_exponent() {
            self.status |= CLAMPED;
            number = number.rescaled(self.etop(), self.rounding)?.0;
        }
        Ok(number)
    }

    fn overflow(&mut self, is_negative: bool) -> PyResult<Number> {
        self.status |= OVERFLOW | INEXACT | ROUNDED;
        if self.rounding.overflows_to_infinity(is_negative) {
            return Ok(Number::infinity(is_negative));
        }
        self.largest(is_negative)
    }

    pub(super) fn largest(&self, is_negative: bool) -> PyResult<Number> {
        Ok(Number::new(is_negative, Coefficient::nines(self.precision)?, self.etop()))
    }

    pub fn quantize(&mut self, number: &Number, model: &Number) -> PyResult<Number> {
        if !number.is_finite() || !model.is_finite() {
            return_nan!(self, number, model);
            return Ok(if number.kind == model.kind { number.clone() } else { self.invalid() });
        }
        let exponent = model.exponent;
        let is_far_too_long = || !number.is_zero() && number.adjusted() - exponent >= self.precision;
        if !(self.etiny()..=self.emax).contains(&exponent) || exponent < number.exponent && is_far_too_long() {
            return Ok(self.invalid());
        }
        let (result, is_inexact) = number.rescaled(exponent, self.rounding)?;
        if !self.plainly_holds(&result)
            && (result.coefficient.digits() > self.precision || result.adjusted() > self.emax)
        {
            return Ok(self.invalid());
        }
        self.status |= if exponent > number.exponent && !number.is_zero() { rounded(is_inexact) } else { 0 };
        self.fit(result)
    }

    pub fn round_to_integral_exact(&mut self, number: &Number) -> PyResult<Number> {
        return_nan!(self, number);
        if number.exponent >= 0 {
            return Ok(number.clone());
        }
        let (result, is_inexact) = number.rescaled(0, self.rounding)?;
        self.status |= if number.is_zero() { 0 } else { rounded(is_inexact) };
        Ok(result)
    }

    pub fn round_to_integral(&mut self, number: &Number) -> PyResult<Number> {
        let result = self.round_to_integral_exact(number);
        self.status &= !rounded(true);
        result
    }

    pub fn normalize(&mut self, number: &Number) -> PyResult<Number> {
        return_nan!(self, number);
        let number = self.apply(number)?;
        if number.coefficient.is_zero() {
            return Ok(Number { exponent: 0, ..number });
        }
        let (coefficient, zeros) = number.coefficient.stripped((self.greatest_exponent() - number.exponent).max(0));
        Ok(Number::new(number.is_negative, coefficient, number.exponent + zeros))
    }
}
