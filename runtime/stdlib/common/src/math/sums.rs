//! Sums, products and norms, in more precision than a float has.

pub(super) use functions::MEMBERS;
use ophid_runtime::exec::interrupt;
use ophid_runtime::prelude::*;
use ophid_runtime::types::float;
use ophid_runtime::types::int::IntRef;

use super::floats::{exponent_above, scale};

/// The rounded sum, and what the rounding lost.
#[inline]
fn exact_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

/// A sum of products, with three times the digits of a float.
#[derive(Clone, Copy, Default)]
struct Accumulator([f64; 3]);

impl Accumulator {
    #[inline]
    fn plus_product(self, a: f64, b: f64) -> Accumulator {
        let (product, [high, middle, low]) = (a * b, self.0);
        let (high, carry) = exact_sum(high, product);
        let (middle, first_loss) = exact_sum(middle, a.mul_add(b, -product));
        let (middle, second_loss) = exact_sum(middle, carry);
        Accumulator([high, middle, low + first_loss + second_loss])
    }

    fn rounded(self) -> f64 {
        let (sum, loss) = exact_sum(self.0[1], self.0[0]);
        self.0[2] + loss + sum
    }
}

/// Shewchuk's exact sum: floats that share no bits, from the smallest up.
#[derive(Default)]
struct Partials(Vec<f64>);

impl Partials {
    fn add(&mut self, mut term: f64) -> PyResult<()> {
        self.0.retain_mut(|partial| {
            let (larger, smaller) = if term.abs() < partial.abs() { (*partial, term) } else { (term, *partial) };
            term = larger + smaller;
            *partial = smaller - (term - larger);
            *partial != 0.0
        });
        if !term.is_finite() {
            fail!(OverflowError, "intermediate overflow in fsum");
        }
        self.0.extend((term != 0.0).then_some(term));
        Ok(())
    }

    fn rounded(mut self) -> f64 {
        let (mut sum, mut loss) = (0.0, 0.0);
        while loss == 0.0
            && let Some(partial) = self.0.pop()
        {
            (sum, loss) = exact_sum(sum, partial);
        }
        // What looks like a tie is none if a smaller partial pulls the same way.
        let is_past_tie = self.0.last().is_some_and(|next| next.signum() == loss.signum());
        let neighbour = sum + 2.0 * loss;
        if is_past_tie && neighbour - sum == 2.0 * loss { neighbour } else { sum }
    }
}

fn norm(coordinates: &[f64]) -> f64 {
    let largest = coordinates.iter().fold(0.0, |largest, x| x.abs().max(largest));
    if largest.is_finite() && coordinates.iter().any(|x| x.is_nan()) {
        return f64::NAN;
    } else if largest == 0.0 || largest.is_infinite() {
        return largest;
    }
    // A power of two keeps the squares in range, and changes no digit.
    let exponent = if (1e-100..1e100).contains(&largest) { 0 } else { exponent_above(largest) };
    let scaled = |x: f64, exponent: i64| if exponent == 0 { x } else { scale(x, exponent) };
    let squares =
        coordinates.iter().map(|x| scaled(*x, -exponent)).fold(Accumulator::default(), |sum, x| sum.plus_product(x, x));
    // One step of Newton's method corrects the last bit.
    let root = squares.rounded().sqrt();
    scaled(root + squares.plus_product(-root, root).rounded() / (2.0 * root), exponent)
}

/// Two floats, or a float and an integer, of exactly those types.
fn float_factors(p: &Value, q: &Value) -> Option<(f64, f64)> {
    let whole = |value: &Value| {
        let int = IntRef::exact(value).or(value.as_bool().map(|truth| IntRef::Word(truth.into())))?;
        Some(int.to_i64().map_or_else(|| int.scaled(0), |int| int as f64))
    };
    match (float::exact(p), float::exact(q)) {
        (None, None) => None,
        (first, second) => first.or_else(|| whole(p)).zip(second.or_else(|| whole(q))),
    }
}

#[builtins("math")]
mod functions {
    use super::*;

    /// The sum of floats, rounded only once.
    #[def("fsum(seq, /)")]
    fn fsum(terms: &Value) -> PyResult<f64> {
        let (mut partials, mut infinities, mut nans) = (Partials::default(), 0.0_f64, 0.0_f64);
        for term in ops::items(terms)? {
            interrupt::poll()?;
            match ops::to_f64(&term?)? {
                term if term.is_finite() => partials.add(term)?,
                term => {
                    *if term.is_nan() { &mut nans } else { &mut infinities } += term;
                    partials.0.clear();
                }
            }
        }
        if infinities.is_nan() {
            fail!(ValueError, "-inf + inf in fsum");
        }
        Ok(if infinities + nans == 0.0 { partials.rounded() } else { infinities + nans })
    }

    /// The product of `start` and all the items.
    #[def("prod(iterable, /, *, start=1)")]
    fn prod(factors: &Value, start: &Value) -> PyResult {
        ops::items(factors)?.try_fold(start.clone(), |product, factor| {
            interrupt::poll()?;
            ops::binary(BinaryOp::Mul, &product, &factor?)
        })
    }

    /// The sum of the products of corresponding items. Floats are added in extended precision.
    #[def("sumprod(p, q, /)")]
    fn sumprod(p: &Value, q: &Value) -> PyResult {
        let (mut p, mut q, mut total) = (ops::items(p)?, ops::items(q)?, Value::from(0));
        // The extended sum takes one run of floats, which only pairs of machine words may precede.
        let (mut extended, mut is_open) = (None::<Accumulator>, true);
        loop {
            interrupt::poll()?;
            let pair = match (p.next().transpose()?, q.next().transpose()?) {
                (Some(_), None) | (None, Some(_)) => fail!(ValueError, "Inputs are not the same length"),
                (p, q) => p.zip(q),
            };
            let factors = pair.as_ref().filter(|_| is_open).and_then(|(p, q)| float_factors(p, q));
            let sum = factors.map(|(p, q)| extended.unwrap_or_default().plus_product(p, q));
            if sum.is_some_and(|sum| sum.0[0].is_finite()) {
                extended = sum;
                continue;
            } else if let Some(sum) = extended.take() {
                (total, is_open) = (ops::binary(BinaryOp::Add, &total, &sum.rounded().into())?, false);
            }
            let Some((p, q)) = pair else { return Ok(total) };
            is_open &= [&p, &q].iter().all(|factor| matches!(IntRef::exact(factor), Some(IntRef::Word(_))));
            total = ops::binary(BinaryOp::Add, &total, &ops::binary(BinaryOp::Mul, &p, &q)?)?;
        }
    }

    /// The distance of a point from the origin.
    #[def("hypot(*coordinates)")]
    fn hypot(coordinates: &[Value]) -> PyResult<f64> {
        if let [x, y] = coordinates {
            return Ok(norm(&[ops::to_f64(x)?, ops::to_f64(y)?]));
        }
        Ok(norm(&coordinates.iter().map(ops::to_f64).collect::<PyResult<Vec<_>>>()?))
    }

    /// The distance between two points.
    #[def("dist(p, q, /)")]
    fn dist(p: &Value, q: &Value) -> PyResult<f64> {
        let (p, q) = (ops::to_vec(p)?, ops::to_vec(q)?);
        if p.len() != q.len() {
            fail!(ValueError, "both points must have the same number of dimensions");
        }
        let differences = p.iter().zip(&q).map(|(p, q)| Ok(ops::to_f64(p)? - ops::to_f64(q)?));
        Ok(norm(&differences.collect::<PyResult<Vec<_>>>()?))
    }
}
