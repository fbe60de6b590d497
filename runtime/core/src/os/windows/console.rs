//! Reads and writes a console in UTF-16, so that its code page does not matter.

use std::io;
use std::ptr::null;
use std::sync::{Mutex, PoisonError};

use windows_sys::Win32::Foundation::{ERROR_OPERATION_ABORTED, GetLastError, SetLastError};
use windows_sys::Win32::System::Console::{GetConsoleMode, ReadConsoleW, WriteConsoleW};
use windows_sys::Win32::System::Threading::{ResetEvent, WaitForSingleObject};

use super::succeeded;
use crate::os::file::{self, Descriptor};
use crate::os::{errno_error, signal};

/// In bytes of UTF-8 for a write, and in units for a read. A console refuses much more.
const LARGEST_TRANSFER: usize = 8192;
const CONTROL_Z: u16 = 0x1A;
/// How long the handler of Ctrl-C, in its own thread, may take to start.
const HANDLER_MILLISECONDS: u32 = 100;

/// What has been typed, and did not fit into the last read.
static UNREAD: Mutex<Vec<u8>> = Mutex::new(Vec::new());

pub fn is_console(file: Descriptor) -> bool {
    // SAFETY: the number outlives the call.
    file::is_terminal(file) && file::handle(file).is_ok_and(|handle| unsafe { GetConsoleMode(handle, &mut 0) } != 0)
}

fn read_units(file: Descriptor, most: usize) -> io::Result<Vec<u16>> {
    let (handle, mut units, mut count) = (file::handle(file)?, vec![0_u16; most], 0);
    // SAFETY: the system writes no more units than there is room for, and the event is never closed.
    unsafe {
        SetLastError(0);
        let outcome = ReadConsoleW(handle, units.as_mut_ptr().cast(), most as u32, &raw mut count, null());
        if count == 0 && GetLastError() == ERROR_OPERATION_ABORTED {
            if signal::is_receiver() && ResetEvent(signal::interrupt_event()) != 0 && !signal::is_any_pending() {
                WaitForSingleObject(signal::interrupt_event(), HANDLER_MILLISECONDS);
            }
            return Err(errno_error(libc::EINTR));
        }
        succeeded(outcome)?;
    }
    units.truncate(count as usize);
    Ok(units)
}

/// Appends at most `most` bytes of UTF-8. A line that starts with Ctrl-Z is the end of the file.
pub fn read(file: Descriptor, bytes: &mut Vec<u8>, most: usize) -> io::Result<usize> {
    let mut unread = UNREAD.lock().unwrap_or_else(PoisonError::into_inner);
    if unread.is_empty() && most > 0 {
        let mut units = read_units(file, LARGEST_TRANSFER)?;
        if matches!(units.last(), Some(0xD800..0xDC00)) {
            units.extend(read_units(file, 1)?);
        }
        if units.first() != Some(&CONTROL_Z) {
            *unread = String::from_utf16_lossy(&units).into_bytes();
        }
    }
    let count = most.min(unread.len());
    bytes.extend(unread.drain(..count));
    Ok(count)
}

/// Leaves a character that is cut short for the next call, unless there is nothing else.
pub fn write(file: Descriptor, bytes: &[u8]) -> io::Result<usize> {
    let bytes = &bytes[..bytes.len().min(LARGEST_TRANSFER)];
    let left = bytes.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
    let bytes = if left < bytes.len() { &bytes[..bytes.len() - left] } else { bytes };
    let (handle, units) = (file::handle(file)?, String::from_utf8_lossy(bytes).encode_utf16().collect::<Vec<_>>());
    let (mut rest, mut count) = (&units[..], 0);
    while !rest.is_empty() {
        // SAFETY: the system reads only within the slice.
        succeeded(unsafe { WriteConsoleW(handle, rest.as_ptr(), rest.len() as u32, &raw mut count, null()) })?;
        rest = rest.get(count as usize..).filter(|_| count > 0).ok_or(io::ErrorKind::WriteZero)?;
    }
    Ok(bytes.len())
}
