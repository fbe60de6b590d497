//! What the `libc` crate lacks for the locale, and the user's own.

use std::ffi::{CStr, c_char, c_int};
use std::ptr::null_mut;

use ophid_runtime::os::path;
use windows_sys::Win32::Globalization::*;

use super::wide::{Wide, copy_wide, or_null, until_zero};

/// The start of C's `struct lconv`.
#[repr(C)]
pub(in crate::os) struct Conventions {
    pub decimal_point: *const c_char,
    pub thousands_sep: *const c_char,
    pub grouping: *const c_char,
    pub int_curr_symbol: *const c_char,
    pub currency_symbol: *const c_char,
    pub mon_decimal_point: *const c_char,
    pub mon_thousands_sep: *const c_char,
    pub mon_grouping: *const c_char,
    pub positive_sign: *const c_char,
    pub negative_sign: *const c_char,
    pub int_frac_digits: c_char,
    pub frac_digits: c_char,
    pub p_cs_precedes: c_char,
    pub p_sep_by_space: c_char,
    pub n_cs_precedes: c_char,
    pub n_sep_by_space: c_char,
    pub p_sign_posn: c_char,
    pub n_sign_posn: c_char,
}

unsafe extern "C" {
    pub(in crate::os) fn localeconv() -> *const Conventions;
    fn mbstowcs(wide: *mut u16, text: *const c_char, size: usize) -> usize;
}

/// Sets a category, or only reads it. `None` if the system refuses.
pub fn set(category: c_int, name: Option<&CStr>) -> Option<Vec<u8>> {
    let name = name.map(|name| Wide::new(name.to_bytes()));
    let is_known = (libc::LC_ALL..=libc::LC_TIME).contains(&category);
    // SAFETY: the name ends in a zero, and the result is copied at once, under the global lock.
    let current = is_known.then(|| unsafe { copy_wide(libc::wsetlocale(category, or_null(name.as_ref()))) })??;
    Some(path::from_wide(&current))
}

/// A text in the locale's code page, as UTF-8.
///
/// # Safety
/// The text ends in a zero.
pub(in crate::os) unsafe fn read_text(text: *const c_char) -> Option<Vec<u8>> {
    // SAFETY: the caller's promise. The first call only measures, and the second is told the size of the buffer.
    unsafe {
        let mut wide = vec![0; mbstowcs(null_mut(), text, 0).checked_add(1)?];
        mbstowcs(wide.as_mut_ptr(), text, wide.len());
        Some(path::from_wide(until_zero(&wide)))
    }
}

/// The user's language and country, such as `en_US`.
pub fn user_language() -> Option<String> {
    let [language, country] = [LOCALE_SISO639LANGNAME, LOCALE_SISO3166CTRYNAME].map(|item| {
        let mut name = [0; 16];
        // SAFETY: the call is told the size of the buffer.
        let length = unsafe { GetLocaleInfoW(LOCALE_USER_DEFAULT, item, name.as_mut_ptr(), name.len() as i32) };
        (length > 0).then(|| String::from_utf16_lossy(until_zero(&name)))
    });
    Some(format!("{}_{}", language?, country?))
}
