//! Safe wrappers of the C library. All of the crate's `unsafe` code is here.

#![allow(unsafe_code)]

pub mod accounts;
pub mod calls;
pub mod faults;
pub mod files;
pub mod locale;
pub mod math;
pub mod names;
pub mod process;
pub mod readiness;
pub mod sockets;
pub mod time;
