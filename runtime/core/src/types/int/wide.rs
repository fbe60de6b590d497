//! Integers of up to 128 bits and a sign, which hold the product of any two machine words, signed or not.

use std::cmp::Ordering;

use num_bigint::BigInt;

use crate::prelude::*;

/// Zero is never negative. The magnitude is in halves because a `u128` needs more alignment than a payload has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Wide {
    low: u64,
    high: u64,
    is_negative: bool,
}

impl Wide {
    #[inline(always)]
    pub fn new(is_negative: bool, magnitude: u128) -> Wide {
        Wide { low: magnitude as u64, high: (magnitude >> 64) as u64, is_negative: is_negative && magnitude != 0 }
    }

    #[inline(always)]
    pub fn magnitude(self) -> u128 {
        u128::from(self.high) << 64 | u128::from(self.low)
    }

    #[inline(always)]
    pub fn is_negative(self) -> bool {
        self.is_negative
    }

    #[inline(always)]
    pub(super) fn to_i128(self) -> Option<i128> {
        let int = self.low_bits() as i128;
        ((int < 0) == self.is_negative).then_some(int)
    }

    pub(super) fn to_big(self) -> BigInt {
        let magnitude = BigInt::from(self.magnitude());
        if self.is_negative { -magnitude } else { magnitude }
    }

    pub(super) fn negated(self) -> Wide {
        Wide::new(!self.is_negative, self.magnitude())
    }

    pub(super) fn compare(self, other: Wide) -> Ordering {
        other.is_negative.cmp(&self.is_negative).then(self.low_bits().cmp(&other.low_bits()))
    }

    /// In two's complement, where every higher bit is the sign.
    #[inline(always)]
    fn low_bits(self) -> u128 {
        if self.is_negative { self.magnitude().wrapping_neg() } else { self.magnitude() }
    }

    #[inline(always)]
    fn from_bits(is_negative: bool, bits: u128) -> Option<Wide> {
        (!is_negative || bits != 0)
            .then(|| Wide::new(is_negative, if is_negative { bits.wrapping_neg() } else { bits }))
    }

    #[inline(always)]
    fn add(self, other: Wide) -> Option<Wide> {
        let (left, right) = (self.magnitude(), other.magnitude());
        Some(if self.is_negative == other.is_negative {
            Wide::new(self.is_negative, left.checked_add(right)?)
        } else {
            Wide::new(self.is_negative == (left > right), left.abs_diff(right))
        })
    }

    /// Rounds the quotient down. `None` for a divisor of zero.
    #[inline]
    pub(super) fn div_mod(self, other: Wide) -> Option<(Wide, Wide)> {
        let (left, right) = (self.magnitude(), other.magnitude());
        let quotient = left.checked_div(right)?;
        let (remainder, is_negative) = (left - quotient * right, self.is_negative != other.is_negative);
        let (quotient, remainder) =
            if is_negative && remainder != 0 { (quotient + 1, right - remainder) } else { (quotient, remainder) };
        Some((Wide::new(is_negative, quotient), Wide::new(other.is_negative, remainder)))
    }

    /// `None` if the result is an error, is no integer or needs more bits.
    #[inline(always)]
    pub(super) fn binary(self, op: BinaryOp, other: Wide) -> Option<Wide> {
        let (magnitude, sign, other_sign) = (self.magnitude(), self.is_negative, other.is_negative);
        let count = || u32::try_from(other.magnitude()).ok().filter(|count| !other_sign && *count < 128);
        match op {
            BinaryOp::Add => self.add(other),
            BinaryOp::Sub => self.add(other.negated()),
            BinaryOp::Mul => Some(Wide::new(sign != other_sign, magnitude.checked_mul(other.magnitude())?)),
            BinaryOp::FloorDiv => Some(self.div_mod(other)?.0),
            BinaryOp::Mod => Some(self.div_mod(other)?.1),
            BinaryOp::Pow => Some(Wide::new(sign && other.low & 1 == 1, magnitude.checked_pow(count()?)?)),
            BinaryOp::LShift => {
                count().filter(|count| *count <= magnitude.leading_zeros()).map(|by| Wide::new(sign, magnitude << by))
            }
            BinaryOp::RShift if sign => Some(Wide::new(true, ((magnitude - 1) >> count()?) + 1)),
            BinaryOp::RShift => Some(Wide::new(false, magnitude >> count()?)),
            BinaryOp::And => Wide::from_bits(sign & other_sign, self.low_bits() & other.low_bits()),
            BinaryOp::Or => Wide::from_bits(sign | other_sign, self.low_bits() | other.low_bits()),
            BinaryOp::Xor => Wide::from_bits(sign ^ other_sign, self.low_bits() ^ other.low_bits()),
            BinaryOp::TrueDiv | BinaryOp::MatMul => None,
        }
    }
}
