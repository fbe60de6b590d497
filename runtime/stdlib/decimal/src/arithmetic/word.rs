//! Shortcuts that stay in registers, for coefficients of one word. Each may leave a case to the general operation.

use super::coefficient::inline_power_of_ten;
use super::rounding::rounded;
use super::{Calculator, Number, Status};

/// A word with this many zeros appended, and the sum of two such, still fit an `i128`.
const LONGEST_SHIFT: u64 = 18;

/// A finite number. A result may take two words.
#[derive(Clone, Copy)]
pub struct Word<Magnitude = u64> {
    magnitude: Magnitude,
    exponent: i64,
    is_negative: bool,
}

impl From<i64> for Word {
    #[inline(always)]
    fn from(int: i64) -> Self {
        Word { magnitude: int.unsigned_abs(), exponent: 0, is_negative: int < 0 }
    }
}

impl<Magnitude: Into<u128>> Word<Magnitude> {
    #[inline(always)]
    pub fn number(self) -> Number {
        Number::new(self.is_negative, self.magnitude.into().into(), self.exponent)
    }
}

impl Word {
    #[inline(always)]
    pub fn of(number: &Number) -> Option<Word> {
        let magnitude = number.coefficient.word().filter(|_| number.is_finite())?;
        Some(Word { magnitude, exponent: number.exponent, is_negative: number.is_negative })
    }

    #[inline(always)]
    pub fn negated(self) -> Word {
        Word { is_negative: !self.is_negative, ..self }
    }

    #[inline(always)]
    fn magnitude_at(self, exponent: i64) -> Option<u128> {
        let zeros = Some(self.exponent - exponent).filter(|zeros| *zeros as u64 <= LONGEST_SHIFT)?;
        Some(u128::from(self.magnitude) * u128::from(inline_power_of_ten(zeros)? as u64))
    }

    /// Both as multiples of the same power of ten, and its exponent.
    #[inline(always)]
    pub fn aligned(self, other: Word) -> Option<(i128, i128, i64)> {
        let exponent = self.exponent.min(other.exponent);
        let signed = |word: Word| Some(word.magnitude_at(exponent)? as i128 * if word.is_negative { -1 } else { 1 });
        Some((signed(self)?, signed(other)?, exponent))
    }
}

impl Calculator {
    #[inline(always)]
    fn if_plain(&self, is_negative: bool, magnitude: u128, exponent: i64) -> Option<Word<u128>> {
        let result = Word { magnitude, exponent, is_negative };
        self.plainly_holds(&result.number()).then_some(result)
    }

    #[inline(always)]
    pub fn add_words(&self, left: Word, right: Word) -> Option<Word<u128>> {
        let (first, second, exponent) = left.aligned(right)?;
        let (sum, is_alike) = (first + second, left.is_negative == right.is_negative);
        if sum == 0 && !is_alike {
            return None;
        }
        self.if_plain(if is_alike { left.is_negative } else { sum < 0 }, sum.unsigned_abs(), exponent)
    }

    #[inline(always)]
    pub fn multiply_words(&self, left: Word, right: Word) -> Option<Word<u128>> {
        let product = u128::from(left.magnitude) * u128::from(right.magnitude);
        self.if_plain(left.is_negative != right.is_negative, product, left.exponent + right.exponent)
    }

    #[inline(always)]
    pub fn quantize_word(&self, word: Word, Word { exponent, .. }: Word) -> Option<(Word<u128>, Status)> {
        let (magnitude, status) = match exponent - word.exponent {
            count @ 1..20 if word.magnitude != 0 => {
                let (kept, is_inexact) = self.rounding.drop_digits(&word.number(), count);
                (kept.inline()?, rounded(is_inexact))
            }
            _ => (word.magnitude_at(exponent)?, 0),
        };
        Some((self.if_plain(word.is_negative, magnitude, exponent)?, status))
    }
}
