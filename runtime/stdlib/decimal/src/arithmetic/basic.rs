//! Signs, sums, products and changes of scale.

use ophid_runtime::PyResult;

use super::status::DIVISION_BY_ZERO;
use super::wide::INLINE_DIGITS;
use super::{Calculator, Coefficient, FAR_EXPONENT, Number, Rounding, return_nan};

impl Calculator {
    fn signed(&mut self, number: &Number, is_negative: bool) -> PyResult<Number> {
        return_nan!(self, number);
        self.apply(&number.with_sign(is_negative && (!number.is_zero() || self.rounding == Rounding::Floor)))
    }

    pub fn plus(&mut self, number: &Number) -> PyResult<Number> {
        self.signed(number, number.is_negative)
    }

    pub fn minus(&mut self, number: &Number) -> PyResult<Number> {
        self.signed(number, !number.is_negative)
    }

    pub fn abs(&mut self, number: &Number) -> PyResult<Number> {
        self.signed(number, false)
    }

    pub fn add(&mut self, left: &Number, right: &Number) -> PyResult<Number> {
        self.sum(left, right, right.is_negative)
    }

    pub fn subtract(&mut self, left: &Number, right: &Number) -> PyResult<Number> {
        self.sum(left, right, !right.is_negative)
    }

    fn sum(&mut self, left: &Number, right: &Number, right_is_negative: bool) -> PyResult<Number> {
        if !left.is_finite() || !right.is_finite() {
            return self.special_sum(left, right, right_is_negative);
        }
        let (first, second, exponent) = if left.exponent == right.exponent {
            (left.coefficient.clone(), right.coefficient.clone(), left.exponent)
        } else if left.exponent > right.exponent {
            self.align(left, right)?
        } else {
            let (second, first, exponent) = self.align(right, left)?;
            (first, second, exponent)
        };
        let (is_negative, coefficient) = if left.is_negative == right_is_negative {
            (right_is_negative, first.plus(&second))
        } else if first > second {
            (left.is_negative, first.minus(&second))
        } else {
            (if first == second { self.rounding == Rounding::Floor } else { right_is_negative }, second.minus(&first))
        };
        self.fit(Number::new(is_negative, coefficient, exponent))
    }

    /// The coefficients of two terms at one exponent. A term far below what the sum keeps matters only by being there,
    /// so a single digit takes its place.
    #[inline(always)]
    fn align(&self, coarse: &Number, fine: &Number) -> PyResult<(Coefficient, Coefficient, i64)> {
        const CHEAP_SHIFT: i64 = 19;
        if coarse.exponent - fine.exponent > CHEAP_SHIFT && !coarse.is_zero() {
            let unseen = (coarse.exponent - 1).min(coarse.adjusted() - self.precision - 2);
            if fine.adjusted() < unseen {
                return Ok((coarse.coefficient_at(unseen)?, u128::from(!fine.is_zero()).into(), unseen));
            }
        }
        Ok((coarse.coefficient_at(fine.exponent)?, fine.coefficient.clone(), fine.exponent))
    }

    #[cold]
    fn special_sum(&mut self, left: &Number, right: &Number, right_is_negative: bool) -> PyResult<Number> {
        return_nan!(self, left, right);
        if left.kind == right.kind && left.is_negative != right_is_negative {
            return Ok(self.invalid());
        }
        Ok(Number::infinity(if left.is_infinite() { left.is_negative } else { right_is_negative }))
    }

    pub fn multiply(&mut self, left: &Number, right: &Number) -> PyResult<Number> {
        if !left.is_finite() || !right.is_finite() {
            self.special_product(left, right)
        } else if self.precision < INLINE_DIGITS
            && let Some((leading, dropped)) = left.coefficient.leading_product(&right.coefficient)
        {
            let exponent = left.exponent + right.exponent + dropped;
            self.fit(Number::new(left.is_negative != right.is_negative, leading, exponent))
        } else {
            self.fit(exact_product(left, right))
        }
    }

    #[cold]
    fn special_product(&mut self, left: &Number, right: &Number) -> PyResult<Number> {
        return_nan!(self, left, right);
        let is_undefined = left.is_zero() || right.is_zero();
        Ok(if is_undefined { self.invalid() } else { Number::infinity(left.is_negative != right.is_negative) })
    }

    pub fn fused_multiply_add(&mut self, left: &Number, right: &Number, addend: &Number) -> PyResult<Number> {
        if left.is_finite() && right.is_finite() {
            return self.add(&exact_product(left, right), addend);
        }
        let product = self.special_product(left, right)?;
        if self.status != 0 { Ok(product) } else { self.add(&product, addend) }
    }

    pub fn scaleb(&mut self, number: &Number, scale: &Number) -> PyResult<Number> {
        return_nan!(self, number, scale);
        let Some(scale) = plain_integer(scale, 2 * (self.emax + self.precision)) else { return Ok(self.invalid()) };
        if number.is_infinite() {
            return Ok(number.clone());
        }
        self.fit(Number { exponent: (number.exponent + scale).clamp(-FAR_EXPONENT, FAR_EXPONENT), ..number.clone() })
    }

    pub fn logb(&mut self, number: &Number) -> PyResult<Number> {
        return_nan!(self, number);
        if number.coefficient.is_zero() {
            self.status |= if number.is_finite() { DIVISION_BY_ZERO } else { 0 };
            return Ok(Number::infinity(number.is_finite()));
        }
        self.fit(number.adjusted().into())
    }
}

#[inline(always)]
pub(super) fn exact_product(left: &Number, right: &Number) -> Number {
    let coefficient = left.coefficient.times(&right.coefficient);
    Number::new(left.is_negative != right.is_negative, coefficient, left.exponent + right.exponent)
}

/// The value of a number that has the exponent zero, unless its magnitude is over the limit.
pub(super) fn plain_integer(number: &Number, limit: i64) -> Option<i64> {
    let magnitude = i64::try_from(number.coefficient.word()?).ok()?;
    let is_allowed = number.is_finite() && number.exponent == 0 && magnitude <= limit;
    is_allowed.then_some(if number.is_negative { -magnitude } else { magnitude })
}
