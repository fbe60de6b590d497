//! Dates, times, durations and time zones.

pub mod _datetime;
pub mod _zoneinfo;
mod arguments;
mod calendar;
mod clock;
mod date;
mod datetime;
mod delta;
mod iso;
mod moment;
mod os;
mod scaling;
mod strftime;
mod text;
mod time;
mod timestamp;
mod timezone;
mod tzinfo;
