//! Rounding in which an exact half goes away from zero.

use ophid_runtime::prelude::*;
use ophid_runtime::types::float::{self, arithmetic};

pub(super) fn round(real: f64, places: i64) -> PyResult<f64> {
    if places == 0 || !real.is_finite() || real == 0.0 {
        return Ok(real.round());
    }
    if !is_halfway(real, places) {
        return arithmetic::round(real, places);
    }
    // Where floats are too sparse for the next one to settle the tie, both neighbours are nearest to the number itself.
    let beyond = real.abs().next_up();
    if beyond - real.abs() >= 10_f64.powi(-places as i32) {
        return Ok(real);
    }
    arithmetic::round(beyond.copysign(real), places)
}

/// Whether twice the number is an odd multiple of ten to the power of `-places`.
fn is_halfway(real: f64, places: i64) -> bool {
    let (mantissa, exponent) = float::split(real);
    let has_fives =
        |count: i64| 5_u64.checked_pow(count.min(64) as u32).is_some_and(|power| mantissa.is_multiple_of(power));
    exponent + i64::from(mantissa.trailing_zeros()) + 1 == places.saturating_neg() && (places > 0 || has_fives(-places))
}
