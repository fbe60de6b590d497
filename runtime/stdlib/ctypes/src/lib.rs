//! C's data types and foreign calls, beneath the `ctypes` package.
//!
//! Each class has a [`ctype::CType`], which its metaclass works out, and each instance is a [`data::Data`]. Only the
//! modules in `raw` and `os` touch memory by address or cross into C.

pub mod _ctypes;
mod access;
mod ctype;
mod data;
mod function;
mod long_double;
mod metaclass;
mod os;
mod parameter;
mod raw;
mod scalar;
mod text;
mod types;
#[cfg(windows)]
mod windows;

mod prelude {
    pub use ophid_runtime::modules::sys::audit;
    pub use ophid_runtime::prelude::*;
    pub use ophid_runtime::types::bytes::Bytes;
    pub use ophid_runtime::types::int::IntRef;

    pub use crate::ctype::{CType, Kind};
    pub use crate::data::Data;
    pub use crate::raw::memory::Address;
    pub use crate::scalar::{Code, Scalar};
}

const _: () = assert!(cfg!(target_endian = "little"), "a narrow value is taken to start where its register does");
