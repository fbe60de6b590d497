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
    if let (Some(base), Some(mut exponent), Some(modulus)) = (base.to_u64(), exponent.to_u64(), modulus.to_u64()) {
        let multiply = |left: u64, right: u64| (u128::from(left) * u128::from(right) % u128::from(modulus)) as u64;
        let (mut result, mut square) = (1 % modulus, base);
        while exponent != 0 {
            if exponent & 1 == 1 {
                result = multiply(result, square);
            }
            (square, exponent) = (multiply(square, square), exponent >> 1);
        }
        return Ok(result.into());
    }
    let (exponent, modulus) = (exponent.to_big(), modulus.to_big());
    let size = modulus.abs();
    let mut base = base.to_big().mod_floor(&size);
    if exponent.is_negative() {
        base = base.modinv(&size).ok_or_else(|| error!(ValueError, "base is not invertible for the given modulus"))?;
    }
    Ok(base.modpow(&exponent.abs(), &size).mod_floor(&modulus).into())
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

pub(super) fn invert(int: IntRef) -> PyResult {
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
