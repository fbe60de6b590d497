//! Named memory that processes share, by handle and address.

use std::io;
use std::ptr::null;
use std::sync::{Mutex, MutexGuard, PoisonError};

use ophid_runtime::os::windows::succeeded;
use windows_sys::Win32::Foundation::ERROR_INVALID_ADDRESS;
use windows_sys::Win32::System::Memory::{self as system, MEMORY_BASIC_INFORMATION, MEMORY_MAPPED_VIEW_ADDRESS};

use super::handles::{Raw, made, made_or_found, unless_code};
use super::wide::Wide;

/// The views that [`map`] made. No other may be taken away, since something reads it.
fn views() -> MutexGuard<'static, Vec<Raw>> {
    static VIEWS: Mutex<Vec<Raw>> = Mutex::new(Vec::new());
    VIEWS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn create(file: Raw, protection: u32, [high, low]: [u32; 2], name: &Wide) -> io::Result<Raw> {
    // SAFETY: the name ends in a zero.
    made_or_found(|| unsafe { system::CreateFileMappingW(file.get(), null(), protection, high, low, name.as_ptr()) })
}

pub fn open(access: u32, inherits: bool, name: &Wide) -> io::Result<Raw> {
    // SAFETY: the name ends in a zero.
    made(unsafe { system::OpenFileMappingW(access, inherits.into(), name.as_ptr()) })
}

pub fn map(section: Raw, access: u32, [high, low]: [u32; 2], size: usize) -> io::Result<Raw> {
    // SAFETY: the system chooses memory that is not in use.
    made(unsafe { system::MapViewOfFile(section.get(), access, high, low, size) }.Value).inspect(|it| views().push(*it))
}

pub fn unmap(view: Raw) -> io::Result<()> {
    if views().extract_if(.., |known| *known == view).next().is_none() {
        return unless_code(ERROR_INVALID_ADDRESS);
    }
    // SAFETY: the runtime has only the number of this address.
    succeeded(unsafe { system::UnmapViewOfFile(MEMORY_MAPPED_VIEW_ADDRESS { Value: view.get() }) })
}

/// Of the pages from an address on that are alike.
pub fn region_size(address: Raw) -> io::Result<usize> {
    let mut region = MEMORY_BASIC_INFORMATION::default();
    // SAFETY: the call is told how much room there is, and reads nothing at the address.
    let written = unsafe { system::VirtualQuery(address.get(), &mut region, size_of_val(&region)) };
    succeeded((written != 0).into()).map(|()| region.RegionSize)
}
