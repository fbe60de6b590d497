//! The console: its size, its code pages, and single keys.

use std::ffi::c_int;
use std::io;

use ophid_runtime::os::windows::succeeded;
use ophid_runtime::os::{checked, file};
use windows_sys::Win32::System::Console::*;

// SAFETY: the signatures of the C runtime. Each function takes any number.
unsafe extern "C" {
    pub safe fn _kbhit() -> c_int;
    pub safe fn _getch() -> c_int;
    pub safe fn _getche() -> c_int;
    pub safe fn _getwch() -> u16;
    pub safe fn _getwche() -> u16;
    pub safe fn _putch(byte: c_int) -> c_int;
    pub safe fn _putwch(unit: u16) -> u16;
    pub safe fn _ungetch(byte: c_int) -> c_int;
    pub safe fn _ungetwch(unit: u16) -> u16;
    safe fn _heapmin() -> c_int;
}

/// Gives the C runtime's unused memory back to the system.
pub fn shrink_heap() -> io::Result<c_int> {
    checked(_heapmin())
}

/// The columns and the lines of the window.
pub fn size(file: c_int) -> io::Result<[i64; 2]> {
    let mut screen = CONSOLE_SCREEN_BUFFER_INFO::default();
    // SAFETY: the structure outlives the call.
    succeeded(unsafe { GetConsoleScreenBufferInfo(file::handle(file)?, &mut screen) })?;
    let SMALL_RECT { Left: left, Top: top, Right: right, Bottom: bottom } = screen.srWindow;
    Ok([(left, right), (top, bottom)].map(|(first, last)| i64::from(last) - i64::from(first) + 1))
}

/// That of a standard stream, if the process has a console.
pub fn code_page(file: c_int) -> Option<u32> {
    // SAFETY: no memory is involved.
    let page = unsafe {
        match file {
            0 => GetConsoleCP(),
            1 | 2 => GetConsoleOutputCP(),
            _ => 0,
        }
    };
    (page != 0).then_some(page)
}

/// Whether the standard error stream is a console that acts on escape sequences.
pub fn obeys_escapes() -> bool {
    let mut mode = 0;
    // SAFETY: the mode outlives the call.
    unsafe { GetConsoleMode(GetStdHandle(STD_ERROR_HANDLE), &mut mode) };
    mode & ENABLE_VIRTUAL_TERMINAL_PROCESSING != 0
}
