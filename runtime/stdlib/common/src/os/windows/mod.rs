//! The calls of Windows and of its C runtime.

pub mod c_locale;
pub mod children;
pub mod console;
pub mod faults;
pub mod files;
pub mod handles;
pub mod links;
pub mod mapping;
pub mod names;
pub mod overlapped;
pub mod paths;
pub mod pipes;
pub mod ports;
pub mod process;
pub mod readiness;
pub mod registry;
pub mod sections;
pub mod semaphore;
pub mod services;
pub mod sockets;
pub mod status;
pub mod time;
pub mod volumes;
pub mod waits;
pub mod wide;
