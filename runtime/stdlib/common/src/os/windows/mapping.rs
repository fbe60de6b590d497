//! Files, and pages of the paging file, mapped into memory.

use std::cell::RefCell;
use std::ffi::c_int;
use std::io;
use std::ops::Range;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};

use ophid_runtime::buffer::Store;
use ophid_runtime::os::windows::{succeeded, valid};
use ophid_runtime::os::{failure, file};
use ophid_runtime::prelude::*;
use windows_sys::Win32::Foundation::{ERROR_ALREADY_EXISTS, ERROR_USER_MAPPED_FILE, INVALID_HANDLE_VALUE};
use windows_sys::Win32::System::Memory::*;
use windows_sys::Win32::System::SystemInformation::{GetSystemInfo, SYSTEM_INFO};

use super::files::coded;
use super::handles;
use super::wide::{Wide, or_null};

pub struct Mapping {
    /// Its vector lies over the mapped pages, so it must never be grown or freed: only this file may call `resize` on
    /// it. It is empty once the mapping is closed.
    store: Store,
    /// Others can open it by its name while this is held.
    section: RefCell<Option<OwnedHandle>>,
    name: Option<Wide>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
    Copy,
}

#[derive(Clone, Copy)]
pub struct Source {
    /// -1 for the paging file.
    pub file: c_int,
    pub offset: i64,
    pub access: Access,
}

impl Source {
    pub fn is_writable(self) -> bool {
        self.access != Access::Read
    }

    pub fn is_private(self) -> bool {
        self.access == Access::Copy
    }
}

/// The size of a page, and the number of which an offset must be a multiple.
pub fn granularities() -> io::Result<[i64; 2]> {
    let mut system = SYSTEM_INFO::default();
    // SAFETY: the structure outlives the call.
    unsafe { GetSystemInfo(&mut system) };
    Ok([system.dwPageSize.into(), system.dwAllocationGranularity.into()])
}

/// A file that is too short grows.
fn map(source: Source, length: usize, name: Option<&Wide>, must_be_new: bool) -> io::Result<(OwnedHandle, Vec<u8>)> {
    let (protection, access) = match source.access {
        Access::Read => (PAGE_READONLY, FILE_MAP_READ),
        Access::Write => (PAGE_READWRITE, FILE_MAP_WRITE),
        Access::Copy => (PAGE_WRITECOPY, FILE_MAP_COPY),
    };
    let file = if source.file == -1 { INVALID_HANDLE_VALUE } else { file::handle(source.file)? };
    let (start, end) = (source.offset as u64, source.offset as u64 + length as u64);
    // SAFETY: the name ends in a zero, nothing else owns the new handle, and the system chooses unused addresses. The
    // vector is only ever read and written in place, then forgotten.
    unsafe {
        let (high, low) = ((end >> 32) as u32, end as u32);
        let section = handles::made_or_found(|| {
            CreateFileMappingW(file, std::ptr::null(), protection, high, low, or_null(name))
        })?;
        let section = OwnedHandle::from_raw_handle(section.get());
        if must_be_new && handles::last_error() == ERROR_ALREADY_EXISTS {
            return Err(coded(ERROR_USER_MAPPED_FILE));
        }
        let view = MapViewOfFile(section.as_raw_handle(), access, (start >> 32) as u32, start as u32, length);
        Ok((section, Vec::from_raw_parts(valid(view.Value)?.cast(), length, length)))
    }
}

fn unmap(pages: Vec<u8>) {
    let mut pages = std::mem::ManuallyDrop::new(pages);
    if !pages.is_empty() {
        // SAFETY: the pages came from `map`, and nothing else refers to them.
        unsafe { UnmapViewOfFile(MEMORY_MAPPED_VIEW_ADDRESS { Value: pages.as_mut_ptr().cast() }) };
    }
}

impl Mapping {
    pub fn new(source: Source, length: usize, name: Option<Wide>) -> io::Result<Mapping> {
        let (section, pages) = map(source, length, name.as_ref(), false)?;
        let store = Store::new(pages).refusing_with("cannot close exported pointers exist");
        Ok(Mapping { store, section: Some(section).into(), name })
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    /// Fails while a buffer is exported.
    pub fn close(&self) -> PyResult<()> {
        unmap(std::mem::take(&mut *self.store.resize(0)?));
        self.section.take();
        Ok(())
    }

    /// Changes the size of the file too. What is not in a file is carried over.
    pub fn resize(&self, source: Source, length: usize) -> PyResult<()> {
        let mut pages = self.store.resize(0)?;
        let (before, mut outcome) = (pages.len(), Ok(()));
        // A file cannot be cut while it is mapped, and a name cannot be given twice.
        self.section.take();
        if source.file != -1 {
            unmap(std::mem::take(&mut *pages));
            outcome = file::truncate(source.file, source.offset + length as i64);
        }
        let length = if outcome.is_ok() { length } else { before };
        let (section, mut new) = map(source, length, self.name.as_ref(), source.file == -1).map_err(failure)?;
        let common = length.min(pages.len());
        new[..common].copy_from_slice(&pages[..common]);
        unmap(std::mem::replace(&mut *pages, new));
        self.section.replace(Some(section));
        outcome.map_err(failure)
    }

    pub fn flush(&self, range: Range<usize>) -> io::Result<()> {
        let pages = &self.store.read()[range];
        // SAFETY: the range is within the mapping.
        succeeded(unsafe { FlushViewOfFile(pages.as_ptr().cast(), pages.len()) })
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // A buffer keeps its exporter alive, so none is left.
        _ = self.close().map_err(Raised::catch);
    }
}
