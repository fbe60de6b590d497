//! Hard links, symbolic links and junctions.

use std::io;
use std::os::windows::io::AsRawHandle;
use std::ptr::{null, null_mut};

use ophid_runtime::os::windows::succeeded;
use windows_sys::Win32::Foundation::ERROR_INVALID_PARAMETER;
use windows_sys::Win32::Storage::FileSystem::*;
use windows_sys::Win32::System::IO::DeviceIoControl;

use super::files::{code_of, open_existing};
use super::wide::Wide;

/// Tags of reparse points.
pub const SYMBOLIC_LINK: u32 = 0xA000_000C;
pub const JUNCTION: u32 = 0xA000_0003;
pub const APP_ALIAS: u32 = 0x8000_001B;

const FSCTL_GET_REPARSE_POINT: u32 = 0x9_00A8;

/// Whether a reparse point is a name surrogate, as a link is and a compressed file is not.
pub(super) fn stands_for_another(tag: u32) -> bool {
    tag & 1 << 29 != 0
}

pub fn make_hard(target: &Wide, link: &Wide) -> io::Result<()> {
    // SAFETY: both paths end in a zero.
    succeeded(unsafe { CreateHardLinkW(link.as_ptr(), target.as_ptr(), null()) })
}

pub fn make_symbolic(target: &Wide, link: &Wide, is_folder: bool) -> io::Result<()> {
    let kind = if is_folder { SYMBOLIC_LINK_FLAG_DIRECTORY } else { 0 };
    // SAFETY: both paths end in a zero.
    let make = |flags| succeeded(unsafe { CreateSymbolicLinkW(link.as_ptr(), target.as_ptr(), flags) }.into());
    match make(kind | SYMBOLIC_LINK_FLAG_ALLOW_UNPRIVILEGED_CREATE) {
        // Early releases of Windows 10 do not know the flag.
        Err(error) if code_of(&error) == ERROR_INVALID_PARAMETER => make(kind),
        outcome => outcome,
    }
}

/// Where a symbolic link or a junction points. `None` for any other reparse point.
pub fn read(path: &Wide) -> io::Result<Option<Vec<u16>>> {
    let link = open_existing(path, 0, false)?;
    let (mut data, mut size) = (vec![0_u16; MAXIMUM_REPARSE_DATA_BUFFER_SIZE as usize / 2], 0);
    // SAFETY: the call is told the size of the buffer, and has finished with it when it returns.
    succeeded(unsafe {
        let (handle, buffer, room) = (link.as_raw_handle(), data.as_mut_ptr().cast(), MAXIMUM_REPARSE_DATA_BUFFER_SIZE);
        DeviceIoControl(handle, FSCTL_GET_REPARSE_POINT, null(), 0, buffer, room, &mut size, null_mut())
    })?;
    // A `REPARSE_DATA_BUFFER`, in units of two bytes. Only a symbolic link has flags before its names.
    let names = match u32::from(data[1]) << 16 | u32::from(data[0]) {
        SYMBOLIC_LINK => 10,
        JUNCTION => 8,
        _ => return Ok(None),
    };
    let (start, length) = (names + usize::from(data[4] / 2), usize::from(data[5] / 2));
    let mut target = data.get(start..start + length).unwrap_or_default().to_vec();
    // The kernel's `\??\` is `\\?\` to programs.
    if target.starts_with(&br"\??\".map(u16::from)) {
        target[1] = b'\\'.into();
    }
    Ok(Some(target))
}
