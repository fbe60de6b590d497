//! Exact arithmetic on lengths of time in microseconds. Rounding goes to the nearest, and a tie to the even.

use ophid_runtime::prelude::*;
use ophid_runtime::types::float;
use ophid_runtime::types::int::{self, BigInt, IntRef, arithmetic};

use crate::clock::{DAY_MICROS, MICROS};
use crate::delta::{Delta, too_long};

const UNITS: [(&str, i64); 7] = [
    ("microseconds", 1),
    ("milliseconds", 1000),
    ("seconds", MICROS),
    ("minutes", 60 * MICROS),
    ("hours", 3600 * MICROS),
    ("days", DAY_MICROS),
    ("weeks", 7 * DAY_MICROS),
];

fn of_integer(micros: &Value) -> PyResult<Delta> {
    Delta::of_wide(IntRef::known(micros).to_i128().ok_or_else(too_long)?)
}

/// The sum of an amount of each unit, from the smallest.
#[inline]
pub fn sum(amounts: [Option<&Value>; 7]) -> PyResult<Delta> {
    // Huge amounts may cancel each other.
    let (mut micros, mut huge, mut fraction) = (0_i128, None::<BigInt>, 0.0);
    for (amount, (name, unit)) in amounts.into_iter().zip(UNITS) {
        let Some(amount) = amount else { continue };
        let truncated;
        let whole = if let Some(whole) = IntRef::of(amount) {
            whole
        } else if let Some(float) = float::of(amount) {
            truncated = int::from_f64(float)?;
            let part = float.fract() * unit as f64;
            micros += i128::from(part as i64);
            fraction += part.fract();
            IntRef::known(&truncated)
        } else {
            fail!(TypeError, "unsupported type for timedelta {name} component: {}", amount.type_name())
        };
        match whole.to_i64() {
            Some(whole) => micros += i128::from(whole) * i128::from(unit),
            None => *huge.get_or_insert_default() += &*whole.to_big() * unit,
        }
    }
    if let Some(huge) = huge {
        micros = i128::try_from(huge + micros).ok().filter(|it| it.unsigned_abs() < 1 << 126).ok_or_else(too_long)?;
    }
    if fraction != 0.0 {
        let (nearest, odd) = (fraction.round(), (micros & 1) as i64 as f64);
        let is_tie = (nearest - fraction).abs() == 0.5;
        micros += i128::from(if is_tie { (fraction + odd).round_ties_even() - odd } else { nearest } as i64);
    }
    Delta::of_wide(micros)
}

/// Rounds down. Neither operand is `i128::MIN`.
pub fn div_mod(left: i128, right: i128) -> PyResult<(i128, i128)> {
    if right == 0 {
        return Err(arithmetic::division_by_zero());
    }
    let quotient = left / right;
    let remainder = left - quotient * right;
    let is_above = remainder != 0 && (remainder < 0) != (right < 0);
    Ok(if is_above { (quotient - 1, remainder + right) } else { (quotient, remainder) })
}

/// The nearest float.
pub fn ratio(left: i128, right: i128) -> PyResult {
    const EXACT: u128 = 1 << f64::MANTISSA_DIGITS;
    if right != 0 && left.unsigned_abs() <= EXACT && right.unsigned_abs() <= EXACT {
        return Ok((left as i64 as f64 / right as i64 as f64).into());
    }
    ops::binary(BinaryOp::TrueDiv, &left.into(), &right.into())
}

/// An operation on two lengths.
#[inline]
pub fn combine(left: i128, right: i128, op: BinaryOp) -> PyResult {
    Ok(match op {
        BinaryOp::Add => Delta::of_wide(left + right)?.into(),
        BinaryOp::Sub => Delta::of_wide(left - right)?.into(),
        BinaryOp::TrueDiv => ratio(left, right)?,
        BinaryOp::FloorDiv => div_mod(left, right)?.0.into(),
        BinaryOp::Mod => Delta::of_wide(div_mod(left, right)?.1)?.into(),
        _ => Value::NOT_IMPLEMENTED,
    })
}

/// An operation on a length and what may be a number.
pub fn scale(micros: i128, number: &Value, op: BinaryOp) -> PyResult {
    let one = Value::from(1);
    let scaled = match (op, IntRef::of(number)) {
        (BinaryOp::Mul, Some(factor)) => times_fraction(micros, factor, IntRef::known(&one))?,
        (BinaryOp::TrueDiv, Some(divisor)) => times_fraction(micros, IntRef::known(&one), divisor)?,
        (BinaryOp::FloorDiv, Some(divisor)) => {
            of_integer(&arithmetic::binary(op, IntRef::known(&micros.into()), divisor)?)?
        }
        (BinaryOp::Mul | BinaryOp::TrueDiv, None) if float::of(number).is_some() => {
            let pair = ops::call_method(number, name!("as_integer_ratio"), [])?;
            let Some(pair) = pair.downcast::<Tuple>() else {
                let actual = pair.type_name();
                fail!(TypeError, "unexpected return type from as_integer_ratio(): expected tuple, not '{actual}'")
            };
            let [above, below] = pair.as_slice() else { fail!(ValueError, "as_integer_ratio() must return a 2-tuple") };
            let (above, below) = if op == BinaryOp::Mul { (above, below) } else { (below, above) };
            times_fraction(micros, IntRef::known(&ops::index(above)?), IntRef::known(&ops::index(below)?))?
        }
        _ => return Ok(Value::NOT_IMPLEMENTED),
    };
    Ok(scaled.into())
}

fn times_fraction(micros: i128, above: IntRef, below: IntRef) -> PyResult<Delta> {
    let product = above.to_i64().and_then(|above| micros.checked_mul(above.into())).filter(|it| *it != i128::MIN);
    if let (Some(product), Some(below)) = (product, below.to_i64()) {
        let (quotient, remainder) = div_mod(product, below.into())?;
        let excess = (2 * remainder.abs()).cmp(&i128::from(below).abs());
        return Delta::of_wide(quotient + i128::from(excess.is_gt() || excess.is_eq() && quotient & 1 == 1));
    }
    let product = Value::from(&*above.to_big() * micros);
    let (quotient, remainder) = arithmetic::div_mod(IntRef::known(&product), below)?;
    let excess = (IntRef::known(&remainder).to_big().magnitude() * 2_u8).cmp(below.to_big().magnitude());
    let quotient = IntRef::known(&quotient).to_i128().ok_or_else(too_long)?;
    Delta::of_wide(quotient.saturating_add((excess.is_gt() || excess.is_eq() && quotient & 1 == 1).into()))
}
