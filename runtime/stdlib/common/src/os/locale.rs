//! The C library's locale. Its texts stay valid until the next call, so each is copied at once, under the global lock.

#[cfg(unix)]
use std::ffi::{CStr, c_int};
use std::ptr::null_mut;

#[cfg(unix)]
use libc::localeconv;

#[cfg(windows)]
pub use super::c_locale::set;
#[cfg(windows)]
use super::c_locale::{localeconv, read_text};
use super::files::copy_text;
#[cfg(unix)]
use super::files::copy_text as read_text;

/// C's `wchar_t`.
#[cfg(unix)]
type Unit = u32;
#[cfg(windows)]
type Unit = u16;

/// Sets a category, or only reads it. `None` if the system refuses.
#[cfg(unix)]
pub fn set(category: c_int, name: Option<&CStr>) -> Option<Vec<u8>> {
    // SAFETY: see the module.
    unsafe { copy_text(libc::setlocale(category, name.map_or(std::ptr::null(), CStr::as_ptr))) }
}

#[cfg(unix)]
pub fn information(item: libc::nl_item) -> Vec<u8> {
    // SAFETY: see the module.
    unsafe { copy_text(libc::nl_langinfo(item)) }.unwrap_or_default()
}

pub enum Convention {
    Text(Vec<u8>),
    Grouping(Vec<u8>),
    Number(i64),
}

/// How numbers and money are written.
pub fn conventions() -> Vec<(&'static str, Convention)> {
    macro_rules! read {
        ($($text:ident)*; $($grouping:ident)*; $($number:ident)*) => {
            // SAFETY: see the module.
            unsafe {
                let all = &*localeconv();
                vec![
                    $((stringify!($text), Convention::Text(read_text(all.$text).unwrap_or_default())),)*
                    $((stringify!($grouping), Convention::Grouping(copy_text(all.$grouping).unwrap_or_default())),)*
                    $((stringify!($number), Convention::Number(all.$number.into())),)*
                ]
            }
        };
    }
    read!(
        int_curr_symbol currency_symbol mon_decimal_point mon_thousands_sep positive_sign negative_sign decimal_point
        thousands_sep;
        mon_grouping grouping;
        int_frac_digits frac_digits p_cs_precedes p_sep_by_space n_cs_precedes n_sep_by_space p_sign_posn n_sign_posn
    )
}

unsafe extern "C" {
    fn wcsxfrm(key: *mut Unit, text: *const Unit, size: usize) -> usize;
}

/// Numbers that sort as the code points do in the locale. The text ends at its first zero.
pub fn sort_key(text: &ophid_runtime::prelude::Str) -> Vec<Unit> {
    #[cfg(unix)]
    let text: Vec<Unit> = text.code_points().chain([0]).collect();
    #[cfg(windows)]
    let text = ophid_runtime::os::path::wide(text.as_bytes());
    // SAFETY: the text ends in a zero, the first call only measures, and the second is told the size of the key.
    unsafe {
        let mut key = vec![0; wcsxfrm(null_mut(), text.as_ptr(), 0) + 1];
        let length = wcsxfrm(key.as_mut_ptr(), text.as_ptr(), key.len());
        key.truncate(length);
        key
    }
}
