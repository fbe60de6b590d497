//! Local time on Unix.

use std::ffi::CStr;
use std::io;

use super::{Local, shown_by};

/// The `errno` for an instant that the C library cannot show.
pub const OUT_OF_RANGE: i32 = libc::EOVERFLOW;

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

pub fn local(timestamp: i64) -> io::Result<Local> {
    local_fields(timestamp).map(|fields| shown_by(&fields))
}

/// The seconds east of Greenwich and the name of the local zone at some instant.
pub fn local_zone(timestamp: i64) -> io::Result<(i64, Option<String>)> {
    let fields = local_fields(timestamp)?;
    // SAFETY: the C library has pointed it to a terminated name, which stays until the zone is set again.
    let name = (!fields.tm_zone.is_null()).then(|| unsafe { CStr::from_ptr(fields.tm_zone) });
    Ok((fields.tm_gmtoff, name.map(|name| name.to_string_lossy().into_owned())))
}
