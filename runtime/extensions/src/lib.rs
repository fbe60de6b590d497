//! CPython's C API on top of ophid's runtime, which lets a program load unmodified binary wheels.
//!
//! `docs/architecture.md` explains the design.

mod abi;
mod api;
mod boundary;
mod classes;
mod loader;
mod mirror;

pub use loader::_extensions;

/// What `ctypes` builds on.
pub mod foreign {
    pub use crate::abi::{Object, Owned};
    pub use crate::boundary::{call_c, finish_with};
    pub use crate::loader::{open_library, start};
    pub use crate::mirror::{is_mirror, mirror_of, take, value_of};
}

mod prelude {
    pub use std::ffi::{CStr, c_char, c_int, c_long, c_ulong, c_void};

    pub use ophid_macros::exported;
    pub use ophid_runtime::prelude::*;

    pub use crate::abi::{CText, Field, Kind, Lent, Object, Origin, Out, Owned, Type, View, flag};
    pub use crate::boundary::{Void, bad_call, call_c};
    pub use crate::classes::{class_of, type_of};
    pub use crate::mirror::{lend, mirror_of, take, value_of};
}
