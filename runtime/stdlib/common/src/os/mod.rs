//! Safe wrappers of the system's calls. All of the crate's `unsafe` code is here.
//!
//! Each family has a folder. A file that is in both gives the modules that both have one interface.

#![allow(unsafe_code)]

pub mod address;
pub mod locale;
pub mod math;

#[cfg(windows)]
mod windows;
#[cfg(windows)]
pub use windows::*;

#[cfg(unix)]
#[path = "unix/accounts.rs"]
pub mod accounts;
#[cfg(unix)]
#[path = "unix/calls.rs"]
pub mod calls;
#[cfg(unix)]
#[path = "unix/faults.rs"]
pub mod faults;
#[cfg(unix)]
#[path = "unix/files.rs"]
pub mod files;
#[cfg(target_os = "linux")]
#[path = "unix/linux.rs"]
pub mod linux;
#[cfg(unix)]
#[path = "unix/log.rs"]
pub mod log;
#[cfg(target_os = "macos")]
#[path = "unix/macos.rs"]
pub mod macos;
#[cfg(unix)]
#[path = "unix/mapping.rs"]
pub mod mapping;
#[cfg(unix)]
#[path = "unix/names.rs"]
pub mod names;
#[cfg(unix)]
#[path = "unix/process.rs"]
pub mod process;
#[cfg(target_os = "macos")]
#[path = "unix/proxies.rs"]
pub mod proxies;
#[cfg(unix)]
#[path = "unix/readiness.rs"]
pub mod readiness;
#[cfg(unix)]
#[path = "unix/semaphore.rs"]
pub mod semaphore;
#[cfg(unix)]
#[path = "unix/sockets.rs"]
pub mod sockets;
#[cfg(unix)]
#[path = "unix/spawn.rs"]
pub mod spawn;
#[cfg(unix)]
#[path = "unix/time.rs"]
pub mod time;
