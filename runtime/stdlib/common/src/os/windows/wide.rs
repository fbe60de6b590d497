//! Texts as Windows takes and gives them.

use ophid_runtime::os::path;

/// UTF-16 that ends in a zero.
#[derive(Clone)]
pub struct Wide(Vec<u16>);

impl Wide {
    /// `native` is UTF-8, perhaps with surrogates.
    pub fn new(native: &[u8]) -> Wide {
        Wide(path::wide(native))
    }

    pub fn from_units(units: &[u16]) -> Wide {
        Wide([units, &[0]].concat())
    }

    pub fn as_ptr(&self) -> *const u16 {
        self.0.as_ptr()
    }

    /// Without the final zero.
    pub fn units(&self) -> &[u16] {
        &self.0[..self.0.len() - 1]
    }
}

pub fn or_null(text: Option<&Wide>) -> *const u16 {
    text.map_or(std::ptr::null(), Wide::as_ptr)
}

/// The text in a buffer, up to its first zero.
pub fn until_zero(buffer: &[u16]) -> &[u16] {
    buffer.split(|unit| *unit == 0).next().unwrap_or_default()
}

/// The texts of a list in which each ends in a zero, and an empty one ends the list.
pub fn each_text(list: &[u16]) -> Vec<Vec<u16>> {
    list.split(|unit| *unit == 0).take_while(|text| !text.is_empty()).map(<[u16]>::to_vec).collect()
}

/// A copy of a text that the system owns.
///
/// # Safety
/// The pointer is null, or leads to a text that ends in a zero.
pub(in crate::os) unsafe fn copy_wide(text: *const u16) -> Option<Vec<u16>> {
    // SAFETY: the caller's promise.
    (!text.is_null()).then(|| unsafe { std::slice::from_raw_parts(text, libc::wcslen(text)) }.to_vec())
}
