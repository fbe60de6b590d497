//! A time of day.

use ophid_runtime::prelude::*;

use crate::calendar::DAY_SECONDS;

pub const MICROS: i64 = 1_000_000;
pub const DAY_MICROS: i64 = DAY_SECONDS * MICROS;

#[derive(Clone, Copy, Default)]
pub struct Clock {
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
    /// Whether it is the second time that the clock shows this, after it was put back.
    pub fold: bool,
    pub microsecond: u32,
}

#[inline]
fn check(name: &str, field: i32, most: i32) -> PyResult<i32> {
    if (0..=most).contains(&field) { Ok(field) } else { fail!(ValueError, "{name} must be in 0..{most}, not {field}") }
}

impl Clock {
    pub const LAST: Clock = Clock { hour: 23, minute: 59, second: 59, fold: false, microsecond: 999_999 };

    #[inline]
    pub fn new([hour, minute, second, microsecond]: [i32; 4], fold: i32) -> PyResult<Clock> {
        Ok(Clock {
            hour: check("hour", hour, 23)? as u8,
            minute: check("minute", minute, 59)? as u8,
            second: check("second", second, 59)? as u8,
            microsecond: check("microsecond", microsecond, 999_999)? as u32,
            fold: match fold {
                0 | 1 => fold == 1,
                _ => fail!(ValueError, "fold must be either 0 or 1, not {fold}"),
            },
        })
    }

    /// So many seconds after midnight.
    #[inline]
    pub fn at(seconds: u32, microsecond: u32) -> Clock {
        let (hour, minute, second) = ((seconds / 3600) as u8, (seconds / 60 % 60) as u8, (seconds % 60) as u8);
        Clock { hour, minute, second, fold: false, microsecond }
    }

    #[inline]
    pub fn seconds(self) -> i64 {
        i64::from(self.hour) * 3600 + i64::from(self.minute) * 60 + i64::from(self.second)
    }

    #[inline]
    pub fn micros(self) -> i64 {
        self.seconds() * MICROS + i64::from(self.microsecond)
    }

    pub fn fields(self) -> [i32; 4] {
        [self.hour.into(), self.minute.into(), self.second.into(), self.microsecond as i32]
    }

    /// Without the fold.
    pub fn state(self) -> [u8; 6] {
        let [_, high, middle, low] = self.microsecond.to_be_bytes();
        [self.hour, self.minute, self.second, high, middle, low]
    }

    pub fn from_state([hour, minute, second, high, middle, low]: [u8; 6], fold: bool) -> Clock {
        Clock { hour, minute, second, fold, microsecond: u32::from_be_bytes([0, high, middle, low]) }
    }
}
