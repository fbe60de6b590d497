//! Number theory and counting.

use std::ffi::c_long;

pub(super) use functions::MEMBERS;
use num_integer::Integer;
use ophid_runtime::exec::interrupt;
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::{BigInt, IntRef, arithmetic};

/// Euclid's algorithm, down to machine words. A run of its steps on long numbers is worked out on their leading bits
/// and applied at once, as Lehmer showed.
fn common_divisor(left: IntRef, right: IntRef) -> PyResult {
    match [left, right].map(|int| int.to_i64().map(i64::unsigned_abs).ok_or(int)) {
        [Ok(left), Ok(right)] => return Ok(word_divisor(left, right).into()),
        [Ok(word @ 1..), Err(long)] | [Err(long), Ok(word @ 1..)] => {
            let rest = (long.to_big().magnitude() % word).iter_u64_digits().next();
            return Ok(word_divisor(word, rest.unwrap_or(0)).into());
        }
        _ => {}
    }
    let [left, right] = [left, right].map(|int| BigInt::from(int.to_big().magnitude().clone()));
    let (mut larger, mut smaller) = if left > right { (left, right) } else { (right, left) };
    while smaller != BigInt::ZERO {
        interrupt::poll()?;
        if let (Ok(larger), Ok(smaller)) = (u128::try_from(&larger), u128::try_from(&smaller)) {
            return Ok(larger.gcd(&smaller).into());
        } else if larger.bits() < smaller.bits() + 64 {
            let [mut first, mut second] = [&larger, &smaller].map(|int| int.iter_u64_digits().collect::<Vec<_>>());
            while first.len() > 2 && take_certain_steps(&mut first, &mut second) {
                interrupt::poll()?;
            }
            [larger, smaller] = [first, second].map(|words| {
                let bytes: Vec<_> = words.into_iter().flat_map(u64::to_le_bytes).chain([0]).collect();
                BigInt::from_signed_bytes_le(&bytes)
            });
        }
        if smaller != BigInt::ZERO {
            larger %= &smaller;
            std::mem::swap(&mut larger, &mut smaller);
        }
    }
    Ok(larger.into())
}

/// One division first, since the binary method takes a step for each bit by which the two differ in length.
fn word_divisor(left: u64, right: u64) -> u64 {
    let (smaller, larger) = (left.min(right), left.max(right));
    larger.checked_rem(smaller).map_or(larger, |rest| rest.gcd(&smaller))
}

/// On the words of two numbers, the lowest first. Tells whether there were any.
fn take_certain_steps(larger: &mut Vec<u64>, smaller: &mut Vec<u64>) -> bool {
    let length = larger.len();
    smaller.resize(length, 0);
    let shift = 66 - larger[length - 1].leading_zeros();
    let leading =
        |words: &[u64]| ((u128::from(words[length - 1]) << 64 | u128::from(words[length - 2])) >> shift) as i64;
    let [a, b, c, d] = certain_steps(leading(larger), leading(smaller)).map(i128::from);
    if b == 0 {
        return false;
    }
    let (mut first, mut second) = (0, 0);
    for (x, y) in larger.iter_mut().zip(smaller) {
        // The factors of each sum have opposite signs, so it cannot overflow.
        first = (first >> 64) + a * i128::from(*x) + b * i128::from(*y);
        second = (second >> 64) + c * i128::from(*x) + d * i128::from(*y);
        (*x, *y) = (first as u64, second as u64);
    }
    while larger.pop_if(|word| *word == 0).is_some() {}
    true
}

/// The root of the upper half of the bits is one step of Newton's method away, so the cost is that of one division.
fn square_root(int: &BigInt) -> BigInt {
    if let Ok(wide) = u128::try_from(int) {
        return wide.isqrt().into();
    }
    let quarter = (int.bits() - 1) / 4;
    let upper = square_root(&(int >> (2 * quarter)));
    let root = (&upper << (quarter - 1)) + (int >> (quarter + 1)) / upper;
    if &root * &root > *int { root - 1 } else { root }
}

/// The matrix of those steps whose quotients do not depend on the bits that follow `x` and `y`.
fn certain_steps(mut x: i64, mut y: i64) -> [i64; 4] {
    let [mut a, mut b, mut c, mut d] = [1, 0, 0, 1];
    while let Some(quotient) = (x + a).checked_div(y + c)
        && (x + b).checked_div(y + d) == Some(quotient)
    {
        (a, b, c, d) = (c, d, a - quotient * c, b - quotient * d);
        (x, y) = (y, x - quotient * y);
    }
    [a, b, c, d]
}

/// The product of `count` integers from `top` downwards. Halving keeps the factors of each product of a similar size.
fn falling(top: &Value, count: u64) -> PyResult {
    if count < 2 {
        return Ok(if count == 0 { Value::from(1) } else { top.clone() });
    }
    interrupt::poll()?;
    let middle = ops::binary(BinaryOp::Sub, top, &(count / 2).into())?;
    ops::binary(BinaryOp::Mul, &falling(top, count / 2)?, &falling(&middle, count - count / 2)?)
}

/// [`falling`], unless the result could not be stored.
fn arrangements(top: &Value, count: u64) -> PyResult {
    let bits = u128::from(IntRef::known(top).bit_length().saturating_sub(2)) * u128::from(count);
    arithmetic::check_size(bits.min(i64::MAX as u128))?;
    falling(top, count)
}

/// `None` if `k` exceeds `n`.
fn selection(n: &Value, k: &Value) -> PyResult<Option<(Value, Value)>> {
    let (n, k) = (ops::index(n)?, ops::index(k)?);
    for (name, int) in [("n", &n), ("k", &k)] {
        if IntRef::known(int).is_negative() {
            fail!(ValueError, "{name} must be a non-negative integer");
        }
    }
    Ok((IntRef::known(&k) <= IntRef::known(&n)).then_some((n, k)))
}

fn count_of(int: IntRef, name: &str) -> PyResult<u64> {
    int.to_i64().map(i64::unsigned_abs).ok_or_else(|| error!(OverflowError, "{name} not exceed {}", i64::MAX))
}

#[builtins("math")]
mod functions {
    use super::*;

    /// The greatest common divisor.
    #[def("gcd(*integers)")]
    fn gcd(integers: &[Value]) -> PyResult {
        let include = |so_far: Value, next| common_divisor(IntRef::known(&so_far), IntRef::known(&ops::index(next)?));
        match integers {
            [first, rest @ ..] if !rest.is_empty() => rest.iter().try_fold(ops::index(first)?, include),
            _ => integers.iter().try_fold(Value::from(0), include),
        }
    }

    /// The least common multiple.
    #[def("lcm(*integers)")]
    fn lcm(integers: &[Value]) -> PyResult {
        let multiple = integers.iter().try_fold(Value::from(1), |so_far, next| {
            let next = ops::index(next)?;
            if IntRef::known(&next).is_zero() {
                return Ok(next);
            }
            let common = common_divisor(IntRef::known(&so_far), IntRef::known(&next))?;
            ops::binary(BinaryOp::Mul, &so_far, &ops::binary(BinaryOp::FloorDiv, &next, &common)?)
        })?;
        Ok(if IntRef::known(&multiple).is_negative() { arithmetic::negate(IntRef::known(&multiple)) } else { multiple })
    }

    /// The whole part of the square root.
    #[def("isqrt(n, /)")]
    fn isqrt(n: &Value) -> PyResult {
        Ok(match IntRef::known(&ops::index(n)?) {
            n if n.is_negative() => fail!(ValueError, "isqrt() argument must be nonnegative"),
            IntRef::Word(n) => n.isqrt().into(),
            IntRef::Wide(n) => n.magnitude().isqrt().into(),
            IntRef::Big(n) => square_root(n).into(),
        })
    }

    /// The product of the integers from 1 to `n`.
    #[def("factorial(n, /)")]
    fn factorial(n: &Value) -> PyResult {
        let n = ops::index(n)?;
        if IntRef::known(&n).is_negative() {
            fail!(ValueError, "factorial() not defined for negative values");
        }
        let count = IntRef::known(&n).to_i64().and_then(|count| c_long::try_from(count).ok());
        let too_large = || error!(OverflowError, "factorial() argument should not exceed {}", c_long::MAX);
        match count.ok_or_else(too_large)? as u64 {
            small @ ..=20 => Ok((2..=small).product::<u64>().into()),
            count => arrangements(&n, count),
        }
    }

    /// The number of ways to pick `k` of `n` things in order.
    #[def("perm(n, k=None, /)")]
    fn perm(n: &Value, k: Option<&Value>) -> PyResult {
        let Some(k) = k else { return factorial(n) };
        let Some((n, k)) = selection(n, k)? else { return Ok(0.into()) };
        arrangements(&n, count_of(IntRef::known(&k), "k must")?)
    }

    /// The number of ways to pick `k` of `n` things in any order.
    #[def("comb(n, k, /)")]
    fn comb(n: &Value, k: &Value) -> PyResult {
        let Some((n, k)) = selection(n, k)? else { return Ok(0.into()) };
        let others = ops::binary(BinaryOp::Sub, &n, &k)?;
        let count = count_of(IntRef::known(&k).min(IntRef::known(&others)), "min(n - k, k) must")?;
        ops::binary(BinaryOp::FloorDiv, &arrangements(&n, count)?, &falling(&count.into(), count)?)
    }
}
