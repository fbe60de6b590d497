//! The Unix half of the platform layer. `file`, `pages` and `process` are modules of `os` itself.

pub mod errors;
#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "macos")]
mod macos;
pub mod path;
pub mod signal;
pub mod temporary;

#[cfg(target_os = "linux")]
pub use linux::*;
#[cfg(target_os = "macos")]
pub use macos::*;
