//! Local time on Windows.

use std::io;

use ophid_runtime::os::{errno_error, path};

use super::{Local, shown_by};
use crate::calendar::DAY_SECONDS;

/// The `errno` for an instant that the C runtime cannot show.
pub const OUT_OF_RANGE: i32 = libc::EINVAL;

unsafe extern "C" {
    fn wcsftime(text: *mut u16, size: usize, format: *const u16, fields: *const libc::tm) -> usize;
}

/// The instant whose offset holds for this one, and its fields.
///
/// The C runtime knows nothing before 1970, but the search for a shift of the clock looks a little way back.
fn local_fields(timestamp: i64) -> io::Result<(i64, libc::tm)> {
    let instant = if (-2 * DAY_SECONDS..DAY_SECONDS).contains(&timestamp) { DAY_SECONDS } else { timestamp };
    // SAFETY: the structure holds only numbers, and both pointers are to live values.
    unsafe {
        let mut fields = std::mem::zeroed();
        match libc::localtime_s(&raw mut fields, &raw const instant) {
            0 => Ok((instant, fields)),
            code => Err(errno_error(code)),
        }
    }
}

pub fn local(timestamp: i64) -> io::Result<Local> {
    let (instant, fields) = local_fields(timestamp)?;
    let shown = shown_by(&fields);
    Ok(Local { seconds: shown.seconds + timestamp - instant, ..shown })
}

/// The seconds east of Greenwich and the name of the local zone at some instant.
pub fn local_zone(timestamp: i64) -> io::Result<(i64, Option<String>)> {
    let ((instant, fields), mut name) = (local_fields(timestamp)?, [0; 128]);
    // SAFETY: the size is the buffer's, and the format ends in a zero.
    let length = unsafe { wcsftime(name.as_mut_ptr(), name.len(), path::wide(b"%Z").as_ptr(), &raw const fields) };
    Ok((shown_by(&fields).seconds - instant, Some(String::from_utf16_lossy(&name[..length]))))
}
