//! The system's local time.

#![allow(unsafe_code)]

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

pub use self::system::{OUT_OF_RANGE, local, local_zone};
use crate::calendar::{self, DAY_SECONDS, EPOCH};

/// What the local clock shows at some instant.
pub struct Local {
    pub year: i64,
    /// Since its own midnight at the start of 1970.
    pub seconds: i64,
}

/// A leap second shows as the second before it.
fn shown_by(fields: &libc::tm) -> Local {
    let year = i64::from(fields.tm_year) + 1900;
    let days = calendar::ordinal(year, fields.tm_mon as u8 + 1, fields.tm_mday as u8) - EPOCH;
    let seconds = fields.tm_hour * 3600 + fields.tm_min * 60 + fields.tm_sec.min(59);
    Local { year, seconds: days * DAY_SECONDS + i64::from(seconds) }
}
