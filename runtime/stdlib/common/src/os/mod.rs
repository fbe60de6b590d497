//! Safe wrappers of the C library. All of the crate's `unsafe` code is here.

#![allow(unsafe_code)]

pub mod accounts;
pub mod calls;
pub mod faults;
pub mod files;
#[cfg(target_os = "linux")]
pub mod linux;
pub mod locale;
pub mod log;
pub mod mapping;
pub mod math;
pub mod names;
pub mod process;
pub mod readiness;
pub mod semaphore;
pub mod sockets;
pub mod spawn;
pub mod time;
