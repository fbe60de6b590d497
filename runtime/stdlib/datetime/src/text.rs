//! The fixed layouts in which dates and times are shown.

use ophid_runtime::prelude::*;
use ophid_runtime::types::str::TextBuffer;

use crate::arguments;
use crate::calendar::Day;
use crate::clock::{Clock, MICROS};

/// Room for the longest ISO text.
pub const ROOM: usize = 48;

/// At least `N` digits.
#[inline]
pub fn digits<const N: usize>(text: &mut TextBuffer, number: impl Into<u32>) {
    let number = number.into();
    let (mut digits, mut rest) = ([0; N], number);
    for digit in digits.iter_mut().rev() {
        *digit = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    if rest == 0 { text.push_bytes(&digits) } else { write!(text, "{number}") }
}

#[inline]
fn field<const N: usize>(text: &mut TextBuffer, separator: &str, number: impl Into<u32>) {
    text.push_text(separator);
    digits::<N>(text, number);
}

pub fn iso_day(text: &mut TextBuffer, day: Day) {
    digits::<4>(text, day.year);
    field::<2>(text, "-", day.month);
    field::<2>(text, "-", day.day);
}

/// The last part of a time that is shown.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Precision {
    Hours,
    Minutes,
    Seconds,
    Milliseconds,
    Microseconds,
}

impl Precision {
    /// By the argument of `isoformat` at this position.
    #[inline]
    pub fn named(timespec: Option<&Value>, position: usize, clock: Clock) -> PyResult<Precision> {
        let name = timespec.map(|name| arguments::numbered::<Str>(name, "isoformat", position)?.to_utf8());
        Ok(match name.transpose()? {
            None | Some("auto") if clock.microsecond == 0 => Precision::Seconds,
            None | Some("auto" | "microseconds") => Precision::Microseconds,
            Some("hours") => Precision::Hours,
            Some("minutes") => Precision::Minutes,
            Some("seconds") => Precision::Seconds,
            Some("milliseconds") => Precision::Milliseconds,
            _ => fail!(ValueError, "Unknown timespec value"),
        })
    }
}

pub fn iso_clock(text: &mut TextBuffer, clock: Clock, precision: Precision) {
    digits::<2>(text, clock.hour);
    if precision >= Precision::Minutes {
        field::<2>(text, ":", clock.minute);
    }
    if precision >= Precision::Seconds {
        field::<2>(text, ":", clock.second);
    }
    match precision {
        Precision::Milliseconds => field::<3>(text, ".", clock.microsecond / 1000),
        Precision::Microseconds => field::<6>(text, ".", clock.microsecond),
        _ => {}
    }
}

/// `+HH:MM`, with seconds and microseconds if there are any. Nothing for a naive time.
pub fn offset(text: &mut TextBuffer, micros: Option<i64>, separator: &str) {
    let Some(micros) = micros else { return };
    let clock = Clock::at((micros.abs() / MICROS) as u32, (micros.abs() % MICROS) as u32);
    field::<2>(text, if micros < 0 { "-" } else { "+" }, clock.hour);
    field::<2>(text, separator, clock.minute);
    if clock.second != 0 || clock.microsecond != 0 {
        field::<2>(text, separator, clock.second);
    }
    if clock.microsecond != 0 {
        field::<6>(text, ".", clock.microsecond);
    }
}

pub fn ctime(day: Day, clock: Clock) -> TextBuffer {
    let weekday = &"MonTueWedThuFriSatSun"[3 * day.weekday() as usize..][..3];
    let month = &"JanFebMarAprMayJunJulAugSepOctNovDec"[3 * usize::from(day.month - 1)..][..3];
    let mut text = TextBuffer::with_capacity(ROOM);
    write!(text, "{weekday} {month} {:2} ", day.day);
    iso_clock(&mut text, clock, Precision::Seconds);
    field::<4>(&mut text, " ", day.year);
    text
}

/// The fields of a time as arguments, without the last two if they are zero.
pub fn clock_arguments(text: &mut TextBuffer, clock: Clock) {
    write!(text, "{}, {}", clock.hour, clock.minute);
    if clock.microsecond != 0 {
        write!(text, ", {}, {}", clock.second, clock.microsecond);
    } else if clock.second != 0 {
        write!(text, ", {}", clock.second);
    }
}

pub fn zone_argument(text: &mut TextBuffer, zone: &Value) -> PyResult<()> {
    if !zone.is_none() {
        text.push_text(", tzinfo=");
        text.push_str(&*ops::repr(zone)?);
    }
    Ok(())
}

pub fn fold_argument(text: &mut TextBuffer, clock: Clock) {
    text.push_text(if clock.fold { ", fold=1" } else { "" });
}
