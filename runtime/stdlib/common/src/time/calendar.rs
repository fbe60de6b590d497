//! `struct_time`, its conversions, and the local time zone.

use std::ffi::CString;

pub(super) use functions::MEMBERS;
use ophid_runtime::import;
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::TextBuffer;
use ophid_runtime::types::tuple::record;

#[cfg(windows)]
use super::directives::format;
use super::{clocks, system_error, to_ticks};
use crate::os::time::{self as os, Calendar, NANOSECONDS};

pub(super) static STRUCT_TIME: TypeDef = ophid_runtime::record!(
    STRUCT_TIME,
    "time.struct_time",
    ["tm_year", "tm_mon", "tm_mday", "tm_hour", "tm_min", "tm_sec", "tm_wday", "tm_yday", "tm_isdst"],
    ["tm_zone", "tm_gmtoff"]
)
.doc("A time as nine calendar fields, with the name and the offset of its zone.");

/// How much each of Python's fields exceeds C's. The weekday, which starts on Monday, also wraps round.
const BIASES: [i64; 9] = [1900, 1, 0, 0, 0, 0, -1, 1, 0];
const WEEKDAY: usize = 6;

fn zone_name(calendar: &Calendar) -> Value {
    calendar.zone.as_ref().map(|zone| zone.to_string_lossy().into_owned()).into()
}

fn to_record(calendar: &Calendar) -> PyResult {
    let mut fields: [i64; 9] = std::array::from_fn(|index| i64::from(calendar.fields[index]) + BIASES[index]);
    fields[WEEKDAY] = fields[WEEKDAY].rem_euclid(7);
    let values = fields.into_iter().map(Value::from).chain([zone_name(calendar), calendar.offset.into()]);
    record::new(&STRUCT_TIME, &values.collect::<Vec<_>>())
}

fn from_record(time: &Value, function: &str) -> PyResult<Calendar> {
    let Some(items) = time.downcast::<Tuple>() else { fail!(TypeError, "Tuple or struct_time argument required") };
    let mut calendar = Calendar { fields: [0; 9], zone: None, offset: 0 };
    if items.len() != calendar.fields.len() {
        fail!(TypeError, "{function}(): illegal time tuple argument");
    }
    for (index, item) in items.iter().enumerate() {
        let field = ops::to_index(item, None)?;
        if std::ffi::c_long::try_from(field).is_err() {
            fail!(OverflowError, "Python int too large to convert to C long");
        } else if i32::try_from(field).is_err() {
            fail!(
                OverflowError,
                "signed integer is {}",
                if field < 0 { "less than minimum" } else { "greater than maximum" }
            );
        } else if index == 0 && i32::try_from(field - BIASES[0]).is_err() {
            fail!(OverflowError, "year out of range");
        }
        calendar.fields[index] = (field - BIASES[index]) as i32;
    }
    calendar.fields[WEEKDAY] %= 7;
    if time.is_instance(&STRUCT_TIME) {
        let [zone, offset] = [9, 10].map(|index| Some(record::field(time, index)).filter(|field| !field.is_none()));
        if let Some(zone) = zone {
            let zone =
                zone.downcast::<Str>().ok_or_else(|| error!(TypeError, "bad argument type for built-in operation"))?;
            calendar.zone = CString::new(zone.to_utf8()?).ok();
        }
        calendar.offset = offset.map_or(Ok(0), |offset| ops::to_i64(&offset))?;
    }
    Ok(calendar)
}

/// A time that is about to be shown, by default the present. A month or a day of zero stands for the first.
fn checked(time: Option<&Value>, function: &str) -> PyResult<Calendar> {
    let Some(time) = time else { return calendar_at(None, true) };
    let mut calendar = from_record(time, function)?;
    let limits = [
        ("month", -1..=11, 0),
        ("day of month", 0..=31, 1),
        ("hour", 0..=23, 0),
        ("minute", 0..=59, 0),
        ("seconds", 0..=61, 0),
        ("day of week", 0..=6, 0),
        ("day of year", -1..=365, 0),
    ];
    for (field, (name, range, first)) in calendar.fields[1..].iter_mut().zip(limits) {
        if !range.contains(field) {
            fail!(ValueError, "{name} out of range");
        }
        *field = first.max(*field);
    }
    calendar.fields[8] = calendar.fields[8].signum();
    Ok(calendar)
}

fn now() -> PyResult<i64> {
    Ok(clocks::nanoseconds(os::CLOCK_REALTIME)?.div_euclid(NANOSECONDS))
}

fn calendar_at(seconds: Option<&Value>, is_local: bool) -> PyResult<Calendar> {
    let too_large = || error!(OverflowError, "timestamp out of range for platform time_t");
    let seconds = seconds.map_or_else(now, |seconds| to_ticks(seconds, 1, f64::floor)?.ok_or_else(too_large))?;
    Calendar::at(seconds, is_local).map_err(system_error)
}

#[cfg(unix)]
fn format(calendar: &Calendar, template: &std::ffi::CStr) -> PyResult<Vec<u8>> {
    Ok(calendar.format(template))
}

/// The same in every locale.
fn plain_text(calendar: &Calendar) -> String {
    let [year, month, day, hour, minute, second, weekday, ..] = calendar.fields;
    let weekday = &"SunMonTueWedThuFriSat"[3 * weekday as usize..][..3];
    let month = &"JanFebMarAprMayJunJulAugSepOctNovDec"[3 * month as usize..][..3];
    format!("{weekday} {month}{day:3} {hour:02}:{minute:02}:{second:02} {}", i64::from(year) + BIASES[0])
}

/// Sets `timezone`, `altzone`, `daylight` and `tzname` from this year's January and July.
pub(super) fn describe_zone(globals: &Obj<Dict>) -> PyResult<()> {
    const YEAR: i64 = (365 * 24 + 6) * 3600;
    let start = now()? / YEAR * YEAR;
    let mut seasons =
        [Calendar::at(start, true).map_err(system_error)?, Calendar::at(start + YEAR / 2, true).map_err(system_error)?];
    if seasons[0].offset > seasons[1].offset {
        seasons.reverse();
    }
    let [winter, summer] = seasons;
    globals.set_name(name!("timezone"), (-winter.offset).into());
    globals.set_name(name!("altzone"), (-summer.offset).into());
    globals.set_name(name!("daylight"), i64::from(winter.offset != summer.offset).into());
    globals.set_name(name!("tzname"), (zone_name(&winter), zone_name(&summer)).into());
    Ok(())
}

#[builtins("time")]
mod functions {
    use super::*;

    /// The calendar fields in UTC of a time in seconds, by default the present.
    #[def("gmtime(seconds=None, /)")]
    fn gmtime(seconds: Option<&Value>) -> PyResult {
        to_record(&calendar_at(seconds, false)?)
    }

    /// The local calendar fields of a time in seconds, by default the present.
    #[def("localtime(seconds=None, /)")]
    fn localtime(seconds: Option<&Value>) -> PyResult {
        to_record(&calendar_at(seconds, true)?)
    }

    /// The inverse of `localtime`.
    #[def("mktime(tuple, /)")]
    fn mktime(time: &Value) -> PyResult<f64> {
        let seconds = from_record(time, "mktime")?.to_seconds();
        seconds.map(|seconds| seconds as f64).ok_or_else(|| error!(OverflowError, "mktime argument out of range"))
    }

    /// Calendar fields as text such as `Thu Jan  1 00:00:00 1970`.
    #[def("asctime(tuple=..., /)")]
    fn asctime(time: Option<&Value>) -> PyResult<String> {
        Ok(plain_text(&checked(time, "asctime")?))
    }

    /// `asctime(localtime(seconds))`
    #[def("ctime(seconds=None, /)")]
    fn ctime(seconds: Option<&Value>) -> PyResult<String> {
        Ok(plain_text(&calendar_at(seconds, true)?))
    }

    /// Calendar fields as text, by the directives of the C library.
    #[def("strftime(format, tuple=..., /)")]
    fn strftime(template: &Obj<Str>, time: Option<&Value>) -> PyResult {
        let (calendar, mut text) = (checked(time, "strftime")?, TextBuffer::default());
        // Only runs of ASCII pass through the C library, which would stop at a null or spoil other characters.
        let is_plain = |byte: &u8| (1..0x80).contains(byte);
        for run in template.as_bytes().chunk_by(|first, second| is_plain(first) == is_plain(second)) {
            match CString::new(run) {
                Ok(plain) if run.is_ascii() => text.push_text(&String::from_utf8_lossy(&format(&calendar, &plain)?)),
                _ => text.push_bytes(run),
            }
        }
        Ok(text.into())
    }

    /// Reads calendar fields from text, by the directives of `strftime`.
    #[def("strptime(*args)")]
    fn strptime(args: &[Value]) -> PyResult {
        ops::call_args(&ops::get_attr(&import::module("_strptime")?, name!("_strptime_time"))?, Args::new(args))
    }
}

#[cfg(unix)]
#[builtins("time")]
pub(super) mod unix {
    use super::*;

    /// Takes the local time zone from the environment variable `TZ` again.
    #[def("tzset()")]
    fn tzset() -> PyResult<()> {
        os::tzset();
        let globals = ops::get_attr(&import::module("time")?, name!("__dict__"))?;
        globals.downcast().map_or(Ok(()), describe_zone)
    }
}
