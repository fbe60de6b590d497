//! Drives, volumes and the places where they are mounted.

use std::io;
use std::os::windows::io::AsRawHandle;
use std::ptr::null_mut;

use ophid_runtime::os::windows::{filled, succeeded, valid};
use windows_sys::Win32::Foundation::{
    ERROR_DIRECTORY, ERROR_INVALID_PARAMETER, ERROR_MORE_DATA, ERROR_NO_MORE_FILES, MAX_PATH,
};
use windows_sys::Win32::Storage::FileSystem::*;
use windows_sys::Win32::System::IO::DeviceIoControl;
use windows_sys::Win32::System::WindowsProgramming::DRIVE_FIXED;

use super::files::{code_of, open_existing};
use super::wide::{Wide, each_text, until_zero};

const LONGEST_PATH: usize = 1 << 15;
const FSCTL_QUERY_PERSISTENT_VOLUME_STATE: u32 = 0x9_023C;
const PERSISTENT_VOLUME_STATE_DEV_VOLUME: u32 = 0x2000;

/// Where the volume that holds a path is mounted.
pub fn mount_point(path: &Wide) -> io::Result<Vec<u16>> {
    let mut name = vec![0; LONGEST_PATH];
    // SAFETY: the path ends in a zero, and the call is told the size of the buffer.
    succeeded(unsafe { GetVolumePathNameW(path.as_ptr(), name.as_mut_ptr(), name.len() as u32) })?;
    Ok(until_zero(&name).to_vec())
}

/// The bytes that the volume of a path has in all, and those that are free.
pub fn space(path: &Wide) -> io::Result<(u64, u64)> {
    let (mut total, mut free) = (0, 0);
    // SAFETY: the path ends in a zero, and the numbers outlive the call.
    let mut ask =
        |path: &Wide| succeeded(unsafe { GetDiskFreeSpaceExW(path.as_ptr(), null_mut(), &mut total, &mut free) });
    match ask(path) {
        // The call takes only a folder.
        Err(error) if code_of(&error) == ERROR_DIRECTORY => ask(&Wide::from_units(&mount_point(path)?)),
        outcome => outcome,
    }?;
    Ok((total, free))
}

pub fn drives() -> io::Result<Vec<Vec<u16>>> {
    // SAFETY: the call is told the size of the buffer.
    filled(|buffer, size| unsafe { GetLogicalDriveStringsW(size, buffer) }).map(|list| each_text(&list))
}

pub fn volumes() -> io::Result<Vec<Vec<u16>>> {
    let (mut name, mut names) = ([0; MAX_PATH as usize], Vec::new());
    // SAFETY: the calls are told the size of the buffer, and the search is closed after its use.
    unsafe {
        let search = valid(FindFirstVolumeW(name.as_mut_ptr(), MAX_PATH))?;
        let error = loop {
            names.push(until_zero(&name).to_vec());
            if let Err(error) = succeeded(FindNextVolumeW(search, name.as_mut_ptr(), MAX_PATH)) {
                break error;
            }
        };
        FindVolumeClose(search);
        if code_of(&error) == ERROR_NO_MORE_FILES { Ok(names) } else { Err(error) }
    }
}

pub fn mount_points(volume: &Wide) -> io::Result<Vec<Vec<u16>>> {
    let mut size = MAX_PATH;
    loop {
        let mut list = vec![0; size as usize];
        // SAFETY: the name ends in a zero, and the call is told the size of the buffer.
        match succeeded(unsafe {
            GetVolumePathNamesForVolumeNameW(volume.as_ptr(), list.as_mut_ptr(), size, &mut size)
        }) {
            Err(error) if code_of(&error) == ERROR_MORE_DATA => {}
            outcome => return outcome.map(|()| each_text(&list)),
        }
    }
}

pub fn is_on_dev_drive(path: &Wide) -> io::Result<bool> {
    let root = Wide::from_units(&mount_point(path)?);
    // SAFETY: the path ends in a zero.
    if unsafe { GetDriveTypeW(root.as_ptr()) } != DRIVE_FIXED {
        return Ok(false);
    }
    let volume = open_existing(&root, FILE_READ_ATTRIBUTES, true)?;
    // The flags, which of them are asked for, the structure's version and a reserved word.
    let (mut state, mut size) = ([0, PERSISTENT_VOLUME_STATE_DEV_VOLUME, 1, 0], 0);
    // SAFETY: the call is told the size of the structure, and has finished with it when it returns.
    let outcome = succeeded(unsafe {
        let (handle, room, state) = (volume.as_raw_handle(), size_of_val(&state) as u32, state.as_mut_ptr().cast());
        DeviceIoControl(handle, FSCTL_QUERY_PERSISTENT_VOLUME_STATE, state, room, state, room, &mut size, null_mut())
    });
    match outcome {
        // The system is older than Dev Drives.
        Err(error) if code_of(&error) == ERROR_INVALID_PARAMETER => Ok(false),
        outcome => outcome.map(|()| state[0] & PERSISTENT_VOLUME_STATE_DEV_VOLUME != 0),
    }
}
