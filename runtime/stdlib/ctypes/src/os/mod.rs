//! Shared libraries, error numbers and the C library, as each system has them.
//!
//! Like `raw`, this is as sound as the handles and addresses that the program gives.
#![allow(unsafe_code)]

#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "macos")]
mod macos;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

pub use libc::{calloc, free, memmove, memset, strlen, strnlen, time_t, wchar_t};
#[cfg(target_os = "linux")]
pub use linux::*;
#[cfg(target_os = "macos")]
pub use macos::*;
#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;
