//! Safe wrappers of the C library. All of the crate's `unsafe` code is here.

#![allow(unsafe_code)]

pub mod math;
pub mod time;
