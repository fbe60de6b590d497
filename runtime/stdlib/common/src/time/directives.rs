//! `strftime` on Windows, where the C runtime knows only the directives of C89.

use std::ffi::CStr;

use ophid_runtime::prelude::*;

use crate::os::locale;
use crate::os::time::Calendar;

/// The year and the week of ISO 8601, which are those of the week's Thursday.
fn iso_week(calendar: &Calendar) -> (i32, i32) {
    let days_in = |year: i32| 365 + i32::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
    let (year, thursday) = (calendar.fields[0] + 1900, calendar.fields[7] + 3 - (calendar.fields[6] + 6) % 7);
    match thursday {
        ..0 => (year - 1, (thursday + days_in(year - 1)) / 7 + 1),
        _ if thursday >= days_in(year) => (year + 1, 1),
        _ => (year, thursday / 7 + 1),
    }
}

/// `is_alternative` is the flag `#`, which drops leading zeros and asks for long dates.
fn directive(calendar: &Calendar, letter: u8, is_alternative: bool) -> Option<Vec<u8>> {
    let [year, _, day, _, _, second, weekday, ..] = calendar.fields;
    let number =
        |number: i32, width| format!("{number:0width$}", width = if is_alternative { 0 } else { width }).into();
    let is_plain_locale = || locale::set(libc::LC_TIME, None).is_some_and(|name| name == b"C");
    Some(match letter {
        b'%' => b"%".into(),
        b'n' => b"\n".into(),
        b't' => b"\t".into(),
        b'C' => number((year + 1900) / 100, 2),
        b'Y' => number(year + 1900, 4),
        b'y' => number((year + 1900) % 100, 2),
        b'G' => number(iso_week(calendar).0, 4),
        b'g' => number(iso_week(calendar).0 % 100, 2),
        b'V' => number(iso_week(calendar).1, 2),
        b'S' => number(second, 2),
        b'u' => number((weekday + 6) % 7 + 1, 1),
        b'e' if is_alternative => number(day, 1),
        b'e' => format!("{day:2}").into(),
        b'z' => {
            let minutes = calendar.local_offset() / 60;
            format!("{}{:02}{:02}", if minutes < 0 { '-' } else { '+' }, minutes.abs() / 60, minutes.abs() % 60).into()
        }
        b'h' => expand(calendar, b"%b")?,
        b'D' => expand(calendar, b"%m/%d/%y")?,
        b'F' => expand(calendar, b"%Y-%m-%d")?,
        b'R' => expand(calendar, b"%H:%M")?,
        b'T' => expand(calendar, b"%H:%M:%S")?,
        b'c' if !is_alternative && is_plain_locale() => expand(calendar, b"%a %b %e %T %Y")?,
        b'r' => expand(calendar, if is_plain_locale() { b"%I:%M:%S %p" } else { b"%X" })?,
        _ if b"aAbBcdHIjmMpUwWxXZ".contains(&letter) => {
            calendar.show(&format!("%{}{}", if is_alternative { "#" } else { "" }, char::from(letter)))
        }
        _ => return None,
    })
}

fn expand(calendar: &Calendar, template: &[u8]) -> Option<Vec<u8>> {
    let (mut text, mut rest) = (Vec::new(), template.iter().copied().peekable());
    while let Some(byte) = rest.next() {
        if byte != b'%' {
            text.push(byte);
            continue;
        }
        let is_alternative = rest.next_if_eq(&b'#').is_some();
        text.extend(directive(calendar, rest.next()?, is_alternative)?);
    }
    Some(text)
}

pub fn format(calendar: &Calendar, template: &CStr) -> PyResult<Vec<u8>> {
    if !(1..=9999).contains(&(i64::from(calendar.fields[0]) + 1900)) {
        fail!(ValueError, "strftime() requires year in [1; 9999]");
    }
    expand(calendar, template.to_bytes()).ok_or_else(|| error!(ValueError, "Invalid format string"))
}
