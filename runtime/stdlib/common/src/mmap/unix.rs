//! Making a map on Unix, and advising the system about it.

use std::ffi::c_int;

use ophid_runtime::os::failure;
use ophid_runtime::prelude::*;

use super::{Map, check_signs, rest_of_file};
use crate::os::calls::{self, Plain};
use crate::os::files;
use crate::os::mapping::{Mapping, Source};
use crate::system::{Constants, Int, constants};

pub const CONSTANTS: &[Constants] = &[
    constants!(
        MADV_DONTNEED MADV_FREE MADV_NORMAL MADV_RANDOM MADV_SEQUENTIAL MADV_WILLNEED MAP_ANON MAP_ANONYMOUS MAP_NORESERVE
        MAP_PRIVATE MAP_SHARED PROT_EXEC PROT_READ PROT_WRITE
    ),
    #[cfg(target_os = "linux")]
    constants!(
        MADV_DODUMP MADV_DOFORK MADV_DONTDUMP MADV_DONTFORK MADV_HUGEPAGE MADV_HWPOISON MADV_MERGEABLE MADV_NOHUGEPAGE
        MADV_REMOVE MADV_UNMERGEABLE MAP_DENYWRITE MAP_EXECUTABLE MAP_POPULATE MAP_STACK
    ),
];

const READ_WRITE: c_int = libc::PROT_READ | libc::PROT_WRITE;

/// How much of a file to map. Zero asks for all of it.
fn checked_length(file: c_int, length: i64, offset: i64) -> PyResult<usize> {
    let mut status = libc::stat::zeroed();
    if calls::fstat(file, &mut status).is_err() || status.st_mode & libc::S_IFMT != libc::S_IFREG {
        return Ok(length as usize);
    }
    match (length, status.st_size - offset) {
        (0, _) => rest_of_file(status.st_size, offset),
        (_, rest) if length > rest => fail!(ValueError, "mmap length is greater than file size"),
        _ => Ok(length as usize),
    }
}

#[builtins("mmap.mmap")]
pub(super) mod methods {
    use super::*;

    #[def("__new__(cls, fileno, length, flags=1, prot=3, access=0, offset=0, *, trackfd=True)")]
    #[expect(clippy::too_many_arguments, reason = "they are those of the Python signature")]
    fn new(
        class: &Obj<Class>,
        Int(file): Int,
        length: i64,
        Int(flags): Int,
        Int(protection): Int,
        access: i64,
        offset: i64,
        tracks_file: bool,
    ) -> PyResult<Obj<Map>> {
        check_signs(length, offset)?;
        let (flags, protection) = match access {
            0 => (flags, protection | libc::PROT_READ),
            _ if (flags, protection) != (libc::MAP_SHARED, READ_WRITE) => {
                fail!(ValueError, "mmap can't specify both access and flags, prot.")
            }
            1 => (libc::MAP_SHARED, libc::PROT_READ),
            2 => (libc::MAP_SHARED, READ_WRITE),
            3 => (libc::MAP_PRIVATE, READ_WRITE),
            _ => fail!(ValueError, "mmap invalid access parameter."),
        };
        let source =
            Source { file, offset, protection, flags: if file == -1 { flags | libc::MAP_ANON } else { flags } };
        let mapping = Mapping::new(source, checked_length(file, length, offset)?).map_err(failure)?;
        let copy = (file != -1 && tracks_file).then(|| files::duplicate(file));
        let source = Source { file: copy.transpose().map_err(failure)?.unwrap_or(-1), ..source }.into();
        Obj::with_class(class, Map { mapping, source, tracks_file, position: 0.into() })
    }

    /// Tells the system how the memory will be used.
    #[def("madvise(self, option, start=0, length=..., /)")]
    fn madvise(this: &Obj<Map>, Int(advice): Int, start: i64, length: Option<i64>) -> PyResult<()> {
        let size = this.size()? as i64;
        if !(0..size).contains(&start) {
            fail!(ValueError, "madvise start out of bounds");
        }
        let Some(range) = this.range(start, length.unwrap_or(size).min(size - start))? else {
            fail!(ValueError, "madvise length invalid");
        };
        this.mapping.advise(range, advice).map(drop).map_err(failure)
    }
}
