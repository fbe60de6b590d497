//! Reads dates and times in the forms of ISO 8601.

use ophid_runtime::prelude::*;

use crate::calendar::{self, Day};
use crate::clock::{Clock, MICROS};
use crate::delta::Delta;
use crate::timezone;

/// The fields of a time, not yet checked, and its offset in microseconds.
type RawTime = ([i32; 4], Option<i64>);

/// Takes exactly so many digits.
fn number(text: &mut &[u8], length: usize) -> Option<i32> {
    let digits = text.split_off(..length)?;
    digits.iter().try_fold(0, |number, digit| digit.is_ascii_digit().then(|| number * 10 + i32::from(digit - b'0')))
}

fn skip(text: &mut &[u8], byte: u8) -> bool {
    text.first() == Some(&byte) && text.split_off_first().is_some()
}

/// The year, month and day at the start of the text, not yet checked.
fn raw_day(mut text: &[u8]) -> Option<[i32; 3]> {
    let text = &mut text;
    let (year, has_dashes) = (number(text, 4)?, skip(text, b'-'));
    let after_dash = |text: &mut &[u8], length| (!has_dashes || skip(text, b'-')).then(|| number(text, length))?;
    if !skip(text, b'W') {
        return Some([year, number(text, 2)?, after_dash(text, 2)?]);
    }
    let week = number(text, 2)?;
    let weekday = if text.is_empty() { 1 } else { after_dash(text, 1)? };
    let (year, month, day) = calendar::split(calendar::from_week_date(year.into(), week.into(), weekday.into()).ok()?);
    Some([year as i32, month.into(), day.into()])
}

/// The fields of a time or an offset. Before an offset, one stray character is allowed, such as a space.
fn raw_clock(mut text: &[u8], precedes_offset: bool) -> Option<[i32; 4]> {
    let (mut fields, has_colons) = ([0; 4], text.get(2) == Some(&b':'));
    for index in 0..3 {
        fields[index] = number(&mut text, 2)?;
        match text {
            [] => return Some(fields),
            [b'.' | b',', fraction @ ..] if index == 2 => text = fraction,
            [b'.' | b',', ..] => return None,
            [_] => return precedes_offset.then_some(fields),
            [b':', rest @ ..] if has_colons && index < 2 => text = rest,
            _ if has_colons => return None,
            _ => {}
        }
    }
    let length = Some(text.len().min(6)).filter(|length| *length > 0)?;
    fields[3] = number(&mut text, length)? * 10_i32.pow(6 - length as u32);
    (precedes_offset || text.iter().all(u8::is_ascii_digit)).then_some(fields)
}

fn raw_time(text: &[u8]) -> Option<RawTime> {
    let (clock, zone) =
        text.split_at(text.iter().position(|byte| matches!(byte, b'Z' | b'+' | b'-')).unwrap_or(text.len()));
    let offset = match zone {
        [] => None,
        [b'Z'] => Some(0),
        [b'Z', ..] => return None,
        [sign, offset @ ..] => {
            let [hours, minutes, seconds, micros] = raw_clock(offset, false)?.map(i64::from);
            let size = (hours * 3600 + minutes * 60 + seconds) * MICROS + micros;
            Some(if *sign == b'-' { -size } else { size })
        }
    };
    Some((raw_clock(clock, offset.is_some())?, offset))
}

/// Where the date ends. Any character may come between it and the time, even a digit, so a week with its weekday is
/// told from one without by what follows.
fn day_length(text: &[u8]) -> usize {
    match text.get(4..).unwrap_or_default() {
        [b'-', b'W', _, _, b'-', _, next, ..] if next.is_ascii_digit() => 8,
        [b'-', b'W', _, _, b'-', ..] => 10,
        [b'-', b'W', ..] => 8,
        [b'-', ..] => 10,
        [b'W', _, _, rest @ ..] => match rest.iter().take_while(|byte| byte.is_ascii_digit()).count() {
            digits @ (0 | 1) => 7 + digits,
            digits => 8 - digits % 2,
        },
        _ => 8,
    }
}

fn raw_moment(text: &[u8]) -> Option<([i32; 3], RawTime)> {
    let (day, rest) = text.split_at_checked(day_length(text))?;
    let time = match rest.first() {
        Some(separator) => raw_time(rest.get(separator.leading_ones().max(1) as usize..)?)?,
        None => RawTime::default(),
    };
    Some((raw_day(day)?, time))
}

fn read<T>(argument: &Value, parse: impl FnOnce(&[u8]) -> Option<T>) -> PyResult<T> {
    let Some(text) = argument.downcast::<Str>() else { fail!(TypeError, "fromisoformat: argument must be str") };
    match parse(text.as_bytes()) {
        Some(parsed) => Ok(parsed),
        None => fail!(ValueError, "Invalid isoformat string: {}", ops::repr(argument)?),
    }
}

fn zone(offset: Option<i64>) -> PyResult {
    offset.map_or(Ok(Value::NONE), |offset| timezone::create(&Obj::new(Delta::of_micros(offset)), None))
}

/// The time, and whether it is the midnight at the end of the day.
fn checked_clock(fields: [i32; 4]) -> PyResult<(Clock, bool)> {
    match fields {
        [24, 0, 0, 0] => Ok((Clock::default(), true)),
        [24, ..] => fail!(ValueError, "minute, second, and microsecond must be 0 when hour is 24"),
        _ => Ok((Clock::new(fields, 0)?, false)),
    }
}

pub fn day(argument: &Value) -> PyResult<Day> {
    let [year, month, day] = read(argument, |text| raw_day(text).filter(|_| matches!(text.len(), 7 | 8 | 10)))?;
    Day::new(year, month, day)
}

pub fn time(argument: &Value) -> PyResult<(Clock, Value)> {
    let (fields, offset) = read(argument, |text| raw_time(text.strip_prefix(b"T").unwrap_or(text)))?;
    let (clock, _) = checked_clock(fields)?;
    Ok((clock, zone(offset)?))
}

pub fn moment(argument: &Value) -> PyResult<(Day, Clock, Value)> {
    let ([year, month, day], (fields, offset)) = read(argument, raw_moment)?;
    let (zone, day) = (zone(offset)?, Day::new(year, month, day)?);
    let (clock, ends_day) = checked_clock(fields)?;
    Ok((if ends_day { Day::from_ordinal(day.ordinal() + 1)? } else { day }, clock, zone))
}
