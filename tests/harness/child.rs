//! Makes a test's child process independent of how the tests were started, and ends it if it hangs.

#![allow(unsafe_code)]

use std::os::unix::process::CommandExt;
use std::process::Command;

/// Enough to wait for an optimised runtime on a slow machine.
pub const BUILD_SECONDS: u32 = 3600;

pub trait Supervised {
    /// A shell starts a background job with these signals ignored, and every descendant inherits that.
    fn default_signals(&mut self) -> &mut Self;

    /// Ends the child with SIGALRM. Of several limits, the nearest holds.
    fn time_limit(&mut self, seconds: u32) -> &mut Self;
}

impl Supervised for Command {
    fn default_signals(&mut self) -> &mut Self {
        // SAFETY: `signal` is async-signal-safe, and installs no handler here.
        unsafe {
            self.pre_exec(|| {
                for signal in [libc::SIGINT, libc::SIGQUIT, libc::SIGHUP] {
                    libc::signal(signal, libc::SIG_DFL);
                }
                Ok(())
            })
        }
    }

    fn time_limit(&mut self, seconds: u32) -> &mut Self {
        // SAFETY: `alarm` is async-signal-safe.
        unsafe {
            self.pre_exec(move || {
                if let earlier @ 1.. = libc::alarm(seconds) {
                    libc::alarm(earlier.min(seconds));
                }
                Ok(())
            })
        }
    }
}
