//! Number theory and counting.

pub(super) use functions::MEMBERS;
use num_integer::Integer;
use ophid_runtime::exec::interrupt;
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::{BigInt, IntRef, arithmetic};

/// Euclid's algorithm, down to machine words. A run of its steps on long numbers is worked out on their leading bits
/// and applied at once, as Lehmer showed.
fn common_divisor(left: IntRef, right: IntRef) -> PyResult {
    if let (Some(left), Some(right)) = (left.to_i64(), right.to_i64()) {
        return Ok(left.unsigned_abs().gcd(&right.unsigned_abs()).into());
    }
    let [left, right] = [left, right].map(|int| BigInt::from(int.to_big().magnitude().clone()));
    let (mut larger, mut smaller) = if left > right { (left, right) } else { (right, left) };
    while smaller != BigInt::ZERO {
        interrupt::poll()?;
        if let (Ok(larger), Ok(smaller)) = (u128::try_from(&larger), u128::try_from(&smaller)) {
            return Ok(larger.gcd(&smaller).into());
        }
        let leading = |int: &BigInt| i64::try_from(int >> (larger.bits() - 62)).unwrap_or_default();
        (larger, smaller) = match certain_steps(leading(&larger), leading(&smaller)) {
            [_, 0, _, _] => (smaller.clone(), larger % smaller),
            [a, b, c, d] => (&larger * a + &smaller * b, larger * c + smaller * d),
        };
    }
    Ok(larger.into())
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
        integers.iter().try_fold(Value::from(0), include)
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
            IntRef::Big(n) => n.sqrt().into(),
        })
    }

    /// The product of the integers from 1 to `n`.
    #[def("factorial(n, /)")]
    fn factorial(n: &Value) -> PyResult {
        let n = ops::index(n)?;
        if IntRef::known(&n).is_negative() {
            fail!(ValueError, "factorial() not defined for negative values");
        }
        match count_of(IntRef::known(&n), "factorial() argument should")? {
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
