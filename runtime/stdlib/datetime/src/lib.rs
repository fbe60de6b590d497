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

/// What the C API shows of these objects.
pub mod parts {
    pub use crate::calendar::Day;
    pub use crate::clock::Clock;
    pub use crate::date::{DATE, Date};
    pub use crate::datetime::DATETIME;
    pub use crate::delta::{Delta, TIMEDELTA};
    pub use crate::moment::Moment;
    pub use crate::time::{TIME, Time};
    pub use crate::timezone::{TIMEZONE, utc};
    pub use crate::tzinfo::TZINFO;
}
