//! What the command needs of the system that it runs on, beyond Rust's portable library.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod family;

pub use family::{
    become_program, create_private_folder, exit_code, is_executable, is_same_file, name_program, outlive_interrupts,
    stamp, touch_folder, with_mode,
};
