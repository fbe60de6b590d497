//! Safe wrappers of the C library. All of the crate's `unsafe` code is here.

#![allow(unsafe_code)]

pub mod calls;
pub mod files;
pub mod locale;
pub mod math;
pub mod process;
pub mod time;
