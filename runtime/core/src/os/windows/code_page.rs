//! The system's tables between UTF-16 and each code page.

use std::io;
use std::ptr::{null, null_mut};

use windows_sys::Win32::Foundation::{ERROR_INVALID_FLAGS, ERROR_NO_UNICODE_TRANSLATION};
pub use windows_sys::Win32::Globalization::{CP_ACP as ANSI, CP_OEMCP as OEM};
use windows_sys::Win32::Globalization::{
    CP_UTF7, CP_UTF8, CPINFO, GetACP, GetCPInfo, MB_ERR_INVALID_CHARS, MultiByteToWideChar, WC_ERR_INVALID_CHARS,
    WC_NO_BEST_FIT_CHARS, WideCharToMultiByte,
};

/// The number of the locale's code page.
pub fn ansi() -> u32 {
    // SAFETY: no memory is involved.
    unsafe { GetACP() }
}

/// `locale.getencoding()`
pub fn locale_encoding() -> String {
    format!("cp{}", ansi())
}

/// The most bytes that one character takes.
pub fn longest_sequence(page: u32) -> usize {
    let mut facts = CPINFO::default();
    // SAFETY: the structure outlives the call.
    unsafe { GetCPInfo(page, &raw mut facts) };
    facts.MaxCharSize as usize
}

/// `call` takes flags and a buffer, and measures if that is empty. `None` if the input is not valid.
fn convert<T: Copy + Default>(flags: u32, mut call: impl FnMut(u32, *mut T, i32) -> i32) -> io::Result<Option<Vec<T>>> {
    let mut output = vec![T::default(); call(flags, null_mut(), 0) as usize];
    if !output.is_empty() && call(flags, output.as_mut_ptr(), output.len() as i32) != 0 {
        return Ok(Some(output));
    }
    let error = io::Error::last_os_error();
    match error.raw_os_error().map(i32::cast_unsigned) {
        Some(ERROR_NO_UNICODE_TRANSLATION) => Ok(None),
        // The pages with shift states take none.
        Some(ERROR_INVALID_FLAGS) if flags != 0 => convert(0, call),
        _ => Err(error),
    }
}

fn length<T>(input: &[T]) -> io::Result<i32> {
    i32::try_from(input.len()).map_err(|_| io::ErrorKind::OutOfMemory.into())
}

/// `None` if the page lacks a character, unless a similar one or a question mark may stand for that.
pub fn encode(page: u32, units: &[u16], approximates: bool) -> io::Result<Option<Vec<u8>>> {
    let (size @ 1.., mut is_lossy) = (length(units)?, 0) else { return Ok(Some(Vec::new())) };
    let (flags, report) = match if page == ANSI { ansi() } else { page } {
        CP_UTF7 => (0, null_mut()),
        CP_UTF8 => (WC_ERR_INVALID_CHARS, null_mut()),
        _ if approximates => (0, null_mut()),
        _ => (WC_NO_BEST_FIT_CHARS, &raw mut is_lossy),
    };
    // SAFETY: both sizes are those of their buffers, and the flag outlives the calls.
    let bytes = convert(flags, |flags, output, room| unsafe {
        WideCharToMultiByte(page, flags, units.as_ptr(), size, output, room, null(), report)
    })?;
    Ok(bytes.filter(|_| is_lossy == 0))
}

/// `None` unless all the bytes are whole characters.
pub fn decode(page: u32, bytes: &[u8]) -> io::Result<Option<Vec<u16>>> {
    let size @ 1.. = length(bytes)? else { return Ok(Some(Vec::new())) };
    // SAFETY: both sizes are those of their buffers.
    convert(MB_ERR_INVALID_CHARS, |flags, output, room| unsafe {
        MultiByteToWideChar(page, flags, bytes.as_ptr(), size, output, room)
    })
}
