//! How the C library's locale writes numbers.

use std::ffi::{CStr, c_char};

#[cfg(unix)]
use libc::localeconv;

#[cfg(windows)]
use super::windows::runtime::localeconv;

pub struct NumericLocale {
    pub point: String,
    pub separator: String,
    /// The digits in each group, from the right. The last size repeats.
    pub group_sizes: Vec<usize>,
}

impl NumericLocale {
    pub fn current() -> NumericLocale {
        // SAFETY: the texts end in a zero, and stay valid until the locale changes, which takes the global lock.
        let [point, separator, sizes] = unsafe {
            let all = &*localeconv();
            [all.decimal_point, all.thousands_sep, all.grouping].map(|text| CStr::from_ptr(text).to_bytes())
        };
        let size = |size: &u8| if *size >= c_char::MAX as u8 { usize::MAX } else { usize::from(*size) };
        NumericLocale {
            point: String::from_utf8_lossy(point).into_owned(),
            separator: String::from_utf8_lossy(separator).into_owned(),
            group_sizes: sizes.iter().map(size).collect(),
        }
    }
}
