//! What `_winapi` asks of the system about files and texts.

use std::io;
use std::ptr::{null, null_mut};

use ophid_runtime::os::windows::{filled, succeeded};
use windows_sys::Win32::Foundation::{ERROR_FILENAME_EXCED_RANGE, ERROR_MORE_DATA, ERROR_NO_MORE_ITEMS, GENERIC_WRITE};
use windows_sys::Win32::Globalization::LCMapStringEx;
use windows_sys::Win32::Storage::FileSystem as files;
use windows_sys::Win32::System::Environment::NeedCurrentDirectoryForExePathW;
use windows_sys::Win32::System::IO::DeviceIoControl;
use windows_sys::Win32::System::LibraryLoader::GetModuleFileNameW;
use windows_sys::Win32::System::Registry::{HKEY_CLASSES_ROOT, RRF_RT_REG_SZ, RegEnumKeyExW, RegGetValueW};
use windows_sys::w;

use super::handles::{Owned, Raw, unless_code};
use super::pipes;
use super::wide::{Wide, until_zero};

pub fn module_path(module: Raw) -> io::Result<Vec<u16>> {
    // SAFETY: the call is told how much room there is.
    filled(|buffer, size| unsafe { GetModuleFileNameW(module.get(), buffer, size) })
}

pub fn long_path(path: &Wide) -> io::Result<Vec<u16>> {
    // SAFETY: the path ends in a zero, and the call is told how much room there is.
    filled(|buffer, size| unsafe { files::GetLongPathNameW(path.as_ptr(), buffer, size) })
}

pub fn short_path(path: &Wide) -> io::Result<Vec<u16>> {
    // SAFETY: the path ends in a zero, and the call is told how much room there is.
    filled(|buffer, size| unsafe { files::GetShortPathNameW(path.as_ptr(), buffer, size) })
}

/// Whether a search for this program includes the current folder.
pub fn searches_current_folder(program: &Wide) -> bool {
    // SAFETY: the name ends in a zero.
    unsafe { NeedCurrentDirectoryForExePathW(program.as_ptr()) != 0 }
}

/// For flags whose result is a text.
pub fn map_text(locale: &Wide, flags: u32, text: &[u16]) -> io::Result<Vec<u16>> {
    let length = i32::try_from(text.len()).map_err(io::Error::other)?;
    let map = |into: &mut [u16]| {
        let (start, room) = (if into.is_empty() { null_mut() } else { into.as_mut_ptr() }, into.len() as i32);
        // SAFETY: the locale ends in a zero, and the call is told both lengths.
        let count =
            unsafe { LCMapStringEx(locale.as_ptr(), flags, text.as_ptr(), length, start, room, null(), null(), 0) };
        succeeded(count).map(|()| count as usize)
    };
    let mut mapped = vec![0; map(&mut [])?];
    let count = map(&mut mapped)?;
    mapped.truncate(count);
    Ok(mapped)
}

/// `CopyFileExW` takes the flags that the library gives to `CopyFile2`, and Wine 8 has only the former.
pub fn copy_file(from: &Wide, to: &Wide, flags: u32) -> io::Result<()> {
    // SAFETY: the paths end in zeros.
    succeeded(unsafe { files::CopyFileExW(from.as_ptr(), to.as_ptr(), None, null(), null_mut(), flags) })
}

/// The content of a reparse point that leads to an absolute path.
fn mount_point(target: &[u16]) -> Option<Vec<u16>> {
    const TAG: [u16; 2] = [0x0003, 0xA000];
    let substitute: Vec<u16> = r"\??\".encode_utf16().chain(target.iter().copied()).collect();
    let size = u16::try_from(8 + 2 * (substitute.len() + target.len() + 2)).ok()?;
    let [first, second] = [substitute.len(), target.len()].map(|length| 2 * length as u16);
    Some([&TAG[..], &[size, 0, 0, first, first + 2, second], &substitute, &[0], target, &[0]].concat())
}

pub fn create_junction(target: &Wide, link: &Wide) -> io::Result<()> {
    const SET_REPARSE_POINT: u32 = 0x0009_00A4;
    // SAFETY: the path ends in a zero, and the call is told how much room there is.
    let absolute = unsafe {
        succeeded((files::GetFileAttributesW(target.as_ptr()) != files::INVALID_FILE_ATTRIBUTES).into())?;
        filled(|buffer, size| files::GetFullPathNameW(target.as_ptr(), size, buffer, null_mut()))?
    };
    let verbatim: Vec<u16> = r"\\?\".encode_utf16().collect();
    let Some(content) = mount_point(absolute.strip_prefix(&verbatim[..]).unwrap_or(&absolute)) else {
        return unless_code(ERROR_FILENAME_EXCED_RANGE);
    };
    // SAFETY: the path ends in a zero.
    succeeded(unsafe { files::CreateDirectoryW(link.as_ptr(), null()) })?;
    let flags = files::FILE_FLAG_OPEN_REPARSE_POINT | files::FILE_FLAG_BACKUP_SEMANTICS;
    let outcome =
        pipes::open(link, [GENERIC_WRITE, 0, files::OPEN_EXISTING, flags], Raw(0)).map(Owned).and_then(|folder| {
            let (input, size) = (content.as_ptr().cast(), size_of_val(&content[..]) as u32);
            // SAFETY: the system reads only within the content, and has finished when it returns.
            succeeded(unsafe {
                DeviceIoControl(folder.0.get(), SET_REPARSE_POINT, input, size, null_mut(), 0, &mut 0, null_mut())
            })
        });
    // SAFETY: the path ends in a zero.
    outcome.inspect_err(|_| _ = unsafe { files::RemoveDirectoryW(link.as_ptr()) })
}

/// Each media type that the registry gives to an extension, and that extension.
pub fn media_types() -> io::Result<Vec<[Vec<u16>; 2]>> {
    let (mut found, mut name, mut kind) = (Vec::new(), [0; 256], [0u16; 256]);
    for index in 0.. {
        let (root, mut room, mut size) = (HKEY_CLASSES_ROOT, name.len() as u32, size_of_val(&kind) as u32);
        // SAFETY: the call is told how much room there is.
        match unsafe {
            RegEnumKeyExW(root, index, name.as_mut_ptr(), &mut room, null(), null_mut(), null_mut(), null_mut())
        } {
            ERROR_NO_MORE_ITEMS => break,
            ERROR_MORE_DATA => continue,
            code => unless_code(code)?,
        }
        let (value, into) = (w!("Content Type"), kind.as_mut_ptr().cast());
        let has_type = name[0] == u16::from(b'.')
            // SAFETY: the names end in zeros, and the call is told how much room there is.
            && unsafe { RegGetValueW(root, name.as_ptr(), value, RRF_RT_REG_SZ, null_mut(), into, &mut size) } == 0;
        if has_type && kind[0] != 0 {
            found.push([until_zero(&kind).to_vec(), until_zero(&name).to_vec()]);
        }
    }
    Ok(found)
}
