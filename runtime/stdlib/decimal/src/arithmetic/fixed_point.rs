//! Exponentials and logarithms of integers that stand for multiples of 2^-`bits`. Each is right to a few units.

use std::cell::RefCell;

use num_bigint::{BigInt, Sign};
use num_traits::{Signed, ToPrimitive, Zero};
use ophid_runtime::PyResult;
use ophid_runtime::exec::interrupt;
use ophid_runtime::memory::Locked;

use super::{Coefficient, Number};

/// Covers the errors of all the terms of a series.
const GUARD: u64 = 32;
/// Covers a multiplication by any exponent.
pub const EXPONENT_BITS: u64 = 64;

/// Enough to make an error of a few units vanish beside the last of so many decimal places.
pub fn bits_for(places: i64) -> PyResult<u64> {
    Coefficient::check_length(places)?;
    Ok(places.max(0) as u64 * 10 / 3 + 16)
}

fn one(bits: u64) -> BigInt {
    BigInt::from(1) << bits
}

/// `factor` times a finite number.
pub fn scale(factor: &BigInt, number: &Number) -> PyResult<BigInt> {
    let product = Coefficient::from(factor.magnitude() * &*number.coefficient.big());
    let magnitude =
        if number.exponent < 0 { product.split(-number.exponent).0 } else { product.shifted(number.exponent)? };
    let sign = if factor.is_negative() == number.is_negative { Sign::Plus } else { Sign::Minus };
    Ok(BigInt::from_biguint(sign, magnitude.big().into_owned()))
}

pub fn from_number(number: &Number, bits: u64) -> PyResult<BigInt> {
    scale(&one(bits), number)
}

pub fn to_number(fixed: &BigInt, bits: u64, places: i64) -> PyResult<Number> {
    let scaled = Coefficient::from(fixed.magnitude().clone()).shifted(places)?;
    Ok(Number::new(fixed.is_negative(), (&*scaled.big() >> bits).into(), -places))
}

/// For an argument within ±3: Taylor's series of a small fraction of it, squared back up.
pub fn exp(argument: &BigInt, bits: u64) -> PyResult<BigInt> {
    let halvings = bits.isqrt() / 2 + 2;
    let working = bits + halvings + GUARD;
    let small = argument << GUARD;
    let (mut sum, mut term, mut index) = (one(working), small.clone(), 1_u64);
    while !term.is_zero() {
        interrupt::poll()?;
        sum += &term;
        index += 1;
        term = ((term * &small) >> working) / index;
    }
    for _ in 0..halvings {
        interrupt::poll()?;
        sum = (&sum * &sum) >> working;
    }
    Ok(sum >> (working - bits))
}

/// For an argument from 1 to 10: a rough logarithm, and the series of 2 artanh for what that leaves.
fn ln_of_mantissa(argument: &BigInt, bits: u64) -> PyResult<BigInt> {
    const FLOAT_BITS: u64 = 50;
    let working = bits + GUARD + FLOAT_BITS;
    let argument = argument << (working - bits);
    let rough = if bits > 1000 {
        let rough_bits = bits / 16;
        ln_of_mantissa(&(&argument >> (working - rough_bits)), rough_bits)? << (working - rough_bits)
    } else {
        let unit = (1_u64 << FLOAT_BITS) as f64;
        let float = (&argument >> (working - FLOAT_BITS)).to_f64().unwrap_or(unit) / unit;
        BigInt::from((float.ln() * unit) as i64) << (working - FLOAT_BITS)
    };
    let reached = exp(&rough, working)?;
    let mut power = ((&argument - &reached) << working) / (argument + reached);
    let square = (&power * &power) >> working;
    let (mut sum, mut index) = (rough, 1_u64);
    while power.bits() > 1 {
        interrupt::poll()?;
        sum += (&power << 1) / index;
        index += 2;
        power = (power * &square) >> working;
    }
    Ok(sum >> (working - bits))
}

pub fn ln_of_ten(bits: u64) -> PyResult<BigInt> {
    static KNOWN: Locked<RefCell<(u64, BigInt)>> = Locked::new(RefCell::new((0, BigInt::ZERO)));
    let (mut known_bits, mut known) = KNOWN.borrow().clone();
    if known_bits < bits {
        (known_bits, known) = (bits, ln_of_mantissa(&(one(bits) * 10), bits)?);
        KNOWN.replace((known_bits, known.clone()));
    }
    Ok(known >> (known_bits - bits))
}

/// Of the magnitude of a finite number other than zero.
pub fn ln(number: &Number, bits: u64) -> PyResult<BigInt> {
    let tens = number.adjusted();
    let mantissa = from_number(&Number::new(false, number.coefficient.clone(), number.exponent - tens), bits)?;
    Ok(ln_of_mantissa(&mantissa, bits)? + ((ln_of_ten(bits + EXPONENT_BITS)? * tens) >> EXPONENT_BITS))
}
