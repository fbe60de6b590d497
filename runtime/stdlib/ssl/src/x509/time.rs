//! The times in certificates (RFC 5280, section 4.1.2.5). Unlike the crate's own, they may lie before 1970.

use std::fmt;
use std::time::SystemTime;

use x509_cert::der::asn1::AnyRef;
use x509_cert::der::{self, DateTime, Tag, Tagged};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time {
    year: u16,
    /// The month, day, hour, minute and second.
    rest: [u8; 5],
}

impl Time {
    pub fn now() -> Time {
        let elapsed = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let now = DateTime::from_unix_duration(elapsed).unwrap_or(DateTime::INFINITY);
        Time { year: now.year(), rest: [now.month(), now.day(), now.hour(), now.minutes(), now.seconds()] }
    }

    pub fn decode(value: AnyRef) -> der::Result<Time> {
        let digits = value.value().strip_suffix(b"Z").filter(|it| it.iter().all(u8::is_ascii_digit));
        let Some((pairs, [])) = digits.map(<[u8]>::as_chunks) else { return Err(value.tag().value_error().into()) };
        let numbers: Vec<u8> = pairs.iter().map(|[tens, ones]| (tens - b'0') * 10 + (ones - b'0')).collect();
        let (year, rest) = match (value.tag(), numbers.split_last_chunk()) {
            (Tag::UtcTime, Some((&[year], rest))) => (u16::from(year) + if year < 50 { 2000 } else { 1900 }, *rest),
            (Tag::GeneralizedTime, Some((&[century, year], rest))) => {
                (u16::from(century) * 100 + u16::from(year), *rest)
            }
            (tag, _) => return Err(tag.value_error().into()),
        };
        let [month, day, hour, minute, second] = rest;
        // The calendar repeats after 400 years.
        DateTime::new(2000 + year % 400, month, day, hour, minute, second).map(|_| Time { year, rest })
    }
}

/// As `getpeercert` gives it.
impl fmt::Display for Time {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        let Time { year, rest: [month, day, hour, minute, second] } = *self;
        let month = &"JanFebMarAprMayJunJulAugSepOctNovDec"[usize::from(month) * 3 - 3..][..3];
        write!(output, "{month} {day:2} {hour:02}:{minute:02}:{second:02} {year} GMT")
    }
}
