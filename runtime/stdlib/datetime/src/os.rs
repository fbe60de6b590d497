//! The system's local time.

#![allow(unsafe_code)]

use std::ffi::CStr;
use std::io;

use crate::calendar::{self, DAY_SECONDS, EPOCH};

/// What the local clock shows at some instant.
pub struct Local {
    pub year: i64,
    /// Since its own midnight at the start of 1970.
    pub seconds: i64,
}

fn local_fields(timestamp: i64) -> io::Result<libc::tm> {
    // SAFETY: the structure holds only numbers and a pointer, for all of which zero is valid.
    let mut fields: libc::tm = unsafe { std::mem::zeroed() };
    // SAFETY: both pointers are to live values.
    if unsafe { libc::localtime_r(&timestamp, &mut fields) }.is_null() {
        Err(io::Error::last_os_error())
    } else {
        Ok(fields)
    }
}

/// A leap second shows as the second before it.
pub fn local(timestamp: i64) -> io::Result<Local> {
    let fields = local_fields(timestamp)?;
    let year = i64::from(fields.tm_year) + 1900;
    let days = calendar::ordinal(year, fields.tm_mon as u8 + 1, fields.tm_mday as u8) - EPOCH;
    let seconds = fields.tm_hour * 3600 + fields.tm_min * 60 + fields.tm_sec.min(59);
    Ok(Local { year, seconds: days * DAY_SECONDS + i64::from(seconds) })
}

/// The seconds east of Greenwich and the name of the local zone at some instant.
pub fn local_zone(timestamp: i64) -> io::Result<(i64, Option<String>)> {
    let fields = local_fields(timestamp)?;
    // SAFETY: the C library has pointed it to a terminated name, which stays until the zone is set again.
    let name = (!fields.tm_zone.is_null()).then(|| unsafe { CStr::from_ptr(fields.tm_zone) });
    Ok((fields.tm_gmtoff, name.map(|name| name.to_string_lossy().into_owned())))
}
