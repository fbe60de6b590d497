//! The operators on integers of any size.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Pow, Signed};

use super::{Int, IntRef, Stored, Wide, real};
use crate::prelude::*;
use crate::types::float;

#[cold]
pub fn division_by_zero() -> Raised {
    error!(ZeroDivisionError, "division by zero")
}

/// The result, if it is one of the operands, which spares a large integer a copy.
#[inline]
pub fn trivially<'a>(op: BinaryOp, left: &'a Value, right: &'a Value) -> Option<&'a Value> {
    let (large, small) = if left.exact::<Int>().is_some() { (left, right) } else { (right, left) };
    match (op, large.exact::<Int>().and(small.as_small_int())?) {
        (BinaryOp::Add, 0) | (BinaryOp::Mul, 1) => Some(large),
        (BinaryOp::Mul, 0) => Some(small),
        _ => None,
    }
}

/// The result for two exact integers, if all three are below 2¹²⁸ and not negative, as in hashes and checksums.
#[inline(always)]
pub(crate) fn on_naturals(op: BinaryOp, left: &Value, right: &Value) -> Option<u128> {
    let (left, right) = (natural(left)?, natural(right)?);
    match op {
        BinaryOp::Add => left.checked_add(right),
        BinaryOp::Sub => left.checked_sub(right),
        BinaryOp::Mul => Some(u128::from(u64::try_from(left).ok()?) * u128::from(u64::try_from(right).ok()?)),
        BinaryOp::FloorDiv => left.checked_div(right),
        BinaryOp::Mod => left.checked_rem(right),
        BinaryOp::LShift if right < left.leading_zeros().into() => Some(left << right),
        BinaryOp::RShift if right < 128 => Some(left >> right),
        BinaryOp::And => Some(left & right),
        BinaryOp::Or => Some(left | right),
        BinaryOp::Xor => Some(left ^ right),
        _ => None,
    }
}

#[inline(always)]
fn natural(value: &Value) -> Option<u128> {
    let Some(int) = value.exact::<Int>() else { return value.as_small_int()?.try_into().ok() };
    match &int.0 {
        Stored::Word(int) => (*int).try_into().ok(),
        Stored::Wide(int) => (!int.is_negative()).then(|| int.magnitude()),
        Stored::Big(_) => None,
    }
}

#[inline(always)]
pub(crate) fn natural_value(int: u128) -> Value {
    let small = i64::try_from(int).ok().and_then(Value::small_int);
    small.unwrap_or_else(|| Obj::new_inline(Int(Stored::of_natural(int))).into())
}

impl Stored {
    #[inline(always)]
    fn of_natural(int: u128) -> Stored {
        int.try_into().map_or_else(|_| Stored::Wide(Wide::new(false, int)), Stored::Word)
    }
}

/// Works in the digits of a large `left` that nothing else holds, which spares a copy. Tells whether it did.
#[inline]
pub(crate) fn update_in_place(op: BinaryOp, left: &mut Value, right: &Value) -> bool {
    #[inline(never)]
    fn update(op: BinaryOp, left: &mut Value, right: IntRef) -> bool {
        let Some(Int(Stored::Big(int))) = left.unique_payload() else { return false };
        match (op, right) {
            (BinaryOp::Add, _) => *int += &*right.to_big(),
            (BinaryOp::Sub, _) => *int -= &*right.to_big(),
            (BinaryOp::Mul, IntRef::Word(factor)) => *int *= factor,
            _ => return false,
        }
        if int.bits() <= 128 {
            *left = std::mem::take(int).into();
        }
        true
    }
    if let Some(result) = on_naturals(op, left, right) {
        match left.unique_payload::<Int>() {
            Some(int) if result >= Value::SMALL_INTS.end as u128 => int.0 = Stored::of_natural(result),
            _ => *left = natural_value(result),
        }
        return true;
    }
    left.exact::<Int>().is_some()
        && !left.is(right)
        && IntRef::exact(right).is_some_and(|right| update(op, left, right))
}

/// `NotImplemented` for `@`.
pub fn binary(op: BinaryOp, left: IntRef, right: IntRef) -> PyResult {
    if let (Some(left), Some(right)) = (left.to_wide(), right.to_wide())
        && let Some(result) = left.binary(op, right)
    {
        return Ok(result.into());
    }
    match op {
        BinaryOp::TrueDiv | BinaryOp::FloorDiv | BinaryOp::Mod if right.is_zero() => Err(division_by_zero()),
        BinaryOp::TrueDiv => real::divide(left, right).map(Value::from),
        BinaryOp::Pow => power(left, right),
        BinaryOp::LShift | BinaryOp::RShift => shift(op, left, right),
        _ => binary_big(op, &left.to_big(), &right.to_big()),
    }
}

/// `num-bigint` keeps a single word inline, and takes its scalar routines for an operand of that size.
#[inline(never)]
fn binary_big(op: BinaryOp, left: &BigInt, right: &BigInt) -> PyResult {
    Ok(Value::from(match op {
        BinaryOp::Add => left + right,
        BinaryOp::Sub => left - right,
        BinaryOp::Mul => {
            check_size(u128::from(left.bits()) + u128::from(right.bits()))?;
            left * right
        }
        BinaryOp::FloorDiv if let Some(quotient) = short_quotient(left, right) => return Ok(quotient.into()),
        BinaryOp::FloorDiv => left.div_floor(right),
        BinaryOp::Mod => left.mod_floor(right),
        BinaryOp::And => left & right,
        BinaryOp::Or => left | right,
        BinaryOp::Xor => left ^ right,
        _ => return Ok(Value::NOT_IMPLEMENTED),
    }))
}

/// The quotient of two positive integers of about the same length, if their leading bits settle it.
fn short_quotient(left: &BigInt, right: &BigInt) -> Option<u64> {
    // Two words of the dividend, the first of them only partly used, and the words beside them in the divisor.
    let length = left.iter_u64_digits().len();
    let word = |int: &BigInt, index: usize| u128::from(int.iter_u64_digits().nth(index).unwrap_or(0));
    let leading = |int: &BigInt| Some(word(int, length - 1) << 64 | word(int, length.checked_sub(2)?));
    if left.sign() != num_bigint::Sign::Plus
        || right.sign() != num_bigint::Sign::Plus
        || right.iter_u64_digits().len() > length
    {
        return None;
    }
    let (top, bottom) = (leading(left)?, leading(right)?);
    let (least, most) = (top / bottom.checked_add(1)?, top.checked_add(1)?.checked_div(bottom)?);
    u64::try_from(least).ok().filter(|_| least == most)
}

/// Refuses a result of this many bits if it cannot be allocated.
pub fn check_size(bits: u128) -> PyResult<()> {
    if bits > i64::MAX as u128 {
        fail!(OverflowError, "too many digits in integer");
    }
    crate::memory::ensure_room((bits / 8) as usize)
}

fn shift(op: BinaryOp, int: IntRef, count: IntRef) -> PyResult {
    if count.is_negative() {
        fail!(ValueError, "negative shift count");
    }
    let count = count.to_u64().unwrap_or(u64::MAX);
    if int.is_zero() || op == BinaryOp::RShift && count >= int.bit_length() {
        return Ok(Value::from(-i64::from(int.is_negative())));
    } else if op == BinaryOp::RShift {
        return Ok((&*int.to_big() >> count).into());
    }
    check_size(u128::from(int.bit_length()) + u128::from(count))?;
    Ok((&*int.to_big() << count).into())
}

fn power(base: IntRef, exponent: IntRef) -> PyResult {
    if exponent.is_negative() {
        return float::arithmetic::binary(BinaryOp::Pow, base.to_f64()?, exponent.to_f64()?);
    }
    if let IntRef::Word(unit @ -1..=1) = base
        && !exponent.is_zero()
    {
        return Ok(Value::from(if exponent.to_big().is_even() { unit.abs() } else { unit }));
    }
    let exponent = exponent.to_u64().unwrap_or(u64::MAX);
    let bits = u128::from(base.bit_length()) * u128::from(exponent);
    check_size(bits.min(i64::MAX as u128))?;
    let base = base.to_big();
    // The factors of two cost only a shift.
    let twos = base.trailing_zeros().unwrap_or_default();
    Ok((Pow::pow(&*base >> twos, exponent) << (twos * exponent)).into())
}

/// `pow(base, exponent, modulus)`
pub fn modular_power(base: IntRef, exponent: IntRef, modulus: IntRef) -> PyResult {
    if modulus.is_zero() {
        fail!(ValueError, "pow() 3rd argument cannot be 0");
    }
    let not_invertible = || error!(ValueError, "base is not invertible for the given modulus");
    if let (Some(base), Some(exponent), Some(modulus)) = (base.to_i128(), exponent.to_i128(), modulus.to_u64()) {
        let base = base.rem_euclid(modulus.into()) as u64;
        let base = if exponent < 0 { word_inverse(base, modulus).ok_or_else(not_invertible)? } else { base };
        return Ok(word_power(base, exponent.unsigned_abs(), modulus).into());
    }
    let (exponent, modulus) = (exponent.to_big(), modulus.to_big());
    let size = modulus.abs();
    let mut base = base.to_big().mod_floor(&size);
    if exponent.is_negative() {
        base = base.modinv(&size).ok_or_else(not_invertible)?;
    }
    Ok(base.modpow(&exponent.abs(), &size).mod_floor(&modulus).into())
}

fn word_power(mut square: u64, mut exponent: u128, modulus: u64) -> u64 {
    let multiply = |left: u64, right: u64| match left.checked_mul(right) {
        Some(product) => product % modulus,
        None => (u128::from(left) * u128::from(right) % u128::from(modulus)) as u64,
    };
    let mut result = 1 % modulus;
    while exponent != 0 {
        if exponent & 1 == 1 {
            result = multiply(result, square);
        }
        (square, exponent) = (multiply(square, square), exponent >> 1);
    }
    result
}

/// By Euclid's algorithm, which keeps each remainder as a multiple of the base.
fn word_inverse(base: u64, modulus: u64) -> Option<u64> {
    let ([mut larger, mut smaller], [mut factor, mut next]) = ([modulus, base], [0_i128, 1]);
    while let Some(quotient) = larger.checked_div(smaller) {
        (larger, smaller) = (smaller, larger - quotient * smaller);
        (factor, next) = (next, factor - i128::from(quotient) * next);
    }
    (larger == 1).then(|| factor.rem_euclid(modulus.into()) as u64)
}

pub fn div_mod(left: IntRef, right: IntRef) -> PyResult<(Value, Value)> {
    if right.is_zero() {
        return Err(division_by_zero());
    }
    if let Some((quotient, remainder)) = left.to_wide().zip(right.to_wide()).and_then(|(a, b)| a.div_mod(b)) {
        return Ok((quotient.into(), remainder.into()));
    }
    let (quotient, remainder) = left.to_big().div_mod_floor(&right.to_big());
    Ok((quotient.into(), remainder.into()))
}

pub fn negate(int: IntRef) -> Value {
    int.to_wide().map(Wide::negated).map_or_else(|| (-&*int.to_big()).into(), Value::from)
}

pub fn invert(int: IntRef) -> PyResult {
    binary(BinaryOp::Sub, IntRef::Word(-1), int)
}

/// To the nearest multiple of ten to the power of `places`; half goes to the even one.
pub(crate) fn round_to_tens(int: &BigInt, places: u64) -> BigInt {
    if places > int.bits() {
        return BigInt::ZERO;
    }
    let unit = Pow::pow(BigInt::from(10), places);
    let (quotient, remainder) = int.div_mod_floor(&unit);
    let twice = remainder << 1;
    let goes_up = twice > unit || twice == unit && quotient.is_odd();
    (quotient + u32::from(goes_up)) * unit
}
