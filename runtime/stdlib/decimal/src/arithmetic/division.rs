//! Quotients, remainders and square roots.

use ophid_runtime::PyResult;

use super::status::{CLAMPED, DIVISION_BY_ZERO, DIVISION_IMPOSSIBLE, DIVISION_UNDEFINED};
use super::{Calculator, Coefficient, Number, Rounding, return_nan};

/// The magnitudes of a division that stops at the units. The remainder and the divisor share an exponent.
struct WholeDivision {
    quotient: Coefficient,
    remainder: Number,
    /// `None` if it is more than twice the remainder.
    divisor: Option<Coefficient>,
}

/// A quotient that ends at all does so within this many places.
fn places_to_end(divisor: &Coefficient) -> i64 {
    let Some(word) = divisor.word() else { return divisor.bits() };
    let fives = std::iter::successors(Some(word), |rest| (rest % 5 == 0).then_some(rest / 5)).count() - 1;
    i64::from(word.trailing_zeros()).max(fives as i64)
}

impl Calculator {
    /// The quotient where an operand is a NaN, the dividend is infinite or the divisor is zero.
    fn special_quotient(&mut self, dividend: &Number, divisor: &Number) -> Option<Number> {
        let infinity = || Number::infinity(dividend.is_negative != divisor.is_negative);
        if dividend.is_nan() || divisor.is_nan() {
            self.propagate_nan(&[dividend, divisor])
        } else if dividend.is_infinite() {
            Some(if divisor.is_infinite() { self.invalid() } else { infinity() })
        } else if !divisor.is_zero() {
            None
        } else if dividend.is_zero() {
            Some(self.fail(DIVISION_UNDEFINED))
        } else {
            self.status |= DIVISION_BY_ZERO;
            Some(infinity())
        }
    }

    /// The remainder where an operand is not finite or the divisor is zero.
    fn special_remainder(&mut self, dividend: &Number, divisor: &Number) -> PyResult<Number> {
        return_nan!(self, dividend, divisor);
        if dividend.is_finite() && divisor.is_infinite() {
            return self.apply(dividend);
        }
        Ok(if dividend.is_zero() { self.fail(DIVISION_UNDEFINED) } else { self.invalid() })
    }

    pub fn divide(&mut self, dividend: &Number, divisor: &Number) -> PyResult<Number> {
        let is_negative = dividend.is_negative != divisor.is_negative;
        if let Some(special) = self.special_quotient(dividend, divisor) {
            return Ok(special);
        } else if divisor.is_infinite() {
            self.status |= CLAMPED;
            return Ok(Number::zero(is_negative, self.etiny()));
        }
        let (top, bottom, ideal) = (&dividend.coefficient, &divisor.coefficient, dividend.exponent - divisor.exponent);
        if top.is_zero() {
            return self.fit(Number::zero(is_negative, ideal));
        }
        // An exact quotient is found without the cost of the whole precision, which may be beyond any memory.
        let (enough, all) = (places_to_end(bottom), (self.precision + 1 + bottom.digits() - top.digits()).max(0));
        let mut places = enough.min(all);
        loop {
            let (quotient, is_exact) = match top.inline_quotient(bottom, places) {
                Some(found) => found,
                None => {
                    let (quotient, remainder) = top.shifted(places)?.div_rem(bottom);
                    (quotient, remainder.is_zero())
                }
            };
            if is_exact {
                let (quotient, zeros) = quotient.stripped(places);
                return self.fit(Number::new(is_negative, quotient, ideal - places + zeros));
            } else if places == all {
                return self.fit(Number::new(is_negative, quotient.and_a_little(), ideal - places));
            }
            places = all;
        }
    }

    /// Of finite numbers. `None` if the quotient has too many digits.
    fn divide_wholly(&self, dividend: &Number, divisor: &Number) -> PyResult<Option<WholeDivision>> {
        let (exponent, gap) = (dividend.exponent.min(divisor.exponent), dividend.adjusted() - divisor.adjusted());
        let (quotient, remainder, divisor) = if dividend.is_zero() || gap < -1 {
            (Coefficient::ZERO, dividend.coefficient_at(exponent)?, None)
        } else if gap > self.precision {
            return Ok(None);
        } else {
            let divisor = divisor.coefficient_at(exponent)?;
            let (quotient, remainder) = dividend.coefficient_at(exponent)?.div_rem(&divisor);
            (quotient, remainder, Some(divisor))
        };
        let remainder = Number::new(dividend.is_negative, remainder, exponent);
        Ok((quotient.digits() <= self.precision).then_some(WholeDivision { quotient, remainder, divisor }))
    }

    pub fn divide_int(&mut self, dividend: &Number, divisor: &Number) -> PyResult<Number> {
        let is_negative = dividend.is_negative != divisor.is_negative;
        if let Some(special) = self.special_quotient(dividend, divisor) {
            return Ok(special);
        } else if divisor.is_infinite() {
            return Ok(Number::zero(is_negative, 0));
        }
        match self.divide_wholly(dividend, divisor)? {
            Some(division) => self.fit(Number::new(is_negative, division.quotient, 0)),
            None => Ok(self.fail(DIVISION_IMPOSSIBLE)),
        }
    }

    pub fn remainder(&mut self, dividend: &Number, divisor: &Number) -> PyResult<Number> {
        if !is_ordinary(dividend, divisor) {
            return self.special_remainder(dividend, divisor);
        }
        match self.divide_wholly(dividend, divisor)? {
            Some(division) => self.fit(division.remainder),
            None => Ok(self.fail(DIVISION_IMPOSSIBLE)),
        }
    }

    pub fn divmod(&mut self, dividend: &Number, divisor: &Number) -> PyResult<(Number, Number)> {
        if is_ordinary(dividend, divisor)
            && let Some(WholeDivision { quotient, remainder, .. }) = self.divide_wholly(dividend, divisor)?
        {
            let quotient = Number::new(dividend.is_negative != divisor.is_negative, quotient, 0);
            return Ok((self.fit(quotient)?, self.fit(remainder)?));
        }
        Ok((self.divide_int(dividend, divisor)?, self.remainder(dividend, divisor)?))
    }

    pub fn remainder_near(&mut self, dividend: &Number, divisor: &Number) -> PyResult<Number> {
        if !is_ordinary(dividend, divisor) {
            return self.special_remainder(dividend, divisor);
        }
        let Some(WholeDivision { quotient, mut remainder, divisor }) = self.divide_wholly(dividend, divisor)? else {
            return Ok(self.fail(DIVISION_IMPOSSIBLE));
        };
        if let Some(shortfall) = divisor.map(|divisor| divisor.minus(&remainder.coefficient))
            && (shortfall < remainder.coefficient || shortfall == remainder.coefficient && quotient.is_odd())
        {
            if quotient.plus(&Coefficient::ONE).digits() > self.precision {
                return Ok(self.fail(DIVISION_IMPOSSIBLE));
            }
            remainder = Number::new(!remainder.is_negative, shortfall, remainder.exponent);
        }
        self.fit(remainder)
    }

    pub fn sqrt(&mut self, number: &Number) -> PyResult<Number> {
        return_nan!(self, number);
        if number.is_negative && !number.is_zero() {
            return Ok(self.invalid());
        } else if number.is_infinite() {
            return Ok(number.clone());
        }
        self.rounding = Rounding::HalfEven;
        let ideal = number.exponent.div_euclid(2);
        let square = number.coefficient_at(2 * ideal)?;
        let root = square.square_root();
        if root.times(&root) == square {
            return self.fit(Number::new(number.is_negative, root, ideal));
        }
        let places = (self.precision + 1 - root.digits()).max(0);
        self.fit(Number::new(false, square.shifted(2 * places)?.square_root().and_a_little(), ideal - places))
    }
}

fn is_ordinary(dividend: &Number, divisor: &Number) -> bool {
    dividend.is_finite() && divisor.is_finite() && !divisor.is_zero()
}
