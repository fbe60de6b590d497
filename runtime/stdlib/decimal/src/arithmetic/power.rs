//! Powers, correctly rounded, and modular powers.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;
use ophid_runtime::PyResult;
use ophid_runtime::exec::interrupt;

use super::basic::exact_product;
use super::status::{INEXACT, ROUNDED, SUBNORMAL, UNDERFLOW};
use super::transcendental::order_of_logarithm;
use super::{Calculator, Coefficient, FAR_EXPONENT, Number, Rounding, fixed_point, return_nan};

/// The magnitude of an integer, or `u64::MAX` for any greater.
fn saturated(integer: &Number) -> PyResult<u64> {
    if integer.adjusted() > u64::MAX.ilog10().into() {
        return Ok(u64::MAX);
    }
    Ok(integer.rescaled(0, Rounding::Down)?.0.coefficient.word().unwrap_or(u64::MAX))
}

fn scaled_exponent(exponent: i64, count: u64) -> i64 {
    (i128::from(exponent) * i128::from(count)).clamp((-FAR_EXPONENT).into(), FAR_EXPONENT.into()) as i64
}

/// The power is at least so many orders of magnitude from one.
fn least_orders(base: &Number, exponent: &Number) -> f64 {
    const ERROR: f64 = 1e-3;
    let log10 = |number: &Number| number.coefficient.log10() + number.exponent as f64;
    (log10(base).abs() - ERROR) * 10_f64.powf(log10(exponent) - ERROR)
}

/// Of a stripped number, if its digits end.
fn exact_reciprocal(number: &Number) -> PyResult<Option<Number>> {
    let places = number.coefficient.bits();
    let (quotient, remainder) = Coefficient::ONE.shifted(places)?.div_rem(&number.coefficient);
    Ok(remainder.is_zero().then(|| Number::new(number.is_negative, quotient, -places - number.exponent).stripped()))
}

/// A root of a stripped base and an integer that give the same power as the base and a stripped fraction, if any do.
fn exact_root(base: &Number, fraction: &Number) -> PyResult<Option<(Number, Number)>> {
    // With more places, the degree of the root is beyond every exponent and every length.
    if fraction.exponent < -i64::from(i64::BITS) {
        return Ok(None);
    }
    let denominator = Coefficient::ONE.shifted(-fraction.exponent)?;
    let common = fraction.coefficient.big().gcd(&denominator.big());
    let degree = (&*denominator.big() / &common).to_i64();
    let Some(degree) = degree.filter(|degree| base.exponent % degree == 0) else { return Ok(None) };
    let root = match u32::try_from(degree) {
        Ok(small) if degree < base.coefficient.bits() => base.coefficient.big().nth_root(small).into(),
        _ => Coefficient::ONE,
    };
    let count = Number::new(fraction.is_negative, (&*fraction.coefficient.big() / common).into(), 0);
    let is_exact = root.power(degree as u64)? == base.coefficient;
    Ok(is_exact.then(|| (Number::new(false, root, base.exponent / degree), count)))
}

/// By squaring, to so many digits and within two units of the last.
fn estimate_power(base: &Number, count: u32, is_reciprocal: bool, digits: i64) -> PyResult<Number> {
    let working = digits + i64::from(count.ilog10()) + 4;
    let factor = if is_reciprocal {
        Calculator { precision: working, ..Calculator::WIDEST }.divide(&1.into(), base)?
    } else {
        base.shortened(working, Rounding::Down)?
    };
    let mut power = factor.clone();
    for bit in (0..count.ilog2()).rev() {
        interrupt::poll()?;
        power = exact_product(&power, &power);
        if count >> bit & 1 == 1 {
            power = exact_product(&power, &factor);
        }
        power = power.shortened(working, Rounding::Down)?;
    }
    Ok(power.rescaled(power.adjusted() + 1 - digits, Rounding::Down)?.0)
}

impl Calculator {
    pub fn power(&mut self, base: &Number, exponent: &Number) -> PyResult<Number> {
        return_nan!(self, base, exponent);
        if exponent.is_zero() {
            return Ok(if base.is_zero() { self.invalid() } else { 1.into() });
        }
        let is_whole = exponent.is_integer();
        if base.is_negative && !base.is_zero() && !is_whole {
            return Ok(self.invalid());
        }
        let is_negative = base.is_negative && exponent.is_odd_integer();
        let against_one = base.with_sign(false).compare(&1.into())?;
        let shrinks = against_one.is_lt() != exponent.is_negative;
        if against_one.is_eq() && !is_whole {
            return self.fit_as_inexact(1.into());
        } else if base.coefficient.is_zero() || exponent.is_infinite() {
            return Ok(if shrinks { Number::zero(is_negative, 0) } else { Number::infinity(is_negative) });
        } else if least_orders(base, exponent) > (if shrinks { -self.etiny() } else { self.emax } + 2) as f64 {
            return self.out_of_range(is_negative, shrinks);
        }
        let stripped = base.stripped().with_sign(false);
        if is_whole {
            if let Some(power) = self.short_power(&stripped, exponent)? {
                // The zeros that repeated multiplication would leave, as far as they can show.
                let count = if exponent.is_negative { 0 } else { saturated(exponent)? };
                let zeros = scaled_exponent(stripped.exponent - base.exponent, count).min(self.precision);
                return self.fit(Number::new(is_negative, power.coefficient.shifted(zeros)?, power.exponent - zeros));
            } else if let Ok(count) = u32::try_from(saturated(exponent)?)
                && scaled_exponent(base.adjusted().abs() + 1, count.into()) < FAR_EXPONENT / 8
            {
                let estimate = |digits| estimate_power(&stripped, count, exponent.is_negative, digits);
                return self.round_estimates(|digits| Ok(Number { is_negative, ..estimate(digits)? }));
            }
        } else if let Some((root, count)) = exact_root(&stripped, &exponent.stripped())?
            && let Some(power) = self.short_power(&root, &count)?
        {
            return self.fit_as_inexact(power);
        }
        let order = order_of_logarithm(&stripped)? + exponent.adjusted();
        self.exponential(is_negative, (shrinks, order), |bits| {
            let extra = fixed_point::bits_for(exponent.adjusted() + 1)?;
            Ok(fixed_point::scale(&fixed_point::ln(&stripped, bits + extra)?, exponent)? >> extra)
        })
    }

    /// The exact power of a stripped, positive base. `None` only if it has too many digits for rounding to see its end.
    fn short_power(&self, base: &Number, integer: &Number) -> PyResult<Option<Number>> {
        /// Up to here an exact power is cheaper than an estimate.
        const SPARE_DIGITS: i64 = 300;
        let base = if integer.is_negative { exact_reciprocal(base)? } else { Some(base.clone()) };
        let (Some(base), count) = (base, saturated(integer)?) else { return Ok(None) };
        let coefficient = if base.coefficient == Coefficient::ONE {
            Coefficient::ONE
        } else if base.coefficient.log10() * count as f64 <= (self.precision + SPARE_DIGITS) as f64 {
            base.coefficient.power(count)?
        } else {
            return Ok(None);
        };
        Ok(Some(Number::new(false, coefficient, scaled_exponent(base.exponent, count))))
    }

    /// The specification counts a power as inexact whenever the exponent is no integer.
    fn fit_as_inexact(&mut self, power: Number) -> PyResult<Number> {
        let exponent = power.exponent.min(power.adjusted() + 1 - self.precision);
        let result = self.fit(power.rescaled(exponent, self.rounding)?.0)?;
        self.status |= INEXACT | ROUNDED | if self.status & SUBNORMAL == 0 { 0 } else { UNDERFLOW };
        Ok(result)
    }

    pub fn modular_power(&mut self, base: &Number, exponent: &Number, modulus: &Number) -> PyResult<Number> {
        return_nan!(self, base, exponent, modulus);
        let is_defined = [base, exponent, modulus].iter().all(|operand| operand.is_integer())
            && !modulus.is_zero()
            && modulus.adjusted() < self.precision
            && if exponent.is_zero() { !base.is_zero() } else { !exponent.is_negative };
        if !is_defined {
            return Ok(self.invalid());
        }
        let is_negative = base.is_negative && exponent.is_odd_integer();
        let modulus = modulus.rescaled(0, Rounding::Down)?.0.coefficient.big().into_owned();
        let (base, exponent) = (base.stripped(), exponent.stripped());
        let scale = BigUint::from(10_u8).modpow(&base.exponent.unsigned_abs().into(), &modulus);
        let mut power = (scale * &*base.coefficient.big()).modpow(&exponent.coefficient.big(), &modulus);
        let mut zeros = exponent.exponent;
        while zeros > 0 && power.bits() > 1 {
            interrupt::poll()?;
            let step = zeros.min(1000);
            power = power.modpow(&Coefficient::ONE.shifted(step)?.big(), &modulus);
            zeros -= step;
        }
        Ok(Number::new(is_negative, power.into(), 0))
    }
}
