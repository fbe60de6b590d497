//! `exp`, `ln` and `log10`, correctly rounded.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;
use ophid_runtime::PyResult;

use super::fixed_point::{self, EXPONENT_BITS};
use super::{Calculator, Coefficient, FAR_EXPONENT, Number, Rounding, return_nan};

/// An `n` for which the magnitude of the natural logarithm is from 10^n to 10^(n + 3). The number is not 0 or ±1.
pub(super) fn order_of_logarithm(number: &Number) -> PyResult<i64> {
    Ok(match number.adjusted() {
        -1 | 0 => { Calculator::WIDEST }.subtract(&number.with_sign(false), &1.into())?.adjusted() - 1,
        tens => tens.unsigned_abs().ilog10().into(),
    })
}

impl Calculator {
    /// Rounds a value that has more significant digits than the precision and one, if it ends at all. `estimate` gives
    /// it to at least so many digits, with an error under two units of the last.
    pub(super) fn round_estimates(&mut self, estimate: impl Fn(i64) -> PyResult<Number>) -> PyResult<Number> {
        let error = Coefficient::from(2_u128);
        let mut extra = 6;
        loop {
            let Number { coefficient, exponent, is_negative, .. } = estimate(self.precision + extra)?;
            let unsure = coefficient.digits() - self.precision - 2;
            let [low, high] = [coefficient.minus(&error), coefficient.plus(&error)].map(|end| end.split(unsure).0);
            if low == high {
                return self.fit(Number::new(is_negative, low.and_a_little(), exponent + unsure));
            }
            extra *= 2;
        }
    }

    /// A result that certainly underflows, or else overflows.
    pub(super) fn out_of_range(&mut self, is_negative: bool, shrinks: bool) -> PyResult<Number> {
        self.fit(Number::new(is_negative, Coefficient::ONE, if shrinks { -FAR_EXPONENT } else { FAR_EXPONENT }))
    }

    /// ±e^t, where `argument` gives t to so many bits, and its magnitude is from 10^`order` to 10^(`order` + 4).
    pub(super) fn exponential(
        &mut self,
        is_negative: bool,
        (shrinks, order): (bool, i64),
        argument: impl Fn(u64) -> PyResult<BigInt>,
    ) -> PyResult<Number> {
        if order > FAR_EXPONENT.ilog10().into() {
            return self.out_of_range(is_negative, shrinks);
        }
        let places = self.precision + 2;
        if order + 4 < -places {
            let beside_one = if shrinks { Coefficient::nines(places)? } else { Coefficient::ONE.shifted(places)? };
            return self.fit(Number::new(is_negative, beside_one.and_a_little(), -places));
        }
        self.round_estimates(|digits| {
            let bits = fixed_point::bits_for(digits)?;
            let working = bits + 2 * EXPONENT_BITS;
            let (tens, rest) = (argument(bits)? << (working - bits)).div_mod_floor(&fixed_point::ln_of_ten(working)?);
            let mantissa = fixed_point::to_number(&fixed_point::exp(&(rest >> (working - bits)), bits)?, bits, digits)?;
            let tens = tens.clamp((-FAR_EXPONENT).into(), FAR_EXPONENT.into()).to_i64().unwrap_or_default();
            Ok(Number::new(is_negative, mantissa.coefficient, tens - digits))
        })
    }

    pub fn exp(&mut self, number: &Number) -> PyResult<Number> {
        return_nan!(self, number);
        if number.is_infinite() {
            return Ok(if number.is_negative { 0.into() } else { number.clone() });
        } else if number.is_zero() {
            return Ok(1.into());
        }
        self.rounding = Rounding::HalfEven;
        self.exponential(false, (number.is_negative, number.adjusted()), |bits| fixed_point::from_number(number, bits))
    }

    fn logarithm(&mut self, number: &Number, is_decimal: bool) -> PyResult<Number> {
        return_nan!(self, number);
        if number.is_zero() {
            return Ok(Number::infinity(true));
        } else if number.is_negative {
            return Ok(self.invalid());
        } else if number.is_infinite() {
            return Ok(number.clone());
        }
        self.rounding = Rounding::HalfEven;
        let number = &number.stripped();
        if number.coefficient == Coefficient::ONE && is_decimal {
            return self.fit(number.exponent.into());
        } else if number.coefficient == Coefficient::ONE && number.exponent == 0 {
            return Ok(0.into());
        }
        let order = order_of_logarithm(number)?;
        self.round_estimates(|digits| {
            let places = (digits + 1 - order).max(0);
            let bits = fixed_point::bits_for(places)?;
            let mut logarithm = fixed_point::ln(number, bits)?;
            if is_decimal {
                logarithm = (logarithm << (bits + EXPONENT_BITS)) / fixed_point::ln_of_ten(bits + EXPONENT_BITS)?;
            }
            fixed_point::to_number(&logarithm, bits, places)
        })
    }

    pub fn ln(&mut self, number: &Number) -> PyResult<Number> {
        self.logarithm(number, false)
    }

    pub fn log10(&mut self, number: &Number) -> PyResult<Number> {
        self.logarithm(number, true)
    }
}
