//! The system's clocks and calendar.

use std::ffi::{CString, c_int};
use std::io;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::ptr::null;

use ophid_runtime::exec::lock;
use ophid_runtime::os::windows::valid;
use ophid_runtime::os::{errno_error, path, signal};
use windows_sys::Win32::Foundation::{ERROR_INVALID_PARAMETER, FILETIME};
use windows_sys::Win32::System::Performance::{QueryPerformanceCounter, QueryPerformanceFrequency};
use windows_sys::Win32::System::SystemInformation::GetSystemTimePreciseAsFileTime;
use windows_sys::Win32::System::Threading::*;

use super::files::coded;
use super::process::processor_times;
use super::wide::Wide;

pub const NANOSECONDS: i64 = 1_000_000_000;

/// Windows counts tenths of a microsecond from 1601.
const TICK: i64 = 100;
const TICKS_BEFORE_1970: i128 = 116_444_736_000_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ClockId {
    Real,
    Monotonic,
    Process,
    Thread,
}

pub use ClockId::{
    Monotonic as CLOCK_MONOTONIC, Process as CLOCK_PROCESS_CPUTIME_ID, Real as CLOCK_REALTIME,
    Thread as CLOCK_THREAD_CPUTIME_ID,
};

unsafe extern "C" {
    fn _mktime64(fields: *mut libc::tm) -> i64;
    fn wcsftime(text: *mut u16, size: usize, template: *const u16, fields: *const libc::tm) -> usize;
}

pub(super) fn ticks(time: FILETIME) -> i64 {
    i64::from(time.dwHighDateTime) << 32 | i64::from(time.dwLowDateTime)
}

/// In nanoseconds since 1970.
pub(super) fn from_file_time(time: FILETIME) -> i128 {
    (i128::from(ticks(time)) - TICKS_BEFORE_1970) * i128::from(TICK)
}

pub(super) fn to_file_time(nanoseconds: i128) -> io::Result<FILETIME> {
    match i64::try_from(nanoseconds.div_euclid(TICK.into()) + TICKS_BEFORE_1970) {
        Ok(ticks @ 0..) => Ok(FILETIME { dwLowDateTime: ticks as u32, dwHighDateTime: (ticks >> 32) as u32 }),
        _ => Err(coded(ERROR_INVALID_PARAMETER)),
    }
}

/// The call that reads it.
pub fn describe_clock(clock: ClockId) -> String {
    let name = match clock {
        ClockId::Real => "GetSystemTimePreciseAsFileTime",
        ClockId::Monotonic => "QueryPerformanceCounter",
        ClockId::Process => "GetProcessTimes",
        ClockId::Thread => "GetThreadTimes",
    };
    format!("{name}()")
}

/// In nanoseconds, how long the performance counter takes to count so far.
fn counted(count: i64) -> i64 {
    let mut rate = 1;
    // SAFETY: the rate outlives the call.
    unsafe { QueryPerformanceFrequency(&mut rate) };
    (i128::from(count) * i128::from(NANOSECONDS) / i128::from(rate)) as i64
}

/// In nanoseconds, like every time of a clock.
pub fn read_clock(clock: ClockId) -> io::Result<i64> {
    let (mut now, mut count) = (FILETIME::default(), 0);
    Ok(match clock {
        ClockId::Real => {
            // SAFETY: the time outlives the call.
            unsafe { GetSystemTimePreciseAsFileTime(&mut now) };
            from_file_time(now) as i64
        }
        ClockId::Monotonic => {
            // SAFETY: the count outlives the call.
            unsafe { QueryPerformanceCounter(&mut count) };
            counted(count)
        }
        ClockId::Process | ClockId::Thread => processor_times(clock == ClockId::Process)?.iter().sum(),
    })
}

pub fn clock_resolution(clock: ClockId) -> io::Result<i64> {
    Ok(if clock == ClockId::Monotonic { counted(1).max(1) } else { TICK })
}

/// Other threads run meanwhile. Returns early if a signal arrives.
pub fn sleep(duration: i64) {
    // SAFETY: the time and the handles outlive the calls, and nothing else owns the timer.
    lock::released(|| unsafe {
        let create = |flags| valid(CreateWaitableTimerExW(null(), null(), flags, TIMER_ALL_ACCESS));
        // An ordinary timer fires only every 16 ms, but the other kind needs a recent system.
        let Ok(timer) = create(CREATE_WAITABLE_TIMER_HIGH_RESOLUTION).or_else(|_| create(0)) else { return Sleep(1) };
        let timer = OwnedHandle::from_raw_handle(timer);
        let (handles, is_main) = ([timer.as_raw_handle(), signal::interrupt_event()], signal::is_receiver());
        if is_main {
            ResetEvent(handles[1]);
        }
        // A negative time counts from now.
        if !(is_main && signal::is_any_pending())
            && SetWaitableTimer(handles[0], &(-duration / TICK - 1), 0, None, null(), 0) != 0
        {
            WaitForMultipleObjects(1 + u32::from(is_main), handles.as_ptr(), 0, INFINITE);
        }
    });
}

/// C's `struct tm`, with its zone.
pub struct Calendar {
    /// The year from 1900, month from 0, day, hour, minute, second, weekday from Sunday, day of the year from 0, and
    /// whether it is summer time.
    pub fields: [i32; 9],
    pub zone: Option<CString>,
    /// In seconds east of Greenwich.
    pub offset: i64,
}

impl Calendar {
    fn to_c(&self) -> libc::tm {
        let [tm_year, tm_mon, tm_mday, tm_hour, tm_min, tm_sec, tm_wday, tm_yday, tm_isdst] = self.fields;
        libc::tm { tm_year, tm_mon, tm_mday, tm_hour, tm_min, tm_sec, tm_wday, tm_yday, tm_isdst }
    }

    /// In the local zone, or else in UTC.
    pub fn at(seconds: i64, is_local: bool) -> io::Result<Calendar> {
        let mut calendar = Calendar { fields: [0; 9], zone: Some(c"UTC".into()), offset: 0 };
        let (mut tm, convert) = (calendar.to_c(), if is_local { libc::localtime_s } else { libc::gmtime_s });
        // SAFETY: both pointers are to live values.
        let code: c_int = unsafe { convert(&mut tm, &seconds) };
        if code != 0 {
            return Err(errno_error(code));
        }
        calendar.fields =
            [tm.tm_year, tm.tm_mon, tm.tm_mday, tm.tm_hour, tm.tm_min, tm.tm_sec, tm.tm_wday, tm.tm_yday, tm.tm_isdst];
        if is_local {
            calendar.zone = CString::new(calendar.show("%Z")).ok();
            calendar.offset = calendar.seconds_if_utc() - seconds;
        }
        Ok(calendar)
    }

    fn seconds_if_utc(&self) -> i64 {
        let [year, _, _, hour, minute, second, _, day, _] = self.fields.map(i64::from);
        let days_before = |year: i64| (year - 1) * 365 + (year - 1) / 4 - (year - 1) / 100 + (year - 1) / 400;
        (((days_before(year + 1900) - days_before(1970) + day) * 24 + hour) * 60 + minute) * 60 + second
    }

    /// As a local time. `None` if it is out of range.
    pub fn to_seconds(&self) -> Option<i64> {
        // SAFETY: the structure outlives the call, and any numbers are allowed.
        Some(unsafe { _mktime64(&mut self.to_c()) }).filter(|seconds| *seconds != -1)
    }

    /// The offset that the local zone has in the season that the fields name.
    pub fn local_offset(&self) -> i64 {
        const HALF_YEAR: i64 = 183 * 86400;
        let now = read_clock(ClockId::Real).unwrap_or(0) / NANOSECONDS;
        let seasons =
            [now, now + HALF_YEAR].map(|time| Calendar::at(time, true).map_or((0, 0), |it| (it.fields[8], it.offset)));
        let is_meant = |(summer, _): &(i32, i64)| (*summer > 0) == (self.fields[8] > 0);
        seasons.into_iter().find(is_meant).unwrap_or(seasons[0]).1
    }

    /// What the C runtime makes of one directive of C89, as UTF-8. Empty if a field is out of its range.
    pub fn show(&self, directive: &str) -> Vec<u8> {
        let (mut tm, mut text) = (self.to_c(), [0; 256]);
        // The C runtime knows no leap seconds.
        tm.tm_sec = tm.tm_sec.min(59);
        if !(0..12).contains(&tm.tm_mon) || !(0..7).contains(&tm.tm_wday) {
            return Vec::new();
        }
        // SAFETY: the buffer has this size, and the fields that index the C runtime's tables are in range.
        let length = unsafe { wcsftime(text.as_mut_ptr(), text.len(), Wide::new(directive.as_bytes()).as_ptr(), &tm) };
        path::from_wide(&text[..length])
    }
}
