//! Calls that make, change, remove and spell out files by name.

use std::ffi::c_int;
use std::io;
use std::os::windows::io::AsRawHandle;
use std::ptr::{null, null_mut};

use ophid_runtime::os::file;
use ophid_runtime::os::windows::{filled, succeeded};
use windows_sys::Win32::Foundation::LocalFree;
use windows_sys::Win32::Security::Authorization::{
    ConvertStringSecurityDescriptorToSecurityDescriptorW, SDDL_REVISION_1,
};
use windows_sys::Win32::Security::SECURITY_ATTRIBUTES;
use windows_sys::Win32::Storage::FileSystem::*;
use windows_sys::Win32::System::Environment::{GetCurrentDirectoryW, SetCurrentDirectoryW, SetEnvironmentVariableW};
use windows_sys::w;

use super::files::{find_first, open_existing};
use super::links::{JUNCTION, SYMBOLIC_LINK};
use super::status::{set_writable, with_writing};
use super::time::to_file_time;
use super::wide::Wide;

fn attributes(path: &Wide) -> io::Result<u32> {
    // SAFETY: the path ends in a zero.
    match unsafe { GetFileAttributesW(path.as_ptr()) } {
        INVALID_FILE_ATTRIBUTES => Err(io::Error::last_os_error()),
        attributes => Ok(attributes),
    }
}

/// On a folder, the attribute does not forbid writing.
pub fn is_writable(path: &Wide) -> io::Result<bool> {
    Ok(attributes(path)? & (FILE_ATTRIBUTE_READONLY | FILE_ATTRIBUTE_DIRECTORY) != FILE_ATTRIBUTE_READONLY)
}

/// A link to a folder counts too.
pub fn is_folder(path: &Wide) -> bool {
    attributes(path).is_ok_and(|attributes| attributes & FILE_ATTRIBUTE_DIRECTORY != 0)
}

pub fn allow_writing(path: &Wide, is_writable: bool, follows: bool) -> io::Result<()> {
    if follows {
        let file = open_existing(path, FILE_READ_ATTRIBUTES | FILE_WRITE_ATTRIBUTES, true)?;
        return set_writable(file.as_raw_handle(), is_writable);
    }
    // SAFETY: the path ends in a zero.
    succeeded(unsafe { SetFileAttributesW(path.as_ptr(), with_writing(attributes(path)?, is_writable)) })
}

pub fn allow_writing_open(file: c_int, is_writable: bool) -> io::Result<()> {
    set_writable(file::handle(file)?, is_writable)
}

/// The times of reading and of changing, in nanoseconds since 1970.
pub fn set_times(path: &Wide, times: [i128; 2]) -> io::Result<()> {
    let (file, [read, changed]) = (open_existing(path, FILE_WRITE_ATTRIBUTES, true)?, times.map(to_file_time));
    // SAFETY: the times outlive the call.
    succeeded(unsafe { SetFileTime(file.as_raw_handle(), null(), &read?, &changed?) })
}

/// Only its owner, the administrators and the system may use a private folder and what is made in it.
pub fn make_folder(path: &Wide, is_private: bool) -> io::Result<()> {
    let mut security = SECURITY_ATTRIBUTES { nLength: size_of::<SECURITY_ATTRIBUTES>() as u32, ..Default::default() };
    // SAFETY: the texts end in a zero. The descriptor is null or the system's, and is freed after its use.
    unsafe {
        if is_private {
            let rights = w!("D:P(A;OICI;FA;;;SY)(A;OICI;FA;;;BA)(A;OICI;FA;;;OW)");
            let place = &mut security.lpSecurityDescriptor;
            succeeded(ConvertStringSecurityDescriptorToSecurityDescriptorW(
                rights,
                SDDL_REVISION_1,
                place,
                null_mut(),
            ))?;
        }
        let outcome = succeeded(CreateDirectoryW(path.as_ptr(), &security));
        LocalFree(security.lpSecurityDescriptor);
        outcome
    }
}

pub fn remove_folder(path: &Wide) -> io::Result<()> {
    // SAFETY: the path ends in a zero.
    succeeded(unsafe { RemoveDirectoryW(path.as_ptr()) })
}

/// A link to a folder is a file to POSIX, and a folder to Windows.
pub fn remove_file(path: &Wide) -> io::Result<()> {
    if is_folder(path) && find_first(path).is_ok_and(|entry| matches!(entry.status.tag, SYMBOLIC_LINK | JUNCTION)) {
        return remove_folder(path);
    }
    // SAFETY: the path ends in a zero.
    succeeded(unsafe { DeleteFileW(path.as_ptr()) })
}

pub fn rename(from: &Wide, to: &Wide, replaces: bool) -> io::Result<()> {
    // SAFETY: both paths end in a zero.
    succeeded(unsafe { MoveFileExW(from.as_ptr(), to.as_ptr(), if replaces { MOVEFILE_REPLACE_EXISTING } else { 0 }) })
}

pub fn enter(path: &Wide) -> io::Result<()> {
    // SAFETY: the texts end in a zero, and the call that fills a buffer is told its size.
    unsafe {
        succeeded(SetCurrentDirectoryW(path.as_ptr()))?;
        // Each drive has a current folder, which a hidden variable such as `=C:` remembers.
        let current = filled(|buffer, size| GetCurrentDirectoryW(size, buffer))?;
        if let [drive, colon, ..] = current[..]
            && colon == b':'.into()
        {
            let (name, value) = (Wide::from_units(&[b'='.into(), drive, colon]), Wide::from_units(&current));
            succeeded(SetEnvironmentVariableW(name.as_ptr(), value.as_ptr()))?;
        }
    }
    Ok(())
}

/// Absolute, and found without looking at any file.
pub fn full_name(path: &Wide) -> io::Result<Vec<u16>> {
    // SAFETY: the path ends in a zero, and the call is told the size of the buffer.
    filled(|buffer, size| unsafe { GetFullPathNameW(path.as_ptr(), size, buffer, null_mut()) })
}

/// With every link followed. It starts with `\\?\`.
pub fn final_name(path: &Wide) -> io::Result<Vec<u16>> {
    let file = open_existing(path, 0, true)?;
    // SAFETY: the call is told the size of the buffer.
    filled(|buffer, size| unsafe { GetFinalPathNameByHandleW(file.as_raw_handle(), buffer, size, VOLUME_NAME_DOS) })
}
