//! Seconds since 1970, and how the local clock relates to them.

use std::io;
use std::time::{SystemTime, UNIX_EPOCH};

use ophid_runtime::prelude::*;
use ophid_runtime::types::{class, float};

use crate::calendar::{self, DAY_SECONDS, Day, EPOCH};
use crate::clock::{Clock, MICROS};
use crate::delta::Delta;
use crate::{os, timezone};

/// No clock has been put back or forward by more.
const LARGEST_SHIFT: i64 = DAY_SECONDS;

#[derive(Clone, Copy)]
pub struct Timestamp {
    pub seconds: i64,
    pub microsecond: u32,
}

fn system_error(error: io::Error) -> Raised {
    exceptions::os_error(&error, &[])
}

/// A float is rounded down.
pub fn whole_seconds(number: &Value) -> PyResult<i64> {
    let seconds = match float::of(number) {
        Some(float) if float.is_nan() => fail!(ValueError, "Invalid value NaN (not a number)"),
        Some(float) => (i64::MIN as f64..i64::MAX as f64).contains(&float).then(|| float.floor() as i64),
        None => ops::to_i64(number).unless(&exc::OverflowError)?,
    };
    seconds.ok_or_else(|| error!(OverflowError, "timestamp out of range for platform time_t"))
}

/// What the local clock shows at an instant, in seconds.
pub fn local(timestamp: i64) -> PyResult<i64> {
    let local = os::local(timestamp).map_err(system_error)?;
    calendar::check_year(local.year)?;
    Ok(local.seconds)
}

pub fn day_at(seconds: i64) -> PyResult<Day> {
    Day::from_ordinal(seconds.div_euclid(DAY_SECONDS) + EPOCH)
}

/// The instant at which the local clock shows `wall`. If it does so twice or never, `fold` chooses the offset after
/// the shift rather than the one before.
pub fn from_local(wall: i64, fold: bool) -> PyResult<i64> {
    let offset_at = |instant| local(instant).map(|shown| shown - instant);
    let guess = wall - offset_at(wall)?;
    let offset = offset_at(guess)?;
    let is_right = guess + offset == wall;
    let other_offset =
        if is_right { offset_at(guess + if fold { LARGEST_SHIFT } else { -LARGEST_SHIFT })? } else { offset };
    let other = wall - other_offset;
    Ok(match other {
        _ if other == guess || local(other)? == wall => other,
        _ if is_right => guess,
        _ if fold => guess.min(other),
        _ => guess.max(other),
    })
}

/// The local zone at an instant, as a `timezone`.
pub fn local_zone(timestamp: i64) -> PyResult {
    let (offset, name) = os::local_zone(timestamp).map_err(system_error)?;
    timezone::create(&Obj::new(Delta::of_micros(offset * MICROS)), name.map(|name| Str::from_text(&name)).as_ref())
}

/// The local offset in microseconds when the clock shows `wall`.
pub fn local_offset(wall: i64, fold: bool) -> PyResult<i64> {
    // In a gap, each reading lands on the far side of the shift from the offset that it assumes.
    let (first, second) = (from_local(wall, false)?, from_local(wall, true)?);
    let instant = if fold { first.max(second) } else { first.min(second) };
    Ok(os::local_zone(instant).map_err(system_error)?.0 * MICROS)
}

impl Timestamp {
    pub fn now() -> Timestamp {
        let micros = match SystemTime::now().duration_since(UNIX_EPOCH) {
            Ok(since) => since.as_secs() as i64 * MICROS + i64::from(since.subsec_micros()),
            Err(before) => -(before.duration().as_micros() as i64),
        };
        Timestamp::near(0, micros)
    }

    fn near(seconds: i64, micros: i64) -> Timestamp {
        let microsecond = micros.rem_euclid(MICROS) as u32;
        Timestamp { seconds: seconds.saturating_add(micros.div_euclid(MICROS)), microsecond }
    }

    /// To the nearest microsecond.
    pub fn of(number: &Value) -> PyResult<Timestamp> {
        if let Some(float) = float::of(number) {
            let micros = (float.fract() * MICROS as f64).round_ties_even();
            return Ok(Timestamp::near(whole_seconds(&float.trunc().into())?, micros as i64));
        }
        let Some(whole) = ops::find_index(number)? else {
            fail!(TypeError, "argument must be int or float, not {}", class::full_name(&number.class()))
        };
        Ok(Timestamp::near(whole_seconds(&whole)?, 0))
    }

    pub fn in_utc(self) -> PyResult<(Day, Clock)> {
        /// About where the year overflows in C's calendar.
        const FURTHEST: u64 = 67_768_036_191_676_799;
        if self.seconds.unsigned_abs() > FURTHEST {
            return Err(system_error(ophid_runtime::os::errno_error(os::OUT_OF_RANGE)));
        }
        Ok((day_at(self.seconds)?, Clock::at(self.seconds.rem_euclid(DAY_SECONDS) as u32, self.microsecond)))
    }

    pub fn in_local_time(self) -> PyResult<(Day, Clock)> {
        let wall = local(self.seconds)?;
        let (day, clock) = Timestamp { seconds: wall, ..self }.in_utc()?;
        let put_back = local(self.seconds - LARGEST_SHIFT)? + LARGEST_SHIFT - wall;
        Ok((day, Clock { fold: put_back > 0 && local(self.seconds - put_back)? == wall, ..clock }))
    }
}
