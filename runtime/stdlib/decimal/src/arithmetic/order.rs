//! Comparisons, extremes and neighbours.

use std::cmp::Ordering;

use ophid_runtime::PyResult;

use super::status::{CLAMPED, INEXACT, INVALID_OPERATION, OVERFLOW, ROUNDED, SUBNORMAL, UNDERFLOW};
use super::{Calculator, Coefficient, Kind, Number, Rounding, return_nan};

impl Number {
    /// NaNs are ordered by their payloads.
    #[inline]
    fn compare_magnitude(&self, other: &Number) -> PyResult<Ordering> {
        if self.kind != other.kind {
            return Ok(self.kind.cmp(&other.kind));
        } else if self.exponent == other.exponent || self.is_zero() || other.is_zero() {
            return Ok(self.coefficient.cmp(&other.coefficient));
        }
        let exponent = self.exponent.min(other.exponent);
        Ok(match self.adjusted().cmp(&other.adjusted()) {
            Ordering::Equal => self.coefficient_at(exponent)?.cmp(&other.coefficient_at(exponent)?),
            unequal => unequal,
        })
    }

    #[inline]
    fn directed(&self, magnitudes: Ordering) -> Ordering {
        if self.is_negative { magnitudes.reverse() } else { magnitudes }
    }

    /// By value. Neither may be a NaN.
    #[inline]
    pub fn compare(&self, other: &Number) -> PyResult<Ordering> {
        if self.is_negative == other.is_negative {
            return Ok(self.directed(self.compare_magnitude(other)?));
        }
        Ok(if self.is_zero() && other.is_zero() { Ordering::Equal } else { self.directed(Ordering::Greater) })
    }

    pub fn compare_total_magnitude(&self, other: &Number) -> PyResult<Ordering> {
        Ok(self.compare_magnitude(other)?.then(self.exponent.cmp(&other.exponent)))
    }

    pub fn compare_total(&self, other: &Number) -> PyResult<Ordering> {
        let is_alike = self.is_negative == other.is_negative;
        Ok(self.directed(if is_alike { self.compare_total_magnitude(other)? } else { Ordering::Greater }))
    }

    pub fn has_quantum_of(&self, other: &Number) -> bool {
        self.is_nan() && other.is_nan() || self.kind == other.kind && self.exponent == other.exponent
    }
}

impl From<Ordering> for Number {
    fn from(ordering: Ordering) -> Self {
        Number::from(ordering as i64)
    }
}

impl Calculator {
    pub fn compare(&mut self, left: &Number, right: &Number) -> PyResult<Number> {
        return_nan!(self, left, right);
        left.compare(right).map(Number::from)
    }

    pub fn compare_signal(&mut self, left: &Number, right: &Number) -> PyResult<Number> {
        self.status |= if left.is_nan() || right.is_nan() { INVALID_OPERATION } else { 0 };
        self.compare(left, right)
    }

    fn extreme(&mut self, left: &Number, right: &Number, wanted: Ordering, by_magnitude: bool) -> PyResult<Number> {
        for (missing, present) in [(left, right), (right, left)] {
            if missing.kind == Kind::QuietNan && !present.is_nan() {
                return self.apply(present);
            }
        }
        return_nan!(self, left, right);
        let magnitudes = if by_magnitude { left.compare_magnitude(right)? } else { Ordering::Equal };
        self.apply(if magnitudes.then(left.compare_total(right)?) == wanted { left } else { right })
    }

    pub fn max(&mut self, left: &Number, right: &Number) -> PyResult<Number> {
        self.extreme(left, right, Ordering::Greater, false)
    }

    pub fn min(&mut self, left: &Number, right: &Number) -> PyResult<Number> {
        self.extreme(left, right, Ordering::Less, false)
    }

    pub fn max_mag(&mut self, left: &Number, right: &Number) -> PyResult<Number> {
        self.extreme(left, right, Ordering::Greater, true)
    }

    pub fn min_mag(&mut self, left: &Number, right: &Number) -> PyResult<Number> {
        self.extreme(left, right, Ordering::Less, true)
    }

    fn neighbour(&mut self, number: &Number, is_below: bool) -> PyResult<Number> {
        return_nan!(self, number);
        if number.is_infinite() {
            return if number.is_negative == is_below { Ok(number.clone()) } else { self.largest(number.is_negative) };
        }
        let rounding = if is_below { Rounding::Floor } else { Rounding::Ceiling };
        let mut silent = Calculator { rounding, status: 0, ..*self };
        let fitted = silent.apply(number)?;
        if silent.status & INEXACT != 0 {
            return Ok(fitted);
        }
        silent.add(&fitted, &Number::new(is_below, Coefficient::ONE, self.etiny() - 1))
    }

    pub fn next_plus(&mut self, number: &Number) -> PyResult<Number> {
        self.neighbour(number, false)
    }

    pub fn next_minus(&mut self, number: &Number) -> PyResult<Number> {
        self.neighbour(number, true)
    }

    pub fn next_toward(&mut self, number: &Number, goal: &Number) -> PyResult<Number> {
        return_nan!(self, number, goal);
        let next = match number.compare(goal)? {
            Ordering::Equal => return Ok(number.with_sign(goal.is_negative)),
            ordering => self.neighbour(number, ordering == Ordering::Greater)?,
        };
        if next.is_infinite() {
            self.status |= OVERFLOW | INEXACT | ROUNDED;
        } else if next.adjusted() < self.emin {
            self.status |= UNDERFLOW | SUBNORMAL | INEXACT | ROUNDED | if next.is_zero() { CLAMPED } else { 0 };
        }
        Ok(next)
    }
}
