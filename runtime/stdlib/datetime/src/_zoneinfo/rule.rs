//! The rule for the years after a zone's last listed transition, written like POSIX's variable `TZ`.

use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use super::history::Period;
use crate::calendar::{self, DAY_SECONDS, EPOCH};

const HOUR: i64 = 3600;

pub struct Rule {
    pub standard: Period,
    pub summer: Option<Summer>,
}

pub struct Summer {
    period: Period,
    start: Change,
    end: Change,
}

/// When in each year the clock changes, by the time that it shows until then.
struct Change {
    day: ChangeDay,
    seconds: i64,
}

enum ChangeDay {
    /// From 1, never counting a leap day.
    Julian(i64),
    /// POSIX counts these from 0, but CPython from 1, which makes `0/0,J365/25` a summer without a gap.
    Counted(i64),
    /// Week 5 is the last, and weekday 0 is Sunday.
    InMonth { month: u8, week: i64, weekday: i64 },
}

impl Change {
    fn in_year(&self, year: i64) -> i64 {
        let ordinal = match self.day {
            ChangeDay::Julian(day @ ..60) | ChangeDay::Counted(day) => calendar::ordinal(year, 1, 0) + day,
            ChangeDay::Julian(day) => calendar::ordinal(year, 3, 1) + day - 60,
            ChangeDay::InMonth { month, week, weekday } => {
                let first = calendar::ordinal(year, month, 1);
                let later = (weekday - 1 - calendar::weekday(first)).rem_euclid(7) + 7 * (week - 1);
                first + if later < calendar::month_length(year, month).into() { later } else { later - 7 }
            }
        };
        (ordinal - EPOCH) * DAY_SECONDS + self.seconds
    }
}

impl Rule {
    /// In the south, summer starts later in the year than it ends.
    fn choose<'a>(&'a self, summer: &'a Summer, time: i64, start: i64, end: i64) -> &'a Period {
        let is_summer = if start < end { (start..end).contains(&time) } else { !(end..start).contains(&time) };
        if is_summer { &summer.period } else { &self.standard }
    }

    pub fn at_wall(&self, wall: i64, fold: bool, year: i64) -> &Period {
        let Some(summer) = &self.summer else { return &self.standard };
        let (start, end) = (summer.start.in_year(year), summer.end.in_year(year));
        let saving = summer.period.seconds - self.standard.seconds;
        let (start, end) = if fold == (saving >= 0) { (start, end - saving) } else { (start + saving, end) };
        self.choose(summer, wall, start, end)
    }

    /// Also whether the clock then shows a time for the second time.
    pub fn at_instant(&self, instant: i64, year: i64) -> (&Period, bool) {
        let Some(summer) = &self.summer else { return (&self.standard, false) };
        let start = summer.start.in_year(year) - self.standard.seconds;
        let end = summer.end.in_year(year) - summer.period.seconds;
        let saving = summer.period.seconds - self.standard.seconds;
        let put_back_at = if saving > 0 { end } else { start };
        (self.choose(summer, instant, start, end), (0..saving.abs()).contains(&(instant - put_back_at)))
    }

    pub fn parse(source: &Obj<Bytes>) -> PyResult<Rule> {
        match Scanner(source.as_slice()).rule() {
            Ok(rule) => Ok(rule),
            Err(fault) => fail!(ValueError, "{fault} {}", ops::repr(source.as_value())?),
        }
    }
}

struct Scanner<'a>(&'a [u8]);

impl<'a> Scanner<'a> {
    fn skip(&mut self, byte: u8) -> Option<()> {
        self.0 = self.0.strip_prefix(&[byte])?;
        Some(())
    }

    fn take(&mut self, most: usize, is_wanted: fn(&u8) -> bool) -> &'a [u8] {
        let length = self.0.iter().take(most).take_while(|byte| is_wanted(byte)).count();
        self.0.split_off(..length).unwrap_or_default()
    }

    fn number(&mut self, fewest: usize, most: usize) -> Option<i64> {
        let digits = self.take(most, u8::is_ascii_digit);
        (digits.len() >= fewest).then(|| digits.iter().fold(0, |number, digit| number * 10 + i64::from(digit - b'0')))
    }

    fn name(&mut self) -> Option<Value> {
        let name = if self.skip(b'<').is_some() {
            let name = self.take(usize::MAX, |byte| byte.is_ascii_alphanumeric() || b"+-".contains(byte));
            self.skip(b'>').map(|()| name)?
        } else {
            self.take(usize::MAX, u8::is_ascii_alphabetic)
        };
        (!name.is_empty()).then(|| Str::from_bytes(name).into())
    }

    /// `[+-]h[:mm[:ss]]` in seconds.
    fn duration(&mut self, most_hours: i64) -> Option<i64> {
        let is_negative = self.skip(b'+').is_none() && self.skip(b'-').is_some();
        let mut seconds = self.number(1, 3).filter(|hours| *hours <= most_hours)? * HOUR;
        for unit in [60, 1] {
            if self.skip(b':').is_some() {
                seconds += self.number(2, 2).filter(|amount| *amount < 60)? * unit;
            }
        }
        Some(if is_negative { -seconds } else { seconds })
    }

    /// It is written positive to the west.
    fn offset(&mut self) -> Option<i64> {
        self.duration(24).map(|seconds| -seconds)
    }

    fn change(&mut self) -> Option<Change> {
        let day = if self.skip(b'M').is_some() {
            let month = self.number(1, 2).filter(|month| (1..=12).contains(month))? as u8;
            let week = self.skip(b'.').and(self.number(1, 1)).filter(|week| (1..=5).contains(week))?;
            let weekday = self.skip(b'.').and(self.number(1, 1)).filter(|weekday| *weekday < 7)?;
            ChangeDay::InMonth { month, week, weekday }
        } else if self.skip(b'J').is_some() {
            ChangeDay::Julian(self.number(1, 3).filter(|day| (1..=365).contains(day))?)
        } else {
            ChangeDay::Counted(self.number(1, 3).filter(|day| *day <= 365)?)
        };
        Some(Change { day, seconds: if self.skip(b'/').is_some() { self.duration(167)? } else { 2 * HOUR } })
    }

    fn listed_change(&mut self) -> Result<Change, &'static str> {
        self.skip(b',').ok_or("Missing transition rules in TZ string:")?;
        self.change().ok_or("Malformed transition rule in TZ string:")
    }

    fn rule(&mut self) -> Result<Rule, &'static str> {
        let name = self.name().ok_or("Invalid STD format in")?;
        let standard = Period::new(self.offset().ok_or("Invalid STD offset in")?, 0, name);
        if self.0.is_empty() {
            return Ok(Rule { standard, summer: None });
        }
        let name = self.name().ok_or("Invalid DST format in")?;
        let offset = if self.0.starts_with(b",") { Some(standard.seconds + HOUR) } else { self.offset() };
        let offset = offset.ok_or("Invalid DST offset in")?;
        let period = Period::new(offset, offset - standard.seconds, name);
        let summer = Some(Summer { period, start: self.listed_change()?, end: self.listed_change()? });
        if self.0.is_empty() {
            Ok(Rule { standard, summer })
        } else {
            Err("Extraneous characters at end of TZ string:")
        }
    }
}
