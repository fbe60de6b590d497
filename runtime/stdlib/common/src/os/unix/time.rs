//! The system's clocks and calendar.

use std::ffi::{CStr, CString};
use std::io;

pub use libc::{
    CLOCK_MONOTONIC, CLOCK_PROCESS_CPUTIME_ID, CLOCK_REALTIME, CLOCK_THREAD_CPUTIME_ID, clockid_t as ClockId,
};
use libc::{clockid_t, timespec};
use ophid_runtime::exec::lock;

pub const NANOSECONDS: i64 = 1_000_000_000;

// SAFETY: the signature of POSIX. It reads the environment, which changes only under the global lock.
unsafe extern "C" {
    pub safe fn tzset();
}

fn check(status: i32) -> io::Result<()> {
    if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// In nanoseconds.
pub fn from_timespec(time: timespec) -> i64 {
    time.tv_sec.saturating_mul(NANOSECONDS).saturating_add(time.tv_nsec)
}

pub fn to_timespec(nanoseconds: i64) -> timespec {
    timespec { tv_sec: nanoseconds.div_euclid(NANOSECONDS), tv_nsec: nanoseconds.rem_euclid(NANOSECONDS) }
}

fn query(ask: unsafe extern "C" fn(clockid_t, *mut timespec) -> i32, clock: clockid_t) -> io::Result<i64> {
    let mut time = to_timespec(0);
    // SAFETY: both functions that are passed here only write one `timespec`.
    check(unsafe { ask(clock, &mut time) })?;
    Ok(from_timespec(time))
}

/// In nanoseconds, like every time of a clock.
pub fn read_clock(clock: clockid_t) -> io::Result<i64> {
    query(libc::clock_gettime, clock)
}

pub fn clock_resolution(clock: clockid_t) -> io::Result<i64> {
    query(libc::clock_getres, clock)
}

pub fn set_clock(clock: clockid_t, time: i64) -> io::Result<()> {
    // SAFETY: the pointer is to a live `timespec`.
    check(unsafe { libc::clock_settime(clock, &to_timespec(time)) })
}

/// Returns early if a signal arrives.
pub fn sleep(duration: i64) {
    // SAFETY: the first pointer is to a live `timespec`, and the second may be null.
    lock::released(|| unsafe { libc::nanosleep(&to_timespec(duration), std::ptr::null_mut()) });
}

/// C's `struct tm`, with the name of the zone owned.
pub struct Calendar {
    /// The year from 1900, month from 0, day, hour, minute, second, weekday from Sunday, day of the year from 0, and
    /// whether it is summer time.
    pub fields: [i32; 9],
    pub zone: Option<CString>,
    /// In seconds east of Greenwich.
    pub offset: i64,
}

impl Calendar {
    /// The result points into `self`.
    fn to_c(&self) -> libc::tm {
        let [tm_year, tm_mon, tm_mday, tm_hour, tm_min, tm_sec, tm_wday, tm_yday, tm_isdst] = self.fields;
        let (tm_gmtoff, tm_zone) = (self.offset, self.zone.as_deref().map_or(std::ptr::null(), CStr::as_ptr) as _);
        libc::tm { tm_year, tm_mon, tm_mday, tm_hour, tm_min, tm_sec, tm_wday, tm_yday, tm_isdst, tm_gmtoff, tm_zone }
    }

    /// In the local zone, or else in UTC.
    pub fn at(seconds: i64, is_local: bool) -> io::Result<Calendar> {
        let mut tm = Calendar { fields: [0; 9], zone: None, offset: 0 }.to_c();
        let convert = if is_local { libc::localtime_r } else { libc::gmtime_r };
        // SAFETY: both pointers are to live values.
        if unsafe { convert(&seconds, &mut tm) }.is_null() {
            return Err(io::Error::last_os_error());
        }
        // SAFETY: the C library has pointed it to a terminated name, which stays until the zone is set again.
        let zone = (!tm.tm_zone.is_null()).then(|| unsafe { CStr::from_ptr(tm.tm_zone) }.to_owned());
        let fields =
            [tm.tm_year, tm.tm_mon, tm.tm_mday, tm.tm_hour, tm.tm_min, tm.tm_sec, tm.tm_wday, tm.tm_yday, tm.tm_isdst];
        Ok(Calendar { fields, zone, offset: tm.tm_gmtoff })
    }

    /// As a local time. `None` if it is out of range.
    pub fn to_seconds(&self) -> Option<i64> {
        // -1 is a valid time too, but only success sets the weekday.
        let mut tm = libc::tm { tm_wday: -1, ..self.to_c() };
        // SAFETY: the structure and the name in it are alive, and any numbers are allowed.
        let seconds = unsafe { libc::mktime(&mut tm) };
        (tm.tm_wday != -1).then_some(seconds)
    }

    /// Empty if a field is out of its range, or the text is hundreds of times longer than the template.
    pub fn format(&self, template: &CStr) -> Vec<u8> {
        let (tm, mut text) = (self.to_c(), Vec::new());
        let is_valid = (0..12).contains(&tm.tm_mon) && (0..7).contains(&tm.tm_wday) && tm.tm_isdst.unsigned_abs() <= 1;
        while is_valid && text.len() < 256 * template.count_bytes() {
            text.resize((text.len() * 2).max(1024), 0_u8);
            // SAFETY: the buffer has this size, and the fields that index the C library's tables are in range.
            let size = unsafe { libc::strftime(text.as_mut_ptr().cast(), text.len(), template.as_ptr(), &tm) };
            if size > 0 {
                text.truncate(size);
                return text;
            }
        }
        Vec::new()
    }
}
