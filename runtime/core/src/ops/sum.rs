//! The running total of `sum`.

use crate::prelude::*;
use crate::types::complex::Complex;
use crate::types::float;
use crate::types::int::{INT, IntRef};

/// A sum of floats that keeps what rounding loses, by Neumaier's method.
#[derive(Clone, Copy)]
pub(crate) struct Compensated {
    rounded: f64,
    lost: f64,
}

impl Compensated {
    fn new(start: f64) -> Self {
        Compensated { rounded: start, lost: 0.0 }
    }

    #[inline(always)]
    fn add(&mut self, term: f64) {
        let (large, small) = if self.rounded.abs() >= term.abs() { (self.rounded, term) } else { (term, self.rounded) };
        self.rounded += term;
        self.lost += large - self.rounded + small;
    }

    fn total(self) -> f64 {
        if self.lost != 0.0 && self.lost.is_finite() { self.rounded + self.lost } else { self.rounded }
    }
}

#[inline(always)]
fn small(value: &Value) -> Option<i64> {
    value.as_small_int().or_else(|| value.as_bool().map(i64::from))
}

/// A `bool`, or an exact `int` that fits in a word.
#[inline(always)]
fn word(value: &Value) -> Option<i64> {
    let is_plain = || value.as_bool().is_some() || value.class().is(INT.class());
    value.as_small_int().or_else(|| IntRef::of(value).filter(|_| is_plain())?.to_i64())
}

#[inline(always)]
fn exact_float(value: &Value) -> Option<f64> {
    value.as_plain_float().or_else(|| value.exact::<float::Float>().map(|float| float.0))
}

/// Any `int`, as a float.
fn int_term(value: &Value) -> PyResult<Option<f64>> {
    IntRef::of(value).map(|int| ops::to_f64(&int.to_value())).transpose()
}

/// Adds integers, then floats, then complex numbers without boxing the total, each for as long as the items allow.
pub(crate) enum Sum {
    Int(i64),
    Float(Compensated),
    Complex([Compensated; 2]),
    Object(Value),
}

impl Sum {
    #[inline]
    pub fn new(start: Value) -> Sum {
        word(&start).filter(|_| start.as_bool().is_none()).map_or_else(|| Sum::after_ints(start), Sum::Int)
    }

    fn after_ints(total: Value) -> Sum {
        exact_float(&total).map_or_else(|| Sum::after_floats(total), |float| Sum::Float(Compensated::new(float)))
    }

    fn after_floats(total: Value) -> Sum {
        let parts = total.exact::<Complex>().map(|z| [z.real, z.imag].map(Compensated::new));
        parts.map_or(Sum::Object(total), Sum::Complex)
    }

    #[inline(always)]
    pub fn add(&mut self, item: Value) -> PyResult<()> {
        match self {
            Sum::Int(sum) if let Some(larger) = small(&item).and_then(|term| sum.checked_add(term)) => *sum = larger,
            Sum::Float(sum) if let Some(term) = item.as_plain_float() => sum.add(term),
            _ => return self.add_any(item),
        }
        Ok(())
    }

    #[inline(never)]
    #[expect(clippy::unit_arg, reason = "each arm either adds the item or names the next stage")]
    fn add_any(&mut self, item: Value) -> PyResult<()> {
        let next: fn(Value) -> Sum = match self {
            Sum::Int(sum) => match word(&item).and_then(|term| sum.checked_add(term)) {
                Some(larger) => return Ok(*sum = larger),
                None => Sum::after_ints,
            },
            Sum::Float(sum) => match exact_float(&item).map_or_else(|| int_term(&item), |term| Ok(Some(term)))? {
                Some(term) => return Ok(sum.add(term)),
                None => Sum::after_floats,
            },
            Sum::Complex([real, imag]) if let Some(term) = item.exact::<Complex>() => {
                real.add(term.real);
                return Ok(imag.add(term.imag));
            }
            Sum::Complex([real, _]) => match int_term(&item)?.or_else(|| float::of(&item)) {
                Some(term) => return Ok(real.add(term)),
                None => Sum::Object,
            },
            Sum::Object(_) => Sum::Object,
        };
        *self = next(ops::binary(BinaryOp::Add, &std::mem::replace(self, Sum::Int(0)).total(), &item)?);
        Ok(())
    }

    #[inline]
    pub fn total(self) -> Value {
        match self {
            Sum::Int(sum) => sum.into(),
            Sum::Float(sum) => sum.total().into(),
            Sum::Complex([real, imag]) => Value::new(Complex { real: real.total(), imag: imag.total() }),
            Sum::Object(total) => total,
        }
    }
}
