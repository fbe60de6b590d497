//! Files, and plain pages, mapped into memory.

use std::ffi::{c_int, c_void};
use std::io;
use std::ops::Range;

use ophid_runtime::buffer::Store;
use ophid_runtime::os::{checked, failure};
use ophid_runtime::prelude::*;

/// The vector in the store lies over the mapped pages, so it must never be grown or freed: only this file may call
/// `resize` on it. It is empty once the mapping is closed.
pub struct Mapping(Store);

#[derive(Clone, Copy)]
pub struct Source {
    /// -1 for plain pages.
    pub file: c_int,
    pub offset: i64,
    pub protection: c_int,
    pub flags: c_int,
}

impl Source {
    pub fn is_writable(self) -> bool {
        self.protection & libc::PROT_WRITE != 0
    }

    pub fn is_private(self) -> bool {
        self.flags & libc::MAP_PRIVATE != 0
    }
}

/// The size of a page, and the number of which an offset must be a multiple.
pub fn granularities() -> io::Result<[i64; 2]> {
    super::calls::sysconf(libc::_SC_PAGESIZE).map(|page| [page; 2])
}

fn map(Source { file, offset, protection, flags }: Source, length: usize) -> io::Result<Vec<u8>> {
    // SAFETY: the system chooses unused addresses. The vector is only ever read and written in place, then forgotten.
    unsafe {
        match libc::mmap(std::ptr::null_mut(), length, protection, flags & !libc::MAP_FIXED, file, offset) {
            libc::MAP_FAILED => Err(io::Error::last_os_error()),
            start => Ok(Vec::from_raw_parts(start.cast(), length, length)),
        }
    }
}

fn unmap(pages: Vec<u8>) {
    let mut pages = std::mem::ManuallyDrop::new(pages);
    if !pages.is_empty() {
        // SAFETY: the pages came from `map`, and nothing else refers to them.
        unsafe { libc::munmap(pages.as_mut_ptr().cast(), pages.len()) };
    }
}

impl Mapping {
    pub fn new(source: Source, length: usize) -> io::Result<Mapping> {
        Ok(Mapping(Store::new(map(source, length)?).refusing_with("cannot close exported pointers exist")))
    }

    pub fn store(&self) -> &Store {
        &self.0
    }

    /// Fails while a buffer is exported.
    pub fn close(&self) -> PyResult<()> {
        self.0.resize(0).map(|mut pages| unmap(std::mem::take(&mut *pages)))
    }

    /// Maps the source again. What is not in a file is carried over.
    pub fn resize(&self, source: Source, length: usize) -> PyResult<()> {
        let mut pages = self.0.resize(0)?;
        let mut new = map(source, length).map_err(failure)?;
        if source.file == -1 {
            let common = length.min(pages.len());
            new[..common].copy_from_slice(&pages[..common]);
        }
        unmap(std::mem::replace(&mut *pages, new));
        Ok(())
    }

    fn apply(&self, range: Range<usize>, call: Call, argument: c_int) -> io::Result<c_int> {
        let pages = &self.0.read()[range];
        // SAFETY: the range is within the mapping.
        checked(unsafe { call(pages.as_ptr().cast_mut().cast(), pages.len(), argument) })
    }

    pub fn flush(&self, range: Range<usize>) -> io::Result<c_int> {
        self.apply(range, libc::msync, libc::MS_SYNC)
    }

    pub fn advise(&self, range: Range<usize>, advice: c_int) -> io::Result<c_int> {
        self.apply(range, libc::madvise, advice)
    }
}

type Call = unsafe extern "C" fn(*mut c_void, usize, c_int) -> c_int;

impl Drop for Mapping {
    fn drop(&mut self) {
        // A buffer keeps its exporter alive, so none is left.
        _ = self.close().map_err(Raised::catch);
    }
}
