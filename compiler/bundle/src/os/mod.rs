//! What reading a program needs that differs between the systems that ophid itself runs on.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod family;

pub use family::{is_executable, path_from_bytes};
