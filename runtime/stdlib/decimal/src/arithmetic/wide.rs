//! Products and quotients of inline coefficients whose intermediate results are not, as at the default precision.

use super::Coefficient;
use super::coefficient::inline_power_of_ten;

/// Every number of this many digits is inline.
pub const INLINE_DIGITS: i64 = u128::MAX.ilog10() as i64;

impl Coefficient {
    /// For a product that is not inline: its first [`INLINE_DIGITS`] digits, fit for rounding, and how many follow.
    pub(super) fn leading_product(&self, other: &Self) -> Option<(Self, i64)> {
        const HALF: u128 = 10_u128.pow(INLINE_DIGITS as u32 / 2);
        let [left, right] = [self, other].map(|factor| factor.inline().filter(|factor| *factor < HALF * HALF));
        let (left, right) = left.zip(right).filter(|(left, right)| left.checked_mul(*right).is_none())?;
        let [(left_high, left_low), (right_high, right_low)] =
            [left, right].map(|factor| (factor / HALF, factor % HALF));
        let low = left_low * right_low;
        let middle = left_high * right_low + left_low * right_high + low / HALF;
        let (high, low) = (left_high * right_high + middle / HALF, middle % HALF * HALF + low % HALF);
        let dropped = Self::from(high).digits();
        let unit = inline_power_of_ten(dropped)?;
        let leading = Self::from(high * inline_power_of_ten(INLINE_DIGITS - dropped)? + low / unit);
        Some((if low % unit == 0 { leading } else { leading.and_a_little() }, dropped))
    }

    /// The quotient to so many places, if it is inline, and whether it is exact.
    pub(super) fn inline_quotient(&self, divisor: &Self, mut places: i64) -> Option<(Self, bool)> {
        let (mut rest, by) = self.inline().zip(divisor.inline())?;
        let (mut quotient, mut room) = (0_u128, (INLINE_DIGITS - self.digits()).max(0));
        loop {
            let step = room.min(places);
            let scale = inline_power_of_ten(step)?;
            quotient = quotient.checked_mul(scale)?.checked_add(rest * scale / by)?;
            (rest, places) = (rest * scale % by, places - step);
            if places == 0 {
                return Some((quotient.into(), rest == 0));
            }
            room = Some(INLINE_DIGITS - divisor.digits()).filter(|room| *room > 0 && places <= 2 * INLINE_DIGITS)?;
        }
    }
}
