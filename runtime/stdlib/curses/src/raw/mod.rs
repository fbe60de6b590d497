//! ncurses behind safe functions, for version 6 of its binary interface.
//!
//! A [`Library`], a [`Terminal`] and a [`Screen`] each prove that the library is ready for their calls. None can go to
//! code that runs without the global lock.

#![allow(unsafe_code)]

/// A struct of functions that are looked up by their names.
macro_rules! table {
    ($table:ident { $($name:ident: $signature:ty,)* }) => {
        struct $table {
            $($name: $signature,)*
        }

        impl $table {
            fn load(library: $crate::raw::loader::Shared) -> Result<Self, String> {
                Ok($table {
                    $($name: {
                        let address = library.required(stringify!($name))?;
                        // SAFETY: the signature is the one that ncurses documents for that name.
                        unsafe { std::mem::transmute::<*mut std::ffi::c_void, $signature>(address) }
                    },)*
                })
            }
        }
    };
}

mod loader;
mod panel;
mod screen;
mod window;

use std::ffi::{CStr, c_char, c_int};

pub use panel::{Panel, Panels};
pub use screen::{Library, Mouse, Screen, Terminal, has_input};
pub use window::{Placement, Window};

pub const ERR: c_int = -1;

/// A coordinate or a count. ncurses keeps them in shorts, and its sums of larger ones would overflow.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
#[repr(transparent)]
pub struct Short(c_int);

impl Short {
    pub const MAX: c_int = i16::MAX as c_int;

    pub fn get(self) -> c_int {
        self.0
    }
}

impl From<c_int> for Short {
    fn from(number: c_int) -> Self {
        Short(number.clamp(-Self::MAX, Self::MAX))
    }
}

/// # Safety
///
/// `text` is a C string, or one of the two values by which ncurses says that there is none.
unsafe fn copy_text(text: *const c_char) -> Option<Vec<u8>> {
    // SAFETY: as the caller promises.
    (!text.is_null() && text.addr() != usize::MAX).then(|| unsafe { CStr::from_ptr(text) }.to_bytes().into())
}
