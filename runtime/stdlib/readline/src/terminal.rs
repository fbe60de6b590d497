//! The terminal on the standard input and output.

#![allow(unsafe_code)]

use std::io;
use std::mem::zeroed;

use ophid_runtime::exec::interrupt;
use ophid_runtime::os;
use ophid_runtime::prelude::*;

pub const INPUT: i32 = 0;
pub const OUTPUT: i32 = 1;

/// While it lives, keys arrive one at a time and are not echoed.
pub struct RawMode(libc::termios);

fn apply(settings: &libc::termios) {
    // SAFETY: the system only reads the settings. A terminal that refuses them has gone, which the next read tells.
    unsafe { libc::tcsetattr(INPUT, libc::TCSANOW, settings) };
}

impl RawMode {
    pub fn enter() -> io::Result<Self> {
        // SAFETY: the settings are plain data, and outlive the call.
        let mode = unsafe {
            let mut settings = zeroed();
            os::checked(libc::tcgetattr(INPUT, &mut settings))?;
            RawMode(settings)
        };
        mode.resume();
        Ok(mode)
    }

    fn resume(&self) {
        let mut raw = self.0;
        raw.c_lflag &= !(libc::ICANON | libc::ECHO | libc::IEXTEN);
        raw.c_iflag &= !(libc::ICRNL | libc::INLCR | libc::ISTRIP);
        (raw.c_cc[libc::VMIN], raw.c_cc[libc::VTIME]) = (1, 0);
        // Ctrl-Z comes as a key, so that the shell gets the terminal back as it was.
        raw.c_cc[libc::VSUSP] = libc::_POSIX_VDISABLE;
        apply(&raw);
    }

    pub fn echoes(&self) -> bool {
        self.0.c_lflag & libc::ECHO != 0
    }

    fn is_special(&self, role: usize, key: u8) -> bool {
        self.0.c_cc[role] == key && key != libc::_POSIX_VDISABLE
    }

    pub fn ends_input(&self, key: u8) -> bool {
        self.is_special(libc::VEOF, key)
    }

    pub fn suspends(&self, key: u8) -> bool {
        self.0.c_lflag & libc::ISIG != 0 && self.is_special(libc::VSUSP, key)
    }

    /// Stops the job, as the terminal would have.
    pub fn suspend(&self) {
        apply(&self.0);
        // SAFETY: no memory is involved.
        unsafe { libc::kill(0, libc::SIGTSTP) };
        self.resume();
    }
}

impl Drop for RawMode {
    fn drop(&mut self) {
        apply(&self.0);
    }
}

pub fn width() -> usize {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: this request fills in a `winsize`.
    unsafe { libc::ioctl(OUTPUT, libc::TIOCGWINSZ, &mut size) };
    if size.ws_col == 0 { 80 } else { size.ws_col.into() }
}

/// Whether a read would return at once, after a wait of at most that long.
pub fn has_input(milliseconds: i32) -> PyResult<bool> {
    interrupt::poll()?;
    let wait = || {
        let mut watched = libc::pollfd { fd: INPUT, events: libc::POLLIN, revents: 0 };
        // SAFETY: there is one entry, which outlives the call.
        os::checked(unsafe { libc::poll(&mut watched, 1, milliseconds) })
    };
    Ok(os::blocking(wait)?.map_err(os::failure)? > 0)
}

/// `None` once the terminal has gone. What is typed ahead stays there for whoever reads next.
pub fn read_byte() -> PyResult<Option<u8>> {
    // A signal that comes just before a wait does not cut it short.
    while !has_input(500)? {}
    let mut byte = Vec::with_capacity(1);
    Ok(os::blocking(|| os::file::read(INPUT, &mut byte, 1))?.ok().and(byte.pop()))
}

pub fn write(mut bytes: &[u8]) -> PyResult<()> {
    while !bytes.is_empty() {
        let Ok(count @ 1..) = os::blocking(|| os::file::write(OUTPUT, bytes))? else { break };
        bytes = &bytes[count..];
    }
    Ok(())
}
