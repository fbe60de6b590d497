//! What Windows knows about a file, in the terms of POSIX.

use std::ffi::c_int;
use std::io;
use std::os::windows::io::AsRawHandle;

use ophid_runtime::os::file;
use ophid_runtime::os::windows::succeeded;
use windows_sys::Win32::Foundation::*;
use windows_sys::Win32::Storage::FileSystem::*;

use super::files::{code_of, coded, find_first, open_existing};
use super::links::{JUNCTION, SYMBOLIC_LINK, stands_for_another};
use super::time::from_file_time;
use super::wide::Wide;

/// The top four bits of a mode.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Unknown = 0,
    Pipe = 1,
    Character = 2,
    Folder = 4,
    Block = 6,
    Regular = 8,
    Link = 10,
}

#[derive(Clone, Copy, Default)]
// The heap of objects aligns to no more than this.
#[repr(Rust, packed(8))]
pub struct Status {
    pub kind: Kind,
    pub permissions: u32,
    pub inode: u128,
    pub device: u64,
    pub links: u32,
    pub size: u64,
    /// When it was read, changed and made, in nanoseconds since 1970.
    pub times: [i128; 3],
    pub attributes: u32,
    /// Which kind of reparse point it is, or zero.
    pub tag: u32,
}

fn joined(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

/// # Safety
/// `T` is the structure of that class.
unsafe fn information<T: Default>(handle: HANDLE, class: FILE_INFO_BY_HANDLE_CLASS) -> io::Result<T> {
    let mut answer = T::default();
    // SAFETY: the caller's promise, and the call is told the size.
    succeeded(unsafe { GetFileInformationByHandleEx(handle, class, (&raw mut answer).cast(), size_of::<T>() as u32) })?;
    Ok(answer)
}

impl Status {
    fn of_attributes(attributes: u32, tag: u32) -> Status {
        let tag = if attributes & FILE_ATTRIBUTE_REPARSE_POINT == 0 { 0 } else { tag };
        let is_folder = attributes & FILE_ATTRIBUTE_DIRECTORY != 0;
        let kind = match tag {
            SYMBOLIC_LINK => Kind::Link,
            _ if is_folder => Kind::Folder,
            _ => Kind::Regular,
        };
        let access = if attributes & FILE_ATTRIBUTE_READONLY == 0 { 0o666 } else { 0o444 };
        Status { kind, permissions: access | if is_folder { 0o111 } else { 0 }, attributes, tag, ..Status::default() }
    }

    /// A plain file or folder, of which nothing more is known.
    pub fn plain(is_folder: bool) -> Status {
        Status::of_attributes(if is_folder { FILE_ATTRIBUTE_DIRECTORY } else { FILE_ATTRIBUTE_NORMAL }, 0)
    }

    pub(super) fn of_found(found: &WIN32_FIND_DATAW) -> Status {
        Status {
            size: joined(found.nFileSizeHigh, found.nFileSizeLow),
            times: [found.ftLastAccessTime, found.ftLastWriteTime, found.ftCreationTime].map(from_file_time),
            ..Status::of_attributes(found.dwFileAttributes, found.dwReserved0)
        }
    }

    fn of_handle(handle: HANDLE) -> io::Result<Status> {
        let device = |kind| Ok(Status { kind, ..Status::default() });
        let mut it = BY_HANDLE_FILE_INFORMATION::default();
        // SAFETY: the system checks the handle, and each structure is the one that its call fills.
        let (identity, tag) = unsafe {
            match GetFileType(handle) {
                FILE_TYPE_DISK => {}
                FILE_TYPE_CHAR => return device(Kind::Character),
                FILE_TYPE_PIPE => return device(Kind::Pipe),
                _ if GetLastError() == NO_ERROR => return device(Kind::Unknown),
                _ => return Err(io::Error::last_os_error()),
            }
            if let Err(error) = succeeded(GetFileInformationByHandle(handle, &mut it)) {
                // A volume or a disk is no file.
                let is_raw =
                    matches!(code_of(&error), ERROR_INVALID_PARAMETER | ERROR_INVALID_FUNCTION | ERROR_NOT_SUPPORTED);
                return if is_raw { device(Kind::Block) } else { Err(error) };
            }
            let tag = match it.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT {
                0 => 0,
                _ => information::<FILE_ATTRIBUTE_TAG_INFO>(handle, FileAttributeTagInfo)?.ReparseTag,
            };
            (information::<FILE_ID_INFO>(handle, FileIdInfo).ok(), tag)
        };
        // Not every file system has the longer numbers.
        let long_inode = identity.map(|it| u128::from_le_bytes(it.FileId.Identifier)).filter(|inode| *inode != 0);
        Ok(Status {
            inode: long_inode.unwrap_or(joined(it.nFileIndexHigh, it.nFileIndexLow).into()),
            device: identity.map_or(it.dwVolumeSerialNumber.into(), |it| it.VolumeSerialNumber),
            links: it.nNumberOfLinks,
            size: joined(it.nFileSizeHigh, it.nFileSizeLow),
            times: [it.ftLastAccessTime, it.ftLastWriteTime, it.ftCreationTime].map(from_file_time),
            ..Status::of_attributes(it.dwFileAttributes, tag)
        })
    }

    pub fn of_descriptor(file: c_int) -> io::Result<Status> {
        Status::of_handle(file::handle(file).map_err(|_| coded(ERROR_INVALID_HANDLE))?)
    }

    /// Without `follows`, only a reparse point that stands for another name is left unopened.
    pub fn of_path(path: &Wide, follows: bool) -> io::Result<Status> {
        let read = |access, follows| Status::of_handle(open_existing(path, access, follows)?.as_raw_handle());
        let mut status = match read(FILE_READ_ATTRIBUTES, follows) {
            Ok(it) if !follows && it.tag != 0 && !stands_for_another(it.tag) => return Status::of_path(path, true),
            Ok(status) => status,
            Err(error) => match code_of(&error) {
                ERROR_ACCESS_DENIED | ERROR_SHARING_VIOLATION => {
                    let is_meant = |it: &Status| it.tag == 0 || !follows && stands_for_another(it.tag);
                    Status::from_folder(path).filter(is_meant).ok_or(error)?
                }
                // The console must be opened for one direction.
                ERROR_INVALID_PARAMETER => read(GENERIC_READ, follows).map_err(|_| error)?,
                // Nothing handles this reparse point, as with the alias of an app.
                ERROR_CANT_ACCESS_FILE if follows => {
                    read(FILE_READ_ATTRIBUTES, false).ok().filter(|it| !stands_for_another(it.tag)).ok_or(error)?
                }
                _ => return Err(error),
            },
        };
        if matches!(status.kind, Kind::Regular | Kind::Link) && has_program_ending(path) {
            status.permissions |= 0o111;
        }
        Ok(status)
    }

    fn from_folder(path: &Wide) -> Option<Status> {
        let last = path.units().iter().rposition(|unit| !matches!(u8::try_from(*unit), Ok(b'\\' | b'/')))?;
        find_first(&Wide::from_units(&path.units()[..=last])).ok().map(|entry| entry.status)
    }

    pub fn is_junction(&self) -> bool {
        self.tag == JUNCTION
    }

    pub fn mode(&self) -> u32 {
        (self.kind as u32) << 12 | self.permissions
    }
}

fn has_program_ending(path: &Wide) -> bool {
    let ending = path.units().last_chunk::<4>().map(|ending| String::from_utf16_lossy(ending).to_ascii_lowercase());
    matches!(ending.as_deref(), Some(".exe" | ".bat" | ".cmd" | ".com"))
}

/// Sets or clears the only permission that Windows keeps as an attribute.
pub(super) fn set_writable(handle: HANDLE, is_writable: bool) -> io::Result<()> {
    // SAFETY: the structure is that of the class, and the calls are told its size.
    unsafe {
        let before = information::<FILE_BASIC_INFO>(handle, FileBasicInfo)?.FileAttributes;
        // Times of zero stay as they are.
        let new = FILE_BASIC_INFO { FileAttributes: with_writing(before, is_writable), ..Default::default() };
        succeeded(SetFileInformationByHandle(handle, FileBasicInfo, (&raw const new).cast(), size_of_val(&new) as u32))
    }
}

pub(super) fn with_writing(attributes: u32, is_writable: bool) -> u32 {
    let others = attributes & !(FILE_ATTRIBUTE_READONLY | FILE_ATTRIBUTE_NORMAL);
    match others {
        _ if !is_writable => others | FILE_ATTRIBUTE_READONLY,
        // Zero would change nothing.
        0 => FILE_ATTRIBUTE_NORMAL,
        _ => others,
    }
}
