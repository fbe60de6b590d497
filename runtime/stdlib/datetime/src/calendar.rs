//! The Gregorian calendar, extended into the past. Day 1 is the first of January of the year 1, a Monday.

use std::ops::RangeInclusive;

use ophid_runtime::prelude::*;

pub const YEARS: RangeInclusive<i64> = 1..=9999;
pub const DAY_SECONDS: i64 = 86_400;
/// The ordinal of 1970-01-01.
pub const EPOCH: i64 = 719_163;
const LAST_ORDINAL: i64 = 3_652_059;
/// Counting from March puts the leap day last. This is the ordinal of 0000-03-01.
const FIRST_MARCH: i64 = -305;
const DAYS_IN_400_YEARS: i64 = 146_097;

/// Only the month is certain to be in range, because a pickle may hold anything.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Day {
    pub year: u16,
    pub month: u8,
    pub day: u8,
}

pub fn is_leap(year: i64) -> bool {
    year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)
}

pub fn month_length(year: i64, month: u8) -> u8 {
    match month {
        2 => 28 + u8::from(is_leap(year)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

#[inline]
pub fn ordinal(year: i64, month: u8, day: u8) -> i64 {
    let (year, month) = if month > 2 { (year, i64::from(month) - 3) } else { (year - 1, i64::from(month) + 9) };
    let leap_days = (year >> 2) - year.div_euclid(100) + year.div_euclid(400);
    FIRST_MARCH + year * 365 + leap_days + (153 * month + 2) / 5 + i64::from(day) - 1
}

/// The year, month and day.
#[inline]
pub fn split(ordinal: i64) -> (i64, u8, u8) {
    let quarters = 4 * (ordinal - FIRST_MARCH) + 3;
    let (century, in_century) = (quarters.div_euclid(DAYS_IN_400_YEARS), quarters.rem_euclid(DAYS_IN_400_YEARS) as u32);
    let (year, in_year) = ((in_century | 3) / 1461, (in_century | 3) % 1461 / 4);
    let month = (5 * in_year + 2) / 153;
    let (year, day) = (century * 100 + i64::from(year), (in_year - (153 * month + 2) / 5 + 1) as u8);
    if month < 10 { (year, month as u8 + 3, day) } else { (year + 1, month as u8 - 9, day) }
}

/// From 0 for Monday.
pub fn weekday(ordinal: i64) -> i64 {
    (ordinal - 1).rem_euclid(7)
}

/// The Monday of the week that holds the fourth of January.
fn first_iso_monday(year: i64) -> i64 {
    let fourth = ordinal(year, 1, 4);
    fourth - weekday(fourth)
}

#[inline]
pub fn check_year(year: i64) -> PyResult<u16> {
    if YEARS.contains(&year) { Ok(year as u16) } else { Err(bad_year(year)) }
}

#[cold]
pub fn bad_year(year: i64) -> Raised {
    error!(ValueError, "year must be in 1..9999, not {year}")
}

/// Which part of a date in ISO weeks is out of range.
pub enum BadWeekDate {
    Year,
    Week,
    Weekday,
}

/// The ordinal of a date in ISO weeks.
pub fn from_week_date(year: i64, week: i64, weekday: i64) -> Result<i64, BadWeekDate> {
    let monday = first_iso_monday(year) + 7 * (week - 1);
    if !YEARS.contains(&year) {
        Err(BadWeekDate::Year)
    } else if week < 1 || monday >= first_iso_monday(year + 1) {
        Err(BadWeekDate::Week)
    } else if !(1..=7).contains(&weekday) {
        Err(BadWeekDate::Weekday)
    } else {
        Ok(monday + weekday - 1)
    }
}

impl Day {
    pub const FIRST: Day = Day { year: 1, month: 1, day: 1 };
    pub const LAST: Day = Day { year: 9999, month: 12, day: 31 };

    #[inline]
    pub fn new(year: i32, month: i32, day: i32) -> PyResult<Day> {
        let year = check_year(year.into())?;
        if !(1..=12).contains(&month) {
            fail!(ValueError, "month must be in 1..12, not {month}");
        }
        let length = month_length(year.into(), month as u8);
        if !(1..=length.into()).contains(&day) {
            fail!(ValueError, "day {day} must be in range 1..{length} for month {month} in year {year}");
        }
        Ok(Day { year, month: month as u8, day: day as u8 })
    }

    #[inline]
    pub fn from_ordinal(ordinal: i64) -> PyResult<Day> {
        let (year, month, day) = split(ordinal);
        Ok(Day { year: check_year(year)?, month, day })
    }

    #[inline]
    pub fn ordinal(self) -> i64 {
        ordinal(self.year.into(), self.month, self.day)
    }

    #[inline]
    pub fn plus(self, days: i64) -> PyResult<Day> {
        let day = i64::from(self.day) + days;
        if days == 0 || (1..=28).contains(&day) {
            return Ok(Day { day: day as u8, ..self });
        }
        match self.ordinal() + days {
            ordinal @ 1..=LAST_ORDINAL => Day::from_ordinal(ordinal),
            _ => fail!(OverflowError, "date value out of range"),
        }
    }

    pub fn weekday(self) -> i64 {
        weekday(self.ordinal())
    }

    /// From 1.
    pub fn of_year(self) -> i64 {
        self.ordinal() - ordinal(self.year.into(), 1, 0)
    }

    /// The ISO year, week and weekday. A week belongs to the year of its Thursday.
    pub fn week_date(self) -> [i64; 3] {
        let thursday = self.ordinal() - self.weekday() + 3;
        let (year, ..) = split(thursday);
        [year, (thursday - ordinal(year, 1, 1)) / 7 + 1, self.weekday() + 1]
    }

    pub fn state(self) -> [u8; 4] {
        let [high, low] = self.year.to_be_bytes();
        [high, low, self.month, self.day]
    }

    pub fn from_state([high, low, month, day]: [u8; 4]) -> Day {
        Day { year: u16::from_be_bytes([high, low]), month, day }
    }
}
