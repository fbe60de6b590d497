//! The operations that see a coefficient as a row of as many digits as the precision.

use ophid_runtime::PyResult;

use super::basic::plain_integer;
use super::{Calculator, Coefficient, Number, return_nan};

/// The digits of a logical operand, from the last.
fn bits(number: &Number) -> Option<Vec<bool>> {
    if !number.is_finite() || number.is_negative || number.exponent != 0 {
        return None;
    }
    number.coefficient.to_string().bytes().rev().map(|digit| (digit <= b'1').then_some(digit == b'1')).collect()
}

impl Calculator {
    fn logical(&mut self, left: &Number, right: &Number, combine: fn(bool, bool) -> bool) -> PyResult<Number> {
        let Some((left, right)) = bits(left).zip(bits(right)) else { return Ok(self.invalid()) };
        let given = left.len().max(right.len()) as i64;
        let length = if combine(false, false) { self.precision } else { self.precision.min(given) };
        Coefficient::check_length(length)?;
        let digit = |place| b'0' + u8::from(combine(left.get(place) == Some(&true), right.get(place) == Some(&true)));
        let digits: Vec<u8> = (0..length as usize).rev().map(digit).collect();
        Ok(Number::new(false, Coefficient::parse(&digits), 0))
    }

    pub fn logical_and(&mut self, left: &Number, right: &Number) -> PyResult<Number> {
        self.logical(left, right, |left, right| left & right)
    }

    pub fn logical_or(&mut self, left: &Number, right: &Number) -> PyResult<Number> {
        self.logical(left, right, |left, right| left | right)
    }

    pub fn logical_xor(&mut self, left: &Number, right: &Number) -> PyResult<Number> {
        self.logical(left, right, |left, right| left ^ right)
    }

    pub fn logical_invert(&mut self, number: &Number) -> PyResult<Number> {
        self.logical(number, number, |bit, _| !bit)
    }

    fn move_digits(&mut self, number: &Number, distance: &Number, wraps: bool) -> PyResult<Number> {
        return_nan!(self, number, distance);
        let Some(distance) = plain_integer(distance, self.precision) else { return Ok(self.invalid()) };
        // A move to the right is what wraps round in the complementary move to the left.
        let leftwards = if distance < 0 { distance + self.precision } else { distance };
        let (leaving, staying) = number.coefficient.split(self.precision).1.split(self.precision - leftwards);
        let coefficient = match (wraps, distance) {
            (true, _) => staying.shifted(leftwards)?.plus(&leaving),
            (false, ..0) => leaving,
            (false, _) => staying.shifted(leftwards)?,
        };
        Ok(Number { coefficient, ..*number })
    }

    pub fn shift(&mut self, number: &Number, distance: &Number) -> PyResult<Number> {
        self.move_digits(number, distance, false)
    }

    pub fn rotate(&mut self, number: &Number, distance: &Number) -> PyResult<Number> {
        self.move_digits(number, distance, true)
    }
}
